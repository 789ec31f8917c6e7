//! The styles of ripbar's own windows: notices, menus, questions, and the borders of pop-ups.

use super::painter::Painter;
use crate::config::{Face, Level, Paint};
use crate::curses::{Attributes, Role, Style};

pub struct Chrome<'a> {
    painter: &'a Painter<'a>,
    /// The windows have the theme's background, and not the terminal's.
    is_filled: bool,
}

fn role(level: Level) -> Role {
    match level {
        Level::Info => Role::Accent,
        Level::Ok => Role::Ok,
        Level::Warn => Role::Warn,
        Level::Alert => Role::Alert,
    }
}

impl<'a> Chrome<'a> {
    pub(super) fn new(painter: &'a Painter, is_themed: bool) -> Self {
        Self { painter, is_filled: is_themed && painter.has_colors() }
    }

    /// Text in this role's colour on a window's background.
    pub(super) fn face(&self, role: Role) -> Face {
        if self.is_filled { Face::of(role, Role::Surface) } else { Face::default() }
    }

    fn with(&self, role: Role, attributes: Attributes) -> Style {
        self.painter.style(&Face { attributes, ..self.face(role) })
    }

    pub fn body(&self) -> Style {
        self.with(Role::Text, Attributes::empty())
    }

    pub fn heading(&self) -> Style {
        self.with(Role::Text, Attributes::BOLD)
    }

    pub fn muted(&self) -> Style {
        self.with(Role::Muted, Attributes::empty())
    }

    /// The style of a key or a button that can be pressed.
    pub fn key(&self) -> Style {
        self.with(Role::Accent, Attributes::BOLD)
    }

    /// The style of the item or the button that Enter would choose.
    pub fn selected(&self) -> Style {
        let face =
            if self.is_filled { Face::of(Role::Text, Role::Accent) } else { Face::reverse() };
        self.painter.style(&face)
    }

    /// The style of a place to type in, and of a button that is not selected.
    pub fn field(&self) -> Style {
        match self.is_filled {
            true => self.painter.style(&Face::of(Role::Text, Role::Raised)),
            false => self.with(Role::Text, Attributes::UNDERLINE),
        }
    }

    pub fn border(&self, level: Level) -> Style {
        self.with(role(level), Attributes::empty())
    }

    /// The title has its level's colour even where the rest is plain.
    pub fn title(&self, level: Level) -> Style {
        self.painter.style(&Face::default().recolored(None, Some(Paint::Role(role(level)))))
    }
}
