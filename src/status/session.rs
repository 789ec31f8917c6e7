//! Who and where the session is, and what its shell is doing, as text.

use std::path::Path;

use super::{format, place};
use crate::config::Variable;
use crate::os::account;
use crate::output::Progress;
use crate::shell::Shells;

pub fn identity(variable: Variable) -> String {
    match variable {
        Variable::User => account::user_name(),
        Variable::Host => account::host_name(),
        _ => {
            let connection = ["SSH_CONNECTION", "SSH_CLIENT"]
                .into_iter()
                .find_map(|name| std::env::var(name).ok());
            connection.unwrap_or_default().split(' ').next().unwrap_or_default().into()
        }
    }
}

pub fn of_shell(variable: Variable, shells: &Shells) -> String {
    let text = match variable {
        Variable::Command => shells.command().map(String::from),
        Variable::Typed => shells.typed().map(String::from),
        Variable::Running => shells.running_since().map(|since| format::seconds(since.elapsed())),
        Variable::ExitStatus => shells.exit_status().map(|status| status.to_string()),
        Variable::Duration => shells.duration().map(format::duration),
        Variable::Cwd => {
            let actual = || shells.directory().map(|path: &Path| (None, path));
            shells.claimed_directory().or_else(actual).map(|(host, path)| place::shown(host, path))
        }
        _ => match shells.progress() {
            Some(Progress::Percent(percent)) => Some(format!("{percent}%")),
            Some(Progress::Failed) => Some("failed".into()),
            Some(Progress::Busy) => Some("busy".into()),
            Some(Progress::None) | None => None,
        },
    };
    text.unwrap_or_default()
}
