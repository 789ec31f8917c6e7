#!/usr/bin/env python3
"""Makes the pictures in docs/gallery from `ripbar config preview` in xterm.

Usage: docs/gallery.py RIPBAR [DIRECTORY]

With DIRECTORY it writes every preset in every theme at 40, 80 and 200 columns there instead.
It needs xvfb-run, xterm, ImageMagick, and the font Hack, which has Powerline's symbols.
"""

import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

DOCS = pathlib.Path(__file__).resolve().parent

# The backgrounds of the terminals that the themes are made for.
THEMES = {
    "default": "000000",
    "terminal": "000000",
    "catppuccin-mocha": "1e1e2e",
    "catppuccin-latte": "eff1f5",
    "dracula": "282a36",
    "gruvbox": "282828",
    "nord": "2e3440",
    "solarized-dark": "002b36",
    "solarized-light": "fdf6e3",
    "tokyo-night": "1a1b26",
}

# Sample values stand in for the machine's, so that the pictures can show trouble.
CALM = {
    "user": "dev",
    "host": "web1",
    "cwd": "~/src/shop",
    "git_branch": "main",
    "program": "bash",
    "exit_status": "0",
    "time": "14:05",
    "os": "Debian 12",
    "cpu": "12%",
    "graph": "▁▂▁▁▃▂▁▂",
    "memory": "41%",
    "disk": "63%",
    "load": "0.42",
    "uptime": "12d04h",
    "net": "↓12K ↑3.1K",
    "kube_context": "staging",
    "kube_namespace": "shop",
    "aws_profile": "sandbox",
    "venv": "shop",
}
FAILED = {"exit_status": "1", "duration": "12.4s"}
STATES = {
    "default": [{}, FAILED | {"git_state": "rebase 2/5"}],
    "minimal": [{}],
    "developer": [
        {"git_changes": "3", "git_ahead": "1", "command": "cargo test", "running": "42s"},
        FAILED | {"git_behind": "2"},
    ],
    "cloud": [{}, {"kube_context": "eu-prod-1", "command": "kubectl", "program": "kubectl", "running": "3s"}],
    "server": [{}, {"role": "production", "memory": "84%", "disk": "97%", "reboot_required": "reboot required"}],
    "commander": [{}],
}


def with_sample_values(config):
    """Turns each value of a config into a variable of the same name."""

    def in_condition(found):
        return re.sub(r"'[^']*'|\b(?:and|or|not|when)\b|\b(?:var\.)?([a-z_]+)\b", as_variable, found[0])

    def as_variable(found):
        return f"var.{found[1]}" if found[1] else found[0]

    config = re.sub(r"\{\w+:(graph|meter)[^}]*\}", r"{\1}", config)
    config = re.sub(r"\{(\w+)(:[^}]*)?\}", r"{var.\1}", config)
    return re.sub(r'when = (""".*?"""|"[^"]*")', in_condition, config, flags=re.DOTALL)


def preset(name):
    return (DOCS.parent / "config" / f"{name}.toml").read_text()


def first_example(page):
    return page.read_text().split("```toml\n")[1].split("```")[0]


def preview(config, theme, width, state):
    """The rows that ripbar prints to a terminal with 24-bit colours."""
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
        file.write(with_sample_values(config))
        file.flush()
        values = [f"--set={name}={value}" for name, value in (CALM | state).items()]
        words = [sys.argv[1], *values, "--theme", theme, "config", "preview", file.name, f"--width={width}"]
        env = {"PATH": os.environ["PATH"], "TERM": "xterm", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        command = ["script", "-qec", shlex.join(words), "/dev/null"]
        printed = subprocess.run(command, env=env, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    return printed.stdout.decode().splitlines()


def caption(text, theme="default"):
    red, green, blue = bytes.fromhex(THEMES[theme])
    return f"\x1b[38;5;244;48;2;{red};{green};{blue}m{text}\x1b[K\x1b[m"


def photograph(rows, width, path):
    """xterm answers the question about its cursor once it has taken everything before it."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write("\x1b[?25l" + "\r\n".join(rows) + "\x1b[6n")
        file.flush()
        shoot = 'stty -echo; cat "$0"; read -rdR; sleep 0.5; import -window "$WINDOWID" -strip +dither -colors 255 "$1"'
        look = ["-fa", "Hack", "-fs", "10", "-bg", "black", "-b", "8", "-geometry", f"{width}x{len(rows)}"]
        server = ["xvfb-run", "-a", "-s", "-screen 0 2000x2400x24 -dpi 96"]
        command = [*server, "xterm", *look, "-e", "bash", "-c", shoot, file.name, f"PNG8:{path}"]
        subprocess.run(command, env=os.environ | {"LC_ALL": "C.UTF-8"}, check=True)
    print(path)


def presets(theme, width):
    rows = []
    for name, states in STATES.items():
        rows.append(caption(name, theme))
        for state in states:
            rows += [*preview(preset(name), theme, width, state), caption("", theme)]
    return rows[:-1]


def themes(width):
    example, rows = first_example(DOCS / "themes.md"), []
    for theme in THEMES:
        rows += [caption(theme, theme), *preview(example, theme, width, FAILED | {"cpu": "85%", "meter": "███████░"})]
        rows += [caption("", theme)]
    return rows


def widths():
    rows = []
    for width in (40, 80, 120):
        rows += [caption(f"{width} columns"), *preview(preset("developer"), "nord", width, STATES["developer"][0])]
    return rows


def main():
    if len(sys.argv) == 2:
        (DOCS / "gallery").mkdir(exist_ok=True)
        photograph(presets("default", 96), 96, DOCS / "gallery/presets.png")
        photograph(themes(96), 96, DOCS / "gallery/themes.png")
        photograph(widths(), 120, DOCS / "gallery/widths.png")
    elif len(sys.argv) == 3:
        for theme in THEMES:
            for width in (40, 80, 200):
                photograph(presets(theme, width), width, pathlib.Path(sys.argv[2], f"{theme}-{width}.png"))
    else:
        sys.exit(__doc__)


main()
