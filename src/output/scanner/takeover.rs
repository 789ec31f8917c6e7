//! Protocols that take over the terminal's connection. Until one ends, its bytes are not for the
//! screen: none may be changed or held back, and nothing may come between them.

use super::{CAN, ESC};

/// The header with which a zmodem session ends.
const ZMODEM_FINISH: &[u8] = b"\x18B0800000000022d";
const ZMODEM_CANCEL: &[u8] = &[CAN; 5];
const ZMODEM_HEADER_DIGITS: usize = 14;
const RESET: &[u8] = b"\x1bc";
/// The other ways out of a status line: a reset (DECSTR or RIS), or a change of its type (DECSSDT).
/// Each is paired with what is then scanned as ordinary output: DECSASD, for a terminal that has
/// stayed in its status line, and the sequence again, for the model to follow.
const STATUS_LINE_EXITS: [(&[u8], &[u8]); 5] = [
    (b"\x1b[!p", b"\x1b[0$}\x1b[!p"),
    (RESET, b"\x1b[0$}\x1bc"),
    (b"\x1b[$~", b"\x1b[0$}\x1b[$~"),
    (b"\x1b[0$~", b"\x1b[0$}\x1b[0$~"),
    (b"\x1b[1$~", b"\x1b[0$}\x1b[1$~"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Zmodem,
    /// `tmux -CC`: see "CONTROL MODE" in tmux(1).
    ControlMode,
    Printer,
    /// A DEC terminal's own status line, which DECSASD selects.
    StatusLine,
    Tektronix,
    Vt52,
}

impl Protocol {
    /// The sequence that ends the protocol. Zmodem has none.
    pub fn terminator(self) -> &'static [u8] {
        match self {
            Self::Zmodem => b"",
            Self::ControlMode => b"\x1b\\",
            Self::Printer => b"\x1b[4i",
            Self::StatusLine => b"\x1b[0$}",
            Self::Tektronix => b"\x1b\x03",
            Self::Vt52 => b"\x1b<",
        }
    }
}

/// Whether the bytes `after` a CAN make it part of a zmodem header, or `None` if too few have come.
/// To `resume` a session that has lapsed, the start of a binary header is enough.
pub fn starts_zmodem(after: &[u8], resume: bool) -> Option<bool> {
    match after.split_first()? {
        (b'A' | b'C', _) => Some(resume),
        (b'B', digits) => {
            let digits = &digits[..digits.len().min(ZMODEM_HEADER_DIGITS)];
            let fits = digits.iter().all(u8::is_ascii_hexdigit);
            (!fits || digits.len() == ZMODEM_HEADER_DIGITS).then_some(fits)
        }
        _ => Some(false),
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Running,
    /// Between tmux's `%begin` and `%end` or `%error`: a command's output, which may hold escapes.
    Replying,
    /// After zmodem's last header, which a line end and the sender's `OO` still follow.
    SigningOff,
}

/// Watches the output of a protocol that has taken over, to find its end.
#[derive(Debug, Default)]
pub struct Takeover {
    /// The last bytes, the newest at the end.
    recent: [u8; ZMODEM_FINISH.len()],
    phase: Phase,
}

impl Takeover {
    /// How many of `bytes` still belong to the protocol, if it ends among them.
    pub fn end(&mut self, protocol: Protocol, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            let is_foreign = match (protocol, self.phase) {
                (_, Phase::SigningOff) => !b"\r\n\x8a\x11O".contains(&byte),
                // A killed tmux leaves its DCS open, and the next escape ends that.
                (Protocol::ControlMode, Phase::Running) => byte == ESC,
                _ => false,
            };
            if is_foreign {
                let is_terminator = bytes[at..].starts_with(Protocol::ControlMode.terminator());
                return Some(if is_terminator { at + 2 } else { at });
            }
            self.recent.copy_within(1.., 0);
            self.recent[ZMODEM_FINISH.len() - 1] = byte;
            if self.follow(protocol) {
                return Some(at + 1);
            }
        }
        None
    }

    /// The bytes to scan next, now that the protocol has ended: see `STATUS_LINE_EXITS`.
    pub fn sequel(&self, protocol: Protocol) -> &'static [u8] {
        let exit = STATUS_LINE_EXITS.iter().find(|exit| self.recent.ends_with(exit.0));
        exit.filter(|_| protocol == Protocol::StatusLine).map_or(b"", |exit| exit.1)
    }

    /// Updates the phase from the newest bytes. Returns whether they end the protocol.
    fn follow(&mut self, protocol: Protocol) -> bool {
        let saw = |bytes: &[u8]| self.recent.ends_with(bytes);
        self.phase = match protocol {
            Protocol::Zmodem if saw(ZMODEM_FINISH) => Phase::SigningOff,
            Protocol::ControlMode if saw(b"\n%begin ") => Phase::Replying,
            Protocol::ControlMode if saw(b"\n%end ") || saw(b"\n%error ") => Phase::Running,
            _ => self.phase,
        };
        match protocol {
            Protocol::Zmodem => {
                saw(ZMODEM_CANCEL) || (self.phase == Phase::SigningOff && saw(b"OO"))
            }
            // RIS ends a protocol too, so that a user whose program has died can get out.
            Protocol::ControlMode => saw(RESET),
            Protocol::StatusLine if saw(b"\x1b[$}") || !self.sequel(protocol).is_empty() => true,
            _ => saw(protocol.terminator()) || saw(RESET),
        }
    }
}
