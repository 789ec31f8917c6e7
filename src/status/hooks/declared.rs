//! Reads what bash's `export -p` prints, which is its only quick way to tell every variable.
//!
//! A line is `declare -x NAME="VALUE"`, or in POSIX mode `export NAME="VALUE"`. A value with
//! control characters may be written as `$'VALUE'` instead (bash(1), QUOTING).

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::Variables;

/// Reads up to the closing `"`, within which a backslash escapes the next byte.
fn double_quoted(bytes: &mut &[u8]) -> Vec<u8> {
    let mut value = Vec::new();
    while let Some(&byte) = bytes.split_off_first().filter(|&&byte| byte != b'"') {
        value.extend(if byte == b'\\' { bytes.split_off_first() } else { Some(&byte) });
    }
    value
}

/// Reads up to the closing `'` of `$'`.
fn c_quoted(bytes: &mut &[u8]) -> Vec<u8> {
    let mut value = Vec::new();
    while let Some(&byte) = bytes.split_off_first().filter(|&&byte| byte != b'\'') {
        let escaped = (byte == b'\\').then(|| bytes.split_off_first()).flatten();
        value.push(match escaped.copied() {
            None => byte,
            Some(first @ b'0'..=b'7') => (0..2).fold(first - b'0', |code, _| match bytes.first() {
                Some(&digit @ b'0'..=b'7') => {
                    bytes.split_off_first();
                    code << 3 | (digit - b'0')
                }
                _ => code,
            }),
            Some(b'a') => 0x07,
            Some(b'b') => 0x08,
            Some(b'E' | b'e') => 0x1b,
            Some(b'f') => 0x0c,
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(b't') => b'\t',
            Some(b'v') => 0x0b,
            Some(other) => other,
        });
    }
    value
}

pub fn parse(mut text: &[u8]) -> Variables {
    let mut variables = Variables::new();
    while !text.is_empty() {
        let end = text.iter().position(|byte| b"=\n".contains(byte)).unwrap_or(text.len());
        let name = text[..end].rsplit(|&byte| byte == b' ').next().unwrap_or_default();
        text = &text[end..];
        // An array is not passed on to programs, and neither is a variable that has no value.
        let is_array = text.starts_with(b"=(");
        let mut value = None;
        while let Some(&byte) = text.split_off_first().filter(|&&byte| byte != b'\n') {
            match byte {
                b'"' => value = Some(double_quoted(&mut text)),
                b'\'' => value = Some(c_quoted(&mut text)),
                _ => {}
            }
        }
        if let Some(value) = value.filter(|_| !is_array && !name.is_empty()) {
            variables.insert(OsString::from_vec(name.into()), Some(OsString::from_vec(value)));
        }
    }
    variables
}

#[cfg(test)]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    #[test]
    fn each_spelling_of_a_value_is_read() {
        let text = b"declare -x A=\"a\\\"\\$\\\\ 'b\nc=\"\ndeclare -x NONE\n\
            declare -ax LIST=([0]=\"x\ny\")\nexport B=$'\\E[1m\\n\\'\\303\\2511'\ndeclare -rx C=\"\"\n";
        let found = parse(text);
        let found =
            found.iter().map(|(name, value)| (name.as_bytes(), value.as_ref().unwrap().as_bytes()));
        let expected: [(&[u8], &[u8]); 3] =
            [(b"A", b"a\"$\\ 'b\nc="), (b"B", "\x1b[1m\n'é1".as_bytes()), (b"C", b"")];
        assert_eq!(found.collect::<Vec<_>>(), expected);
    }
}
