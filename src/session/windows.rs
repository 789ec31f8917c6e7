//! The windows that take the keyboard: which are open, which wait their turn, and where they stand.
//!
//! One pop-up can be open, and one dialog above it, so that the pop-up's command can ask a question.

use std::collections::VecDeque;

use super::content::Content;
use super::popup::Popup;
use crate::config::Anchor;
use crate::control::{self, ClientId};
use crate::curses::{Layout, Point, Rect};
use crate::input::{self, Keystrokes};
use crate::scene::dialog::{Dialog, Drawn, Outcome};
use crate::scene::{Beside, MenuActions, Placed, Spot, anchor_point};

pub const TOO_LARGE: &str = "the terminal is too large to draw on";

/// Who gets a dialog's outcome.
pub enum Owner {
    /// A client, with the items of its menu as it sent them.
    Client(ClientId, Vec<String>),
    /// A menu of the config, and what it was opened from.
    Bar(Spot, MenuActions),
    Nobody,
}

/// A dialog that is open, or waits to be.
pub struct Open {
    dialog: Dialog,
    pub owner: Owner,
    /// The dialog waited for another window, so keys typed before it showed were meant for that one.
    pub has_waited: bool,
    keystrokes: Keystrokes,
    beside: Option<Beside>,
    focus: Option<input::Popup>,
}

impl Open {
    pub fn new(dialog: Dialog, owner: Owner) -> Box<Self> {
        let keystrokes = Keystrokes::default();
        Box::new(Self { dialog, owner, has_waited: false, keystrokes, beside: None, focus: None })
    }

    pub fn client(&self) -> Option<ClientId> {
        if let Owner::Client(client, _) = self.owner { Some(client) } else { None }
    }

    pub fn spot(&self) -> Option<Spot> {
        if let Owner::Bar(spot, _) = self.owner { Some(spot) } else { None }
    }

    /// A question is not dismissed by a stray click.
    pub fn closes_on_click(&self) -> bool {
        matches!(self.dialog, Dialog::Menu(_) | Dialog::Output(_))
    }

    /// Takes keys from the start of `bytes`, until there is an outcome or there are no more.
    pub fn type_bytes(&mut self, bytes: &mut &[u8]) -> Option<Outcome> {
        std::iter::from_fn(|| self.keystrokes.take(bytes)).find_map(|key| self.dialog.press(key))
    }

    /// Draws the dialog. A menu follows the label or segment that opened it, while that is drawn.
    pub fn draw(&mut self, layout: Layout, content: &Content) -> Placed {
        let area = layout.child();
        let Drawn { window, cursor } = content.with_chrome(|chrome| self.dialog.draw(area, chrome));
        let found = self.spot().and_then(|spot| content.beside(spot, layout.terminal()));
        self.beside = found.or(self.beside);
        let size = window.size();
        let at = match self.beside {
            Some(beside) => beside.corner(size, area),
            None => anchor_point(Anchor::Center, size, area),
        };
        let placed = Placed { window, at };
        let cell = |cell| placed.on_terminal(cell, layout);
        let last = Point::new(size.rows - 1, size.cols - 1);
        let area = Rect { min: cell(Point::default()), max: cell(last) };
        let mut modes = Keystrokes::modes(self.dialog.takes_mouse());
        modes.cursor_hidden = cursor.is_none();
        self.focus = Some(input::Popup { area, cursor: cell(cursor.unwrap_or_default()), modes });
        placed
    }
}

pub enum Waiting {
    Dialog(Box<Open>),
    Popup(control::Popup, Option<ClientId>),
}

impl Waiting {
    pub fn client(&self) -> Option<ClientId> {
        match self {
            Self::Dialog(open) => open.client(),
            Self::Popup(_, client) => *client,
        }
    }
}

#[derive(Default)]
pub struct Windows {
    pub popup: Option<Popup>,
    pub dialog: Option<Box<Open>>,
    /// What waits for the dialog to close. Each client can add only one, which bounds the queue.
    pub queue: VecDeque<Waiting>,
}

impl Windows {
    pub fn is_any_open(&self) -> bool {
        self.popup.is_some() || self.dialog.is_some()
    }

    pub fn takes_secret(&self) -> bool {
        self.dialog.as_ref().is_some_and(|open| open.dialog.is_secret())
    }

    /// The window that has the cursor and decides the input modes.
    pub fn focus(&self) -> Option<input::Popup> {
        let dialog = self.dialog.as_ref().and_then(|open| open.focus);
        dialog.or_else(|| self.popup.as_ref()?.focus())
    }

    /// Closes whatever a client that has gone was waiting for.
    pub fn abandon(&mut self, client: ClientId) {
        self.popup.take_if(|popup| popup.client() == Some(client));
        self.dialog.take_if(|open| open.client() == Some(client));
        self.queue.retain(|waiting| waiting.client() != Some(client));
    }
}
