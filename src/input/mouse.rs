//! Mouse events in four encodings: X10, UTF-8, urxvt and SGR (xterm's ctlseqs, "Mouse Tracking").

use super::sequence::{OldMouse, Sequence};

const MOTION: u32 = 32;
const WHEEL: u32 = 64;
/// The button bit for leaving the window (kitty's "Miscellaneous protocol extensions").
const LEFT_WINDOW: u32 = 256;
/// X10 and UTF-8 add this to every value to make it printable, and urxvt to the button.
const OFFSET: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Bytes,
    Utf8,
    Urxvt,
    Sgr { release: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    /// A button goes down.
    Press { primary: bool },
    /// Motion with a button down.
    Drag,
    /// A button comes up.
    Release,
    /// The wheel, or motion with no button down.
    Passing,
    /// The pointer has left the window, and the coordinates mean nothing.
    Leaving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wheel {
    Up,
    Down,
}

#[derive(Clone, Copy, Debug)]
pub struct Mouse {
    format: Format,
    button: u32,
    /// Counted from 1, in cells or in pixels. It is 0 beyond the range of the X10 encoding. In
    /// pixels it is negative while a drag is above the window or to its left, on xterm, kitty, foot
    /// and Ghostty (libvaxis, pull request 276).
    pub x: i64,
    pub y: i64,
}

impl Mouse {
    pub fn decode(sequence: &Sequence, old: OldMouse) -> Option<Self> {
        let (format, [button, x, y]) = match sequence {
            Sequence::OldMouse(values) => {
                let format = if old == OldMouse::Utf8 { Format::Utf8 } else { Format::Bytes };
                (format, values.map(|value| value.saturating_sub(OFFSET).into()))
            }
            Sequence::Csi(csi) => match (csi.marker, csi.last) {
                (b'<', b'M' | b'm') => {
                    let numbers: [i32; 3] = csi.numbers()?.try_into().ok()?;
                    (Format::Sgr { release: csi.last == b'm' }, numbers.map(i64::from))
                }
                (0, b'M') => {
                    let [button, x, y]: [u32; 3] = csi.numbers()?.try_into().ok()?;
                    (Format::Urxvt, [button.checked_sub(OFFSET)?, x, y].map(i64::from))
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Self { format, button: button.try_into().ok()?, x, y })
    }

    pub fn gesture(&self) -> Gesture {
        let no_button = self.button & 0xc3 == 3;
        match (self.button & MOTION != 0, self.format) {
            _ if self.button & LEFT_WINDOW != 0 => Gesture::Leaving,
            _ if self.button & 0xc0 == WHEEL => Gesture::Passing,
            (true, _) if no_button => Gesture::Passing,
            (true, _) => Gesture::Drag,
            (false, Format::Sgr { release: true }) => Gesture::Release,
            (false, _) if no_button => Gesture::Release,
            (false, _) => Gesture::Press { primary: self.button & 0xc3 == 0 },
        }
    }

    pub fn wheel(&self) -> Option<Wheel> {
        match self.button & 0xc3 {
            WHEEL => Some(Wheel::Up),
            button if button == WHEEL + 1 => Some(Wheel::Down),
            _ => None,
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        let Self { button, x, y, .. } = *self;
        let mut old = [button.into(), x, y].map(|value| (value as u32).saturating_add(OFFSET));
        old[1] = if x == 0 { 0 } else { old[1] };
        let chars = old.into_iter().filter_map(char::from_u32);
        match self.format {
            Format::Bytes => [*b"\x1b[M", old.map(|value| value as u8)].concat(),
            Format::Utf8 => format!("\x1b[M{}", String::from_iter(chars)).into(),
            Format::Urxvt => format!("\x1b[{};{x};{y}M", old[0]).into(),
            Format::Sgr { release } => {
                format!("\x1b[<{button};{x};{y}{}", if release { 'm' } else { 'M' }).into()
            }
        }
    }
}
