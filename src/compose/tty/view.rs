//! Keeping a paint from throwing someone who reads history to the bottom.
//!
//! Where output does that, it happens before the output is parsed. So mode 1010 turns it off for as
//! long as the child is quiet, and is the user's own again when it prints.

use super::Tty;
use crate::output::Sink;
use crate::terminals::ViewJump;

/// Brings back what mode 1010 was.
pub const RELEASE_VIEW: &[u8] = b"\x1b[?1010r";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Untouched,
    Held,
    Released,
}

impl Tty {
    pub fn view(&self) -> View {
        self.state.view
    }

    /// Whether a paint would scroll the view to the bottom.
    pub fn disturbs_view(&self) -> bool {
        self.screen().quirks().view_jump != ViewJump::Never && self.state.view != View::Held
    }

    pub fn hold_view(&mut self) {
        let sets = self.screen().quirks().view_jump == ViewJump::While1010IsReset;
        self.out.put(b"\x1b[?1010s\x1b[?1010").push(if sets { b'h' } else { b'l' });
        self.state.view = View::Held;
    }

    #[inline]
    pub fn release_view(&mut self) {
        if self.state.view == View::Held {
            self.out.put(RELEASE_VIEW);
            self.state.view = View::Released;
        }
    }
}
