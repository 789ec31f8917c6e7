//! Real terminals' cores as judges of whether a wrapped terminal looks like a bare one.
#![allow(dead_code, unused_imports, reason = "each test binary uses its own part")]

mod adaptor;
mod alacritty;
mod docket;
mod ink;
mod ledger;
mod memory;
mod roster;
mod score;
mod side_by_side;
mod trial;
mod turn;
mod verdict;
mod view;

pub use docket::{Docket, Recording};
pub use ink::{counts, ink, is_kept, numbers};
pub use ledger::Ledger;
pub use roster::{Hint, JUDGES, Judge};
pub use score::{Change, Score};
pub use trial::{Layout, Outcome, Suite, Trial};
pub use turn::Turn;
pub use verdict::{Comparison, Decor, Verdict};
pub use view::{Row, View};

/// A terminal's emulator, with no window and no program of its own.
pub trait Core {
    /// Returns once the bytes have been parsed.
    fn feed(&mut self, bytes: &[u8]);
    /// Takes the answers to the queries so far.
    fn replies(&mut self) -> Vec<u8>;
    fn resize(&mut self, rows: u16, cols: u16);
    fn size(&self) -> (u16, u16);
    fn view(&mut self) -> View;
}

pub type AnyCore = Box<dyn Core>;

impl Core for AnyCore {
    fn feed(&mut self, bytes: &[u8]) {
        (**self).feed(bytes);
    }

    fn replies(&mut self) -> Vec<u8> {
        (**self).replies()
    }

    fn resize(&mut self, rows: u16, cols: u16) {
        (**self).resize(rows, cols);
    }

    fn size(&self) -> (u16, u16) {
        (**self).size()
    }

    fn view(&mut self) -> View {
        (**self).view()
    }
}

/// Tells the reader something even if the test passes, when its usual output is thrown away.
pub fn say(text: impl std::fmt::Display) {
    use std::io::Write;
    let _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}
