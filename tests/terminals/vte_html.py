"""VTE from 0.76, which parses on its window's frame clock and tells styles only as HTML."""

import html
import os
import re
import warnings
from functools import lru_cache
from unicodedata import east_asian_width

import protocol
import widget

# Python warns of a fork beside GLib's threads, which are asleep by then.
warnings.filterwarnings("ignore", category=DeprecationWarning)


@lru_cache(maxsize=4096)
def pieces(markup):
    """The text of an HTML fragment, in pieces whose style is the tags around them."""
    found, tags = [], []
    for index, part in enumerate(re.split(r"<(.*?)>", markup)):
        if index % 2 == 0:
            found += [(html.unescape(part), ",".join(tags[1:]))] if part else []
        elif part.startswith("/"):
            tags.pop()
        else:
            tags.append(part)
    return found


class Gnome(widget.Widget):
    window = clock = None

    def mount(self):
        # The window is never shown, so nothing is drawn and its clock stands still.
        if Gnome.window is None:
            Gnome.window = widget.Gtk.Window()
        if last := Gnome.window.get_child():
            last.destroy()
        Gnome.window.add(self.term)
        self.term.realize()
        self.clock = self.term.get_frame_clock()

    def tick(self):
        self.clock.emit("update")

    def read(self, form, start, end):
        return self.term.get_text_range_format(form, *start, *end)[0] or ""

    def view(self):
        return self.view_from(self.top(), self.row)

    def top(self):
        """The number of the screen's first row. Rows are numbered from the start of time."""
        form, height = widget.Vte.Format.TEXT, self.term.get_row_count()
        first = self.term.get_cursor_position()[1] - height + 1
        rows = [self.read(form, (y, 0), (y + 1, 0)) for y in range(first, first + 2 * height - 1)]
        shown, past = self.term.get_text_format(form), self.past()
        fitting = [
            first + start
            for start in range(height)
            if first + start >= past and "".join(rows[start : start + height]) == shown
        ]
        return fitting[0] if len(fitting) == 1 else self.home_of_a_copy()

    def home_of_a_copy(self):
        """Where the text does not tell, as on a blank screen, a copy of this process moves its
        cursor to the first row. That leaves the real terminal as it was."""
        reader, writer = os.pipe()
        if (copy := os.fork()) == 0:
            try:
                self.term.feed(b"\x18\x1b[?6l\x1b[H")
                self.tick()
                os.write(writer, b"%d" % self.term.get_cursor_position()[1])
            finally:
                os._exit(0)
        os.close(writer)
        os.waitpid(copy, 0)
        with open(reader) as answer:
            return int(answer.read())

    def row(self, y):
        markup = self.read(widget.Vte.Format.HTML, (y, 0), (y + 1, 0))
        cells = self.cells(y) if "\t" in markup else pieces(markup.replace("\n", ""))
        return protocol.row(cells, "\n" not in markup)

    def cells(self, y):
        """A row read one cell at a time, since nothing else tells how wide a tab is."""
        was_wide = False
        for x in range(self.term.get_column_count()):
            found = pieces(self.read(widget.Vte.Format.HTML, (y, x), (y, x + 1)))
            text, style = found[0] if found else (" ", "")
            if found or not was_wide:
                yield text.replace("\t", " "), style
            was_wide = east_asian_width(text[0]) in "WF"


widget.serve(Gnome)
