//! Handing the terminal back when the child stops or ends, or ripbar panics.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::cover::Cover;
use super::forward::Forwarder;
use super::tty::Tty;
use super::view::View;
use crate::input::Modes;
use crate::output::{Scanner, Sink};

/// How the child left, which decides how much of the terminal's state is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaving {
    Suspended,
    Exited,
    /// The child had no chance to reset its modes, so ripbar does that for it.
    Killed,
}

pub fn leave(tty: &mut Tty, cover: &mut Cover, how: Leaving) {
    tty.catch_up();
    if how != Leaving::Suspended {
        pop_keyboard(tty, cover);
    }
    if how == Leaving::Killed {
        if tty.screen().is_alternate() {
            send_for_child(tty, cover, "\x1b[?1049l");
            if cover.has_returned() {
                cover.enter(tty, tty.layout());
            }
            pop_keyboard(tty, cover);
        }
        send_for_child(tty, cover, "\x1b[0m\x1b(B\x0f\x1b[4l\x1b[?7h\x1b[?69l");
        if tty.screen().cursor().pen.link.is_some() {
            send_for_child(tty, cover, "\x1b]8;;\x1b\\");
        }
    }
    cover.strip(tty);
    tty.remove_region();
    tty.step_back();
    tty.wire.set_modes(Modes::default());
    tty.wire.end_update();
    if tty.model().is_synchronized() {
        tty.child().put(b"\x1b[?2026l");
    }
}

/// Pops what the child left on this screen's stack of kitty keyboard flags, with `CSI < n u`.
fn pop_keyboard(tty: &mut Tty, cover: &mut Cover) {
    if let depth @ 1.. = tty.model().keyboard_depth() {
        send_for_child(tty, cover, &format!("\x1b[<{depth}u"));
    }
}

/// Forwards what the child would have sent to clean up.
fn send_for_child(tty: &mut Tty, cover: &mut Cover, output: &str) {
    let mut scanner = Scanner::default();
    scanner.push(output.as_bytes());
    Forwarder::default().forward(&mut scanner, tty, cover, false);
    tty.catch_up();
}

/// Gives up the terminal after a panic, trusting as little of the state as it can.
pub fn abandon(mut tty: Tty, cover: &mut Cover, mut view: View) -> Vec<u8> {
    let mut out = std::mem::take(tty.wire.bytes());
    let tidy = catch_unwind(AssertUnwindSafe(|| {
        tty.catch_up();
        view.release(&mut tty);
        cover.strip(&mut tty);
        tty.remove_region();
        tty.step_back();
        tty.wire.set_modes(tty.model().modes());
    }));
    out.put(if tidy.is_ok() { tty.wire.bytes() } else { b"\x1b[?7h\x1b7\x1b[r\x1b8" });
    out.put(b"\x1b[?2026l");
    out
}
