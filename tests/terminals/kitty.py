"""kitty's emulator with no window. Run it with `kitty +launch`, or with kitty on Python's path."""

import re
import sys
from pathlib import Path

from kitty import fast_data_types
from kitty.config import finalize_keys, finalize_mouse_mappings
from kitty.fast_data_types import Screen, set_options
from kitty.options.types import Options

# Unlike Python itself, kitty does not look for modules beside a script.
sys.path.append(str(Path(__file__).parent))
import protocol

CELL_PIXELS = (10, 20)
ATTRIBUTES = ("fg", "bg", "bold", "dim", "italic", "reverse", "strikethrough")
UNDERLINE = ("decoration", "decoration_fg")


class Window:
    """What the emulator calls back. Only its answers to queries matter."""

    def __init__(self, reply):
        self.write = reply

    def __getattr__(self, name):
        return lambda *args: None


class Kitty:
    """The emulator as 0.41 has it."""

    def __init__(self, rows, columns, reply):
        window = Window(reply)
        self.screen = Screen(window, rows, columns, 9999, *CELL_PIXELS, 0, window)

    def feed(self, data):
        while data:
            taken = self.screen.test_commit_write_buffer(
                data, self.screen.test_create_write_buffer()
            )
            self.screen.test_parse_written_data()
            data = data[taken:]

    def resize(self, rows, columns):
        self.screen.resize(rows, columns)

    def view(self):
        screen = self.screen
        past = screen.historybuf.count if screen.is_main_linebuf() else 0
        # kitty reuses one object for every line, so each is read before the next is fetched.
        lines = [self.read(screen.historybuf.line(y)) for y in reversed(range(past))]
        lines += [self.read(screen.line(y)) for y in range(screen.lines)]
        wraps = self.wraps([flag for _, flag in lines])
        rows = [protocol.row(cells, wrap) for (cells, _), wrap in zip(lines, wraps, strict=True)]
        return {
            "history": rows[:past],
            "screen": rows[past:],
            "cursor": [screen.cursor.y, min(screen.cursor.x, screen.columns - 1)],
            "images": self.images(),
        }

    def read(self, line):
        """A line's cells, and its mark of a wrap."""
        cells, pen, style, was_wide = [], None, "", False
        for x, link in enumerate(line.hyperlink_ids()):
            if was_wide:
                was_wide = False
                continue
            last, pen = pen, (line.cursor_from(x), link)
            pen[0].x = 0
            if pen != last:
                values = {name: getattr(pen[0], name) for name in ATTRIBUTES + UNDERLINE}
                style = protocol.style(**values, link=link and self.screen.hyperlink_for_id(link))
            text = line[x]
            is_empty = text[:1] in "\0\t"
            cells.append((" " if is_empty else text, style))
            was_wide = not is_empty and line.width(x) == 2
        return cells, self.mark(line)

    def mark(self, line):
        return line.last_char_has_wrapped_flag()

    def wraps(self, marks):
        return marks

    def images(self):
        """Each image's first row, counted from the start of history, and its height in rows."""
        back = self.screen.historybuf.count
        geometry = (0, 0, 1e-4, 1e-4, self.screen.columns, 9999, *CELL_PIXELS)
        # The layers are made anew only when the view has scrolled.
        self.screen.grman.update_layers(back + 1, *geometry)
        places = [layer["dest_rect"] for layer in self.screen.grman.update_layers(back, *geometry)]
        return sorted(
            (round(-place["top"] * 1e4), round((place["top"] - place["bottom"]) * 1e4))
            for place in places
        )


class OlderKitty(Kitty):
    """0.26 holds a synchronized update back unread, and marks a wrap on the row below."""

    def __init__(self, rows, columns, reply):
        super().__init__(rows, columns, reply)
        # A frame that is never ended must fail a test, not be shown a moment later.
        self.screen.set_pending_timeout(3600.0)

    def feed(self, data):
        # A read can end anywhere. One byte into a synchronized update is where kitty is most
        # fragile.
        for part in re.split(rb"(?<=\x1b\[\?2026h.)", data):
            fast_data_types.parse_bytes(self.screen, part)

    def mark(self, line):
        return line.is_continued()

    def wraps(self, marks):
        return [*marks[1:], False]


options = Options()
finalize_keys(options, {})
finalize_mouse_mappings(options, {})
set_options(options)
protocol.serve(OlderKitty if hasattr(fast_data_types, "parse_bytes") else Kitty)
