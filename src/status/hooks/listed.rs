//! Reads what fish's `set -xL` prints, which is its only quick way to tell every variable.
//!
//! A line is a name and then its elements, each a word in fish's own quoting. A program gets them
//! joined by colons if the name ends in `PATH`, and otherwise by spaces.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::Variables;

/// Reads a hexadecimal number of up to `most` digits.
fn number(bytes: &mut &[u8], most: usize) -> u32 {
    let len = bytes.iter().take(most).take_while(|byte| byte.is_ascii_hexdigit()).count();
    let digits = bytes.split_off(..len).unwrap_or_default();
    digits.iter().fold(0, |code, &digit| code << 4 | char::from(digit).to_digit(16).unwrap_or(0))
}

/// Reads what follows a backslash outside quotes.
fn unescape(bytes: &mut &[u8], word: &mut Vec<u8>) {
    let Some(&letter) = bytes.split_off_first() else { return };
    match letter {
        b'x' | b'X' => word.push(number(bytes, 2) as u8),
        b'u' | b'U' => {
            let code = char::from_u32(number(bytes, if letter == b'u' { 4 } else { 8 }));
            word.extend(code.map(String::from).unwrap_or_default().bytes());
        }
        b'c' => word.extend(bytes.split_off_first().map(|letter| letter & 0x1f)),
        b'b' => word.push(0x08),
        b'e' => word.push(0x1b),
        b'n' => word.push(b'\n'),
        b'r' => word.push(b'\r'),
        b't' => word.push(b'\t'),
        other => word.push(other),
    }
}

fn words(mut line: &[u8]) -> Vec<Vec<u8>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    while let Some(&byte) = line.split_off_first() {
        if (quote, byte) == (None, b' ') {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match (quote, byte, line.first()) {
            (None, b'\'' | b'"', _) => quote = Some(byte),
            (None, b'\\', _) => unescape(&mut line, word),
            (Some(open), _, _) if byte == open => quote = None,
            (Some(open), b'\\', Some(&next))
                if [open, b'\\'].contains(&next) || (open, next) == (b'"', b'$') =>
            {
                word.extend(line.split_off_first());
            }
            _ => word.push(byte),
        }
    }
    words.extend(word);
    words
}

pub fn parse(text: &[u8]) -> Variables {
    let variable = |line| {
        let words = words(line);
        let (name, elements) = words.split_first()?;
        let mut value = elements.join(if name.ends_with(b"PATH") { &b':' } else { &b' ' });
        value.retain(|&byte| byte != 0);
        Some((OsString::from_vec(name.clone()), Some(OsString::from_vec(value))))
    };
    text.split(|&byte| byte == b'\n').filter_map(variable).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elements_are_unquoted_and_joined() {
        let found = parse(
            br#"A 'a  b'  c\ \n\e\cA\u00e9\X41\$  ''  "it's \$" 'x\y\''
EMPTY
MANPATH '/a'  '/b'
"#,
        );
        let found =
            found.iter().map(|(name, value)| (name.to_str(), value.as_ref().unwrap().to_str()));
        let expected =
            [("A", "a  b c \n\x1b\x01éA$  it's $ x\\y'"), ("EMPTY", ""), ("MANPATH", "/a:/b")];
        assert_eq!(
            found.collect::<Vec<_>>(),
            expected.map(|(name, value)| (Some(name), Some(value)))
        );
    }
}
