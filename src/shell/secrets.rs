//! Takes the secrets out of a command line before it is shown.
//!
//! A secret is known by what stands before it or around it, or as the value of a variable whose
//! name says that it is one. A word that only names a variable, such as `$TOKEN`, is no secret.

use std::ops::Range;

use super::words::{self, Kind, Token};

const MASK: &str = "***";
/// A shorter value is too likely to stand in a line by chance, so only a whole word is masked.
const MIN_EMBEDDED: usize = 4;
const MAX_VALUES: usize = 256;
/// How often a quoted word is taken for a line, as in `ssh host "sh -c '...'"`.
const MAX_DEPTH: usize = 4;

/// A name says that it holds a secret if one of its words ends in one of these...
const ENDINGS: [&str; 11] = [
    "accesskey",
    "apikey",
    "credential",
    "credentials",
    "passphrase",
    "passwd",
    "password",
    "privatekey",
    "secret",
    "secretkey",
    "token",
];
/// ...or is one of these...
const WORDS: [&str; 10] =
    ["auth", "authorization", "bearer", "cookie", "jwt", "key", "pass", "pat", "pw", "pwd"];
/// ...unless its last word says that it holds something else.
const HARMLESS_LAST: [&str; 22] = [
    "command", "dir", "endpoint", "env", "file", "format", "helper", "id", "length", "method",
    "mode", "name", "path", "prompt", "provider", "sock", "socket", "stdin", "ttl", "type", "uri",
    "url",
];

/// The headers with a secret whose names have no hyphen.
const HEADERS: [&str; 4] = ["apikey", "authorization", "cookie", "token"];

/// How a program's option that does not say so by its name takes a secret.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    /// The secret is in the option's own word only: `mysql -p db` asks for the password.
    Attached,
    Value,
    /// The part of `USER:PASSWORD` after the colon.
    AfterColon,
}

/// Each row is programs, a word that must come before the option or none, options, and how they
/// take their value.
#[rustfmt::skip]
const OPTIONS: [(&[&str], &str, &[&str], Takes); 11] = [
    (&["mariadb", "mariadb-admin", "mariadb-dump", "mycli", "mysql", "mysqladmin", "mysqlcheck", "mysqldump", "mysqlimport", "mysqlshow"], "", &["-p"], Takes::Attached),
    (&["7z", "7za", "rar", "unrar"], "", &["-p"], Takes::Attached),
    (&["cqlsh", "mongo", "mongodump", "mongoexport", "mongoimport", "mongorestore", "mongosh", "twine"], "", &["-p"], Takes::Value),
    (&["az", "docker", "helm", "oc", "podman", "skopeo"], "login", &["-p"], Takes::Value),
    (&["sshpass"], "", &["-p"], Takes::Value),
    (&["redis-cli", "valkey-cli"], "", &["-a"], Takes::Value),
    (&["ldapadd", "ldapdelete", "ldapmodify", "ldapsearch"], "", &["-w"], Takes::Value),
    (&["ipmitool", "mosquitto_pub", "mosquitto_sub", "sqlcmd", "unzip", "zip"], "", &["-P"], Takes::Value),
    (&["openssl"], "", &["-k", "-passin", "-passout"], Takes::Value),
    (&["ssh-keygen"], "", &["-N", "-P"], Takes::Value),
    (&["curl"], "", &["-u", "-U", "--user", "--proxy-user"], Takes::AfterColon),
];

/// Whether the name of a variable, an option, a field or a header says that it holds a secret.
fn is_secret_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let parts: Vec<&str> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let says_so = |part: &&str| WORDS.contains(part) || ENDINGS.iter().any(|it| part.ends_with(it));
    match parts[..] {
        // The shell's own directory, and the column of `sort --key`.
        [] | ["pwd" | "key"] | ["no" | "ask", ..] => false,
        [.., last] => !HARMLESS_LAST.contains(&last) && parts.iter().any(says_so),
    }
}

/// The values that are known to be secret.
#[derive(Clone, Debug, Default)]
pub struct Secrets(Vec<String>);

impl Secrets {
    /// Notes a variable's value if its name says that it is a secret.
    pub fn learn(&mut self, name: &str, value: &str) {
        let is_switch = matches!(value, "" | "0" | "1" | "true" | "false" | "yes" | "no");
        if is_secret_name(name) && !is_switch && !self.0.iter().any(|known| known == value) {
            self.0.drain(..self.0.len().saturating_sub(MAX_VALUES - 1));
            self.0.push(value.into());
        }
    }

    /// Notes the secrets that a line assigns. The shell need not export them to pass them on.
    pub fn learn_from(&mut self, line: &str) {
        let tokens: Vec<Token> = words::split(line).collect();
        for command in tokens.split(|token| token.kind() != Kind::Word) {
            let named = (0..command.len()).filter_map(|at| named_value(command, at));
            let assigned = command.iter().filter_map(|word| Some((word.assigned_name()?, word)));
            for (name, word) in named.chain(assigned).filter(|(_, word)| !word.text().contains('$'))
            {
                let value = word.unquoted();
                self.learn(name, value.strip_prefix(&format!("{name}=")).unwrap_or(&value));
            }
        }
    }

    /// The line with `***` in the place of each secret.
    pub fn mask(&self, line: &str) -> String {
        let mut found = Vec::new();
        find_in_line(line, 0, 0, &mut found);
        for value in &self.0 {
            let places = line.match_indices(value.as_str()).map(|(at, _)| at..at + value.len());
            let stands_alone = |place: &Range<usize>| {
                !line[..place.start].ends_with(char::is_alphanumeric)
                    && !line[place.end..].starts_with(char::is_alphanumeric)
            };
            found.extend(places.filter(|it| value.len() >= MIN_EMBEDDED || stands_alone(it)));
        }
        found.sort_by_key(|place| place.start);
        let (mut masked, mut done) = (String::new(), 0);
        for place in found {
            if place.start >= done {
                masked += &line[done..place.start];
                masked += MASK;
            }
            done = done.max(place.end);
        }
        masked + &line[done..]
    }
}

/// The name and the value in fish's `set -x NAME VALUE`, csh's `setenv NAME VALUE` and Nushell's
/// `$env.NAME = VALUE` and `let NAME = VALUE`, if the value is the word at `at`.
fn named_value<'a, 't>(command: &'t [Token<'a>], at: usize) -> Option<(&'a str, &'t Token<'a>)> {
    let name = match &command[..at] {
        [.., name, sign] if sign.text() == "=" => name,
        [before @ .., name] if before.iter().any(|it| matches!(it.text(), "set" | "setenv")) => {
            name
        }
        _ => return None,
    };
    (!name.text().starts_with('-')).then(|| (name.text(), &command[at]))
}

/// Whether a value only says where its text is to come from.
fn is_reference(value: &str) -> bool {
    let bare = value.trim_matches('"');
    let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
    bare.is_empty()
        || bare.strip_prefix('$').is_some_and(|rest| is_name(rest.trim_matches(['{', '}'])))
}

fn add(text: &str, place: Range<usize>, offset: usize, found: &mut Vec<Range<usize>>) {
    if !is_reference(&text[place.clone()]) {
        found.push(offset + place.start..offset + place.end);
    }
}

/// Adds the places of the secrets in a line that starts `offset` bytes into the whole.
fn find_in_line(line: &str, offset: usize, depth: usize, found: &mut Vec<Range<usize>>) {
    find_in_urls(line, offset, found);
    let tokens: Vec<Token> = words::split(line).collect();
    for command in tokens.split(|token| token.kind() != Kind::Word) {
        // Only a command's first words can name its program, or be `set`.
        let head = &command[..command.len().min(16)];
        let rows: Vec<_> =
            OPTIONS.iter().filter_map(|row| Some((applies_from(row, head)?, row))).collect();
        for (at, word) in command.iter().enumerate() {
            let options = rows.iter().filter(|(from, _)| *from < at);
            let by_program = options.flat_map(|(_, (_, _, names, takes))| {
                names.iter().filter_map(|name| option_value(command, at, name, *takes))
            });
            let before = at.checked_sub(1).map(|before| command[before].text()).unwrap_or_default();
            let follows_option = before.starts_with('-')
                && before.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
                && !word.text().starts_with("--")
                && is_secret_name(before);
            let is_named = (at < head.len()).then(|| named_value(head, at)).flatten();
            let whole = (follows_option || is_named.is_some_and(|(name, _)| is_secret_name(name)))
                .then(|| word.range());
            by_program.chain(whole).for_each(|place| add(line, place, offset, found));
            find_in_word(word, offset, depth, found);
        }
    }
}

/// The place of the word from which a row of `OPTIONS` holds, if it does.
fn applies_from(row: &(&[&str], &str, &[&str], Takes), command: &[Token]) -> Option<usize> {
    let (programs, verb, ..) = row;
    let is_program =
        |word: &Token| word.text().rsplit('/').next().is_some_and(|it| programs.contains(&it));
    let program = command.iter().position(is_program)?;
    (verb.is_empty() || command.iter().any(|word| word.text() == *verb)).then_some(program)
}

/// The place of the secret, if the word at `at` is this option.
fn option_value(command: &[Token], at: usize, name: &str, takes: Takes) -> Option<Range<usize>> {
    let word = &command[at];
    // The last of several one-letter options takes the value, as in `curl -su`.
    let is_cluster = name.len() == 2
        && takes == Takes::AfterColon
        && word.text().strip_prefix('-').is_some_and(|letters| {
            letters.ends_with(&name[1..]) && letters.chars().all(|c| c.is_ascii_alphabetic())
        });
    let (value, start) = match if is_cluster { "" } else { word.text().strip_prefix(name)? } {
        "" if takes == Takes::Attached => return None,
        "" => command.get(at + 1).map(|next| (next.text(), next.range().start))?,
        rest if name.len() == 2 || rest.starts_with('=') => (rest, word.range().end - rest.len()),
        _ => return None,
    };
    let skipped = if takes == Takes::AfterColon { value.find(':')? + 1 } else { 0 };
    let quote = usize::from(skipped > 0 && value.len() > skipped && value.ends_with(['\'', '"']));
    Some(start + skipped..start + value.len() - quote)
}

/// Finds `NAME=VALUE`, `Name: value` and `"name": "value"` anywhere in a word, and what a quoted
/// line holds.
fn find_in_word(word: &Token, offset: usize, depth: usize, found: &mut Vec<Range<usize>>) {
    let (text, offset) = (word.text(), offset + word.range().start);
    let is_quoted = text.len() > 2 && text.starts_with(['\'', '"']) && text.ends_with(&text[..1]);
    let end = text.len() - usize::from(is_quoted);
    let mut done = 0;
    for (at, sign) in text[..end].match_indices(['=', ':']) {
        if at < done {
            continue;
        }
        let before = text[done..at].trim_end_matches(['"', '\'', '\\']);
        let is_name_char = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
        let name = &before[before.trim_end_matches(is_name_char).len()..];
        let is_field = before.len() < at - done;
        let lead = &before[..before.len() - name.len()];
        let is_first = done == 0 && lead.chars().all(|c| "'\"".contains(c));
        done = at + 1;
        // A colon is common in other things, such as `host:port` and `arn:aws:iam`.
        let is_header = name.contains('-') || HEADERS.contains(&&*name.to_ascii_lowercase());
        let is_key = name.eq_ignore_ascii_case("key") && lead.ends_with(['?', '&']);
        if !(is_secret_name(name) || is_key) || (sign == ":" && !is_field && !is_header) {
            continue;
        }
        let mut value = text[done..end].trim_start_matches(' ');
        if is_field {
            value = value.trim_start_matches(['\\', '"', '\'']);
        } else if sign == ":"
            && let Some((scheme, rest)) = value.split_once(' ')
            && name.to_ascii_lowercase().ends_with("authorization")
            && scheme.chars().all(|c| c.is_ascii_alphabetic())
        {
            value = rest;
        }
        let len = match () {
            _ if is_field => value.find(['"', '\\', '\'']),
            _ if sign == ":" => lead
                .chars()
                .last()
                .filter(|c| "'\"".contains(*c))
                .and_then(|quote| value.find(quote)),
            // An assignment or an option takes its whole word, and a field of a query only its part.
            _ if is_first && !is_quoted => None,
            _ if value.starts_with(['"', '\'']) => value[1..].find(&value[..1]).map(|len| len + 2),
            _ if is_first && is_quoted && !value.contains('&') => None,
            _ => value.find(['&', ' ', ';', '"', '\'']),
        };
        let start = end - value.len();
        done = start + len.unwrap_or(value.len());
        add(text, start..done, offset, found);
    }
    if is_quoted && depth < MAX_DEPTH && text.contains(' ') {
        find_in_line(&text[1..end], offset + 1, depth + 1, found);
    }
}

/// Finds the password in `scheme://user:password@host` (RFC 3986, 3.2.1). Over HTTP a user with no
/// password is a token as often as not.
fn find_in_urls(line: &str, offset: usize, found: &mut Vec<Range<usize>>) {
    let mut done = 0;
    for (at, separator) in line.match_indices("://") {
        let start = at + separator.len();
        if start < done {
            continue;
        }
        let rest = &line[start..];
        let authority = &rest[..rest.find([' ', '\t', '\n', '/']).unwrap_or(rest.len())];
        done = start + authority.len();
        let Some((user_info, _)) = authority.rsplit_once('@') else { continue };
        let is_web = line[..at].ends_with("http") || line[..at].ends_with("https");
        let secret = match user_info.find(':') {
            Some(colon) => colon + 1,
            None if is_web && user_info.len() >= 20 => 0,
            None => continue,
        };
        add(line, start + secret..start + user_info.len(), offset, found);
    }
}

#[cfg(test)]
mod tests;
