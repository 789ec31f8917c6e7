//! A row for each terminal that ripbar knows.

use std::fmt;
use std::ops::RangeInclusive;

use super::{Notification, Quirks, Reflow, cores};
use crate::curses::Point;
use Basis::{Judged, NotRun, Run};
use Sign::{BorrowedTerm, Model, Name, OtherProgram, Probe, Program, Release, Term, Variable};

/// What gives a terminal away.
#[derive(Debug, PartialEq, Eq)]
pub enum Sign {
    /// The probe leaves the cursor here.
    Probe(Point),
    /// Its answer to XTVERSION starts with this word.
    Name(&'static str),
    /// That answer starts with this, and goes on with one of these numbers.
    Release(&'static str, RangeInclusive<u32>),
    /// The first two of its secondary device attributes.
    Model(u32, RangeInclusive<u32>),
    /// `TERM` starts with this.
    Term(&'static str),
    /// This variable is set.
    Variable(&'static str),
    /// `TERM_PROGRAM` is this.
    Program(&'static str),
    /// `TERM_PROGRAM` is something that no row names.
    OtherProgram,
    /// `TERM` starts with this, as it does on other terminals that have the same keys.
    BorrowedTerm(&'static str),
}

impl Sign {
    /// The lower, the surer. Terminals copy each other's attributes, and one that is started from
    /// another sets `TERM` but inherits the other variables.
    pub fn rank(&self) -> u8 {
        match self {
            Probe(_) => 0,
            Name(_) | Release(..) => 1,
            Model(..) => 2,
            Term(_) => 3,
            Variable(_) => 4,
            Program(_) => 5,
            OtherProgram => 6,
            BorrowedTerm(_) => 7,
        }
    }

    pub fn is_answer(&self) -> bool {
        matches!(self, Probe(_) | Name(_) | Release(..) | Model(..))
    }
}

/// Where a row's facts come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Basis {
    /// Its core judges the tests.
    Judged,
    /// The terminal itself was asked and measured.
    Run,
    /// Its sources, or what others have published about it.
    NotRun,
}

pub struct Row {
    name: &'static str,
    basis: Basis,
    quirks: fn() -> Quirks,
    signs: &'static [Sign],
}

impl Row {
    pub fn quirks(&self) -> Quirks {
        (self.quirks)()
    }

    pub fn signs(&self) -> impl Iterator<Item = &'static Sign> + use<> {
        self.signs.iter()
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_known = self.signs().any(|sign| *sign != OtherProgram);
        let caveat = if self.basis == NotRun && is_known { " (not run)" } else { "" };
        write!(f, "{}{caveat}", self.name)
    }
}

const fn row(
    name: &'static str,
    basis: Basis,
    quirks: fn() -> Quirks,
    signs: &'static [Sign],
) -> Row {
    Row { name, basis, quirks, signs }
}

const ANY: RangeInclusive<u32> = 0..=u32::MAX;

pub static UNKNOWN: Row = row("an unknown terminal", NotRun, Quirks::default, &[]);

#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    // Other terminals are built on Alacritty's core, and only the probe finds them all.
    row("Alacritty", Judged, cores::alacritty, &[Probe(Point::new(2, 4))]),
    row("Alacritty", NotRun, rewraps, &[Model(0, 1000..=9999), Term("alacritty")]),
    row("Ghostty", Judged, cores::ghostty,
        &[Name("ghostty"), Name("libghostty"), Term("xterm-ghostty"), Program("ghostty")]),
    row("kitty", Judged, cores::older_kitty, &[Release("kitty(0.", 0..=38)]),
    row("kitty", Judged, cores::kitty,
        &[Name("kitty"), Model(1, 4000..=4000), Term("xterm-kitty")]),
    row("xterm", Run, cores::xterm,
        &[Name("XTerm"), Model(41, 280..=999), Variable("XTERM_VERSION")]),
    row("VTE", Judged, cores::vte,
        &[Name("VTE"), Model(61, 5400..=99999), Model(65, 5400..=99999), Model(1, 4001..=5399),
          Variable("VTE_VERSION")]),
    row("xterm.js", Judged, cores::xterm_js,
        &[Name("xterm.js"), Model(0, 276..=276), Program("vscode")]),
    row("tmux", Judged, cores::tmux,
        &[Name("tmux"), Model(84, ANY), Term("tmux"), Program("tmux")]),
    row("GNU screen", Run, cores::screen, &[Model(83, ANY), Term("screen")]),
    row("Konsole", Run, cores::konsole,
        &[Name("Konsole"), Model(0, 115..=115), Model(1, 115..=115), Variable("KONSOLE_VERSION")]),
    row("foot", Run, cores::foot, &[Name("foot"), Term("foot")]),
    row("WezTerm", Judged, cores::wezterm,
        &[Name("WezTerm"), Term("wezterm"), Program("WezTerm")]),
    row("iTerm2", NotRun, iterm2,
        &[Name("iTerm2"), Model(0, 95..=95), Program("iTerm.app")]),
    row("Terminal.app", NotRun, rewraps, &[Model(1, 95..=95), Program("Apple_Terminal")]),
    row("Windows Terminal", NotRun, rewraps, &[Model(0, 10..=10), Variable("WT_SESSION")]),
    row("rxvt-unicode", Run, cores::rxvt_unicode, &[Model(85, ANY), Term("rxvt-unicode")]),
    row("PuTTY", Run, Quirks::default, &[Model(0, 136..=136), BorrowedTerm("putty")]),
    row("rxvt", NotRun, Quirks::default, &[BorrowedTerm("rxvt")]),
    row("the Linux console", NotRun, truncates, &[Term("linux")]),
    row("a desktop terminal", NotRun, rewraps, &[OtherProgram]),
];

fn rewraps() -> Quirks {
    Quirks { reflow: Reflow::Rewraps, ..Quirks::default() }
}

fn truncates() -> Quirks {
    Quirks { reflow: Reflow::Truncates, ..Quirks::default() }
}

fn iterm2() -> Quirks {
    Quirks { notification: Notification::Osc9, ..rewraps() }
}

/// The variables whose presence is a sign.
pub fn variables() -> impl Iterator<Item = &'static str> {
    let name = |sign: &Sign| if let Variable(name) = *sign { Some(name) } else { None };
    ROWS.iter().flat_map(Row::signs).filter_map(name)
}

pub fn has_program(name: &str) -> bool {
    ROWS.iter().flat_map(Row::signs).any(|sign| matches!(sign, Program(known) if *known == name))
}
