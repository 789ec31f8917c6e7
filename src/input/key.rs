//! Keys that can be bound: their names, and every way that terminals spell them.

use std::fmt;
use std::str::FromStr;

use super::Modes;
use super::sequence::{Csi, Sequence};
use crate::terminals::Keymap;

/// The number in `CSI n ~` for F1 to F20 (ctlseqs, "PC-Style" and "VT220-Style Function Keys").
const TILDE_CODES: [u32; 20] =
    [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];

/// The kitty protocol's code for F1. Those for F2 to F35 follow it.
const KITTY_F1: u32 = 57364;

bitflags::bitflags! {
    /// xterm and kitty send these bits plus one (kitty's keyboard protocol, "Modifiers").
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct Modifiers: u32 {
        const SHIFT = 1;
        const ALT = 2;
        const CTRL = 4;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Code {
    /// F1 to F12.
    Function(u8),
    /// Never an upper-case ASCII letter, which is held as lower case with Shift.
    Char(char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    code: Code,
    modifiers: Modifiers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Press,
    Release,
}

impl Key {
    /// F1 to F24. As in terminfo, F13 to F24 are the shifted F1 to F12.
    pub fn numbered(number: u8) -> Self {
        let modifiers = if number > 12 { Modifiers::SHIFT } else { Modifiers::empty() };
        Self { code: Code::Function(number.saturating_sub(1) % 12 + 1), modifiers }
    }

    fn function(number: u32) -> Option<Self> {
        (1..=24).contains(&number).then(|| Self::numbered(number as u8))
    }

    fn character(c: char) -> Self {
        let modifiers = if c.is_ascii_uppercase() { Modifiers::SHIFT } else { Modifiers::empty() };
        Self { code: Code::Char(c.to_ascii_lowercase()), modifiers }
    }

    /// The key that sends this C0 control, other than Escape.
    pub fn control(byte: u8) -> Self {
        let c = if byte == 0 { ' ' } else { char::from(byte + 0x40).to_ascii_lowercase() };
        Self::character(c).with(Modifiers::CTRL)
    }

    fn with(mut self, modifiers: Modifiers) -> Self {
        self.modifiers |= modifiers;
        self
    }

    pub(super) fn with_alt(self) -> Self {
        self.with(Modifiers::ALT)
    }

    /// Whether both are the same key on the keyboard, whatever is held with it.
    pub(super) fn is_same_cap(self, other: Self) -> bool {
        self.code == other.code
    }

    pub(super) fn decode(sequence: &Sequence) -> Option<(Self, Stroke)> {
        let key = match *sequence {
            Sequence::Console(letter) => Self::function((letter - b'A' + 1).into())?,
            Sequence::Alt(c) if c < ' ' => Self::control(c as u8).with_alt(),
            Sequence::Alt(c) => Self::character(c).with_alt(),
            // SS3 P to S are F1 to F4. The finals after S are F5 to F12 in PuTTY's VT100+ mode.
            Sequence::Ss3(ref csi @ Csi { last: b'P'..=b'[', .. }) => {
                let held = csi.field(1, 0).or(csi.field(0, 0));
                Self::function((csi.last - b'P' + 1).into())?.with(modifiers(held)?)
            }
            Sequence::Csi(ref csi @ Csi { marker: 0, .. }) => return Self::decode_csi(csi),
            _ => return None,
        };
        Some((key, Stroke::Press))
    }

    fn decode_csi(csi: &Csi) -> Option<(Self, Stroke)> {
        let tilde = || {
            let code = csi.field(0, 0)?;
            Self::function(TILDE_CODES.iter().position(|&known| known == code)? as u32 + 1)
        };
        let key = match (csi.last, csi.field(0, 0)) {
            (b'P'..=b'S', None | Some(1)) => Self::function((csi.last - b'P' + 1).into())?,
            (b'~', Some(27)) => Self::character(char::from_u32(csi.field(2, 0)?)?),
            (b'~', _) => tilde()?,
            (b'$', _) => tilde()?.with(Modifiers::SHIFT),
            (b'^', _) => tilde()?.with(Modifiers::CTRL),
            (b'@', _) => tilde()?.with(Modifiers::CTRL | Modifiers::SHIFT),
            (b'u', Some(code @ KITTY_F1..57388)) => Self::function(code - KITTY_F1 + 1)?,
            (b'u', Some(code)) => {
                let shifted =
                    csi.field(0, 1).and_then(char::from_u32).filter(|c| !c.is_alphabetic());
                Self::character(shifted.or(char::from_u32(code))?)
            }
            _ => return None,
        };
        let mut key = key.with(modifiers(csi.field(1, 0))?);
        // In `alt-?` Shift is part of the character and no modifier, as in the legacy `ESC ?`.
        let spelled_shifted = csi.last == b'~' || csi.field(0, 1).is_some();
        if spelled_shifted
            && matches!(key.code, Code::Char(c) if c.is_ascii_graphic() && !c.is_alphabetic())
        {
            key.modifiers -= Modifiers::SHIFT;
        }
        Some((key, if csi.field(1, 1) == Some(3) { Stroke::Release } else { Stroke::Press }))
    }

    /// What a terminal in these modes sends for the key.
    pub fn encode(self, modes: &Modes, keymap: Keymap) -> Vec<u8> {
        let held = self.modifiers.bits() + 1;
        let kitty = modes.kitty_flags != 0;
        let text = match self.code {
            Code::Function(n) => {
                let (letter, code) = (char::from(b'P' + n - 1), TILDE_CODES[usize::from(n - 1)]);
                let lettered = n <= 4 && keymap == Keymap::Letters && !(kitty && n == 3);
                match held {
                    1 if keymap == Keymap::Brackets && n <= 5 => {
                        format!("\x1b[[{}", char::from(b'A' + n - 1))
                    }
                    1 if lettered => format!("\x1b{}{letter}", if kitty { '[' } else { 'O' }),
                    1 => format!("\x1b[{code}~"),
                    _ if lettered => format!("\x1b[1;{held}{letter}"),
                    _ => format!("\x1b[{code};{held}~"),
                }
            }
            Code::Char(c)
                if kitty && self.modifiers.intersects(Modifiers::ALT | Modifiers::CTRL) =>
            {
                format!("\x1b[{};{held}u", u32::from(c))
            }
            Code::Char(mut c) => {
                if self.modifiers.contains(Modifiers::CTRL) && c.is_ascii() {
                    c = char::from(c as u8 & 0x1f);
                } else if self.modifiers.contains(Modifiers::SHIFT) {
                    c = c.to_ascii_uppercase();
                }
                format!("{}{c}", if self.modifiers.contains(Modifiers::ALT) { "\x1b" } else { "" })
            }
        };
        text.into_bytes()
    }

    /// Joins the names of the modifiers that are held. `names` are for Ctrl, Alt and Shift.
    fn prefix(self, names: [&str; 3]) -> String {
        let named = [Modifiers::CTRL, Modifiers::ALT, Modifiers::SHIFT].into_iter().zip(names);
        named.filter(|(held, _)| self.modifiers.contains(*held)).map(|(_, name)| name).collect()
    }

    /// A name of a few columns such as `^G` or `M-s`, for the labels' index row.
    pub fn short_name(self) -> String {
        let prefix = self.prefix(["^", "M-", "S-"]);
        match self.code {
            Code::Function(n) => format!("{prefix}F{n}"),
            Code::Char(' ') => format!("{prefix}Spc"),
            Code::Char(c) if prefix == "^" => format!("^{}", c.to_ascii_uppercase()),
            Code::Char(c) => format!("{prefix}{c}"),
        }
    }
}

/// Decodes a modifier parameter. Caps Lock and Num Lock are ignored. Any other modifier, such as
/// Super, gives `None`, since such a key cannot be bound.
fn modifiers(param: Option<u32>) -> Option<Modifiers> {
    const LOCKS: u32 = 64 | 128;
    Modifiers::from_bits(param.unwrap_or(1).saturating_sub(1) & !LOCKS)
}

impl FromStr for Key {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let lower = name.trim().to_lowercase();
        let mut rest = lower.as_str();
        let mut held = Modifiers::empty();
        while let Some((prefix, after)) =
            rest.split_once(['-', '+']).filter(|(_, after)| !after.is_empty())
        {
            held |= match prefix {
                "ctrl" | "control" | "c" => Modifiers::CTRL,
                "alt" | "meta" | "m" => Modifiers::ALT,
                "shift" | "s" => Modifiers::SHIFT,
                _ => return Err(format!("unknown modifier `{prefix}`: use ctrl, alt or shift")),
            };
            rest = after;
        }
        let mut chars = rest.chars();
        let key = match (chars.next(), chars.as_str()) {
            _ if rest == "space" => Some(Self::character(' ')),
            (Some(c), "") if !c.is_control() => Some(Self::character(c)),
            (Some('f'), number) => number.parse().ok().and_then(Self::function),
            _ => None,
        };
        let examples = "f1 to f24, or one such as alt-s or ctrl-g";
        let key = key.ok_or(format!("unknown key `{name}`: use {examples}"))?;
        match key.code {
            Code::Char(_) if !held.intersects(Modifiers::ALT | Modifiers::CTRL) => {
                Err(format!("`{name}` is needed for typing: add alt- or ctrl-"))
            }
            Code::Char('i' | 'j' | 'm' | '[') if held == Modifiers::CTRL => Err(format!(
                "`{name}` cannot be told from Tab, Enter or Escape: choose another key"
            )),
            _ => Ok(key.with(held)),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.prefix(["ctrl-", "alt-", "shift-"]))?;
        match self.code {
            Code::Function(n) => write!(f, "f{n}"),
            Code::Char(' ') => f.write_str("space"),
            Code::Char(c) => write!(f, "{c}"),
        }
    }
}
