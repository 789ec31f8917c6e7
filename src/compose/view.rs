//! Keeping a paint from scrolling the view to the bottom while the user reads history.
//!
//! xterm and rxvt scroll on any output, before they parse it, so a paint cannot turn that off for
//! itself. Mode 1010 (ctlseqs: "Scroll to bottom on tty output") is therefore changed for as long
//! as the child is quiet, and restored when it prints.

use super::tty::Tty;
use crate::output::Sink;
use crate::terminals::ViewJump;

/// XTRESTORE of mode 1010, which `View::hold` has saved with XTSAVE.
pub const RELEASE_VIEW: &[u8] = b"\x1b[?1010r";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Untouched,
    Held,
    Released,
}

impl View {
    /// Whether a paint would scroll the view to the bottom.
    pub fn is_disturbed(self, tty: &Tty) -> bool {
        tty.screen().quirks().scroll.view_jump != ViewJump::Never && self != Self::Held
    }

    pub fn hold(&mut self, tty: &mut Tty) {
        let sets = tty.screen().quirks().scroll.view_jump == ViewJump::While1010IsReset;
        tty.wire.put(b"\x1b[?1010s\x1b[?1010").put(if sets { b"h" } else { b"l" });
        *self = Self::Held;
    }

    #[inline]
    pub fn release(&mut self, tty: &mut Tty) {
        if *self == Self::Held {
            tty.wire.put(RELEASE_VIEW);
            *self = Self::Released;
        }
    }
}
