//! What the child's output could do to cells that ripbar has drawn.

use crate::curses::ChildRow;
use crate::output::{Drawing, Mode, Op, Part, Screen, clears_everything, is_irregular};
use crate::terminals::DeletedFirstRow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    None,
    /// The output changes cells in the cursor's row only.
    Row,
    /// The output may change or move any of the child's cells.
    Cells,
    /// The output may scroll rows off the top of the child's area.
    ScrollsUp,
    /// The output will scroll many rows, on a terminal that does so faster with no region.
    Floods,
    /// The effect is unknown, as for a string that has not ended.
    Unknown,
    /// The output or its answer names a row, so the child's rows must be lowered first.
    Asks,
    /// The terminal may move the whole screen into history, or throw it away.
    Clears,
    /// The terminal may throw the whole screen away, even if it keeps a cleared one.
    Wipes,
    /// The screen is put away, and may be rewrapped meanwhile.
    Switches,
}

pub fn of_op(op: Op, screen: &Screen) -> Hazard {
    use Op::*;
    let (cursor, margins) = (screen.cursor(), screen.margins());
    let may_scroll = cursor.row == margins.bottom || cursor.is_in_doubt();
    match op {
        _ if op.switches_from(screen.is_alternate()) => Hazard::Switches,
        _ if clears_everything(screen, op) => Hazard::Clears,
        Reset => Hazard::Clears,
        Mode(self::Mode::Columns132, _) | EraseToHistory => Hazard::Wipes,
        // VTE takes it for a plain clear, which it answers by moving the screen into history.
        SelectiveEraseDisplay(Part::All) if !screen.is_alternate() => Hazard::Wipes,
        LineFeed | Index | NextLine if may_scroll => Hazard::ScrollsUp,
        Tab if cursor.pending_wrap => Hazard::ScrollsUp,
        TabOnNextRow => Hazard::ScrollsUp,
        DeleteLines(_) if may_delete_into_history(screen) => Hazard::ScrollsUp,
        ScrollUp(_) | Repeat(_) | Unsure => Hazard::ScrollsUp,
        ReverseIndex if cursor.row == margins.top || cursor.row_in_doubt => Hazard::Cells,
        Ask(_) | Cursors | NameRows(_) => Hazard::Asks,
        // What comes back from history must not come in below the top lines.
        Unscroll if screen.feeds_history() => Hazard::Unknown,
        ScrollDown(_) | Unscroll | AlignmentTest | ShiftColumns(_) | SideMargins(_) => {
            Hazard::Cells
        }
        EraseDisplay(Part::FromStart | Part::All) => Hazard::Cells,
        EraseHistory | SelectiveEraseDisplay(_) => Hazard::Cells,
        EraseDisplay(_) | InsertLines(_) | DeleteLines(_) | Rectangle { .. } => Hazard::Cells,
        EraseLine(_) | SelectiveEraseLine(_) | LineSize => Hazard::Row,
        EraseChars(_) | InsertChars(_) | DeleteChars(_) => Hazard::Row,
        _ if op.protocol().is_some() => Hazard::Unknown,
        _ => Hazard::None,
    }
}

/// Whether DL at the cursor may move a row into history on a bare terminal.
fn may_delete_into_history(screen: &Screen) -> bool {
    screen.cursor().row == ChildRow(0)
        && screen.feeds_history()
        && screen.quirks().scroll.deleted_first_row != DeletedFirstRow::Dropped
}

pub fn of_string(drawing: Option<Drawing>, whole: bool, screen: &Screen) -> Hazard {
    match drawing {
        Some(Drawing::Text { size, .. }) if screen.carriage.has_room_for(size) => Hazard::Cells,
        Some(Drawing::Clear) => Hazard::Wipes,
        Some(_) => Hazard::ScrollsUp,
        None if whole => Hazard::None,
        None => Hazard::Unknown,
    }
}

/// The hazard of the combining marks that start `text`. A mark that widens its base can wrap it, or
/// leave a pending wrap that would not survive clearing the way for the rest of the text.
pub fn of_marks(text: &str, screen: &Screen) -> Hazard {
    let matters = screen.quirks().text.selector_widens_emoji || screen.cursor().pending_wrap;
    if matters && text.starts_with(is_irregular) { of_text(text, screen) } else { Hazard::Row }
}

pub fn of_text(text: &str, screen: &Screen) -> Hazard {
    let (cursor, margins) = (screen.cursor(), screen.margins());
    if screen.carriage.stays_in_row(text.len()) {
        return Hazard::Row;
    }
    let reach = usize::from(cursor.col) + usize::from(cursor.col_doubt) + text.len();
    let unsure = cursor.is_in_doubt() || (!text.is_ascii() && text.chars().any(is_irregular));
    // A wide character that does not fit wastes one column, and side margins any number.
    let width = if screen.carriage.has_side_margins() { 1 } else { screen.size().cols.max(2) - 1 };
    let wraps = (reach / usize::from(width)).max(1);
    let may_scroll = unsure || usize::from(cursor.row.0) + wraps > usize::from(margins.bottom.0);
    if may_scroll { Hazard::ScrollsUp } else { Hazard::Cells }
}
