//! The names of the values that templates can show.

use std::str::FromStr;

use super::diagnostic::{Mistake, suggest};

/// A value that takes no argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Battery,
    Cpu,
    Cwd,
    Disk,
    Duration,
    Elapsed,
    ExitStatus,
    GitBranch,
    Host,
    Load,
    Memory,
    Net,
    Program,
    Progress,
    RebootRequired,
    SshClient,
    Title,
    Uptime,
    User,
}

impl Variable {
    pub const ALL: [(&str, Self); 19] = [
        ("battery", Self::Battery),
        ("cpu", Self::Cpu),
        ("cwd", Self::Cwd),
        ("disk", Self::Disk),
        ("duration", Self::Duration),
        ("elapsed", Self::Elapsed),
        ("exit_status", Self::ExitStatus),
        ("git_branch", Self::GitBranch),
        ("host", Self::Host),
        ("load", Self::Load),
        ("memory", Self::Memory),
        ("net", Self::Net),
        ("program", Self::Program),
        ("progress", Self::Progress),
        ("reboot_required", Self::RebootRequired),
        ("ssh_client", Self::SshClient),
        ("title", Self::Title),
        ("uptime", Self::Uptime),
        ("user", Self::User),
    ];
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ValueName {
    Plain(Variable),
    Time(String),
    Env(String),
    Var(String),
    Command(String),
    UserVar(String),
}

type Named = fn(String) -> ValueName;

impl ValueName {
    /// The prefixes of the values that take a name.
    pub const FAMILIES: [(&str, Named); 4] = [
        ("cmd", Self::Command),
        ("env", Self::Env),
        ("uservar", Self::UserVar),
        ("var", Self::Var),
    ];
}

const MAX_NAME: usize = 128;

/// Tells what is wrong with the name of a variable, a command, a line or an overlay.
pub fn check_name(name: &str) -> Result<(), String> {
    let allowed = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.');
    if (1..=MAX_NAME).contains(&name.len()) && name.chars().all(allowed) {
        return Ok(());
    }
    let name: String = name.escape_debug().take(MAX_NAME).collect();
    Err(format!("`{name}` is not a name: use up to {MAX_NAME} letters, digits, `_`, `-` and `.`"))
}

impl FromStr for ValueName {
    type Err = Mistake;

    fn from_str(text: &str) -> Result<Self, Mistake> {
        let (head, rest) = text.split_at(text.find([':', '.']).unwrap_or(text.len()));
        let lower = head.trim().to_lowercase();
        let plain = Variable::ALL.iter().find(|(name, _)| *name == lower);
        let family = Self::FAMILIES.iter().find(|(name, _)| *name == lower);
        let fail = |message: String| Err(Mistake::new(message).about(text));
        match (lower.as_str(), plain, family) {
            ("time", ..) if rest.is_empty() => Ok(Self::Time("%H:%M".into())),
            ("time", ..) if rest.starts_with(':') => {
                let sample = jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
                match jiff::fmt::strtime::format(&rest[1..], &sample) {
                    Ok(_) => Ok(Self::Time(rest[1..].into())),
                    Err(_) => fail(format!(
                        "bad time format `{}`: use strftime's codes, such as %H:%M",
                        &rest[1..]
                    )),
                }
            }
            ("time", ..) => fail("the time format follows a colon: write `{time:%H:%M}`".into()),
            (_, Some((_, variable)), _) if rest.is_empty() => Ok(Self::Plain(*variable)),
            (_, Some((name, _)), _) => {
                fail(format!("`{name}` takes no argument: write `{{{name}}}`"))
            }
            (_, _, Some((prefix, make))) => match rest.strip_prefix('.').map(str::trim) {
                Some(name) => check_name(name).map(|()| make(name.into())).or_else(fail),
                None => fail(format!("`{prefix}` needs a name: write `{{{prefix}.NAME}}`")),
            },
            _ => {
                let names = Variable::ALL.iter().map(|(name, _)| *name);
                let names =
                    names.chain(Self::FAMILIES.iter().map(|(name, _)| *name)).chain(["time"]);
                let hint = suggest(&lower, names)
                    .unwrap_or("ripbar-values(7) lists the values; `{{` is a literal brace".into());
                Err(Mistake::new(format!("unknown value `{head}`")).about(head).hint(hint))
            }
        }
    }
}

/// Every word that the manual of values must have.
#[cfg(test)]
pub fn value_vocabulary() -> Vec<String> {
    let plain = Variable::ALL.iter().map(|value| value.0);
    let families = ValueName::FAMILIES.iter().map(|family| family.0);
    let keys = super::command::COMMAND_KEYS.iter().copied();
    plain.chain(families).chain(["time"]).chain(keys).map(String::from).collect()
}
