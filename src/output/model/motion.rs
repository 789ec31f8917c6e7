//! Cursor movement: relative and absolute moves, line feeds and tabs.

use super::reverse_wrap::wrap_takes_step;
use super::screen::Screen;
use crate::curses::ChildRow;
use crate::output::{Csi, Op, Wrap};
use crate::terminals::{MarginStop, OriginDrift};

/// The tab stops and newline mode (LNM), which only cursor movement depends on.
#[derive(Default)]
pub struct Motion {
    /// Whether each column has a tab stop.
    tabs: Vec<bool>,
    newline_mode: bool,
}

impl Motion {
    /// Follows a new width. Columns that are added get the default tab stops, one every eight.
    pub fn resize(&mut self, cols: u16) {
        self.tabs.extend((self.tabs.len()..cols.into()).map(|col| col.is_multiple_of(8)));
        self.tabs.truncate(cols.into());
    }

    /// Applies `op` if it moves the cursor, or changes the tab stops or newline mode.
    pub fn apply(&mut self, screen: &mut Screen, op: Op, csi: &Csi) {
        let (col, pending_wrap) = (screen.cursor().col, screen.cursor().pending_wrap);
        match op {
            Op::CarriageReturn => screen.carriage_return(),
            Op::LineFeed => self.line_feed(screen),
            Op::Index => {
                screen.carriage.end_wrap_for_index();
                screen.index();
            }
            Op::NextLine => {
                screen.carriage_return();
                screen.index();
            }
            Op::ReverseIndex => reverse_index(screen),
            Op::Backspace if col > 0 => move_left(screen, 1),
            Op::Left(count) => {
                move_left(screen, count);
                drift_sideways(screen);
            }
            Op::Right(count) => {
                screen.carriage.step_to_col(
                    col.saturating_add(count).min(screen.carriage.text_end() - 1),
                    false,
                );
                drift_sideways(screen);
            }
            Op::Up { rows, to_start } => move_rows(screen, -i32::from(rows), to_start, true),
            Op::Down { rows, to_start } => move_rows(screen, rows.into(), to_start, true),
            Op::RowForward(rows) => move_rows(screen, rows.into(), false, screen.cursor().origin),
            Op::Column(col) => {
                screen.goto_col(col);
                move_rows(screen, 0, false, true);
            }
            Op::Row(row) => screen.goto_row(row),
            Op::Goto(to) => screen.goto(to),
            Op::StepTo(to) => {
                screen.carriage.step_to_row(ChildRow(to.row));
                screen.carriage.step_to_col(to.col, false);
            }
            Op::TabOnNextRow => {
                screen.index();
                screen.carriage.step_to_col(0, false);
                self.tab_forward(screen, 1);
            }
            Op::Tab if !pending_wrap => self.tab_forward(screen, 1),
            Op::Tab if screen.carriage.autowraps() && screen.quirks().wrap.taken_by_tab => {
                screen.wrap(Wrap::Full)
            }
            Op::Tab | Op::TabForward(_) if screen.carriage.is_past_edge() => {
                screen.carriage.end_pending_wrap()
            }
            Op::TabForward(count) => self.tab_forward(screen, count),
            Op::TabBack(count) => {
                let stops = (0..col).rev().filter(|&col| self.tabs[usize::from(col)]);
                let (found, last) =
                    stops.take(count.into()).fold((0, col), |(n, _), at| (n + 1, at));
                let to_edge = found < count && !screen.quirks().cursor.back_tab_needs_stop;
                screen.carriage.step_to_col(if to_edge { 0 } else { last }, pending_wrap);
                screen.carriage.end_pending_wrap();
            }
            Op::AnsiModes(on) if csi.params().contains(&20) => self.newline_mode = on,
            Op::SetTab | Op::ClearTab => self.tabs[usize::from(col)] = op == Op::SetTab,
            Op::ClearAllTabs => self.tabs.fill(false),
            Op::ResetTabs => {
                (0..).zip(&mut self.tabs).for_each(|(col, stop)| *stop = col % 8 == 0);
            }
            _ => {}
        }
    }

    #[inline]
    pub fn line_feed_returns(&self, screen: &Screen) -> bool {
        self.newline_mode && !screen.quirks().support.lacks_newline_mode
    }

    #[inline]
    pub fn line_feed(&self, screen: &mut Screen) {
        if self.line_feed_returns(screen) {
            screen.carriage_return();
        }
        screen.carriage.end_wrap_for_index();
        let is_unsure = screen.cursor().col_doubt > 0;
        screen.index();
        if is_unsure {
            screen.mark_cursor_row_foreign();
        }
    }

    pub fn tab_forward(&self, screen: &mut Screen, count: u16) {
        let (cursor, last) = (screen.cursor(), screen.carriage.text_end() - 1);
        let mut stops = (cursor.col + 1..last).filter(|&col| self.tabs[usize::from(col)]);
        screen
            .carriage
            .step_to_col(stops.nth(usize::from(count) - 1).unwrap_or(last), cursor.pending_wrap);
    }
}

pub fn reverse_index(screen: &mut Screen) {
    let row = screen.cursor().row;
    screen.carriage.end_wrap_unless_held(row == screen.margins().top || row == ChildRow(0));
    if row != screen.margins().top {
        screen.carriage.step_to_row(ChildRow(row.0.saturating_sub(1)));
    } else if screen.carriage.is_between_sides() {
        screen.scroll_down(row, 1);
    }
}

pub fn move_left(screen: &mut Screen, count: u16) {
    let count = count - u16::from(screen.carriage.is_past_edge() || wrap_takes_step(screen));
    screen.carriage.end_pending_wrap();
    screen.carriage.step_to_col(
        screen.cursor().col.saturating_sub(count).max(screen.carriage.left_stop()),
        false,
    );
}

#[inline]
fn drift_sideways(screen: &mut Screen) {
    if screen.cursor().origin && screen.quirks().cursor.origin_drift == OriginDrift::AllMoves {
        move_rows(screen, 0, false, true);
    }
}

fn move_rows(screen: &mut Screen, rows: i32, to_start: bool, stops_at_margins: bool) {
    let row = i32::from(screen.cursor().row.0);
    let (top, bottom) = (i32::from(screen.margins().top.0), i32::from(screen.margins().bottom.0));
    let last = i32::from(screen.size().rows) - 1;
    let (quirks, origin) = (screen.quirks(), screen.cursor().origin);
    let drifts = origin && quirks.cursor.origin_drift != OriginDrift::None;
    let (highest, lowest) = match quirks.cursor.margin_stop {
        _ if !stops_at_margins => (0, last),
        MarginStop::Ahead => {
            (if row >= top { top } else { 0 }, if row <= bottom { bottom } else { last })
        }
        MarginStop::FromInside if (top..=bottom).contains(&row) => (top, bottom),
        MarginStop::InOriginMode if drifts => (-top, bottom),
        MarginStop::InOriginMode if origin => (top, bottom),
        MarginStop::FromInside | MarginStop::InOriginMode => (0, last),
    };
    let target = (row + rows).clamp(highest, lowest);
    let target = if drifts { (target + top).min(bottom) } else { target };
    if to_start {
        screen.carriage_return();
    }
    screen.carriage.step_to_row(ChildRow(target as u16));
    screen.carriage.set_pending_wrap(false);
}
