"""kitty's emulator with no window, as the terminal of one script.

Run it with `kitty +launch kitty.py ROWS COLUMNS SCRIPT`. Each line of input is a JSON request,
and each gets one line back with the history, the screen, the cursor and the images.
"""

import fcntl
import json
import os
import re
import select
import struct
import sys
import termios

from kitty.config import finalize_keys, finalize_mouse_mappings
from kitty.fast_data_types import Screen, parse_bytes, set_options
from kitty.options.types import Options


class Window:
    """What the emulator calls back. Only its answers to queries matter."""

    def write(self, answer):
        os.write(master, answer)

    def __getattr__(self, name):
        return lambda *args: None


def set_size(fd, rows, columns):
    fcntl.ioctl(fd, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))


def images():
    """Each image's first row, counted from the start of history, and its height in rows."""
    back = screen.historybuf.count
    # The layers are made anew only when the view has scrolled.
    views = [(scrolled, 0, 0, 1e-4, 1e-4, screen.columns, 9999, 10, 20) for scrolled in (back + 1, back)]
    layers = [screen.grman.update_layers(*view) for view in views][1]
    places = [(-layer["dest_rect"]["top"], -layer["dest_rect"]["bottom"]) for layer in layers]
    return sorted((round(top * 1e4), round((bottom - top) * 1e4)) for top, bottom in places)


def take_output():
    # A read can end anywhere. One byte into a synchronized frame is where kitty is most fragile.
    for part in re.split(rb"(?<=\x1b\[\?2026h.)", os.read(master, 4096)):
        parse_bytes(screen, part)


def serve(request):
    if "wait" in request and select.select([master], [], [], request["wait"])[0]:
        take_output()
    if "keys" in request:
        os.write(master, request["keys"].encode())
    if "size" in request:
        screen.resize(*request["size"])
        set_size(master, *request["size"])
    history = screen.historybuf
    view = {
        "history": [str(history.line(row)).rstrip() for row in reversed(range(history.count))],
        "rows": [str(screen.line(row)).rstrip() for row in range(screen.lines)],
        "cursor": [screen.cursor.y, screen.cursor.x],
        "images": images(),
    }
    print(json.dumps(view), flush=True)


rows, columns, script = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
child, master = os.forkpty()
if child == 0:
    set_size(0, rows, columns)
    os.execvpe("sh", ["sh", "-c", script], {**os.environ, "TERM": "xterm-kitty"})

options = Options()
finalize_keys(options, {})
finalize_mouse_mappings(options, {})
set_options(options)
window = Window()
screen = Screen(window, rows, columns, 9999, 10, 20, 0, window)
# A frame that is never ended must fail a test, not be shown a moment later.
screen.set_pending_timeout(3600.0)

while True:
    ready = select.select([0, master], [], [])[0]
    if master in ready:
        take_output()
    elif line := sys.stdin.readline():
        serve(json.loads(line))
    else:
        break
