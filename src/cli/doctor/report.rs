//! What the doctor has found, as the text that it prints.

use std::fmt::{self, Display, Write};

use crate::curses::sanitize;

#[derive(Default)]
pub struct Report {
    text: String,
    problems: usize,
    warnings: usize,
}

impl Report {
    pub fn section(&mut self, title: &str) {
        let _ = writeln!(self.text, "\n{title}");
    }

    pub fn fact(&mut self, text: impl Display) {
        self.add("", text);
    }

    /// Something that works, and may not do what its owner expects.
    pub fn warning(&mut self, text: impl Display) {
        self.warnings += 1;
        self.add("warning: ", text);
    }

    /// Something that is broken or unsafe as it stands.
    pub fn problem(&mut self, text: impl Display) {
        self.problems += 1;
        self.add("problem: ", text);
    }

    pub fn has_problems(&self) -> bool {
        self.problems > 0
    }

    /// Root reads other users' files here, so nothing in them may act on the terminal.
    fn add(&mut self, mark: &str, text: impl Display) {
        let _ = writeln!(self.text, "  {mark}{}", sanitize(&text.to_string()));
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let count = |number, noun| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
        let (version, system) = (env!("CARGO_PKG_VERSION"), std::env::consts::OS);
        writeln!(f, "ripbar {version} on {system} {}\n{}", std::env::consts::ARCH, self.text)?;
        writeln!(f, "{}, {}", count(self.problems, "problem"), count(self.warnings, "warning"))
    }
}
