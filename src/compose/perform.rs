//! Forwards one of the child's operations, with whatever must go before and after it.

use super::cover::{Cover, Damage};
use super::hazard::{self, Hazard};
use super::resize::OWN_UNSCROLL;
use super::rows;
use super::tty::{FAR, Tty};
use crate::output::{Csi, Fact, Mode, Op, Part, Row, Sink};
use crate::terminals::{AlignmentTest, ColumnMode, SavedSlots};

/// Clears the way for `op`, forwards it, and repairs what it did to the region and the bars. `op`
/// must be resolved for this terminal. `csi` and `bytes` are the sequence that it came from.
pub fn perform(tty: &mut Tty, cover: &mut Cover, op: Op, csi: &Csi, bytes: &[u8]) {
    if matches!(op, Op::Reset | Op::EraseHistory) && !tty.screen().is_alternate() {
        tty.margin.note_images(false);
    }
    let hazard = hazard::of_op(op, tty.screen());
    cover.prepare(tty, hazard);
    let asks_of_update = op == Op::ReadModes && Mode::from(csi.param(0)) == Mode::Synchronized;
    if op == Op::Reset || op.protocol().is_some() || asks_of_update {
        // A terminal that buffers a synchronized update would not see this until that ends.
        tty.wire.end_update();
    }
    let saves_blank_rows =
        !tty.screen().is_alternate() && tty.screen().quirks().scroll.clear_saves_blank_rows;
    match op {
        Op::Unscroll if bytes.starts_with(OWN_UNSCROLL) => {}
        Op::EraseDisplay(Part::All) | Op::SelectiveEraseDisplay(Part::All) if saves_blank_rows => {
            clear_by_scrolling(tty);
            tty.note(Fact::Imitated(Op::EraseDisplay(Part::All), csi));
            tty.set_region();
        }
        // Here IL and DL work outside the margins. A region around all of the child's rows keeps
        // them off the bottom lines.
        Op::InsertLines(_) | Op::DeleteLines(_) if tty.screen().edits_outside_margins() => {
            let (rows, kept) = (tty.screen().child_rows(), rows_kept_by_insert(tty, op));
            tty.brush().region(rows);
            tty.pass(op, csi, bytes);
            rows::draw(tty, kept.into_iter());
            tty.set_region();
        }
        // DECCOLM is replaced by its two effects: a clear, and XTWINOPS 8 for the width.
        Op::Mode(Mode::Columns132, on) if saves_blank_rows => {
            clear_by_scrolling(tty);
            tty.note(Fact::Imitated(op, csi));
            tty.note(Fact::AllRowsUsed);
            tty.child().put(if on { b"\x1b[8;;132t" as &[u8] } else { b"\x1b[8;;80t" });
        }
        _ => {
            if tty.model().new_width(op).is_some() {
                fill_spare_rows(tty);
            }
            tty.pass(op, csi, bytes);
        }
    }
    // The scroll region is mended, and the damage to the bars is noted.
    match op {
        Op::EraseDisplay(part) | Op::SelectiveEraseDisplay(part) => cover.damage(match part {
            Part::ToEnd => Damage::BOTTOM,
            Part::FromStart => Damage::TOP,
            Part::All => Damage::TOP | Damage::BOTTOM,
        }),
        Op::ShiftColumns(_) | Op::LineSize | Op::Unscroll | Op::Unsure => cover.suspect_damage(),
        // On some terminals ED 3 clears the screen too, and this may be one of them.
        Op::EraseHistory => cover.damage(Damage::TOP | Damage::BOTTOM),
        Op::SoftReset | Op::LockMemory(_) => tty.set_region(),
        Op::Reset | Op::AlignmentTest | Op::Mode(Mode::Columns132, _) => {
            repair_reset(tty, cover, op)
        }
        _ if hazard == Hazard::Switches => repair_switch(tty, cover, op),
        _ => {}
    }
}

/// The rows that a long insert outside the margins leaves in its gap on a bare terminal.
fn rows_kept_by_insert(tty: &mut Tty, op: Op) -> Vec<(u16, Row)> {
    let (first, end) = (tty.cursor().row, tty.screen().child_rows().end);
    match op {
        Op::InsertLines(count) if tty.screen().quirks().edit.long_inserts_keep_text => {
            let count = count.min(end - first);
            (end - count..first + count).map(|index| (index, tty.row(index))).collect()
        }
        _ => Vec::new(),
    }
}

/// Does ED 2 for `clear_saves_blank_rows`. The terminal's own would count the rows of ripbar's
/// lines as used, and move them into history too.
fn clear_by_scrolling(tty: &mut Tty) {
    let rows = tty.screen().child_rows();
    let used = written_rows(tty).max(tty.screen().offscreen.used_rows()).min(rows.end);
    let eraser = tty.screen().cursor().pen.eraser();
    let mut brush = tty.plain_brush();
    brush.region(rows.clone()).goto_row(rows.end - 1).line_feeds(used);
    brush.select(&eraser).goto_row(0).put(b"\x1b[J");
}

/// Ghostty rewraps the screen for DECCOLM before it clears it, and what no longer fits goes into
/// history. A dot below the text keeps it from using the rows of ripbar's lines for that.
fn fill_spare_rows(tty: &mut Tty) {
    let (screen, spare) = (tty.screen(), tty.layout().bottom());
    let rewraps = screen.quirks().modes.columns == ColumnMode::ResizesSilently;
    if rewraps && spare > 0 && !screen.is_alternate() {
        let last = written_rows(tty).max(tty.cursor().row + 1) - 1;
        tty.plain_brush().goto_row(last + spare).put(b".");
    }
}

/// How many of the terminal's rows it takes to hold all of the child's text.
fn written_rows(tty: &mut Tty) -> u16 {
    tty.screen().child_rows().rfind(|&row| !tty.row(row).is_blank()).map_or(0, |last| last + 1)
}

fn repair_reset(tty: &mut Tty, cover: &mut Cover, op: Op) {
    let top = tty.layout().top();
    cover.damage(Damage::all());
    match op {
        // If this release's RIS does leave the alternate screen, unlike the model's, it is sent
        // back.
        Op::Reset if tty.screen().is_alternate() => _ = tty.child().put(b"\x1b[?1047h"),
        // RIS has blanked the primary screen, so it needs no relayout for a resize that it missed.
        Op::Reset => cover.note_primary_blank(),
        Op::Mode(..) => tty.note(Fact::ContinuesHistory(false)),
        _ => {}
    }
    if tty.screen().cursor().row_in_doubt {
        // If the cursor went home it is on a top line. CUU and CUD take it from there to the
        // child's first row, and leave it where it is on any lower row.
        tty.remove_region();
        tty.child().times(top, b'A').times(top, b'B');
    } else if op != Op::AlignmentTest
        || tty.screen().quirks().modes.alignment_test != AlignmentTest::OnlyFills
    {
        tty.place_cursor();
    }
    tty.set_region();
}

/// Whether resetting mode 1049 goes back to the child's cursor. After a switch that saved nothing,
/// or where both screens share one slot, it goes to one that ripbar saved.
fn restores_childs_cursor(tty: &Tty) -> bool {
    tty.model().was_saved_by_switch() && tty.screen().quirks().save.slots != SavedSlots::One
}

fn repair_switch(tty: &mut Tty, cover: &mut Cover, op: Op) {
    let keeps_cursor = matches!(op, Op::Mode(Mode::AlternateSaved, _));
    if cover.follow_switch(tty, keeps_cursor) {
        if !(keeps_cursor && restores_childs_cursor(tty)) {
            // The cursor is still the alternate screen's, so any row below it may have text.
            let lines = tty.layout().top() + tty.layout().bottom();
            tty.remove_region();
            tty.plain_brush().goto_row(FAR).line_feeds(lines);
        }
        return cover.enter(tty, tty.layout());
    }
    let (top, cursor) = (tty.layout().top(), tty.screen().cursor());
    // kitty homes the cursor on entering, which is onto a top line. But placing it again would cost
    // Alacritty a pending wrap.
    let may_be_home = top > 0 && tty.screen().is_alternate();
    let is_astray = keeps_cursor && !tty.screen().is_alternate() && !restores_childs_cursor(tty);
    if is_astray && !cursor.row_in_doubt {
        tty.impose_cursor();
    } else if may_be_home && !cursor.row_in_doubt && !cursor.pending_wrap {
        tty.place_cursor();
    }
    tty.set_region();
}
