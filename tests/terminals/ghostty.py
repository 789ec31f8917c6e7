"""Ghostty's terminal core, through pyghostty."""

from functools import cache

import protocol
from pyghostty.core import Terminal, check, ffi, lib

SPACERS = (lib.GHOSTTY_CELL_WIDE_SPACER_TAIL, lib.GHOSTTY_CELL_WIDE_SPACER_HEAD)
PLAIN_ROWS = {}


def fetch(ctype, function, *args):
    """Calls a function whose last argument takes its result."""
    result = ffi.new(f"{ctype}*")
    check(function(*args, result), ctype)
    return result[0]


def fetch_array(ctype, function, place):
    buffer = ffi.new(f"{ctype}[]", 2048)
    return list(buffer[0 : fetch("size_t", function, place, buffer, len(buffer))])


def cell_fact(cell, ctype, name):
    return fetch(ctype, lib.ghostty_cell_get, cell, getattr(lib, f"GHOSTTY_CELL_DATA_{name}"))


@cache
def cell_facts(cell):
    return (
        cell_fact(cell, "GhosttyCellWide", "WIDE"),
        cell_fact(cell, "bool", "HAS_STYLING"),
        cell_fact(cell, "GhosttyCellContentTag", "CONTENT_TAG"),
        cell_fact(cell, "bool", "HAS_HYPERLINK"),
        cell_fact(cell, "uint32_t", "CODEPOINT"),
    )


class Ghostty:
    def __init__(self, rows, columns, reply):
        self.term = Terminal(columns, rows, scrollback=100_000)
        # History has a limit in bytes as well, which pyghostty leaves small.
        limit = lib.GHOSTTY_TERMINAL_OPT_SCROLLBACK_MAX_BYTES
        check(lib.ghostty_terminal_set(self.term._t[0], limit, ffi.new("size_t*", 1 << 30)), "set")
        self.term.on_reply(reply)

    def feed(self, data):
        self.term.feed(data)

    def resize(self, rows, columns):
        self.term.resize(columns, rows)

    def view(self):
        height = self.term.size[1]
        rows = [self.row(y) for y in range(self.term.get("total_rows", "size_t"))]
        cursor = self.term.cursor[::-1]
        return {"history": rows[:-height], "screen": rows[-height:], "cursor": cursor}

    def row(self, y):
        place = self.term.ref(0, y, "screen")
        row = fetch("GhosttyRow", lib.ghostty_grid_ref_row, place)

        def has(name):
            return fetch("bool", lib.ghostty_row_get, row, getattr(lib, f"GHOSTTY_ROW_DATA_{name}"))

        # Reading a cell is slow. Its bits tell all about it, except for clusters and links.
        bits, cell = [], ffi.new("GhosttyCell*")
        for place.x in range(self.term.size[0]):
            if failure := lib.ghostty_grid_ref_cell(place, cell):
                check(failure, "cell")
            bits.append(cell[0])
        bits_tell = not (has("GRAPHEME") or has("HYPERLINK"))
        # A style's number can be given to another, so only a plain row is the same next time.
        key = (*bits, has("WRAP")) if bits_tell and not has("STYLED") else None
        if key in PLAIN_ROWS:
            return PLAIN_ROWS[key]
        known, cells = {}, []
        for place.x, value in enumerate(bits):
            if value not in known or not bits_tell:
                known[value] = self.read(value, place, y)
            cells.append(known[value])
        found = protocol.row(cells, has("WRAP"))
        return PLAIN_ROWS.setdefault(key, found) if key else found

    def read(self, cell, place, y):
        wide, is_styled, content, is_linked, code = cell_facts(cell)
        if wide in SPACERS:
            return "", ""
        attributes = self.term.style(place.x, y, "screen") if is_styled else {}
        text = chr(code) if code else " "
        match content:
            case lib.GHOSTTY_CELL_CONTENT_CODEPOINT_GRAPHEME:
                codes = fetch_array("uint32_t", lib.ghostty_grid_ref_graphemes, place)
                text = "".join(map(chr, codes))
            # An erased cell keeps its colour in place of a character.
            case lib.GHOSTTY_CELL_CONTENT_BG_COLOR_PALETTE:
                attributes["bg"] = ("palette", cell_fact(cell, "uint8_t", "COLOR_PALETTE"))
            case lib.GHOSTTY_CELL_CONTENT_BG_COLOR_RGB:
                color = cell_fact(cell, "GhosttyColorRgb", "COLOR_RGB")
                attributes["bg"] = ("rgb", (color.r, color.g, color.b))
        if is_linked:
            link = fetch_array("uint8_t", lib.ghostty_grid_ref_hyperlink_uri, place)
            attributes["link"] = bytes(link).decode(errors="replace")
        return text, protocol.style(**attributes)


protocol.serve(Ghostty)
