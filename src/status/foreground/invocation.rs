//! What a process's command line says it is.

const SHELLS: [&str; 16] = [
    "ash", "bash", "csh", "dash", "elvish", "fish", "ksh", "mksh", "nu", "oksh", "pwsh", "rbash",
    "sh", "tcsh", "yash", "zsh",
];
/// Beside the shells, the programs that a tool written as a script runs in.
const INTERPRETERS: [&str; 5] = ["node", "perl", "python", "pypy", "ruby"];
/// The options of shells that take the next word.
const VALUED: [&str; 11] = [
    "-o",
    "+o",
    "-O",
    "+O",
    "-C",
    "--rcfile",
    "--init-file",
    "--init-command",
    "--config",
    "--env-config",
    "--execute",
];
/// These programs run their arguments again and again, too briefly to be seen.
const REPEATERS: [&str; 2] = ["watch", "viddy"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Invocation {
    /// Never empty.
    words: Vec<String>,
    /// The place of the script that the first word interprets.
    script: Option<usize>,
}

/// A program's name without its directory or a login shell's dash.
fn base_name(word: &str) -> &str {
    word.rsplit('/').next().unwrap_or(word).trim_start_matches('-')
}

/// `python3.12` is `python`.
fn family(word: &str) -> &str {
    base_name(word).trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-'))
}

/// Whether a word such as `-ec` has this one-letter option.
fn has_letter(word: &str, letter: char) -> bool {
    word.starts_with('-') && !word.starts_with("--") && word.contains(letter)
}

impl Invocation {
    pub fn new(words: Vec<String>) -> Option<Self> {
        let program = family(words.first()?);
        let interprets = SHELLS.contains(&program) || INTERPRETERS.contains(&program);
        let mut new = Self { script: None, words };
        if interprets && !new.has_option('c') && !new.has_option('s') {
            new.script = new.first_operand();
        }
        Some(new)
    }

    fn first_operand(&self) -> Option<usize> {
        (1..self.words.len()).find(|&at| {
            let before = self.words[at - 1].as_str();
            // In bash, `-C` is a plain flag, and in fish it takes commands.
            let is_value =
                VALUED.contains(&before) && (before != "-C" || family(&self.words[0]) == "fish");
            !is_value && !self.words[at].starts_with(['-', '+'])
        })
    }

    fn has_option(&self, letter: char) -> bool {
        let options = &self.words[1..self.first_operand().unwrap_or(self.words.len())];
        options.iter().any(|word| has_letter(word, letter))
    }

    fn is_shell(&self) -> bool {
        SHELLS.contains(&family(&self.words[0]))
    }

    /// A shell with no script and no `-c`, which reads commands from its input.
    pub fn is_prompting_shell(&self) -> bool {
        let has_command =
            self.has_option('c') || self.words.iter().any(|word| word.starts_with("--command"));
        self.is_shell() && self.script.is_none() && !has_command
    }

    /// Whether it exists to start other programs.
    pub fn is_script(&self) -> bool {
        self.script.is_some() || self.is_shell()
    }

    /// The name of the program, or of the script that it runs.
    pub fn tool(&self) -> &str {
        base_name(&self.words[self.script.unwrap_or(0)])
    }

    /// The arguments of the tool, if it is one that `is_wanted`.
    pub fn arguments_of(&self, is_wanted: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
        let arguments = self.words[self.script.unwrap_or(0) + 1..].iter().map(String::as_str);
        if !REPEATERS.contains(&self.tool()) {
            return is_wanted(self.tool()).then(|| arguments.collect());
        }
        let mut words = arguments.flat_map(str::split_whitespace);
        words.find(|word| is_wanted(base_name(word)))?;
        Some(words.take_while(|word| !matches!(*word, "|" | ";" | "&&")).collect())
    }

    /// The command as near to how it was typed as can be told. `name` is the process's, which is a
    /// script's own if the system started its interpreter.
    pub fn line(&self, name: &str) -> String {
        let is_named = self.script.is_some() && crate::os::process::is_named(name, self.tool());
        let start = self.script.filter(|&at| is_named || self.words[at].starts_with('/'));
        let (first, rest) = self.words.split_at(start.unwrap_or(0) + 1);
        let program = first.last().map_or("", String::as_str);
        let program = if program.starts_with('/') { base_name(program) } else { program };
        let quoted = rest.iter().map(|word| match word.contains(char::is_whitespace) {
            true => shell_words::quote(word),
            false => word.into(),
        });
        quoted.fold(program.to_owned(), |line, word| line + " " + &word).trim_end().into()
    }
}

/// The value of the last of these options, written as `--name VALUE`, `--name=VALUE` or `-nVALUE`.
pub fn option<'a>(arguments: &[&'a str], names: &[&str]) -> Option<&'a str> {
    let own = arguments.split(|word| *word == "--").next()?;
    let value_at = |at: usize, name: &str| match own[at].strip_prefix(name)? {
        "" => own.get(at + 1).copied(),
        rest if name.starts_with("--") => rest.strip_prefix('='),
        rest => Some(rest.strip_prefix('=').unwrap_or(rest)),
    };
    let last = (0..own.len()).rev().find_map(|at| names.iter().find_map(|name| value_at(at, name)));
    last.filter(|value| !value.is_empty())
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn invocation(line: &str) -> Invocation {
        Invocation::new(shell_words::split(line).unwrap()).unwrap()
    }

    #[test]
    fn a_shell_prompts_unless_it_has_something_to_run() {
        for line in [
            "-bash",
            "/bin/zsh -d -l",
            "bash --rcfile /a/b -o vi -i",
            "fish -C 'set x 1'",
            "bash-5.2 -s a",
            "sh --norc",
        ] {
            assert!(invocation(line).is_prompting_shell(), "{line}");
        }
        for line in
            ["sh -c bash", "bash -lic ls", "bash -C x", "fish --command=ls", "python3", "ssh"]
        {
            assert!(!invocation(line).is_prompting_shell(), "{line}");
        }
    }

    #[test]
    fn a_script_is_shown_without_its_interpreter() {
        for (words, name, line, tool) in [
            ("/bin/sh -e ./deploy -c x", "deploy", "./deploy -c x", "deploy"),
            ("python3.12 /usr/bin/aws s3 ls", "python3.12", "aws s3 ls", "aws"),
            ("python3 manage.py test", "python3", "python3 manage.py test", "manage.py"),
            ("sh -c 'ssh a' --b=c", "sh", "sh -c 'ssh a' --b=c", "sh"),
            ("/usr/bin/make", "make", "make", "make"),
        ] {
            let invocation = invocation(words);
            assert_eq!((invocation.line(name).as_str(), invocation.tool()), (line, tool));
        }
    }

    #[test]
    fn an_option_is_found_in_every_spelling() {
        for (line, value) in [
            ("k -n a get", Some("a")),
            ("k -na", Some("a")),
            ("k -n=a --namespace=b", Some("b")),
            ("k --namespace a exec -- sort -n b", Some("a")),
            ("k --namespaces x --no-headers -n", None),
            ("watch -n 2 'k get -n a | sort -n b'", Some("a")),
        ] {
            let invocation = invocation(line);
            let arguments = invocation.arguments_of(|tool| tool == "k").unwrap();
            assert_eq!(option(&arguments, &["-n", "--namespace"]), value, "{line}");
        }
    }
}
