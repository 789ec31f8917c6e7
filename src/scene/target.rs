//! Where things are: labels and segments with actions on the bar, and windows in the child's area.

use std::ops::Range;

use crate::config::{Action, LabelNumber};
use crate::curses::{ChildRow, CopyMode, Edge, Layout, Point, Size, TerminalRow, Window};

/// Names a label or a segment, wherever it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    Label(LabelNumber),
    /// A segment, by its line's place among all lines and its own among that line's segments.
    Segment {
        line: usize,
        index: usize,
    },
}

/// An action, with the label or the segment that it belongs to.
#[derive(Clone, Debug)]
pub struct Trigger {
    pub spot: Spot,
    /// The text of the label, the segment or the menu's item. It titles the action's window.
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
    /// The corner in `area` of a window that stands next to that label or segment.
    pub fn corner(self, window: Size, area: Size) -> Point {
        let row = if self.edge == Edge::Top { 0 } else { area.rows.saturating_sub(window.rows) };
        Point::new(row, self.col.min(area.cols.saturating_sub(window.cols)))
    }
}

/// A window, and its corner in the child's area.
pub struct Placed {
    pub window: Window,
    pub at: Point,
}

impl Placed {
    /// Copies the window onto a layer of the child's area. What lies outside the layer is left out.
    pub fn draw(&self, layer: &mut Window) {
        let _ = layer.copy_overlap(&self.window, Point::default(), self.at, CopyMode::Overwrite);
    }

    /// Where a cell of the window is on the terminal, or the nearest one that is.
    pub fn on_terminal(&self, cell: Point, layout: Layout) -> Point {
        let row = layout.place(ChildRow(self.at.row + cell.row)).0;
        Point::new(row, (self.at.col + cell.col).min(layout.child().cols - 1))
    }
}
