//! Reads as much of sshd's config as bears on logins under ripbar, following sshd_config(5).

use std::path::{Path, PathBuf};

use crate::os::account::Account;
use crate::os::process::Process;

const USUAL_PATH: &str = "/etc/ssh/sshd_config";
/// sshd itself follows `Include` no deeper.
const MAX_INCLUDE_DEPTH: usize = 16;

struct Setting {
    /// The words of each `Match` line that it stands under, in its own file and those that include it.
    conditions: Vec<Vec<String>>,
    keyword: String,
    words: Vec<String>,
}

#[derive(Default)]
pub struct SshdConfig(Vec<Setting>);

pub fn is_sshd(process: Process) -> bool {
    process.name().is_some_and(|name| name.starts_with("sshd"))
}

/// The file of the sshd that this process came through, or else the usual one.
pub fn path_in_use() -> PathBuf {
    let named = |sshd: Process| {
        // sshd rewrites its command line as one word.
        let line = sshd.words()?.join(" ".as_ref()).into_string().ok()?;
        line.split(' ').skip_while(|&word| word != "-f").nth(1).map(PathBuf::from)
    };
    Process::own()
        .ancestors()
        .filter(|&process| is_sshd(process))
        .find_map(named)
        .unwrap_or(USUAL_PATH.into())
}

impl SshdConfig {
    pub fn read(path: &Path) -> std::io::Result<Self> {
        let mut config = Self::default();
        config.add(&std::fs::read(path)?, &[]);
        Ok(config)
    }

    fn add(&mut self, text: &[u8], outer: &[Vec<String>]) {
        let mut conditions = [outer, &[Vec::new()]].concat();
        for line in String::from_utf8_lossy(text).lines().map(str::trim) {
            let Some((keyword, rest)) = line.split_once([' ', '\t', '=']) else { continue };
            let rest = rest.trim_start_matches([' ', '\t', '=']);
            let words = shell_words::split(rest).unwrap_or_else(|_| vec![rest.into()]);
            match keyword.to_lowercase().as_str() {
                "match" => conditions[outer.len()] = words,
                "include" if outer.len() < MAX_INCLUDE_DEPTH => {
                    let patterns = words.iter().map(|word| Path::new("/etc/ssh").join(word));
                    let paths = patterns.filter_map(|pattern| glob::glob(pattern.to_str()?).ok());
                    for text in
                        paths.flatten().flatten().filter_map(|path| std::fs::read(path).ok())
                    {
                        self.add(&text, &conditions);
                    }
                }
                keyword => self.0.push(Setting {
                    conditions: conditions.clone(),
                    keyword: keyword.into(),
                    words,
                }),
            }
        }
    }

    /// The words of a setting for an account. The first under a `Match` that holds wins, and
    /// otherwise the first. A condition on anything but the account is taken to hold.
    pub fn get(&self, keyword: &str, account: &Account) -> Option<&[String]> {
        let holding = self.0.iter().filter(|setting| {
            setting.keyword.eq_ignore_ascii_case(keyword)
                && setting.conditions.iter().all(|words| holds(words, account))
        });
        let is_general = |setting: &&Setting| setting.conditions.iter().all(Vec::is_empty);
        holding.min_by_key(is_general).map(|setting| setting.words.as_slice())
    }

    pub fn is_off(&self, keyword: &str, account: &Account) -> bool {
        self.get(keyword, account).is_some_and(|words| words.concat().eq_ignore_ascii_case("no"))
    }

    /// The words of each line with this keyword, whoever it is for.
    pub fn all(&self, keyword: &str) -> impl Iterator<Item = &[String]> {
        let settings =
            self.0.iter().filter(move |setting| setting.keyword.eq_ignore_ascii_case(keyword));
        settings.map(|setting| setting.words.as_slice())
    }
}

fn holds(words: &[String], account: &Account) -> bool {
    let words: Vec<&str> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
    words.as_chunks().0.iter().all(|[criterion, patterns]| {
        match criterion.to_lowercase().as_str() {
            "user" => matches(patterns, &[account.name().into()]),
            "group" => matches(patterns, &account.groups()),
            _ => true,
        }
    })
}

/// Whether a name fits a list such as `web*,!web0`, and none is negated (ssh_config(5), PATTERNS).
fn matches(patterns: &str, names: &[String]) -> bool {
    let fits = |pattern: &str| {
        glob::Pattern::new(pattern)
            .is_ok_and(|pattern| names.iter().any(|name| pattern.matches(name)))
    };
    let mut patterns = patterns.split(',');
    !patterns.clone().filter_map(|pattern| pattern.strip_prefix('!')).any(fits)
        && patterns.any(fits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_is_the_one_that_sshd_would_take() {
        let (account, directory) = (Account::own().unwrap(), tempfile::tempdir().unwrap());
        let (user, root) = (account.name(), directory.path().display());
        std::fs::write(directory.path().join("a.conf"), "Match User nobody-here\nBanner included")
            .unwrap();
        for (text, expected) in [
            ("# Banner no\nbanner = \"first one\"\nBanner second".into(), Some("first one")),
            (format!("Banner general\nMatch User a,{user} Address ::1\n\tBanner own"), Some("own")),
            (format!("Match User *,!{user}\nBanner others"), None),
            ("Match Group no-such-group\nBanner others\nMatch all\nBanner all".into(), Some("all")),
            (format!("Include {root}/*.conf\nBanner after"), Some("after")),
        ] {
            let mut config = SshdConfig::default();
            config.add(text.as_bytes(), &[]);
            assert_eq!(
                config.get("Banner", &account).map(<[_]>::concat).as_deref(),
                expected,
                "{text}"
            );
            assert_eq!(
                config.all("banner").any(|words| words == ["included"]),
                text.starts_with("Inc")
            );
        }
    }
}
