"""The adaptors' side of the protocol that docs/testing.md describes."""

import json
import sys
from itertools import groupby
from operator import itemgetter


def row(cells, wraps):
    """A row made from each cell's text and style."""
    groups = groupby(cells, key=itemgetter(1))
    runs = [("".join(map(itemgetter(0), group)), style) for style, group in groups]
    # The harness would only drop the plain blanks at the end, and reads slowly.
    if runs and not runs[-1][1]:
        runs[-1] = (runs[-1][0].rstrip(" "), "")
    return {"runs": runs, "wraps": bool(wraps)}


def style(**attributes):
    """Names the attributes that are set."""
    return ",".join(f"{name}={value}" for name, value in attributes.items() if value)


def serve(core_type):
    """Answers requests until the input ends.

    `core_type(rows, columns, reply)` makes a terminal with the methods `feed`, `resize` and
    `view`. It calls `reply` with the bytes of each answer to a query.
    """
    core, replies = None, bytearray()
    for line in sys.stdin.buffer:
        view = None
        match json.loads(line):
            case {"open": [rows, columns]}:
                core = core_type(rows, columns, replies.extend)
            case {"feed": text}:
                core.feed(text.encode("latin1"))
            case {"resize": [rows, columns]}:
                core.resize(rows, columns)
            case "view":
                view = core.view()
            case request:
                raise ValueError(f"unknown request {request}")
        print(json.dumps({"reply": replies.decode("latin1"), "view": view}), flush=True)
        replies.clear()
