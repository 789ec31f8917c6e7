//! The styles of ripbar's own windows: notices, and the frames of pop-ups.

use super::painter::Painter;
use crate::config::{Face, Level, Paint};
use crate::curses::{Role, Style};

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
    pub fn new(painter: &'a Painter, is_themed: bool) -> Self {
        Self { painter, is_filled: is_themed && painter.has_colors() }
    }

    fn in_color(&self, role: Role) -> Style {
        match self.is_filled {
            true => self.painter.style(&Face::of(role, Role::Surface)),
            false => Style::default(),
        }
    }

    pub fn body(&self) -> Style {
        self.in_color(Role::Text)
    }

    pub fn frame(&self, level: Level) -> Style {
        self.in_color(role(level))
    }

    /// The title has its level's colour even where the rest is plain.
    pub fn title(&self, level: Level) -> Style {
        self.painter.style(&Face::default().recolored(None, Some(Paint::Role(role(level)))))
    }
}
