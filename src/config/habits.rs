//! Finds the markup of tmux, strftime, shells and Starship in a template, where it is only text.

use super::ValueName;
use super::diagnostic::Mistake;

/// How many warnings one template can get. More would say nothing new.
const MAX_FOUND: usize = 8;
/// How far a variable's `}` is sought. Without a limit, many `${` would take quadratic time.
const MAX_VARIABLE_BYTES: usize = 128;
const TIME_CODES: &str = "aAbBcdDeFhHIjklmMpPrRSTuVwxXyYzZ";
const AS_COMMAND: &str = "put it in a [command.NAME], and write `{cmd.NAME}`";

/// Short codes, the tool that has each, and ripbar's spelling. See FORMATS in tmux(1) and PROMPTING
/// in bash(1).
const CODES: [(&str, &str, &str); 26] = [
    ("#H", "tmux", "{host}"),
    ("#h", "tmux", "{host}"),
    ("#T", "tmux", "{title}"),
    ("#W", "tmux", "{program}"),
    ("#S", "tmux", "{var.NAME}"),
    ("#I", "tmux", "{var.NAME}"),
    ("#P", "tmux", "{var.NAME}"),
    ("#D", "tmux", "{var.NAME}"),
    ("#F", "tmux", "{var.NAME}"),
    (r"\u", "bash", "{user}"),
    (r"\h", "bash", "{host}"),
    (r"\H", "bash", "{host}"),
    (r"\w", "bash", "{cwd}"),
    (r"\W", "bash", "{cwd}"),
    (r"\t", "bash", "{time:%H:%M:%S}"),
    (r"\T", "bash", "{time:%I:%M:%S}"),
    (r"\A", "bash", "{time:%H:%M}"),
    (r"\d", "bash", "{time:%a %b %d}"),
    ("$?", "the shell", "{exit_status}"),
    ("%n@%m", "zsh", "{user}@{host}"),
    ("%n@%M", "zsh", "{user}@{host}"),
    ("%n", "zsh", "{user}"),
    ("%~", "zsh", "{cwd}"),
    ("%1~", "zsh", "{cwd}"),
    ("%?", "zsh", "{exit_status}"),
    ("%*", "zsh", "{time:%H:%M:%S}"),
];

/// The variables of shells, Starship and tmux that have another name here.
const NAMES: [(&str, &str); 19] = [
    ("aws", "aws_profile"),
    ("cmd_duration", "duration"),
    ("conda", "venv"),
    ("directory", "cwd"),
    ("git_status", "git_changes"),
    ("host_short", "host"),
    ("hostname", "host"),
    ("kubernetes", "kube_context"),
    ("localip", "ip"),
    ("logname", "user"),
    ("memory_usage", "memory"),
    ("pane_current_command", "program"),
    ("pane_current_path", "cwd"),
    ("pane_title", "title"),
    ("pwd", "cwd"),
    ("python", "venv"),
    ("status", "exit_status"),
    ("username", "user"),
    ("window_name", "program"),
];

/// A piece of another tool's markup.
struct Habit<'a> {
    text: &'a str,
    tool: &'static str,
    way_out: String,
}

impl<'a> Habit<'a> {
    fn spelled(text: &'a str, tool: &'static str, spelling: &str) -> Self {
        Self { text, tool, way_out: format!("write `{spelling}`") }
    }
}

/// A warning for each habit in the source of a template.
pub fn find(source: &str) -> Vec<Mistake> {
    let (mut found, mut at) = (Vec::new(), 0);
    while at < source.len() && found.len() < MAX_FOUND {
        let (before, rest) = source.split_at(at);
        let Some(Habit { text, tool, way_out }) = habit(before, rest) else {
            at += own_length(rest);
            continue;
        };
        let why = format!("`{text}` is markup of {tool}, and not of ripbar");
        found.push(Mistake::new(why).about_after(text, before).hint(way_out));
        at += text.len();
    }
    found
}

/// The length of ripbar's own markup at the start, or else of one character.
fn own_length(rest: &str) -> usize {
    let through = |end| rest.find(end).map_or(rest.len(), |at| at + 1);
    match rest.as_bytes() {
        [b'#', b'#', ..] | [b'{', b'{', ..] | [b'%', b'%', ..] => 2,
        [b'#', b'[', ..] => through(']'),
        [b'{', ..] => through('}'),
        _ => rest.ceil_char_boundary(1),
    }
}

fn habit<'a>(before: &str, rest: &'a str) -> Option<Habit<'a>> {
    let through = |end| &rest[..rest.find(end).map_or(rest.len(), |at| at + 1)];
    let is_code = |code: &str| {
        rest.strip_prefix(code).is_some_and(|after| !after.starts_with(char::is_alphanumeric))
    };
    // A `%` after a number is a percent sign, as in `50%` and `{cmd.load}%`.
    let follows_number = before.ends_with(|c: char| c.is_ascii_digit() || c == '}');
    if rest.starts_with('%') && follows_number {
        return None;
    }
    if let Some((code, tool, spelling)) = CODES.iter().find(|code| is_code(code.0)) {
        return Some(Habit::spelled(code, tool, spelling));
    }
    match rest.as_bytes() {
        [b'#', b'(', ..] => {
            Some(Habit { text: through(')'), tool: "tmux", way_out: AS_COMMAND.into() })
        }
        [b'$', b'(', ..] => {
            Some(Habit { text: through(')'), tool: "the shell", way_out: AS_COMMAND.into() })
        }
        [b'#', b'{', b'?', ..] => {
            Some(Habit { text: "#{?", tool: "tmux", way_out: "give a segment a `when`".into() })
        }
        [b'#' | b'$', b'{', ..] => {
            let near = &rest[..rest.floor_char_boundary(MAX_VARIABLE_BYTES)];
            variable(&near[..near.find('}').map_or(near.len(), |at| at + 1)])
        }
        [b'$', ..] => {
            let end = rest[1..].find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            variable(&rest[..end.map_or(rest.len(), |end| end + 1)])
        }
        [b'%', ..] => {
            let format = time_format(rest)?;
            Some(Habit::spelled(format, "strftime", &format!("{{time:{format}}}")))
        }
        _ => None,
    }
}

/// `#{name}`, `${name}` or `$name`. Only a name that one of those tools could have is a habit, so
/// `#{var.ticket}` and `${cmd.price}` are not.
fn variable(text: &str) -> Option<Habit<'_>> {
    let name = text[1..].trim_matches(['{', '}']);
    if name.is_empty() || !ValueName::is_shell_name(name) {
        return None;
    }
    let (lower, is_upper) = (name.to_lowercase(), name == name.to_uppercase());
    let renamed = NAMES.iter().find(|(theirs, _)| *theirs == lower).map(|(_, ours)| *ours);
    let spelling = match renamed {
        Some(ours) => ours.into(),
        None if lower.parse::<ValueName>().is_ok() => lower,
        None if is_upper && name.len() > 1 => format!("shell.{name}"),
        None => return None,
    };
    let tool = match text.starts_with('#') {
        true => "tmux",
        false if is_upper => "the shell",
        false => "Starship",
    };
    Some(Habit::spelled(text, tool, &format!("{{{spelling}}}")))
}

/// A run of strftime's codes, with the punctuation between them.
fn time_format(text: &str) -> Option<&str> {
    let (mut end, mut rest) = (None, text);
    while let Some(code) = rest.strip_prefix("%-").or(rest.strip_prefix('%'))
        && let Some(after) = code.strip_prefix(|c| TIME_CODES.contains(c))
        && !after.starts_with(char::is_alphanumeric)
    {
        end = Some(text.len() - after.len());
        rest = after.trim_start_matches([':', '/', '-', '.', ',', ' ']);
    }
    end.map(|end| &text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_habit_is_given_ripbars_spelling() {
        for (source, way_out) in [
            ("on #H.", "`{host}`"),
            ("#{host}", "`{host}`"),
            ("#{pane_current_path}", "`{cwd}`"),
            ("#{?a,b,c}", "`when`"),
            ("#(date +%H)", "`{cmd.NAME}`"),
            ("$(whoami)", "`{cmd.NAME}`"),
            (" %H:%M | up", "`{time:%H:%M}`"),
            ("%a, %-d %b", "`{time:%a, %-d %b}`"),
            ("${USER}", "`{user}`"),
            ("$PWD>", "`{cwd}`"),
            ("$AWS_REGION", "`{shell.AWS_REGION}`"),
            ("$directory", "`{cwd}`"),
            ("$git_branch", "`{git_branch}`"),
            (r"[\w]", "`{cwd}`"),
            ("%n@%m", "`{user}@{host}`"),
        ] {
            let found = find(source);
            assert!(found.len() == 1 && found[0].to_string().ends_with(way_out), "{found:?}");
        }
    }

    #[test]
    fn ordinary_text_is_no_habit() {
        for source in [
            "{time:%H:%M} #[fg=#F00000] ##H ##{host} %%H",
            "#1 #Hash C# 漢 # $ % $5 US$ ${{",
            "PR #{var.number} costs ${cmd.price}",
            r"50%d {cmd.a}%H caf%C3%A9 100% C:\users %done",
        ] {
            assert_eq!(find(source), [], "{source}");
        }
    }
}
