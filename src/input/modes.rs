//! The terminal modes that decide what the terminal sends, and how it shows the cursor.

use std::io::Write;

use crate::terminals::Quirks;

/// Deeper than the stack of any terminal that has the kitty keyboard protocol.
const MAX_KEYBOARD_DEPTH: usize = 64;

/// The three cursor states of `curs_set`, in curs_kernel(3X).
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Visibility {
    #[value(alias = "0")]
    Invisible,
    #[value(alias = "1")]
    Normal,
    #[value(alias = "2")]
    VeryVisible,
}

impl std::fmt::Display for Visibility {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let value = clap::ValueEnum::to_possible_value(self);
        f.write_str(value.as_ref().map_or("", |value| value.get_name()))
    }
}

/// Which mouse events are reported, numbered by DEC private mode (ctlseqs, "Mouse Tracking").
#[derive(Clone, Copy, Debug, PartialEq, Eq, num_enum::TryFromPrimitive)]
#[repr(u16)]
pub enum Tracking {
    Presses = 9,
    Clicks = 1000,
    Drags = 1002,
    Motion = 1003,
}

/// How mouse events are written, numbered by DEC private mode (ctlseqs, "Extended coordinates").
#[derive(Clone, Copy, Debug, PartialEq, Eq, num_enum::TryFromPrimitive)]
#[repr(u16)]
pub enum Encoding {
    Utf8 = 1005,
    Sgr = 1006,
    Urxvt = 1015,
    Pixels = 1016,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    pub application_cursor: bool,
    pub application_keypad: bool,
    pub cursor_hidden: bool,
    pub cursor_blinks: bool,
    pub bracketed_paste: bool,
    pub focus_reports: bool,
    pub resize_reports: bool,
    pub scheme_reports: bool,
    pub tracking: Option<Tracking>,
    pub encoding: Option<Encoding>,
    pub kitty_flags: u16,
    pub modify_other_keys: u16,
}

impl Modes {
    /// Follows DECSET or DECRST.
    pub fn set(&mut self, number: u16, on: bool, quirks: &Quirks) {
        let ends_any = !quirks.modes.mouse_modes_are_separate;
        match number {
            1 => self.application_cursor = on,
            12 => self.cursor_blinks = on,
            25 => self.cursor_hidden = !on,
            66 => self.application_keypad = on,
            1004 => self.focus_reports = on,
            2004 => self.bracketed_paste = on,
            2031 => self.scheme_reports = on,
            2048 => self.resize_reports = on,
            _ if let Ok(mode) = number.try_into()
                && (on || ends_any || self.tracking == Some(mode)) =>
            {
                self.tracking = on.then_some(mode)
            }
            _ if let Ok(mode) = number.try_into()
                && (on || self.encoding == Some(mode)) =>
            {
                self.encoding = on.then_some(mode)
            }
            _ => {}
        }
    }

    pub fn soft_reset(&mut self) {
        self.application_cursor = false;
        self.application_keypad = false;
        self.cursor_hidden = false;
    }

    /// These modes, with clicks reported in SGR encoding unless the mouse is already tracked.
    pub fn with_clicks(self) -> Self {
        match self.tracking {
            Some(_) => self,
            None => {
                Self { tracking: Some(Tracking::Clicks), encoding: Some(Encoding::Sgr), ..self }
            }
        }
    }

    /// A pop-up's modes, combined with the reports that the `child` under it must go on getting.
    pub fn over(self, child: Self) -> Self {
        Self {
            focus_reports: self.focus_reports || child.focus_reports,
            scheme_reports: self.scheme_reports || child.scheme_reports,
            resize_reports: child.resize_reports,
            ..self
        }
    }

    /// These modes, with changes of the colour scheme reported if that is `wanted`.
    pub fn with_scheme_reports(self, wanted: bool) -> Self {
        Self { scheme_reports: self.scheme_reports || wanted, ..self }
    }

    pub fn visibility(&self) -> Visibility {
        match (self.cursor_hidden, self.cursor_blinks) {
            (true, _) => Visibility::Invisible,
            (false, false) => Visibility::Normal,
            (false, true) => Visibility::VeryVisible,
        }
    }

    /// Does what terminfo's `civis`, `cnorm` and `cvvis` do on xterm.
    pub fn set_visibility(&mut self, visibility: Visibility) {
        self.cursor_hidden = visibility == Visibility::Invisible;
        if !self.cursor_hidden {
            self.cursor_blinks = visibility == Visibility::VeryVisible;
        }
    }

    /// The DEC private modes that are set. Each kind has a fixed index, for `write_change`.
    fn numbers(&self) -> [Option<u16>; 9] {
        [
            self.application_cursor.then_some(1),
            self.cursor_blinks.then_some(12),
            (!self.cursor_hidden).then_some(25),
            self.focus_reports.then_some(1004),
            self.bracketed_paste.then_some(2004),
            self.scheme_reports.then_some(2031),
            self.resize_reports.then_some(2048),
            self.tracking.map(|mode| mode as u16),
            self.encoding.map(|mode| mode as u16),
        ]
    }

    /// Whether DEC private mode `number` is set. It is false for a mode that `Modes` does not hold.
    pub fn is_set(&self, number: u16) -> bool {
        self.numbers().contains(&Some(number)) || number == 66 && self.application_keypad
    }

    /// Writes the sequences that change a terminal's modes from `self` to `wanted`.
    pub fn write_change(&self, wanted: &Self, out: &mut Vec<u8>) {
        for (old, new) in
            self.numbers().into_iter().zip(wanted.numbers()).filter(|(old, new)| old != new)
        {
            for (number, ending) in [(old, 'l'), (new, 'h')] {
                if let Some(number) = number {
                    let _ = write!(out, "\x1b[?{number}{ending}");
                }
            }
        }
        if self.application_keypad != wanted.application_keypad {
            out.extend_from_slice(if wanted.application_keypad { b"\x1b=" } else { b"\x1b>" });
        }
        if self.kitty_flags != wanted.kitty_flags {
            let _ = write!(out, "\x1b[={};1u", wanted.kitty_flags);
        }
        if self.modify_other_keys != wanted.modify_other_keys {
            let _ = write!(out, "\x1b[>4;{}m", wanted.modify_other_keys);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyboardChange {
    /// Saves the current flags on the stack, and sets these.
    Push(u16),
    /// How many pushes to undo.
    Pop(u16),
    /// `how` is 1 to replace the flags, 2 to add to them and 3 to take from them.
    Set { flags: u16, how: u16 },
    /// Sets the level of xterm's `modifyOtherKeys` (ctlseqs, XTMODKEYS).
    ModifyOtherKeys(u16),
}

/// One screen's flags and their stack (kitty's keyboard protocol, "Progressive enhancement").
#[derive(Clone, Debug, Default)]
pub struct KeyboardStack {
    flags: u16,
    below: Vec<u16>,
}

impl KeyboardStack {
    pub fn flags(&self) -> u16 {
        self.flags
    }

    /// How many pushes have not been popped.
    pub fn depth(&self) -> u16 {
        self.below.len() as u16
    }

    pub fn apply(&mut self, change: KeyboardChange, modes: &mut Modes) {
        match change {
            KeyboardChange::Push(flags) => {
                if self.below.len() == MAX_KEYBOARD_DEPTH {
                    self.below.remove(0);
                }
                self.below.push(std::mem::replace(&mut self.flags, flags));
            }
            KeyboardChange::Pop(count) => {
                let kept = self.below.len().checked_sub(count.into());
                self.flags = kept.and_then(|kept| self.below.get(kept).copied()).unwrap_or(0);
                self.below.truncate(kept.unwrap_or(0));
            }
            KeyboardChange::Set { flags, how: 2 } => self.flags |= flags,
            KeyboardChange::Set { flags, how: 3 } => self.flags &= !flags,
            KeyboardChange::Set { flags, .. } => self.flags = flags,
            KeyboardChange::ModifyOtherKeys(level) => modes.modify_other_keys = level,
        }
        modes.kitty_flags = self.flags;
    }
}
