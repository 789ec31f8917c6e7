//! Turns a file as someone saved it into text, and explains why text is not TOML.

use std::ops::Range;

use super::diagnostic::{Diagnostics, Mistake, Problem, Severity, Source};

pub const MAX_FILE: u64 = 1024 * 1024;

/// What puts the bytes of a UTF-16 unit in a file's order.
pub type ByteOrder = fn(u16) -> [u8; 2];

/// The file's text with plain newlines.
pub fn decode(path: &str, bytes: &[u8]) -> Result<String, Diagnostics> {
    decode_as_saved(path, bytes).map(|(_, text)| plain_text(&text))
}

/// The file's byte order, which is none for UTF-8, and its text with its own mark and newlines.
/// UTF-8 and UTF-16 are read, with or without a byte order mark.
pub fn decode_as_saved(
    path: &str,
    bytes: &[u8],
) -> Result<(Option<ByteOrder>, String), Diagnostics> {
    let refuse =
        |why: &str| Diagnostics::about_file(path, Mistake::new(why).hint("save it as UTF-8"));
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| match bytes.as_chunks() {
        (pairs, []) => {
            char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>().ok()
        }
        _ => None,
    };
    let (order, text): (Option<ByteOrder>, _) = match bytes {
        _ if bytes.len() as u64 > MAX_FILE => {
            let mistake =
                Mistake::new("the file is larger than 1 MiB").hint("is it the right file?");
            return Err(Diagnostics::about_file(path, mistake));
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(refuse("the file is UTF-32"));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => {
            (Some(u16::to_le_bytes), utf16(bytes, u16::from_le_bytes))
        }
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => {
            (Some(u16::to_be_bytes), utf16(bytes, u16::from_be_bytes))
        }
        _ => {
            let text = str::from_utf8(bytes)
                .map_err(|error| not_utf8(path, bytes, error.valid_up_to()))?;
            (None, Some(text.to_owned()))
        }
    };
    let text = text.ok_or_else(|| refuse("the file looks like UTF-16 but is not valid"))?;
    Ok((order, text))
}

/// Text with plain newlines, and with neither a byte order mark nor the Ctrl-Z with which old Windows
/// editors end a file.
pub fn plain_text(saved: &str) -> String {
    let text = saved.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn not_utf8(path: &str, bytes: &[u8], at: usize) -> Diagnostics {
    let source = Source::new(path, &String::from_utf8_lossy(bytes));
    let mistake = Mistake::new(format!("byte 0x{:02X} is not UTF-8", bytes[at]))
        .hint("the file seems to be in a legacy code page such as Windows-1252: save it as UTF-8");
    Problem::new(Severity::Error, &source, Some(at..at + 1), mistake).into()
}

/// The place of a syntax error, and its cause where that is one that people often run into.
pub fn explain(
    text: &str,
    error: &toml::de::Error,
    is_list: fn(&str) -> bool,
) -> (Range<usize>, Mistake) {
    let span = error.span().unwrap_or(0..0);
    let at = text.floor_char_boundary(span.start);
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let word = text[at..].split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let found = |marks: &[char]| line.matches(marks).next();
    let message = error.message().trim();
    let header = line
        .trim()
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .map(|name| name.trim_matches(['[', ']']));
    let mistake = if message.contains("recurs") {
        Mistake::new("the file is nested far too deeply").hint("a config needs only a few levels")
    } else if let Some(name) = header.filter(|name| is_list(name)) {
        single_brackets(name)
    } else if let Some(quote) = found(&['“', '”', '‘', '’', '„']) {
        Mistake::new("curly quotes are not TOML quotes")
            .about(quote)
            .hint("use straight quotes: \"")
    } else if let Some(blank) = found(&['\u{a0}', '\u{202f}', '\u{3000}', '\u{200b}', '\u{feff}']) {
        Mistake::new("this is a no-break or other special space")
            .about(blank)
            .hint("use an ordinary space")
    } else if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
        Mistake::new(format!("`{word}` is not a TOML boolean"))
            .about(word)
            .hint(format!("write `{}`", word.to_lowercase()))
    } else {
        return (span, Mistake::new(message));
    };
    (start..start + line.len(), mistake)
}

pub fn single_brackets(name: &str) -> Mistake {
    Mistake::new(format!("`[{name}]` is a single table, and there can be several"))
        .hint(format!("write `[[{name}]]`, with double brackets, each time"))
}
