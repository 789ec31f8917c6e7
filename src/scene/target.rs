//! Where on the bar the things with actions are, and where a menu stands next to one.

use std::ops::Range;

use crate::config::{Action, LabelNumber};
use crate::curses::{Edge, Point, Size, TerminalRow};

/// Names a label or a segment, wherever it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    Label(LabelNumber),
    /// Places among all lines, and among all of that line's segments.
    Segment {
        line: usize,
        index: usize,
    },
}

/// An action, with the label or the segment that it belongs to.
#[derive(Clone, Debug)]
pub struct Trigger {
    pub spot: Spot,
    /// The text of the label, the segment or the menu's item. It titles a window that the action opens.
    pub text: String,
    pub action: Action,
}

/// The text and the action of each item of a menu.
pub type MenuActions = Vec<(String, Option<Action>)>;

/// Where a segment with an action was drawn.
#[derive(Clone, Debug)]
pub struct Target {
    pub trigger: Trigger,
    pub row: TerminalRow,
    pub edge: Edge,
    pub cols: Range<u16>,
}

impl Target {
    pub fn contains(&self, at: Point) -> bool {
        self.row == TerminalRow(at.row) && self.cols.contains(&at.col)
    }
}

/// The side of the child's area, and the column, at which something on the bar starts.
#[derive(Clone, Copy, Debug)]
pub struct Beside {
    pub edge: Edge,
    pub col: u16,
}

impl Beside {
    /// The corner in `area` of a window that stands next to it.
    pub fn corner(self, window: Size, area: Size) -> Point {
        let row = if self.edge == Edge::Top { 0 } else { area.rows.saturating_sub(window.rows) };
        Point::new(row, self.col.min(area.cols.saturating_sub(window.cols)))
    }
}
