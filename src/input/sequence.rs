//! Cuts the terminal's input into sequences: keys, mouse events, and the starts of reply strings.

use std::str::FromStr;

pub const BEL: u8 = 0x07;
pub const ESC: u8 = 0x1b;

/// No key, mouse event or report is longer, except kitty's list of extra cursors.
const MAX_LEN: usize = 64;
const MAX_LIST_LEN: usize = 4096;
const CURSOR_LIST: &[u8] = b"\x1b[>100;";
/// The starts of the reply to DECRQSS, and of the cursor information report, DECCIR (ctlseqs).
const CONTROL_REPLY: &[u8] = b"\x1bP1$r";
const CURSOR_REPLY: &[u8] = b"\x1bP1$u";
/// The start of an event in kitty's drag and drop protocol. `MAX_KEYS_LEN` bounds its metadata.
pub const DRAG_EVENT: &str = "\x1b]72;";
const MAX_KEYS_LEN: usize = 192;

/// A control sequence from the terminal.
#[derive(Debug, PartialEq, Eq)]
pub struct Csi<'a> {
    /// The private marker, such as `?`, or 0.
    pub marker: u8,
    /// The parameter bytes, followed by any intermediate bytes.
    pub params: &'a [u8],
    pub last: u8,
}

impl Csi<'_> {
    /// A sub-parameter of a parameter, if it is there and is a number.
    pub fn field(&self, param: usize, sub: usize) -> Option<u32> {
        let param = self.params.split(|&byte| byte == b';').nth(param)?;
        str::from_utf8(param.split(|&byte| byte == b':').nth(sub)?).ok()?.parse().ok()
    }

    /// The parameters, if all are plain numbers.
    pub fn numbers<T: FromStr>(&self) -> Option<Vec<T>> {
        let number = |param| str::from_utf8(param).ok()?.parse().ok();
        let params = &self.params[..self.params.len() - self.intermediates().len()];
        params.split(|&byte| byte == b';').map(number).collect()
    }

    pub fn intermediates(&self) -> &[u8] {
        let len = self.params.iter().rev().take_while(|&&byte| byte < b'0').count();
        &self.params[self.params.len() - len..]
    }

    pub fn starts_paste(&self) -> bool {
        (self.marker, self.params, self.last) == (0, b"200", b'~')
    }
}

/// The start of a reply string that may name rows.
#[derive(Debug, PartialEq, Eq)]
pub enum Setting<'a> {
    /// The control sequence in the reply to DECRQSS.
    Control(Csi<'a>),
    /// The cursor's row, which is the first field of DECCIR.
    CursorRow(u32),
    /// The `key=value` metadata of a drag and drop event.
    Drag(&'a str),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Sequence<'a> {
    Csi(Csi<'a>),
    /// `ESC O`, with any modifier digits as its parameters.
    Ss3(Csi<'a>),
    /// The Linux console's `ESC [ [` and a letter.
    Console(u8),
    /// The button, column and row of a mouse event in the X10 or the UTF-8 encoding.
    OldMouse([u32; 3]),
    /// The start of a reply that runs to a string terminator.
    StringStart,
    Setting(Setting<'a>),
    /// An escape and one character.
    Alt(char),
    /// An escape that starts nothing.
    Escape,
    Incomplete,
}

/// Whether `ESC [ M` starts a mouse event, and how its values are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OldMouse {
    Off,
    Bytes,
    Utf8,
}

/// The sequence at the start of `bytes`, which start with an escape, and its length.
pub fn parse(bytes: &[u8], old_mouse: OldMouse) -> (Sequence<'_>, usize) {
    let mouse = old_mouse != OldMouse::Off;
    match bytes[1..] {
        [] | [b'[' | b'O' | b']' | b'P' | b'_'] | [b'[', b'['] => (Sequence::Incomplete, 0),
        [b'[', b'[', letter @ b'A'..=b'E', ..] => (Sequence::Console(letter), 4),
        [b'[', b'M', ..] if mouse => parse_old_mouse(bytes, old_mouse),
        [b'[', ..] => parse_csi(bytes, 2, Sequence::Csi).unwrap_or((Sequence::Alt('['), 2)),
        [b'O', ..] => parse_csi(bytes, 2, Sequence::Ss3).unwrap_or((Sequence::Alt('O'), 2)),
        _ if CONTROL_REPLY.starts_with(bytes) => (Sequence::Incomplete, 0),
        _ if bytes.starts_with(CONTROL_REPLY) => {
            let wrap = |csi| Sequence::Setting(Setting::Control(csi));
            parse_csi(bytes, CONTROL_REPLY.len(), wrap).unwrap_or((Sequence::StringStart, 2))
        }
        _ if bytes.starts_with(CURSOR_REPLY) => parse_cursor_row(bytes),
        _ if DRAG_EVENT.as_bytes().starts_with(bytes) => (Sequence::Incomplete, 0),
        _ if bytes.starts_with(DRAG_EVENT.as_bytes()) => parse_drag(bytes),
        // The replies to XTWINOPS 20 and 21: the icon's label and the window's title.
        [b']', b'L' | b'l', ..] => (Sequence::StringStart, 2),
        [b']' | b'P', b'0'..=b'9', ..] | [b'P', b'>' | b'!', ..] | [b'_', b'G', ..] => {
            (Sequence::StringStart, 2)
        }
        [ESC, ..] => (Sequence::Escape, 1),
        _ => match first_char(&bytes[1..]) {
            Ok(Some(c)) => (Sequence::Alt(c), 1 + c.len_utf8()),
            Ok(None) => (Sequence::Incomplete, 0),
            Err(()) => (Sequence::Escape, 1),
        },
    }
}

fn parse_csi<'a>(
    bytes: &'a [u8],
    from: usize,
    wrap: fn(Csi<'a>) -> Sequence<'a>,
) -> Option<(Sequence<'a>, usize)> {
    let marker = bytes.get(from).copied().filter(|byte| (b'<'..=b'?').contains(byte));
    let from = from + usize::from(marker.is_some());
    let max_len = if bytes.starts_with(CURSOR_LIST) { MAX_LIST_LEN } else { MAX_LEN };
    for (at, &byte) in bytes.iter().enumerate().take(max_len).skip(from) {
        let params = &bytes[from..at];
        // rxvt ends a shifted key with `$`, which elsewhere is an intermediate.
        let rxvt = byte == b'$' && marker.is_none() && !params.contains(&b';');
        match byte {
            0x20..0x40 if !rxvt => {}
            0x20..0x7f => {
                let csi = Csi { marker: marker.unwrap_or(0), params, last: byte };
                return Some((wrap(csi), at + 1));
            }
            _ => return None,
        }
    }
    (bytes.len() < max_len).then_some((Sequence::Incomplete, 0))
}

fn parse_cursor_row(bytes: &[u8]) -> (Sequence<'_>, usize) {
    let rest = &bytes[CURSOR_REPLY.len()..];
    let len = rest.iter().take(5).take_while(|byte| byte.is_ascii_digit()).count();
    let row = str::from_utf8(&rest[..len]).ok().and_then(|digits| digits.parse().ok());
    match (row, rest.get(len)) {
        (_, None) => (Sequence::Incomplete, 0),
        (Some(row), Some(b';')) => {
            (Sequence::Setting(Setting::CursorRow(row)), CURSOR_REPLY.len() + len + 1)
        }
        _ => (Sequence::StringStart, 2),
    }
}

fn parse_drag(bytes: &[u8]) -> (Sequence<'_>, usize) {
    let rest = &bytes[DRAG_EVENT.len()..];
    let is_in_keys = |byte: &&u8| byte.is_ascii_graphic() && **byte != b';';
    let len = rest.iter().take(MAX_KEYS_LEN).take_while(is_in_keys).count();
    match str::from_utf8(&rest[..len]) {
        Ok(_) if len == rest.len() && len < MAX_KEYS_LEN => (Sequence::Incomplete, 0),
        Ok(keys) if len < MAX_KEYS_LEN => {
            (Sequence::Setting(Setting::Drag(keys)), DRAG_EVENT.len() + len)
        }
        _ => (Sequence::StringStart, 2),
    }
}

fn parse_old_mouse(bytes: &[u8], how: OldMouse) -> (Sequence<'_>, usize) {
    let (mut values, mut at) = ([0; 3], 3);
    for value in &mut values {
        let next = match how {
            OldMouse::Utf8 => first_char(&bytes[at..]).map(|c| c.map(|c| (c.into(), c.len_utf8()))),
            _ => Ok(bytes.get(at).map(|&byte| (byte.into(), 1))),
        };
        match next {
            Ok(Some((next, len))) => (*value, at) = (next, at + len),
            Ok(None) => return (Sequence::Incomplete, 0),
            Err(()) => return (Sequence::Escape, 1),
        }
    }
    (Sequence::OldMouse(values), at)
}

/// The first character of `bytes`, `None` if it is unfinished, or an error if it is not UTF-8.
fn first_char(bytes: &[u8]) -> Result<Option<char>, ()> {
    let bytes = &bytes[..bytes.len().min(4)];
    match bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
        Some(c) => Ok(Some(c)),
        None if str::from_utf8(bytes).is_err_and(|error| error.error_len().is_some()) => Err(()),
        None => Ok(None),
    }
}
