"""VTE, the terminal of GNOME. GTK needs a display, so this starts an Xvfb of its own."""

import os
import subprocess
import warnings
from contextlib import contextmanager

import gi
import protocol
from gi.repository import GLib

# The default colours, which no test asks for by value.
PLAIN = "#0b0b0c0c0d0d"

# Only a deprecated call tells a cell's colours, and nothing tells its other attributes.
warnings.filterwarnings("ignore", category=DeprecationWarning)


@contextmanager
def display():
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate"]
    command += ["-screen", "0", "64x64x24", "-extension", "GLX"]
    quiet = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **quiet) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def next_source_id():
    source = GLib.idle_add(lambda: False)
    GLib.source_remove(source)
    return source + 1


@contextmanager
def hurried():
    """Runs the timers that the block starts at once, and those that they start, until none is left.

    VTE parses on a timer, which it stops when it has nothing more to do. So this both saves the
    wait and tells that everything has been parsed.
    """
    context, seen, timers = GLib.MainContext.default(), next_source_id(), []
    yield
    while True:
        first, seen = seen, next_source_id()
        found = map(context.find_source_by_id, [*timers, *range(first, seen)])
        sources = [source for source in found if source]
        if not sources:
            return
        timers = [source.get_id() for source in sources]
        for source in sources:
            source.set_ready_time(0)
        context.iteration(False)


def color(value):
    name = value.to_string()
    return name if name != PLAIN else None


class Gnome:
    def __init__(self, rows, columns, reply):
        with hurried():
            self.term = Vte.Terminal(scrollback_lines=9999, scroll_on_output=True, visible=True)
            self.term.connect("commit", lambda _, text, size: reply(text.encode()))
            plain = Gdk.RGBA()
            plain.parse(PLAIN)
            self.term.set_colors(plain, plain, None)
        self.resize(rows, columns)

    def feed(self, data):
        with hurried():
            self.term.feed(data)

    def resize(self, rows, columns):
        """Gives the widget the room for this many cells, as its window would."""
        padding = self.term.get_style_context().get_padding(Gtk.StateFlags.NORMAL)
        room = Gdk.Rectangle()
        room.width = columns * self.term.get_char_width() + padding.left + padding.right
        room.height = rows * self.term.get_char_height() + padding.top + padding.bottom
        with hurried():
            self.term.get_preferred_size()
            self.term.size_allocate(room)

    def view(self):
        # Rows are numbered from the start of time, and only visible text tells where the screen is.
        # A blank row that wraps has none, so it is counted from the last where that has a line end.
        text, cells = self.term.get_text(None)
        bounds, height = self.term.get_vadjustment(), self.term.get_row_count()
        top = cells[0].row
        if text.endswith("\n"):
            top = min(top, cells[-1].row + 1 - height)
        past = max(0, int(bounds.get_upper() - bounds.get_lower()) - height)
        column, row = self.term.get_cursor_position()
        return {
            "history": [self.row(y) for y in range(top - past, top)],
            "screen": [self.row(y) for y in range(top, top + height)],
            "cursor": [max(0, row - top), min(column, self.term.get_column_count() - 1)],
        }

    def row(self, y):
        text, attributes = self.term.get_text_range(y, 0, y + 1, 0, None)
        cells, offset = [], 0
        for character in text.removesuffix("\n"):
            # There is one entry for each byte.
            cell = attributes[offset]
            offset += len(character.encode())
            if character == "\t":
                last = offset == len(attributes)
                character = " " * (1 if last else attributes[offset].column - cell.column)
            cells.append((character, protocol.style(fg=color(cell.fore), bg=color(cell.back))))
        return protocol.row(cells, not text.endswith("\n"))


with display() as name:
    # GTK opens the display when it is imported.
    os.environ.update(DISPLAY=name, GDK_BACKEND="x11", NO_AT_BRIDGE="1")
    gi.require_version("Gdk", "3.0")
    gi.require_version("Gtk", "3.0")
    gi.require_version("Vte", "2.91")
    from gi.repository import Gdk, Gtk, Vte

    Gtk.init([])
    protocol.serve(Gnome)
