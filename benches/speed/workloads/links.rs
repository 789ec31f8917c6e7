//! Loads with links (OSC 8).

use std::fmt::{Result, Write};

use super::Text;

impl Text {
    /// As `ls -l --color --hyperlink` prints.
    pub(super) fn linked_line(&mut self) -> Result {
        let (size, name) = (self.below(99999), format!("{}-{}.rs", self.pick(), self.below(9999)));
        let link = format!("\x1b]8;;file://host/srv/app/{name}\x1b\\{name}\x1b]8;;\x1b\\");
        writeln!(self.out, "-rw-r--r-- 1 app app {size:5} Jan  1 12:00 \x1b[01;34m{link}\x1b[0m")
    }

    /// Every word is a link of its own, with an id and a short target.
    pub(super) fn linked_words(&mut self) -> Result {
        self.line(|text| {
            let (id, word) = (text.below(99999), text.pick());
            write!(text.out, "\x1b]8;id={id};https://a.example/{id}\x07{word}\x1b]8;;\x07 ")
        })
    }

    /// Addresses that are shown in full and underlined, so that most lines wrap.
    pub(super) fn long_links(&mut self) -> Result {
        let path: Vec<_> = (0..5 + self.below(40)).map(|_| self.pick()).collect();
        let url = format!("https://a.example/{}", path.join("/"));
        writeln!(self.out, "see \x1b]8;;{url}\x1b\\\x1b[4m{url}\x1b[24m\x1b]8;;\x1b\\")
    }
}
