//! Turns an operation into the one that this terminal performs for it, given its quirks and state.

use super::Model;
use super::print::can_repeat_cell;
use crate::curses::{ChildRow, Point};
use crate::output::op::{ColumnShift, Side, Span};
use crate::output::{Mode, Op, Part, Protocol};
use crate::terminals::{
    BadMargins, ColumnMode, DeletedFirstRow, ModeSaving, NeedlessExit, Reentry, Repeat, SavedSlots,
};

impl Model {
    /// As `resolve`, but also for quirks that depend on how `bytes` spell the sequence.
    pub fn resolve_spelled(&self, op: Op, bytes: &[u8]) -> Op {
        let quirks = self.screen.quirks();
        match (op, bytes) {
            (Op::Margins(_), [.., b';', b'0', _]) => match quirks.cursor.bad_margins {
                BadMargins::Ignored | BadMargins::IgnoredAsIsEmpty => self.resolve(op),
                BadMargins::IgnoredAsIsZero => Op::Margins(Span::NONE),
                BadMargins::Reset | BadMargins::ResetIfEmpty => Op::Margins(Span::WHOLE),
            },
            (Op::Margins(_), [.., b';', _])
                if quirks.cursor.bad_margins == BadMargins::IgnoredAsIsEmpty =>
            {
                Op::Margins(Span::NONE)
            }
            (
                Op::TabForward(_) | Op::Right(_) | Op::RowForward(_) | Op::RestoreCursor,
                [.., last],
            ) if quirks.support.lacks_sequences.contains(last) => Op::Ignored,
            (Op::InsertLines(_) | Op::DeleteLines(_), [0x1b, b'[', b'0', _])
                if quirks.edit.zero_lines_only_return_carriage =>
            {
                Op::CarriageReturn
            }
            (_, [0x1b, b'[', b'0', last]) if quirks.support.takes_zero_for_none.contains(last) => {
                Op::Ignored
            }
            _ => self.resolve(op),
        }
    }

    /// The operation that this terminal performs for `op` in its present state.
    pub fn resolve(&self, op: Op) -> Op {
        let (screen, quirks, row) = (&self.screen, self.screen.quirks(), self.screen.cursor().row);
        match op {
            Op::SideMargins(_) if !self.allow_side_margins => {
                if quirks.cursor.always_sets_side_margins {
                    Op::Goto(Point::default())
                } else {
                    Op::SaveCursor
                }
            }
            Op::Mode(mode, _) if quirks.support.lacks_screen_modes.contains(&mode.into()) => {
                Op::Ignored
            }
            Op::Mode(Mode::SavedCursor, true) => Op::SaveCursor,
            Op::Mode(Mode::SavedCursor, false) => Op::RestoreCursor,
            Op::Mode(Mode::AlternateSaved, true) if screen.is_alternate() => {
                if quirks.modes.reentry == Reentry::SavesCursor {
                    Op::SaveCursor
                } else {
                    Op::Ignored
                }
            }
            Op::Mode(Mode::AlternateSaved, false)
                if !screen.is_alternate() && quirks.save.slots == SavedSlots::PerSequence =>
            {
                if self.switch_slot.is_some() { Op::RestoreSwitchCursor } else { op }
            }
            Op::Mode(Mode::AlternateSaved, false) if !screen.is_alternate() => {
                match quirks.modes.needless_exit {
                    NeedlessExit::Ignored => op,
                    NeedlessExit::RestoresIfSaved if self.page.saved.is_none() => op,
                    _ => Op::RestoreCursor,
                }
            }
            Op::Mode(Mode::Columns132, on) => match quirks.modes.columns {
                ColumnMode::Ignored => Op::Ignored,
                ColumnMode::ClearsWhenSet if !on => Op::Ignored,
                ColumnMode::Resizes | ColumnMode::ResizesSilently if !self.allow_132 => Op::Ignored,
                _ => op,
            },
            Op::Margins(span) if span.within(screen.size().rows).is_none() => {
                let one_row = Some(span.allowing_one())
                    .filter(|span| span.within(screen.size().rows).is_some());
                match quirks.cursor.bad_margins {
                    BadMargins::Reset => Op::Margins(Span::WHOLE),
                    BadMargins::ResetIfEmpty => Op::Margins(one_row.unwrap_or(Span::WHOLE)),
                    _ => op,
                }
            }
            Op::DeleteLines(count) if row == ChildRow(0) && screen.feeds_history() => {
                let is_kept = quirks.scroll.deleted_first_row == DeletedFirstRow::GoesIntoHistory;
                if is_kept { Op::ScrollUp(count) } else { op }
            }
            Op::EraseDisplay(part @ Part::FromStart) if row == ChildRow(1) => {
                if quirks.edit.erase_above_spares_first_row { Op::EraseLine(part) } else { op }
            }
            Op::Repeat(count) => self.resolve_repeat(count),
            Op::RowForward(rows) if quirks.cursor.row_forward_stops_at_margin => {
                Op::Down { rows, to_start: false }
            }
            Op::LockMemory(_) if !quirks.support.has_memory_lock => Op::Ignored,
            Op::PushPen | Op::PopPen if quirks.support.has_pen_stack == Some(false) => Op::Ignored,
            Op::SaveModes | Op::RestoreModes if quirks.modes.saving == ModeSaving::None => {
                Op::Ignored
            }
            Op::Backspace if let Some(wrapped) = self.resolve_reverse_wrap(1) => wrapped,
            Op::Left(count) if let Some(wrapped) = self.resolve_reverse_wrap(count) => wrapped,
            Op::Backspace if screen.cursor().col == 0 => self.resolve_backspace(),
            Op::Tab | Op::TabForward(_) if self.tab_starts_row() => Op::TabOnNextRow,
            Op::HandOver(Protocol::StatusLine)
                if quirks.modes.status_line_needs_type && !self.has_status_line =>
            {
                Op::Ignored
            }
            _ if quirks.support.lacks_other_protocols && op.protocol().is_some() => Op::Ignored,
            _ if quirks.support.lacks_rare_sequences && op.is_rare() => Op::Ignored,
            Op::ColumnIndex(side) => self.resolve_column_index(side),
            _ => op,
        }
    }

    fn tab_starts_row(&self) -> bool {
        let screen = &self.screen;
        self.tab_wraps
            && screen.quirks().wrap.has_tab_mode
            && screen.cursor().pending_wrap
            && screen.carriage.autowraps()
    }

    /// DECBI and DECFI, following `xtermColIndex` in xterm's `util.c`.
    fn resolve_column_index(&self, side: Side) -> Op {
        let (cursor, margins) = (self.screen.cursor(), self.screen.margins());
        let shift = |toward| Op::ShiftColumns(ColumnShift { toward, count: 1, from_cursor: false });
        match (self.screen.quirks().support.has_column_index, side) {
            (Some(false), _) => Op::Ignored,
            (None, _) => Op::Unsure,
            _ if cursor.col_doubt > 0 => Op::Unsure,
            (_, Side::Left) if cursor.col == margins.left => shift(Side::Right),
            (_, Side::Right) if cursor.col == margins.right => shift(Side::Left),
            (_, Side::Left) => self.resolve(Op::Left(1)),
            (_, Side::Right) => Op::Right(1),
        }
    }

    fn resolve_repeat(&self, count: u16) -> Op {
        let (screen, last) = (&self.screen, self.printer.last_char());
        let room =
            screen.size().cols - screen.cursor().col - u16::from(screen.carriage.is_past_edge());
        let is_ascii = last.is_some_and(|c| c.is_ascii());
        match screen.quirks().text.repeat {
            Repeat::AsciiToEdge if last.is_some() && !is_ascii => Op::Unsure,
            Repeat::AsciiToEdge if room == 0 => Op::Ignored,
            Repeat::AsciiToEdge | Repeat::AdjacentToEdge => Op::Repeat(count.min(room)),
            Repeat::CellOnLeft if !can_repeat_cell(screen) => Op::Unsure,
            _ => Op::Repeat(count),
        }
    }

    /// Resolves BS in the first column, which on some terminals goes up to a wrapped row's end.
    fn resolve_backspace(&self) -> Op {
        let (screen, cursor) = (&self.screen, self.screen.cursor());
        let above =
            cursor.row.0.checked_sub(1).filter(|_| screen.quirks().wrap.followed_by_backspace);
        match above.map(|row| (row, screen.layout().place(ChildRow(row)))) {
            Some((_, place)) if screen.is_foreign(place) => Op::Unsure,
            Some((_, place)) if !screen.wraps(place) => Op::Backspace,
            Some(_) if cursor.origin || cursor.row_in_doubt => Op::Unsure,
            Some((row, _)) => Op::Goto(Point::new(row, screen.size().cols - 1)),
            None => Op::Backspace,
        }
    }
}
