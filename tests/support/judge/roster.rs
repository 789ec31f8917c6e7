//! The terminals that judge.

use std::fmt;

use super::super::emulator::Terminal;
use super::AnyCore;
use super::adaptor::Adaptor;
use super::memory::Remembered;

pub const JUDGES: [Judge; 10] = [
    Judge { name: "alacritty", hint: &[("TERM", "alacritty")], host: Host::InProcess },
    Judge {
        name: "ghostty",
        hint: &[("TERM_PROGRAM", "ghostty")],
        host: Host::Adaptor("target/terminals/venv/bin/python tests/terminals/ghostty.py"),
    },
    Judge {
        name: "kitty",
        hint: &[("TERM", "xterm-kitty")],
        host: Host::Adaptor("kitty +launch tests/terminals/kitty.py"),
    },
    Judge {
        name: "kitty-0.41",
        hint: &[("TERM", "xterm-kitty")],
        // Without `-P`, the adaptor would be imported in place of the package of the same name.
        host: Host::Adaptor("target/terminals/trixie/python -P tests/terminals/kitty.py"),
    },
    Judge {
        name: "libvterm",
        hint: &[("NVIM", "/run/nvim.0")],
        host: Host::Adaptor("target/terminals/trixie/python tests/terminals/libvterm.py"),
    },
    Judge {
        name: "tmux",
        hint: &[("TERM", "tmux-256color")],
        host: Host::Adaptor("/usr/bin/python3 tests/terminals/tmux.py"),
    },
    Judge {
        name: "vte",
        hint: &[("VTE_VERSION", "7006")],
        host: Host::Adaptor("/usr/bin/python3 tests/terminals/vte.py"),
    },
    Judge {
        name: "vte-0.80",
        hint: &[("VTE_VERSION", "8001")],
        host: Host::Adaptor("target/terminals/trixie/python tests/terminals/vte_html.py"),
    },
    Judge {
        name: "wezterm",
        hint: &[("TERM_PROGRAM", "WezTerm")],
        host: Host::Adaptor("target/wezterm/debug/wezterm-adaptor"),
    },
    Judge {
        name: "xterm.js",
        hint: &[("TERM_PROGRAM", "vscode")],
        host: Host::Adaptor(
            "NODE_PATH=target/terminals/node_modules node tests/terminals/xterm.js",
        ),
    },
];

#[derive(Debug)]
pub struct Judge {
    name: &'static str,
    /// What the terminal puts in its programs' environment.
    hint: &'static [(&'static str, &'static str)],
    host: Host,
}

#[derive(Debug)]
enum Host {
    InProcess,
    /// The arguments of `env` that start it, in the root of the checkout.
    Adaptor(&'static str),
}

/// Whether the environment tells which terminal it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hint {
    Given,
    /// As over ssh, from a terminal that calls itself xterm.
    Withheld,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Given { "hint" } else { "no-hint" })
    }
}

impl Judge {
    #[track_caller]
    pub fn named(name: &str) -> &'static Self {
        JUDGES.iter().find(|judge| judge.name == name).expect("no judge has that name")
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A new, empty terminal. It panics if the terminal is not installed.
    pub fn open(&self, rows: u16, cols: u16) -> AnyCore {
        match self.host {
            Host::InProcess => Box::new(Terminal::new(rows, cols)),
            Host::Adaptor(command) => Box::new(Adaptor::open(command, rows, cols)),
        }
    }

    /// As `open`, for a test in which no real time passes. The terminal is spared what it has
    /// already been through on this thread.
    pub fn open_remembered(&'static self, rows: u16, cols: u16) -> AnyCore {
        Box::new(Remembered::open(self, rows, cols))
    }

    /// The variables that a program on this terminal has. Later ones replace earlier ones.
    pub fn environment(&self, hint: Hint) -> Vec<(&'static str, &'static str)> {
        let own = match hint {
            Hint::Given => self.hint,
            Hint::Withheld => &[("SSH_CONNECTION", "127.0.0.1 50000 127.0.0.1 22")],
        };
        [&[("TERM", "xterm-256color")], own].concat()
    }
}
