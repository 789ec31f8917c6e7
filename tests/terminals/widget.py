"""VTE's widget with no window. GTK needs a display, so this starts an Xvfb of its own."""

import os
import subprocess
from contextlib import contextmanager

import gi
import protocol
from gi.repository import GLib

# The default colours, which no test asks for by value.
PLAIN = "#0b0b0c0c0d0d"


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


class Widget:
    """What all versions share. A subclass adds `view`."""

    def __init__(self, rows, columns, reply):
        with self.hurried():
            self.term = Vte.Terminal(scrollback_lines=9999, scroll_on_output=True, visible=True)
            self.term.connect("commit", lambda _, text, size: reply(text.encode()))
            plain = Gdk.RGBA()
            plain.parse(PLAIN)
            self.term.set_colors(plain, plain, None)
            self.mount()
        self.resize(rows, columns)

    def mount(self):
        """Gives the widget whatever it needs to parse."""

    def tick(self):
        """Has the widget parse, where a timer does not."""

    @contextmanager
    def hurried(self):
        """Runs the timers that the block starts at once, and those that they start, to the last.

        VTE parses on a timer, which it stops when it has nothing more to do. So this both saves the
        wait and tells that everything has been parsed.
        """
        context, seen, timers = GLib.MainContext.default(), next_source_id(), []
        yield
        while True:
            self.tick()
            first, seen = seen, next_source_id()
            found = map(context.find_source_by_id, [*timers, *range(first, seen)])
            sources = [source for source in found if source]
            if not sources:
                return
            timers = [source.get_id() for source in sources]
            for source in sources:
                source.set_ready_time(0)
            context.iteration(False)

    def feed(self, data):
        with self.hurried():
            self.term.feed(data)

    def resize(self, rows, columns):
        """Gives the widget the room for this many cells, as its window would."""
        padding = self.term.get_style_context().get_padding(Gtk.StateFlags.NORMAL)
        room = Gdk.Rectangle()
        room.width = columns * self.term.get_char_width() + padding.left + padding.right
        room.height = rows * self.term.get_char_height() + padding.top + padding.bottom
        with self.hurried():
            self.term.get_preferred_size()
            self.term.size_allocate(room)

    def past(self):
        """How many rows history has."""
        bounds = self.term.get_vadjustment()
        return max(0, int(bounds.get_upper() - bounds.get_lower()) - self.term.get_row_count())

    def view_from(self, top, row):
        """The view, given the number of the screen's first row and a function that reads a row."""
        column, cursor_row = self.term.get_cursor_position()
        return {
            "history": [row(y) for y in range(top - self.past(), top)],
            "screen": [row(y) for y in range(top, top + self.term.get_row_count())],
            "cursor": [max(0, cursor_row - top), min(column, self.term.get_column_count() - 1)],
        }


def serve(widget_type):
    global Gdk, Gtk, Vte
    with display() as name:
        # GTK opens the display when it is imported.
        os.environ.update(DISPLAY=name, GDK_BACKEND="x11", NO_AT_BRIDGE="1")
        os.environ.update(GTK_IM_MODULE="gtk-im-context-simple", GSETTINGS_BACKEND="memory")
        gi.require_version("Gdk", "3.0")
        gi.require_version("Gtk", "3.0")
        gi.require_version("Vte", "2.91")
        from gi.repository import Gdk, Gtk, Vte

        Gtk.init([])
        protocol.serve(widget_type)
