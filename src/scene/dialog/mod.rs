//! ripbar's own windows that take the keyboard: menus, questions, and a pop-up's last output.
//!
//! Keystrokes go in, and a window or an outcome comes out. Text from outside is only ever text.

mod common;
mod editor;
mod menu;
mod output;
mod question;

pub use common::{Drawn, Outcome};
pub use menu::{Item, Menu};
pub use output::Output;
pub use question::{Ask, Confirm};

use super::border::Border;
use super::chrome::Chrome;
use crate::curses::Size;
use crate::input::Keystroke;

pub enum Dialog {
    Menu(Menu),
    Ask(Ask),
    Confirm(Confirm),
    Output(Output),
}

impl Dialog {
    pub fn is_secret(&self) -> bool {
        matches!(self, Self::Ask(ask) if ask.is_secret())
    }

    /// A dialog with nothing to click leaves the mouse to the terminal, for selecting and pasting.
    pub fn takes_mouse(&self) -> bool {
        matches!(self, Self::Menu(_) | Self::Confirm(_))
    }

    /// Returns the outcome if the keystroke ends the dialog.
    pub fn press(&mut self, keystroke: Keystroke) -> Option<Outcome> {
        match self {
            _ if keystroke == Keystroke::Cancel => Some(Outcome::Cancelled),
            Self::Menu(menu) => menu.press(keystroke),
            Self::Ask(ask) => ask.press(keystroke),
            Self::Confirm(confirm) => confirm.press(keystroke),
            Self::Output(_) => {
                (!matches!(keystroke, Keystroke::Pasted(_))).then_some(Outcome::Cancelled)
            }
        }
    }

    /// The window fits `area`, if that has room for a border and one cell.
    pub fn draw(&mut self, area: Size, chrome: &Chrome) -> Drawn {
        let room = Border::room_in(area);
        match self {
            Self::Menu(menu) => menu.draw(room, chrome),
            Self::Ask(ask) => ask.draw(room, chrome),
            Self::Confirm(confirm) => confirm.draw(room, chrome),
            Self::Output(output) => output.draw(room, chrome),
        }
    }
}

#[cfg(test)]
mod tests;
