//! A row for each terminal that ripbar knows.

use std::fmt;
use std::ops::RangeInclusive;

use super::release::{Release, Version};
use super::{Quirks, Reflow, cores};
use crate::curses::Point;
use Basis::{Judged, NotRun, Run};
use Sign::{BorrowedTerm, Model, Name, OtherProgram, Probe, Program, Term, Unasked, Variable};

/// Evidence by which a terminal is recognised.
#[derive(Debug, PartialEq, Eq)]
pub enum Sign {
    /// `PROBE` leaves the cursor here.
    Probe(Point),
    /// The answer to XTVERSION starts with this word.
    Name(&'static str),
    /// The type and the firmware version in the answer to Secondary DA. The version is taken for
    /// the terminal's release only if the range holds more than one number.
    Model(u32, RangeInclusive<u32>),
    /// `TERM` starts with this.
    Term(&'static str),
    /// This variable has this value. The terminal misreads XTVERSION and Secondary DA, so it is not
    /// sent them.
    Unasked(&'static str, &'static str),
    /// This variable is set. Its value may hold a version.
    Variable(&'static str),
    /// `TERM_PROGRAM` is this.
    Program(&'static str),
    /// `TERM_PROGRAM` is something that no row names.
    OtherProgram,
    /// `TERM` starts with this, as it does on other terminals that have the same keys.
    BorrowedTerm(&'static str),
}

impl Sign {
    /// How far the sign is trusted: the lowest rank wins. Terminals copy each other's device
    /// attributes, and one that is started from another sets `TERM` but inherits other variables.
    pub fn rank(&self) -> u8 {
        match self {
            Probe(_) => 0,
            Name(_) => 1,
            Model(..) => 2,
            Term(_) => 3,
            Unasked(..) => 4,
            Variable(_) => 5,
            Program(_) => 6,
            OtherProgram => 7,
            BorrowedTerm(_) => 8,
        }
    }

    pub fn is_answer(&self) -> bool {
        matches!(self, Probe(_) | Name(_) | Model(..))
    }
}

/// Where a row's facts come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Basis {
    /// The tests run against the terminal's own emulator core.
    Judged,
    /// The terminal itself was asked and measured.
    Run,
    /// Only the terminal's source, or what others have published about it.
    NotRun,
}

#[derive(Clone, Copy)]
enum Behaviour {
    /// No release is known to differ from another.
    Steady(fn(&mut Quirks)),
    /// The quirks depend on the release. The version is the newest whose behaviour was checked.
    ByRelease(Version, fn(&mut Quirks, Release)),
}

pub struct Row {
    name: &'static str,
    basis: Basis,
    behaviour: Behaviour,
    signs: &'static [Sign],
}

impl Row {
    /// The quirks of this terminal at `version`, which is `None` if it has not given one.
    pub fn quirks(&self, version: Option<Version>) -> Quirks {
        let mut quirks = Quirks::default();
        match self.behaviour {
            Behaviour::Steady(set) => set(&mut quirks),
            Behaviour::ByRelease(newest, set) => set(&mut quirks, Release::new(version, newest)),
        }
        quirks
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
    quirks: fn(&mut Quirks),
    signs: &'static [Sign],
) -> Row {
    Row { name, basis, behaviour: Behaviour::Steady(quirks), signs }
}

const fn versioned(
    name: &'static str,
    basis: Basis,
    newest: Version,
    quirks: fn(&mut Quirks, Release),
    signs: &'static [Sign],
) -> Row {
    Row { name, basis, behaviour: Behaviour::ByRelease(newest, quirks), signs }
}

const ANY: RangeInclusive<u32> = 0..=u32::MAX;

pub static UNKNOWN: Row = row("an unknown terminal", NotRun, |_| {}, &[]);

#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    // Other terminals are built on Alacritty's core, and only the probe finds them all.
    row("Alacritty", Judged, cores::alacritty, &[Probe(Point::new(2, 4))]),
    row("Alacritty", NotRun, cores::rewraps, &[Model(0, 1000..=9999), Term("alacritty")]),
    row("Ghostty", Judged, cores::ghostty,
        &[Name("ghostty"), Name("libghostty"), Term("xterm-ghostty"), Program("ghostty")]),
    versioned("kitty", Judged, Version::new(0, 41), cores::kitty,
        &[Name("kitty"), Model(1, 4000..=4000), Term("xterm-kitty")]),
    versioned("xterm", Run, Version::new(398, 0), cores::xterm,
        &[Name("XTerm"), Model(41, 280..=999), Variable("XTERM_VERSION")]),
    versioned("VTE", Judged, Version::new(0, 80), cores::vte,
        &[Name("VTE"), Model(61, 5400..=99999), Model(65, 5400..=99999), Model(1, 4001..=5399),
          Variable("VTE_VERSION")]),
    row("xterm.js", Judged, cores::xterm_js,
        &[Name("xterm.js"), Model(0, 276..=276), Program("vscode")]),
    row("tmux", Judged, cores::tmux,
        &[Name("tmux"), Model(84, ANY), Term("tmux"), Program("tmux")]),
    // Neovim's terminal, and Emacs's vterm. The answers are in libvterm's src/state.c.
    row("libvterm", Judged, cores::libvterm, &[Name("libvterm"), Model(0, 100..=100)]),
    row("GNU screen", Run, cores::screen, &[Model(83, ANY), Term("screen")]),
    versioned("Konsole", Run, Version::new(25, 4), cores::konsole,
        &[Name("Konsole"), Model(0, 115..=115), Model(1, 115..=115), Variable("KONSOLE_VERSION")]),
    row("foot", Run, cores::foot, &[Name("foot"), Term("foot")]),
    row("WezTerm", Judged, cores::wezterm,
        &[Name("WezTerm"), Term("wezterm"), Program("WezTerm")]),
    row("iTerm2", NotRun, cores::iterm2,
        &[Name("iTerm2"), Model(0, 95..=95), Program("iTerm.app")]),
    row("Terminal.app", NotRun, cores::rewraps, &[Model(1, 95..=95), Program("Apple_Terminal")]),
    row("Windows Terminal", NotRun, cores::rewraps, &[Model(0, 10..=10), Variable("WT_SESSION")]),
    // JediEmulator.java takes any CSI that ends in `q` for a cursor style, and answers a request
    // for the secondary attributes with the primary ones.
    row("JetBrains", NotRun, cores::rewraps,
        &[Unasked("TERMINAL_EMULATOR", "JetBrains-JediTerm")]),
    row("rxvt-unicode", Run, cores::rxvt_unicode, &[Model(85, ANY), Term("rxvt-unicode")]),
    row("PuTTY", Run, |_| {}, &[Model(0, 136..=136), BorrowedTerm("putty")]),
    row("rxvt", NotRun, |_| {}, &[BorrowedTerm("rxvt")]),
    row("the Linux console", NotRun, |q| q.resize.reflow = Reflow::Truncates, &[Term("linux")]),
    row("a desktop terminal", NotRun, cores::rewraps, &[OtherProgram]),
];

/// The environment variables that any row's signs depend on.
pub fn variables() -> impl Iterator<Item = &'static str> {
    let name = |sign: &Sign| match *sign {
        Variable(name) | Unasked(name, _) => Some(name),
        _ => None,
    };
    ROWS.iter().flat_map(Row::signs).filter_map(name)
}

pub fn has_program(name: &str) -> bool {
    ROWS.iter().flat_map(Row::signs).any(|sign| matches!(sign, Program(known) if *known == name))
}
