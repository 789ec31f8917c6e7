//! The environment variables in which values reach commands.

use std::ffi::OsString;
use std::path::PathBuf;

use super::{Launch, Status, Value, Vars};
use crate::config::{ValueName, Variable};

const PREFIX: &str = "RIPBAR_";

/// The variable that carries a value: `var.my-job` is `RIPBAR_VAR_MY_JOB`.
fn env_name(value: &str) -> String {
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

impl Status {
    /// Where and with what environment a command starts. This is the only way that a value
    /// reaches a command.
    pub fn launch(&self, vars: &Vars) -> Launch {
        let mut env = self.extra_env.clone();
        let mut set = |name: &str, text: &str| {
            env.push((env_name(name).into(), text.replace('\0', "").into()))
        };
        for (name, variable) in Variable::all().filter(|(_, variable)| *variable != Variable::Cwd) {
            set(name, &self.value(&ValueName::Plain(variable), vars).plain());
        }
        for name in &self.used {
            if let ValueName::Shell(variable) = name {
                set(&format!("shell.{variable}"), &self.tracker.text(name).unwrap_or_default());
            }
        }
        vars.iter().for_each(|(name, text)| set(&format!("var.{name}"), text));
        for (name, text) in self.tracker.shells().variables() {
            set(&format!("uservar.{name}"), &Value::text(text).plain());
        }
        self.commands
            .names()
            .for_each(|name| set(&format!("cmd.{name}"), &self.commands.value(name).plain()));
        let directory = self.tracker.shells().directory().map(PathBuf::from);
        env.push((env_name("cwd").into(), directory.clone().unwrap_or_default().into()));
        Launch { directory, env, columns: self.columns, shell: Some(self.foreground().clone()) }
    }
}

impl Launch {
    /// Gives the command this value as empty, whatever its text is.
    pub fn withhold(&mut self, value: &str) {
        self.env.push((env_name(value).into(), OsString::new()));
    }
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
