//! Telling which terminal this is, from the environment and from its answers.

use super::release::Version;
use super::table::{self, Row, Sign};
use super::{Answer, Keymap, Quirks, Topic};
use crate::curses::{Point, Size};

/// Sets margins and origin mode, moves to column 5 with CHA, and resets origin mode. That homes the
/// cursor on xterm. On Alacritty's core it does not, and CHA has moved it down a row.
pub const PROBE: &[u8] = b"\x1b[2;3r\x1b[?6h\x1b[5G\x1b[?6l";
/// The smallest terminal on which the probe's answers can be told apart.
pub const PROBE_SIZE: Size = Size::new(3, 5);

/// All that has been found out about a terminal.
#[derive(Clone, Debug, Default)]
pub struct Clues {
    term: String,
    program: Option<String>,
    /// Those of the table's variables that are set, with their values.
    variables: Vec<(&'static str, String)>,
    probe: Option<Point>,
    name: Option<String>,
    model: Option<(u32, u32)>,
    /// The opening questions are over, so an answer that is missing will not come.
    is_complete: bool,
}

impl Clues {
    /// Collects what the environment says. `env` looks up a variable.
    pub fn new(env: impl Fn(&str) -> Option<String>) -> Self {
        Self {
            term: env("TERM").unwrap_or_default(),
            program: env("TERM_PROGRAM"),
            variables: table::variables().filter_map(|name| Some((name, env(name)?))).collect(),
            ..Self::default()
        }
    }

    /// Whether the terminal may be asked about itself. The Linux console answers no such question,
    /// and its older versions print them.
    pub fn may_ask(&self) -> bool {
        self.family() != "linux"
    }

    /// The questions that identify the terminal, or none if it would misread them.
    pub fn topics(&self) -> &'static [Topic] {
        if self.may_ask() && !self.is_unasked() { &[Topic::Name, Topic::Model] } else { &[] }
    }

    /// Notes where the probe left the cursor.
    pub fn note_probe(&mut self, at: Point) {
        // An `Unasked` sign has already named the terminal, and the probe would outrank it.
        self.probe = Some(at).filter(|_| !self.is_unasked());
    }

    pub fn note(&mut self, answer: Answer) {
        match answer {
            Answer::Name(name) => self.name = Some(name),
            Answer::Model { kind, version } => self.model = Some((kind, version)),
            Answer::Background(_) | Answer::AreaPixels(_) | Answer::CellPixels(_) => {}
        }
    }

    /// Notes that a question sent after the `topics` has been answered. Answers come in order, so
    /// no more will.
    pub fn complete(&mut self) {
        self.is_complete = true;
    }

    /// The answer to XTVERSION. It is untrusted text.
    pub fn own_name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The row with the most trusted sign that fits. A tie goes to the first in the table.
    pub fn terminal(&self) -> &'static Row {
        let signs = table::ROWS.iter().flat_map(|row| row.signs().map(move |sign| (row, sign)));
        let fitting = signs.filter(|(row, sign)| self.fits(row, sign));
        fitting.min_by_key(|(_, sign)| sign.rank()).map_or(&table::UNKNOWN, |(row, _)| row)
    }

    pub fn quirks(&self) -> Quirks {
        // The child expects the keys of the family that `TERM` names, whichever terminal this is.
        let keymap = match self.family() {
            "linux" => Keymap::Brackets,
            "rxvt" | "putty" => Keymap::Tildes,
            _ => Keymap::Letters,
        };
        Quirks { keymap, ..self.terminal().quirks(self.version()) }
    }

    /// The terminal's version, from the most trusted of its row's signs that fits and holds one.
    pub(super) fn version(&self) -> Option<Version> {
        let row = self.terminal();
        let said = |sign: &Sign| match sign {
            Sign::Name(_) => Version::find(self.own_name()?),
            Sign::Model(_, versions) if versions.start() < versions.end() => {
                Some(Version::unpack(self.model?.1))
            }
            Sign::Variable(name) => Version::find(self.variable(name)?),
            _ => None,
        };
        // A variable may be inherited from another release, so it counts only until the answers.
        let counts = |sign: &&Sign| self.fits(row, sign);
        let versions =
            row.signs().filter(counts).filter_map(|sign| Some((sign.rank(), said(sign)?)));
        versions.min().map(|(_, version)| version)
    }

    fn is_unasked(&self) -> bool {
        self.terminal().signs().any(|sign| matches!(sign, Sign::Unasked(..)))
    }

    fn variable(&self, name: &str) -> Option<&str> {
        self.variables.iter().find(|set| set.0 == name).map(|set| set.1.as_str())
    }

    fn family(&self) -> &str {
        self.term.split('-').next().unwrap_or_default()
    }

    fn fits(&self, row: &Row, sign: &Sign) -> bool {
        // If a row's terminal would have answered and has not, its variables were only inherited.
        let is_inherited = |row: &Row| self.is_complete && row.signs().any(Sign::is_answer);
        let program = self.program.as_deref();
        match sign {
            Sign::Probe(at) => self.probe == Some(*at),
            Sign::Name(name) => {
                let first_word = self.own_name().and_then(|own| own.split([' ', '(']).next());
                first_word.is_some_and(|word| word.eq_ignore_ascii_case(name))
            }
            Sign::Model(kind, versions) => {
                self.model.is_some_and(|model| model.0 == *kind && versions.contains(&model.1))
            }
            Sign::Term(start) | Sign::BorrowedTerm(start) => self.term.starts_with(start),
            Sign::Unasked(name, value) => self.variable(name) == Some(value),
            Sign::Variable(name) => self.variable(name).is_some() && !is_inherited(row),
            Sign::Program(name) => program == Some(name) && !is_inherited(row),
            Sign::OtherProgram => program.is_some_and(|name| !table::has_program(name)),
        }
    }
}
