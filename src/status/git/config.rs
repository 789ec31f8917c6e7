//! git's config: one file as it stands, or all of them as `git config --list` gives them. The
//! syntax is that of git-config(1), CONFIGURATION FILE.

use std::collections::BTreeMap;
use std::path::Path;

use super::files;

const READ_LIMIT: u64 = 1024 * 1024;
/// The keys that decide anything here start with one of these.
const SECTIONS: [&str; 7] =
    ["core.", "diff.", "extensions.", "filter.", "index.", "status.", "submodule."];
/// A section's name is repeated in each of its keys, so a longer one is not followed.
const MAX_SECTION_BYTES: usize = 1024;

/// The last value of each key. A key is spelled as git lists it: in lower case, but for the name
/// of a subsection.
#[derive(Default)]
pub struct Config(BTreeMap<Vec<u8>, Vec<u8>>);

/// A boolean as git reads one, in its config and in its variables (git-config(1), Values).
pub fn is_true(value: &[u8]) -> bool {
    let value = String::from_utf8_lossy(value).to_lowercase();
    matches!(&*value, "true" | "yes" | "on") || value.parse().is_ok_and(|number: i64| number != 0)
}

impl Config {
    /// Adds one file, without what it includes, and stops at the first thing that is not config.
    pub fn add_file(&mut self, path: &Path) {
        let bytes = files::start_of(path, READ_LIMIT).unwrap_or_default();
        self.add_text(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
    }

    fn add_text(&mut self, mut rest: &[u8]) -> Option<()> {
        let mut section = Vec::new();
        loop {
            rest = rest.trim_ascii_start();
            match rest.first()? {
                b'#' | b';' => drop(take_while(&mut rest, |byte| byte != b'\n')),
                b'[' => section = take_section(&mut rest)?,
                b'A'..=b'Z' | b'a'..=b'z' => {
                    let name = take_while(&mut rest, |it| it.is_ascii_alphanumeric() || it == b'-');
                    let key = [&section[..], b".", &name.to_ascii_lowercase()].concat();
                    take_while(&mut rest, |byte| matches!(byte, b' ' | b'\t'));
                    let has_value = rest.first() == Some(&b'=');
                    self.set(&key, has_value.then(|| take_value(&mut rest)).as_deref());
                }
                _ => return None,
            }
        }
    }

    /// Adds a record of `git config --list --null`: a key, and perhaps a newline and its value.
    pub fn add_record(&mut self, record: &[u8]) {
        let mut parts = record.splitn(2, |&byte| byte == b'\n');
        self.set(parts.next().unwrap_or_default(), parts.next());
    }

    /// A key with no value at all is true.
    fn set(&mut self, key: &[u8], value: Option<&[u8]>) {
        if SECTIONS.iter().any(|section| key.starts_with(section.as_bytes())) {
            self.0.insert(key.into(), value.unwrap_or(b"true").into());
        }
    }

    pub fn get(&self, key: &str) -> Option<&[u8]> {
        self.0.get(key.as_bytes()).map(Vec::as_slice)
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.get(key).is_some_and(is_true)
    }

    /// The value of `section.subsection.name`.
    pub fn get_in(&self, section: &str, subsection: &[u8], name: &str) -> Option<&[u8]> {
        let key = [section.as_bytes(), subsection, name.as_bytes()].join(&b'.');
        self.0.get(&key).map(Vec::as_slice)
    }

    /// Each subsection of `section` that has the key `name`, with its value.
    pub fn subsections(&self, section: &str, name: &str) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.0.iter().filter_map(move |(key, value)| {
            let rest = key.strip_prefix(section.as_bytes())?.strip_prefix(b".")?;
            Some((rest.strip_suffix(name.as_bytes())?.strip_suffix(b".")?, value.as_slice()))
        })
    }
}

fn take_while<'a>(rest: &mut &'a [u8], belongs: impl Fn(u8) -> bool) -> &'a [u8] {
    let (taken, after) = rest.split_at(rest.iter().take_while(|&&byte| belongs(byte)).count());
    *rest = after;
    taken
}

/// Takes `[section]` or `[section "subsection"]`.
fn take_section(rest: &mut &[u8]) -> Option<Vec<u8>> {
    rest.split_off_first();
    let name = take_while(rest, |byte| byte != b']' && !byte.is_ascii_whitespace());
    let mut section = name.to_ascii_lowercase();
    if let Some(quoted) = rest.trim_ascii_start().strip_prefix(b"\"") {
        *rest = quoted;
        section.push(b'.');
        loop {
            match *rest.split_off_first()? {
                b'"' => break,
                b'\\' => section.push(*rest.split_off_first()?),
                byte => section.push(byte),
            }
        }
    }
    *rest = rest.strip_prefix(b"]")?;
    (section.len() <= MAX_SECTION_BYTES).then_some(section)
}

/// Takes `= value`, through the end of its line.
fn take_value(rest: &mut &[u8]) -> Vec<u8> {
    rest.split_off_first();
    // `kept` is the length without the blanks at the end.
    let (mut value, mut kept, mut is_quoted) = (Vec::new(), 0, false);
    while let Some(&byte) = rest.split_off_first().filter(|&&byte| byte != b'\n') {
        match byte {
            b'#' | b';' if !is_quoted => drop(take_while(rest, |byte| byte != b'\n')),
            b' ' | b'\t' | b'\r' if !is_quoted => value.extend((kept > 0).then_some(byte)),
            _ => {
                match byte {
                    b'"' => is_quoted = !is_quoted,
                    b'\\' => value.extend(take_escaped(rest)),
                    _ => value.push(byte),
                }
                kept = value.len();
            }
        }
    }
    value.truncate(kept);
    value
}

/// Takes what follows a backslash. A line end there continues the value.
fn take_escaped(rest: &mut &[u8]) -> Option<u8> {
    *rest = rest.strip_prefix(b"\r").unwrap_or(rest);
    match *rest.split_off_first()? {
        b'\n' => None,
        b'n' => Some(b'\n'),
        b't' => Some(b'\t'),
        b'b' => Some(0x08),
        byte => Some(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Config {
        let mut config = Config::default();
        config.add_text(text.as_bytes());
        config
    }

    #[test]
    fn quotes_comments_and_letter_case_are_read_as_git_reads_them() {
        for (text, value) in [
            ("[core]\n\tworktree = ../a b  # why\n", Some("../a b")),
            ("[CORE] WorkTree=\"x # \\\"y\\\" \"\r\n", Some("x # \"y\" ")),
            ("[core]\nworktree = a\\\nb\\tc\n[core]\n; worktree = d", Some("ab\tc")),
            ("[core]\nworktree = a\n[other]\nworktree = b\n[core]\nworktree", Some("true")),
            ("[core \"sub\"]\nworktree = a", None),
            ("[core\nworktree = a", None),
        ] {
            assert_eq!(read(text).get("core.worktree"), value.map(str::as_bytes), "{text}");
        }
    }

    #[test]
    fn a_subsection_keeps_its_case_and_its_dots() {
        let config = read("[Submodule \"A.\\\"b\"]\npath = p\n[submodule]\npath = q");
        let found: Vec<_> = config.subsections("submodule", "path").collect();
        assert_eq!(found, [(&b"A.\"b"[..], &b"p"[..])]);
    }
}
