//! The environment variables in which values reach commands.

use crate::config::{ValueName, Variable};

const PREFIX: &str = "RIPBAR_";

/// The variable that carries a value: `var.my-job` is `RIPBAR_VAR_MY_JOB`.
pub fn env_name(value: &str) -> String {
    let upper =
        value.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' });
    PREFIX.chars().chain(upper).collect()
}

/// The values whose variables a script names.
pub fn mentioned(script: &str) -> impl Iterator<Item = ValueName> {
    let words = script.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(PREFIX)).filter_map(|word| {
        match word[PREFIX.len()..].strip_prefix("SHELL_") {
            Some(name) => ValueName::is_shell_name(name).then(|| ValueName::Shell(name.into())),
            None => Variable::all()
                .find(|(name, _)| env_name(name) == word)
                .map(|(_, variable)| ValueName::Plain(variable)),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_name_is_a_mention() {
        let script =
            "echo ${RIPBAR_CPUS}$RIPBAR_SHELL_A_B $RIPBAR_OS_X $MY_RIPBAR_IP $RIPBAR_SHELL_";
        let names = [ValueName::Plain(Variable::Cpus), ValueName::Shell("A_B".into())];
        assert_eq!(mentioned(script).collect::<Vec<_>>(), names);
    }
}
