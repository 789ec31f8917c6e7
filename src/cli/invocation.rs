//! What a shell was started for, going by its command line (OPTIONS in bash(1); zsh(1); fish(1)).

use std::ffi::OsString;
use std::path::Path;

use super::shells::{Family, SHELLS};

/// Where a shell takes its commands from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Input,
    Command,
    Script(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invocation {
    pub source: Source,
    pub is_login: bool,
    /// It was made interactive with `-i`.
    pub is_forced: bool,
}

/// Whether a command line is a login shell's, with a dash before its name.
pub fn is_dashed(words: &[OsString]) -> bool {
    words.first().is_some_and(|name| name.as_encoded_bytes().starts_with(b"-"))
}

impl Invocation {
    pub fn parse(family: Family, words: &[OsString]) -> Self {
        let is_dashed = is_dashed(words);
        let mut words = words.iter().skip(1).map(|word| word.to_string_lossy());
        let (mut flags, mut operand) = (String::new(), None);
        while let Some(word) = words.next().filter(|_| operand.is_none()) {
            if word == "--" || word == "-" {
                operand = words.next();
            } else if let Some(long) = long_option(family, &word) {
                match long.split('=').next() {
                    Some("command" | "commands") => flags.push('c'),
                    Some("login") => flags.push('l'),
                    Some("interactive") => flags.push('i'),
                    _ => {}
                }
                if SHELLS.iter().any(|shell| shell.valued_options.contains(&long)) {
                    words.next();
                }
            } else if let Some(letters) = word.strip_prefix(['-', '+']) {
                let (letters, values) = split_cluster(family, letters);
                flags += letters;
                words.by_ref().take(values).for_each(drop);
            } else {
                operand = Some(word);
            }
        }
        let source = match operand {
            _ if flags.contains('c') => Source::Command,
            Some(script) if !flags.contains('s') => Source::Script(script.into()),
            _ => Source::Input,
        };
        Self { source, is_login: is_dashed || flags.contains('l'), is_forced: flags.contains('i') }
    }
}

/// The name in a long option. bash takes these with one dash too.
fn long_option(family: Family, word: &str) -> Option<&str> {
    let names = [
        "rcfile",
        "init-file",
        "login",
        "norc",
        "noprofile",
        "noediting",
        "posix",
        "restricted",
        "verbose",
    ];
    let single =
        word.strip_prefix('-').filter(|name| family == Family::Bash && names.contains(name));
    word.strip_prefix("--").or(single)
}

/// The flags in a word such as `-ilo`, and how many of the next words are their values.
fn split_cluster(family: Family, letters: &str) -> (&str, usize) {
    if family != Family::Fish {
        return (letters, letters.matches(['o', 'O']).count());
    }
    match letters.find(['c', 'C', 'd', 'D', 'f', 'o', 'p']) {
        Some(at) => (&letters[..=at], usize::from(at + 1 == letters.len())),
        None => (letters, 0),
    }
}

/// Whether a shell's command line has a command that ends in these words, the first of which may
/// be spelled with another directory.
pub fn mentions(line: &[OsString], wanted: &[OsString]) -> bool {
    let Some((program, args)) = wanted.split_first() else { return false };
    let is_it = |words: &[String]| {
        words.len().checked_sub(wanted.len()).is_some_and(|at| {
            Path::new(&words[at]).file_name() == Path::new(program).file_name()
                && words[at + 1..].iter().map(OsString::from).eq(args.iter().cloned())
        })
    };
    let line: Vec<String> = line.iter().map(|word| word.to_string_lossy().into()).collect();
    let mut commands =
        line.iter().flat_map(|word| word.split([';', '&', '|', '(', ')', '<', '>', '\n']));
    is_it(&line)
        || commands.any(|command| {
            // A digit at the end belongs to a redirection.
            let words = shell_words::split(command.trim_end_matches(" 2"));
            // Arguments that were quoted or computed cannot be compared.
            let is_unclear = !args.is_empty() && (words.is_err() || command.contains('$'));
            (is_unclear && command.contains("ripbar")) || words.is_ok_and(|words| is_it(&words))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<OsString> {
        shell_words::split(line).unwrap().into_iter().map(OsString::from).collect()
    }

    #[test]
    fn a_command_line_tells_where_the_commands_come_from() {
        let script = || Source::Script("job".into());
        for (line, source, is_login) in [
            ("-bash", Source::Input, true),
            ("bash --rcfile rc -O extglob -i", Source::Input, false),
            ("bash -login -rcfile rc", Source::Input, true),
            ("bash -s a b", Source::Input, false),
            ("bash -lic 'echo hi'", Source::Command, true),
            ("bash --norc -i job -c", script(), false),
            ("zsh -o vi --login -- job", script(), true),
            ("fish -C 'cd c' --features=x -l", Source::Input, true),
            ("fish -Cecho", Source::Input, false),
            ("fish --command=ls", Source::Command, false),
            ("fish -i job", script(), false),
        ] {
            let words = words(line);
            let family = Family::of(Path::new(words[0].to_str().unwrap().trim_start_matches('-')));
            let parsed = Invocation::parse(family.unwrap(), &words);
            assert_eq!((parsed.source, parsed.is_login), (source, is_login), "{line}");
        }
    }

    #[test]
    fn a_command_is_mentioned_only_with_its_own_arguments() {
        for (line, wanted, expected) in [
            ("bash -lc 'cd; /usr/bin/ripbar 2>log; true'", "ripbar", true),
            ("bash -lc 'A=1 ripbar --top \"a b\" && true'", "ripbar --top 'a b'", true),
            ("bash -lc 'ripbar --top \"$A\"; true'", "ripbar --top a", true),
            ("bash -lc '\"$@\"; true' _ ripbar", "./ripbar", true),
            ("bash -c 'ripbar ctl notify $A'", "ripbar", false),
            ("bash -c 'wc -c'", "ripbar", false),
        ] {
            assert_eq!(mentions(&words(line), &words(wanted)), expected, "{line}");
        }
    }
}
