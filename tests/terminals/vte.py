"""VTE, the terminal of GNOME, before 0.76."""

import warnings

import protocol
import widget

# Only a deprecated call tells a cell's colours, and nothing tells its other attributes.
warnings.filterwarnings("ignore", category=DeprecationWarning)


def color(value):
    name = value.to_string()
    return name if name != widget.PLAIN else None


class Gnome(widget.Widget):
    def view(self):
        # Rows are numbered from the start of time, and only visible text tells where the screen is.
        # A blank row that wraps has none, so it is counted from the last where that has a line end.
        text, cells = self.term.get_text(None)
        top = cells[0].row
        if text.endswith("\n"):
            top = min(top, cells[-1].row + 1 - self.term.get_row_count())
        return self.view_from(top, self.row)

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


widget.serve(Gnome)
