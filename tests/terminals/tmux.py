"""tmux, through a server of its own in control mode. The terminal is a pane that nothing reads."""

import os
import re
import subprocess
import tempfile
import tty
from contextlib import contextmanager, suppress

import protocol

# Less than a pseudo-terminal holds, so that writing never waits for tmux.
PIECE = 1024

SETTINGS = "set -g history-limit 9999\nset -g status off\nset -g automatic-rename off\n"

# `capture-pane` shifts out for line drawing, which is taken for a font.
SHIFTS = {0x0E: "\x1b[11m", 0x0F: "\x1b[10m"}


class Server:
    def __init__(self, client):
        self.client, self.output = client, 0
        self.answer()

    def line(self):
        """The next line that the client prints. Panes' output is only counted."""
        line = self.client.stdout.readline()
        if not line:
            raise EOFError("tmux has ended")
        return line[:-1]

    def notice(self):
        line = self.line()
        if line.startswith(b"%output "):
            text = line.split(b" ", 2)[2]
            self.output += len(text) - 3 * text.count(b"\\")
        return line

    def answer(self):
        while not (begin := self.notice()).startswith(b"%begin "):
            pass
        lines, tail = [], begin.removeprefix(b"%begin")
        while (line := self.line()) != b"%end" + tail:
            if line == b"%error" + tail:
                raise RuntimeError(lines)
            lines.append(line.decode(errors="replace"))
        return lines

    def ask(self, command):
        self.client.stdin.write(command.encode() + b"\n")
        self.client.stdin.flush()
        return self.answer()


@contextmanager
def server():
    with tempfile.TemporaryDirectory() as place:
        with open(f"{place}/config", "w") as config:
            config.write(SETTINGS)
        command = ["tmux", "-u", "-S", f"{place}/socket", "-f", config.name, "-C"]
        command += ["new-session", "tail", "-f", "/dev/null", ";", "set", "destroy-unattached"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
            started = Server(client)
            started.answer()
            yield started


def restyle(style, parameters):
    """Follows one SGR of those that `capture-pane` writes."""
    numbers = parameters.split(";")
    while numbers:
        number = numbers.pop(0)
        if number in ("38", "48", "58"):
            count = 2 if numbers[0] == "5" else 4
            style[number[0]], numbers = ":".join(numbers[:count]), numbers[count:]
        elif number == "0":
            for name in style.keys() - {"drawing"}:
                del style[name]
        elif number in ("10", "11"):
            style["drawing"] = number == "11"
        elif number in ("39", "49", "59"):
            style.pop(number[0], None)
        elif re.fullmatch(r"[349]\d|10\d", number):
            style["3" if number[0] in "39" else "4"] = number
        else:
            style[f"a{number}"] = "on"


def cells_of(lines):
    """Each line as its cells. A style goes on from one line to the next."""
    style = {}
    for line in lines:
        cells = []
        for index, part in enumerate(re.split(r"\x1b\[([\d;:]*)m", line.translate(SHIFTS))):
            if index % 2:
                restyle(style, part)
            else:
                # Newer versions keep a tab as one.
                before = "".join(text for text, _ in cells)
                part = (before + part).expandtabs()[len(before) :]
                cells.append((part, protocol.style(**dict(sorted(style.items())))))
        yield cells


class Pane:
    device = None

    def __init__(self, rows, columns, reply):
        self.reply = reply
        [path] = tmux.ask("new-window -k -t 0 -P -F '#{pane_tty}' tail -f /dev/null")
        if Pane.device is not None:
            os.close(Pane.device)
        Pane.device = os.open(path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        tty.setraw(Pane.device)
        self.resize(rows, columns)

    def feed(self, data):
        for start in range(0, len(data), PIECE):
            wanted = tmux.output + os.write(Pane.device, data[start : start + PIECE])
            while tmux.output < wanted:
                tmux.notice()
        # It writes its answers in the turn of its loop after the one that read the queries.
        tmux.ask("display -p ''")
        with suppress(BlockingIOError):
            self.reply(os.read(Pane.device, 4096))

    def resize(self, rows, columns):
        tmux.ask(f"resize-window -x {columns} -y {rows}")

    def view(self):
        facts = "#{alternate_on} #{pane_height} #{pane_width} #{cursor_y} #{cursor_x}"
        alternate, height, width, row, column = map(
            int, tmux.ask(f"display -p '{facts}'")[0].split()
        )
        capture = f"capture-pane -p -N -S {0 if alternate else '-'}"
        # Only joining rows tells which of them wrap.
        lines, rest, rows = iter(tmux.ask(f"{capture} -J")), "", []
        for text, cells in zip(tmux.ask(capture), cells_of(tmux.ask(f"{capture} -e")), strict=True):
            rest = (rest or next(lines, ""))[len(text) :]
            rows.append(protocol.row(cells, rest))
        cursor = [row, min(column, width - 1)]
        return {"history": rows[:-height], "screen": rows[-height:], "cursor": cursor}


with server() as tmux:
    protocol.serve(Pane)
