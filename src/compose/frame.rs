//! Everything that ripbar shows at one moment.

use crate::curses::{ChildRow, CopyMode, Layout, Point, TerminalRow, Window};
use crate::input::Popup;

/// A window over the whole terminal: the child shows wherever it is transparent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    layout: Layout,
    window: Window,
    /// The pop-up that has the cursor and decides the input modes, if one is open.
    pub popup: Option<Popup>,
    /// Clicks are reported even when the child has not asked for them.
    pub wants_clicks: bool,
    /// Changes of focus are reported even when the child has not asked for them.
    pub wants_focus: bool,
    /// The frame's colours depend on whether the terminal is light or dark.
    pub follows_appearance: bool,
}

impl Frame {
    pub fn new(layout: Layout) -> Self {
        let window = Window::transparent(layout.terminal());
        Self {
            layout,
            window,
            popup: None,
            wants_clicks: false,
            wants_focus: false,
            follows_appearance: false,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Draws a ripped-off window at the row that [`Layout::rip`] gave it.
    pub fn draw_ripped(&mut self, row: TerminalRow, window: &Window) {
        self.draw(row, window);
    }

    /// Draws a window of the child's size, whose transparent cells let the child show through.
    pub fn draw_over_child(&mut self, window: &Window) {
        self.draw(self.layout.place(ChildRow(0)), window);
    }

    fn draw(&mut self, row: TerminalRow, window: &Window) {
        let at = Point::new(row.0, 0);
        // A window that lies wholly outside the terminal has nothing to show.
        let _ = self.window.copy_overlap(window, Point::default(), at, CopyMode::Overwrite);
    }
}
