//! The bytes that take the terminal's cursor from the child, and give it back.
//!
//! DECSC and DECRC do most of that exactly, whatever the model believes. They use the terminal's
//! only slot, so once ripbar has stepped away, the child's own DECRC is rebuilt from the model.

use super::brush::shown_cell;
use crate::compose::frame::Frame;
use crate::curses::TerminalRow;
use crate::output::{Charsets, Cursor, Model, Pen, Sink};
use crate::terminals::SavedWrap;

/// Saves the child's cursor with DECSC, and turns off whatever would disturb a paint: the pen,
/// autowrap, character sets, insert mode and side margins.
pub fn take(model: &Model, out: &mut Vec<u8>) {
    out.put(b"\x1b7\x1b[0m\x1b[?7l");
    undo_printing(model.screen().cursor(), out);
    if model.printer().inserts() {
        out.put(b"\x1b[4l");
    }
    if model.screen().has_side_margins() {
        out.put(b"\x1b[?69l");
    }
}

/// Undoes `take`. `pen` is the one that ripbar left on the terminal, and is reset here.
pub fn give_back(model: &mut Model, overlays: Option<&Frame>, pen: &mut Pen, out: &mut Vec<u8>) {
    end_link_and_protection(&std::mem::take(pen), out);
    let screen = model.screen();
    let (cursor, margins) = (screen.cursor(), screen.margins());
    if screen.has_side_margins() {
        out.put(b"\x1b[?69h").csi(&[margins.left + 1, margins.right + 1], b"s");
    }
    out.put(if screen.autowraps() { b"\x1b[?7h\x1b8" } else { b"\x1b8" });
    if screen.has_side_margins() && !cursor.row_in_doubt {
        // A terminal without DECSLRM has just taken `CSI s` for SCOSC, and overwritten the slot.
        out.goto(screen.cursor_point());
    }
    let may_be_lost = screen.quirks().wrap.saved != SavedWrap::Restored;
    if cursor.pending_wrap && cursor.col_doubt == 0 && may_be_lost {
        cursor.charsets.write_change(&Charsets::default(), out);
        let restored = Pen { link: None, ..cursor.pen.clone() };
        reprint_cell(model, overlays, &restored, out);
    }
    restore_printing(model, out);
}

/// Sends the model's pen, character sets and pending wrap, for a cursor that is already in place
/// and has those of `old`. Returns whether that took printing a character.
pub fn rebuild(model: &mut Model, over: Option<&Frame>, old: &Cursor, out: &mut Vec<u8>) -> bool {
    undo_printing(old, out);
    let cursor = model.screen().cursor();
    let prints = cursor.pending_wrap && !cursor.is_in_doubt();
    let pen = Pen { link: None, ..cursor.pen.clone() };
    pen.style.write_sgr(out);
    Pen::from(pen.style).write_change(&pen, out);
    if prints {
        out.put(if model.printer().inserts() { b"\x1b[4l" } else { b"" });
        reprint_cell(model, over, &pen, out);
    }
    restore_printing(model, out);
    prints
}

fn undo_printing(cursor: &Cursor, out: &mut Vec<u8>) {
    cursor.charsets.write_change(&Charsets::default(), out);
    end_link_and_protection(&cursor.pen, out);
}

fn end_link_and_protection(pen: &Pen, out: &mut Vec<u8>) {
    pen.write_change(&pen.style.into(), out);
}

/// Restores what DECRC does not restore everywhere: character sets, link, DECSCA and insert mode.
fn restore_printing(model: &Model, out: &mut Vec<u8>) {
    let cursor = model.screen().cursor();
    Charsets::default().write_change(&cursor.charsets, out);
    if cursor.pen.link.is_some() {
        cursor.pen.write_link(out);
    }
    // libvterm's `savecursor` leaves out DECSCA.
    Pen::default().extras.protection.write_change(cursor.pen.extras.protection, out);
    if model.printer().inserts() {
        out.put(b"\x1b[4h");
    }
}

/// Prints the cell under the cursor again, which is the only way to make a wrap pending. The
/// terminal has `pen` before and after.
fn reprint_cell(model: &mut Model, overlays: Option<&Frame>, pen: &Pen, out: &mut Vec<u8>) {
    let at = model.screen().cursor_point();
    let over = overlays.map_or(&[][..], |frame| frame.window().row(at.row));
    let (col, cell) = shown_cell(&model.screen_mut().row(TerminalRow(at.row)), over, at.col);
    // Some terminals restore a link with the cursor.
    model.screen().cursor().pen.write_link_end(out);
    pen.write_change(&cell.pen, out.goto_col(col));
    cell.write(out);
    cell.pen.write_change(pen, out);
}
