//! Keeping a paint from scrolling the view to the bottom while the user reads history.
//!
//! xterm and rxvt scroll on any output, before they parse it, so a paint cannot turn that off for
//! itself. Mode 1010 (ctlseqs: "Scroll to bottom on tty output") is therefore changed for as long
//! as the child is quiet, and restored when it prints.

use super::Tty;
use crate::output::Sink;
use crate::terminals::ViewJump;

/// XTRESTORE of mode 1010, which `hold_view` has saved with XTSAVE.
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
        self.screen().quirks().scroll.view_jump != ViewJump::Never && self.state.view != View::Held
    }

    pub fn hold_view(&mut self) {
        let sets = self.screen().quirks().scroll.view_jump == ViewJump::While1010IsReset;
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
