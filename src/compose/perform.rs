//! Forwards one of the child's operations, with whatever must go before and after it.

use super::cover::{Cover, Damage};
use super::hazard::{self, Hazard};
use super::resize::OWN_UNSCROLL;
use super::tty::Tty;
use crate::output::{Csi, Mode, Op, Part, Sink};

/// `op` must be resolved. `csi` and `bytes` are the sequence that it came from.
pub fn perform(tty: &mut Tty, cover: &mut Cover, op: Op, csi: &Csi, bytes: &[u8]) {
    if matches!(op, Op::Reset | Op::EraseHistory) {
        tty.forget_images();
    }
    let (hazard, top) = (hazard::of_op(op, tty.screen()), tty.layout().top());
    cover.prepare(tty, hazard);
    let asks_of_frame = op == Op::ReadModes && Mode::from(csi.param(0)) == Mode::Synchronized;
    if op == Op::Reset || op.protocol().is_some() || asks_of_frame {
        // A terminal that holds a frame's bytes back does not see that a reset would end it.
        tty.end_frame();
    }
    match op {
        Op::Unscroll if bytes.starts_with(OWN_UNSCROLL) => {}
        // Several terminals drop the rows that SU scrolls off, and these are history.
        Op::ScrollUp(count) if top > 0 && tty.screen().feeds_history() => {
            let bottom = tty.screen().margins().bottom.0;
            let eraser = tty.screen().cursor().pen.eraser();
            tty.brush().select(&eraser).goto_row(top + bottom).line_feeds(count.min(bottom + 1));
            tty.model_mut().apply(op, csi);
        }
        // tmux keeps the screen in its history only if this starts at its own first cell.
        Op::EraseDisplay(Part::ToEnd) if top > 0 && hazard == Hazard::Clears => {
            tty.model_mut().apply(op, csi);
            tty.child().goto_row(0).put(bytes).goto_row(top);
        }
        _ => tty.pass(op, csi, bytes),
    }
    // The scroll region is mended, and the damage to the bars is noted.
    match op {
        Op::EraseDisplay(part) | Op::SelectiveEraseDisplay(part) => cover.damage(match part {
            Part::ToEnd => Damage::BOTTOM,
            Part::FromStart => Damage::TOP,
            Part::All => Damage::TOP | Damage::BOTTOM,
        }),
        Op::ShiftColumns | Op::LineSize | Op::Unscroll | Op::Unsure => cover.suspect_damage(),
        Op::SoftReset => tty.set_region(tty.is_exposed()),
        Op::Reset | Op::AlignmentTest | Op::Mode(Mode::Columns132, _) => {
            repair_reset(tty, cover, op)
        }
        _ if hazard == Hazard::Switches => repair_switch(tty, cover),
        _ => {}
    }
}

fn repair_reset(tty: &mut Tty, cover: &mut Cover, op: Op) {
    let top = tty.layout().top();
    cover.damage(Damage::all());
    match op {
        // It has blanked the primary screen, so no room need be made there.
        Op::Reset => _ = cover.take_stale_primary(tty),
        Op::Mode(..) => tty.screen_mut().forget_rows(top),
        _ => {}
    }
    if tty.screen().cursor().row_in_doubt {
        // If the cursor went home it is under the top lines, and this brings it out.
        tty.remove_region();
        tty.child().times(top, b'A').times(top, b'B');
    } else if op != Op::AlignmentTest || !tty.screen().quirks().alignment_test_keeps_cursor {
        tty.place_cursor();
    }
    tty.set_region(false);
}

fn repair_switch(tty: &mut Tty, cover: &mut Cover) {
    if cover.take_stale_primary(tty) {
        return cover.enter(tty, tty.layout());
    }
    let (top, cursor) = (tty.layout().top(), tty.screen().cursor());
    // kitty homes the cursor on entering, and Alacritty would lose a pending wrap to this.
    if top > 0 && tty.screen().is_alternate() && !cursor.row_in_doubt && !cursor.pending_wrap {
        tty.place_cursor();
    }
    tty.set_region(true);
}
