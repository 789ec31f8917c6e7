//! The keys that are restricted to one command (sshd(8), AUTHORIZED_KEYS FILE FORMAT).

use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use crate::cli::sshd_config::SshdConfig;
use crate::os::account::Account;

const USUAL_FILES: [&str; 2] = [".ssh/authorized_keys", ".ssh/authorized_keys2"];
/// The files are other users', so no more than this is read of one.
const MAX_FILE: u64 = 64 * 1024 * 1024;

/// The files in which sshd looks for an account's keys (sshd_config(5), AuthorizedKeysFile).
pub fn files(config: &SshdConfig, account: &Account, home: &Path) -> Vec<PathBuf> {
    let usual = USUAL_FILES.map(String::from);
    let expand = |part: &str| {
        let part = part.replace("%u", account.name()).replace("%U", &account.uid().to_string());
        part.replace("%h", &home.to_string_lossy())
    };
    let patterns = config.get("AuthorizedKeysFile", account).unwrap_or(&usual);
    patterns
        .iter()
        .map(|pattern| home.join(pattern.split("%%").map(expand).collect::<Vec<_>>().join("%")))
        .collect()
}

/// Each restricted key in a file, described so that its owner can find it.
pub fn restricted(path: &Path) -> io::Result<Vec<String>> {
    let file = std::fs::OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    let mut bytes = Vec::new();
    if file.metadata()?.is_file() {
        file.take(MAX_FILE).read_to_end(&mut bytes)?;
    }
    let text = String::from_utf8_lossy(&bytes);
    let keys = (1..).zip(text.lines()).filter_map(|(number, line)| Some((number, describe(line)?)));
    Ok(keys.map(|(number, key)| format!("{key} at {}:{number}", path.display())).collect())
}

/// The key's kind, its end and its comment, and the command, if its options name one.
fn describe(line: &str) -> Option<String> {
    let line = Some(line.trim()).filter(|line| !line.starts_with('#'))?;
    let (mut options, mut start, mut quoted, mut escaped) = (Vec::new(), 0, false, false);
    let (end, _) = line.char_indices().find(|&(at, c)| {
        quoted ^= c == '"' && !escaped;
        escaped = c == '\\';
        if !quoted && (c == ',' || c.is_whitespace()) {
            options.push(&line[std::mem::replace(&mut start, at + 1)..at]);
        }
        !quoted && c.is_whitespace()
    })?;
    let command = options.iter().find(|option| option.to_lowercase().starts_with("command="))?;
    let mut words = line[end..].split_whitespace();
    let (kind, key) = (words.next()?, words.next()?);
    let tail = &key[key.floor_char_boundary(key.len().saturating_sub(12))..];
    let comment: String = words.map(|word| format!(" {word}")).collect();
    Some(format!("{kind} ...{tail}{comment} with {command}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_command_among_the_options_restricts_a_key() {
        let line =
            r#" restrict,from="a,b",Command="say \"a b\"" ssh-ed25519 AAAA0123456789ab night job"#;
        let described = r#"ssh-ed25519 ...0123456789ab night job with Command="say \"a b\"""#;
        assert_eq!(describe(line).as_deref(), Some(described));
        for line in [
            r#"# command="x" ssh-rsa AAAA"#,
            r#"ssh-rsa AAAA command="x""#,
            r#"environment="A=b,command=c" ssh-rsa AAAA"#,
            "",
        ] {
            assert_eq!(describe(line), None, "{line}");
        }
    }
}
