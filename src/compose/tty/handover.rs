//! Who holds the terminal's cursor, and the bytes that take it from the child and give it back.
//!
//! DECSC and DECRC do most of that exactly, whatever the model believes. They use the terminal's
//! only slot, so once ripbar has stepped away, the child's own DECRC is rebuilt from the model.

use std::rc::Rc;

use super::brush::{Brush, shown_cell};
use crate::compose::frame::Frame;
use crate::curses::Point;
use crate::output::{Charsets, Cursor, Model, Pen, Sink};
use crate::terminals::SavedWrap;

/// Who holds the terminal's cursor and pen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Holder {
    #[default]
    Child,
    Ripbar,
    /// ripbar holds them, and the cursor rests at this point of a pop-up.
    Popup(Point),
}

#[derive(Default)]
pub struct Handover {
    holder: Holder,
    /// The pen while it is not the child's.
    pen: Pen,
    /// The frame whose overlays hide some of the child's cells.
    overlays: Option<Rc<Frame>>,
    /// ripbar has moved the child's saved cursor, which ends a pending wrap.
    lost_wrap: bool,
    slot_is_childs: bool,
    child_printed_last: bool,
}

impl Handover {
    #[inline(always)]
    pub fn holder(&self) -> Holder {
        self.holder
    }

    pub fn is_in_popup(&self) -> bool {
        matches!(self.holder, Holder::Popup(_))
    }

    #[inline(always)]
    pub fn is_overlaid(&self) -> bool {
        self.overlays.is_some()
    }

    pub fn set_overlays(&mut self, frame: Option<Rc<Frame>>) {
        self.overlays = frame;
    }

    /// Whether the terminal's saved cursor is the one that the child saved.
    pub fn slot_is_childs(&self) -> bool {
        self.slot_is_childs
    }

    pub(super) fn note_save(&mut self, by_child: bool) {
        self.slot_is_childs = by_child;
    }

    /// Whether the last character that the terminal printed is the child's, as REP needs.
    #[inline(always)]
    pub fn child_printed_last(&self) -> bool {
        self.child_printed_last
    }

    #[inline(always)]
    pub(super) fn note_childs_output(&mut self, has_text: bool) {
        self.child_printed_last |= has_text;
    }

    pub(super) fn note_moved_save(&mut self, loses_wrap: bool) {
        self.lost_wrap |= loses_wrap;
    }

    /// Takes the cursor for `holder` from whoever has it, and returns a brush with autowrap off.
    pub(super) fn take<'a>(
        &'a mut self,
        holder: Holder,
        model: &Model,
        out: &'a mut Vec<u8>,
    ) -> Brush<'a> {
        match std::mem::replace(&mut self.holder, holder) {
            Holder::Child => {
                save(model, out);
                (self.slot_is_childs, self.child_printed_last) = (false, false);
            }
            Holder::Popup(_) => _ = out.put(b"\x1b[?7l"),
            Holder::Ripbar => {}
        }
        Brush::new(&mut self.pen, out)
    }

    pub(super) fn give_back(&mut self, model: &mut Model, out: &mut Vec<u8>) {
        self.holder = Holder::Child;
        end_link_and_protection(&std::mem::take(&mut self.pen), out);
        let screen = model.screen();
        let (cursor, margins) = (screen.cursor(), screen.margins());
        if screen.carriage.has_side_margins() {
            out.put(b"\x1b[?69h").csi(&[margins.left + 1, margins.right + 1], b"s");
        }
        out.put(if screen.carriage.autowraps() { b"\x1b[?7h\x1b8" } else { b"\x1b8" });
        if screen.carriage.has_side_margins() && !cursor.row_in_doubt {
            // A terminal without DECSLRM has just taken `CSI s` for SCOSC, and overwritten the slot.
            out.goto(screen.cursor_point());
        }
        let may_be_lost = screen.quirks().wrap.saved != SavedWrap::Restored;
        if cursor.pending_wrap && cursor.col_doubt == 0 && may_be_lost {
            cursor.charsets.write_change(&Charsets::default(), out);
            let restored = Pen { link: None, ..cursor.pen.clone() };
            self.reprint_cell(model, &restored, out);
        }
        restore_printing(model, out);
        if std::mem::take(&mut self.lost_wrap) && !may_be_lost {
            self.rebuild(model, &model.screen().cursor().clone(), out);
        }
    }

    /// Sends the model's pen, character sets and pending wrap, for a cursor that is already in
    /// place and has those of `old`.
    pub(super) fn rebuild(&mut self, model: &mut Model, old: &Cursor, out: &mut Vec<u8>) {
        undo_printing(old, out);
        let cursor = model.screen().cursor();

        let pen = Pen { link: None, ..cursor.pen.clone() };
        pen.style.write_sgr(out);
        Pen::from(pen.style).write_change(&pen, out);
        if cursor.pending_wrap && !cursor.is_in_doubt() {
            out.put(if model.printer().inserts() { b"\x1b[4l" } else { b"" });
            self.reprint_cell(model, &pen, out);
            self.child_printed_last = false;
        }
        restore_printing(model, out);
    }

    /// Prints the cell under the cursor again, which is the only way to make a wrap pending. The
    /// terminal has `pen` before and after.
    fn reprint_cell(&self, model: &mut Model, pen: &Pen, out: &mut Vec<u8>) {
        let at = model.screen().cursor_point();
        let over = self.overlays.as_ref().map_or(&[][..], |frame| frame.window().row(at.row));
        let (col, cell) = shown_cell(&model.row(at.row), over, at.col);
        // Some terminals restore a link with the cursor.
        model.screen().cursor().pen.write_link_end(out);
        pen.write_change(&cell.pen, out.goto_col(col));
        cell.write(out);
        cell.pen.write_change(pen, out);
    }
}

/// Saves the child's cursor with DECSC, and turns off whatever would disturb a paint: the pen,
/// autowrap, character sets, insert mode and side margins.
pub fn save(model: &Model, out: &mut Vec<u8>) {
    out.put(b"\x1b7\x1b[0m\x1b[?7l");
    undo_printing(model.screen().cursor(), out);
    if model.printer().inserts() {
        out.put(b"\x1b[4l");
    }
    if model.screen().carriage.has_side_margins() {
        out.put(b"\x1b[?69l");
    }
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
