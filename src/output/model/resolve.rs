//! What an operation amounts to on this terminal.

use super::Model;
use crate::curses::{ChildRow, Point};
use crate::output::op::Span;
use crate::output::{Mode, Op, Part};
use crate::terminals::{BadMargins, ColumnMode, ModeSaving, Reentry, Repeat};

impl Model {
    /// As `resolve`, where that depends on how `bytes` spell it.
    pub fn resolve_spelled(&self, op: Op, bytes: &[u8]) -> Op {
        let quirks = self.screen.quirks();
        match (op, bytes) {
            (Op::Margins(_), [.., b';', b'0', _]) => match quirks.bad_margins {
                BadMargins::Ignored | BadMargins::IgnoredAsIsEmpty => self.resolve(op),
                BadMargins::IgnoredAsIsZero => Op::Margins(Span::NONE),
                BadMargins::Reset => Op::Margins(Span::WHOLE),
            },
            (Op::Margins(_), [.., b';', _])
                if quirks.bad_margins == BadMargins::IgnoredAsIsEmpty =>
            {
                Op::Margins(Span::NONE)
            }
            (Op::TabForward(_) | Op::Right(_) | Op::RowForward(_), [.., last])
                if quirks.lacks_sequences.contains(last) =>
            {
                Op::Ignored
            }
            (Op::InsertLines(_) | Op::DeleteLines(_), [0x1b, b'[', b'0', _])
                if quirks.zero_lines_only_return_carriage =>
            {
                Op::CarriageReturn
            }
            (_, [0x1b, b'[', b'0', last]) if quirks.takes_zero_for_none.contains(last) => {
                Op::Ignored
            }
            _ => self.resolve(op),
        }
    }

    /// What `op` amounts to on this terminal in its present state.
    pub fn resolve(&self, op: Op) -> Op {
        let (screen, quirks, row) = (&self.screen, self.screen.quirks(), self.screen.cursor().row);
        match op {
            Op::SideMargins(_) if !self.allow_side_margins => Op::SaveCursor,
            Op::Mode(Mode::Alternate | Mode::AlternateCleared | Mode::SavedCursor, _)
                if quirks.lacks_old_screen_modes =>
            {
                Op::Ignored
            }
            Op::Mode(Mode::SavedCursor, true) => Op::SaveCursor,
            Op::Mode(Mode::SavedCursor, false) => Op::RestoreCursor,
            Op::Mode(Mode::AlternateSaved, true) if screen.is_alternate() => {
                if quirks.reentry == Reentry::SavesCursor { Op::SaveCursor } else { Op::Ignored }
            }
            Op::Mode(Mode::AlternateSaved, false) if !screen.is_alternate() => {
                let has_place = self.page.saved.is_some() || quirks.needless_screen_switch_homes;
                let restores = has_place && !quirks.ignores_needless_screen_switch;
                if restores { Op::RestoreCursor } else { op }
            }
            Op::Mode(Mode::Columns132, on) => match quirks.column_mode {
                ColumnMode::Ignored => Op::Ignored,
                ColumnMode::ClearsWhenSet if !on => Op::Ignored,
                ColumnMode::Resizes | ColumnMode::ResizesSilently if !self.allow_132 => Op::Ignored,
                _ => op,
            },
            Op::Margins(span)
                if quirks.bad_margins == BadMargins::Reset
                    && span.within(screen.size().rows).is_none() =>
            {
                Op::Margins(Span::WHOLE)
            }
            Op::DeleteLines(count) if row == ChildRow(0) && screen.feeds_history() => {
                if quirks.delete_line_feeds_history { Op::ScrollUp(count) } else { op }
            }
            Op::EraseDisplay(part @ Part::FromStart) if row == ChildRow(1) => {
                if quirks.erase_above_spares_first_row { Op::EraseLine(part) } else { op }
            }
            Op::Repeat(count) => self.resolve_repeat(count),
            Op::RowForward(rows) if quirks.row_forward_stops_at_margin => {
                Op::Down { rows, to_start: false }
            }
            Op::LockMemory(_) if !quirks.has_memory_lock => Op::Ignored,
            Op::PushPen | Op::PopPen if quirks.has_pen_stack == Some(false) => Op::Ignored,
            Op::SaveModes | Op::RestoreModes if quirks.mode_saving == ModeSaving::None => {
                Op::Ignored
            }
            Op::Backspace if screen.cursor().col == 0 => self.resolve_backspace(),
            Op::Left(count) if self.reverse_wraps && screen.cursor().col < count => Op::Unsure,
            _ if quirks.lacks_other_protocols && op.protocol().is_some() => Op::Ignored,
            _ if quirks.lacks_rare_sequences && op.is_rare() => Op::Ignored,
            _ => op,
        }
    }

    fn resolve_repeat(&self, count: u16) -> Op {
        let (screen, last) = (&self.screen, self.printer.last_char());
        let room = screen.size().cols - screen.cursor().col - u16::from(screen.is_past_edge());
        let is_ascii = last.is_some_and(|c| c.is_ascii());
        match screen.quirks().repeat {
            Repeat::AsciiToEdge if last.is_some() && !is_ascii => Op::Unsure,
            Repeat::AsciiToEdge if room == 0 => Op::Ignored,
            Repeat::AsciiToEdge | Repeat::AdjacentToEdge => Op::Repeat(count.min(room)),
            Repeat::CellOnLeft if !screen.can_repeat_cell() => Op::Unsure,
            _ => Op::Repeat(count),
        }
    }

    /// A backspace from the first column may go to the row above.
    fn resolve_backspace(&self) -> Op {
        let (screen, cursor) = (&self.screen, self.screen.cursor());
        let above = cursor.row.0.checked_sub(1).filter(|_| screen.quirks().backspace_follows_wrap);
        match above.map(|row| (row, screen.layout().place(ChildRow(row)))) {
            _ if self.reverse_wraps => Op::Unsure,
            Some((_, place)) if screen.is_foreign(place) => Op::Unsure,
            Some((_, place)) if !screen.wraps(place) => Op::Backspace,
            Some(_) if cursor.origin || cursor.row_in_doubt => Op::Unsure,
            Some((row, _)) => Op::Goto(Point::new(row, screen.size().cols - 1)),
            None => Op::Backspace,
        }
    }
}
