"""libvterm 0.3, set up as Neovim's terminal.c does: with reflow, and with history kept outside.

That history gets rows and no wraps, so no row is said to wrap. A wrap shows at the next resize.
"""

import os
import resource
import struct
from ctypes import (
    CDLL,
    CFUNCTYPE,
    Structure,
    byref,
    c_char_p,
    c_int,
    c_size_t,
    c_void_p,
    create_string_buffer,
    memmove,
    string_at,
)
from functools import lru_cache

import protocol

# VTermScreenCell: characters, width, attributes, and two colours that each start with their type.
CELL = struct.Struct("6Ib3xI4s4s")
RIGHT_HALF = 0xFFFFFFFF
# The bits of VTermScreenCellAttrs that are in use.
ATTRIBUTES = (1 << 18) - 1
INDEXED, DEFAULT = 0x01, 0x06
PROPERTY_ALTERNATE_SCREEN = 3
DAMAGE_SCROLL = 3

Output = CFUNCTYPE(None, c_void_p, c_size_t, c_void_p)
# It sets a property, or pushes or pops a row.
Event = CFUNCTYPE(c_int, c_int, c_void_p, c_void_p)
Clear = CFUNCTYPE(c_int, c_void_p)


class Position(Structure):
    _fields_ = [("row", c_int), ("column", c_int)]


class Callbacks(Structure):
    _fields_ = [
        *[(name, c_void_p) for name in ("damage", "moverect", "movecursor")],
        ("settermprop", Event),
        *[(name, c_void_p) for name in ("bell", "resize")],
        ("sb_pushline", Event),
        ("sb_popline", Event),
        ("sb_clear", Clear),
    ]


lib = CDLL("libvterm.so.0")
for function in (lib.vterm_new, lib.vterm_obtain_screen, lib.vterm_obtain_state):
    function.restype = c_void_p
lib.vterm_state_get_lineinfo.restype = c_void_p
lib.vterm_input_write.argtypes = [c_void_p, c_char_p, c_size_t]


def color(value):
    if value[0] & DEFAULT:
        return None
    return f"palette{value[1]}" if value[0] & INDEXED else value[1:].hex()


@lru_cache(maxsize=4096)
def read_cell(data):
    *codes, _, attributes, fg, bg = CELL.unpack(data)
    if codes[0] == RIGHT_HALF:
        return "", ""
    codes = codes[: [*codes, 0].index(0)]
    text = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes) or " "
    return text, protocol.style(fg=color(fg), bg=color(bg), attributes=attributes & ATTRIBUTES)


@lru_cache(maxsize=4096)
def read_row(data):
    cells = (data[start : start + CELL.size] for start in range(0, len(data), CELL.size))
    return protocol.row(map(read_cell, cells), False)


class Vterm:
    def __init__(self, rows, columns, reply):
        self.size, self.history, self.is_alternate = (rows, columns), [], False
        self.term = c_void_p(lib.vterm_new(rows, columns))
        lib.vterm_set_utf8(self.term, 1)
        self.state = c_void_p(lib.vterm_obtain_state(self.term))
        self.screen = c_void_p(lib.vterm_obtain_screen(self.term))
        self.output = Output(lambda data, size, _: reply(string_at(data, size)))
        self.callbacks = Callbacks(
            settermprop=Event(self.set_property),
            sb_pushline=Event(self.push),
            sb_popline=Event(self.pop),
            sb_clear=Clear(lambda _: self.history.clear() or 1),
        )
        lib.vterm_output_set_callback(self.term, self.output, None)
        lib.vterm_screen_enable_altscreen(self.screen, 1)
        lib.vterm_screen_enable_reflow(self.screen, True)
        lib.vterm_screen_set_callbacks(self.screen, byref(self.callbacks), None)
        lib.vterm_screen_set_damage_merge(self.screen, DAMAGE_SCROLL)
        lib.vterm_screen_reset(self.screen, 1)
        self.blank = self.row(0)[: CELL.size]
        # REP never returns if nothing has been printed yet.
        self.feed(b" \r\x1b[K")

    def __del__(self):
        lib.vterm_free(self.term)

    def start_first_line(self):
        """At a resize, 0.3.3 reads before its buffer if a screen's first row continues a line.

        Neovim's copy takes that row to start one. `continuation` is bit 3 of VTermLineInfo.
        """
        c_int.from_address(lib.vterm_state_get_lineinfo(self.state, 0)).value &= ~8

    def set_property(self, name, value, _):
        if name == PROPERTY_ALTERNATE_SCREEN:
            self.start_first_line()
            self.is_alternate = bool(c_int.from_address(value).value)
        return 1

    def push(self, columns, cells, _):
        self.history.append(string_at(cells, columns * CELL.size))
        return 1

    def pop(self, columns, cells, _):
        if not self.history:
            return 0
        memmove(cells, self.history.pop() + self.blank * columns, columns * CELL.size)
        return 1

    def feed(self, data):
        lib.vterm_input_write(self.term, data, len(data))
        lib.vterm_screen_flush_damage(self.screen)

    def resize(self, rows, columns):
        self.size = rows, columns
        self.start_first_line()
        if self.would_abort(rows, columns):
            # VTermState has its cursor after five pointers and the size.
            Position.from_address(self.state.value + 48).row -= 1
        lib.vterm_set_size(self.term, rows, columns)
        lib.vterm_screen_flush_damage(self.screen)

    def would_abort(self, rows, columns):
        """0.3.3 aborts if the cursor is on the last of several rows of a line that no longer fits.

        Neovim's copy does what both do for a cursor on an earlier row of that line.
        """
        cursor = Position()
        lib.vterm_state_get_cursorpos(self.state, byref(cursor))
        if not c_int.from_address(lib.vterm_state_get_lineinfo(self.state, cursor.row)).value & 8:
            return False
        if not (child := os.fork()):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            os.close(2)
            lib.vterm_set_size(self.term, rows, columns)
            os._exit(0)
        return os.waitpid(child, 0)[1] != 0

    def row(self, y):
        cells, place = create_string_buffer(self.size[1] * CELL.size), Position(y, 0)
        for place.column in range(self.size[1]):
            lib.vterm_screen_get_cell(self.screen, place, byref(cells, place.column * CELL.size))
        return cells.raw

    def view(self):
        cursor = Position()
        lib.vterm_state_get_cursorpos(self.state, byref(cursor))
        return {
            "history": [] if self.is_alternate else [read_row(row) for row in self.history],
            "screen": [read_row(self.row(y)) for y in range(self.size[0])],
            "cursor": [cursor.row, min(cursor.column, self.size[1] - 1)],
        }


protocol.serve(Vterm)
