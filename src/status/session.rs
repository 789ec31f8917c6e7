//! Who and where the session is, and what the child has said about itself.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::format;
use crate::config::{ValueName, Variable, check_name};
use crate::os::account;
use crate::output::{Progress, Report};

/// The child chooses these names, so their number is bounded.
const MAX_USER_VARS: usize = 128;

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

#[derive(Default)]
pub struct Reported {
    title: String,
    running_since: Option<Instant>,
    exit_status: Option<i32>,
    duration: Option<Duration>,
    progress: Option<Progress>,
    pub user_vars: BTreeMap<String, String>,
}

impl Reported {
    /// Gives the values that the report bears on.
    pub fn observe(&mut self, report: Report, now: Instant) -> Vec<ValueName> {
        let variables: &[Variable] = match report {
            Report::Title(title) => {
                self.title = title;
                &[Variable::Title]
            }
            Report::CommandStarted => {
                self.running_since = Some(now);
                &[]
            }
            Report::CommandFinished(status) => {
                self.exit_status = status.or(self.exit_status);
                self.duration =
                    self.running_since.take().map(|since| now - since).or(self.duration);
                self.progress = None;
                &[Variable::ExitStatus, Variable::Duration, Variable::Progress]
            }
            Report::Progress(progress) => {
                self.progress = Some(progress);
                &[Variable::Progress]
            }
            Report::UserVar { name, value } => {
                let has_room =
                    self.user_vars.len() < MAX_USER_VARS || self.user_vars.contains_key(&name);
                if value.is_empty() {
                    self.user_vars.remove(&name);
                } else if has_room && check_name(&name).is_ok() {
                    self.user_vars.insert(name.clone(), value);
                }
                return vec![ValueName::UserVar(name)];
            }
            Report::Directory { .. } | Report::Prompt { .. } => &[],
        };
        variables.iter().copied().map(ValueName::Plain).collect()
    }

    pub fn text(&self, variable: Variable) -> String {
        match (variable, self.progress) {
            (Variable::Title, _) => self.title.clone(),
            (Variable::ExitStatus, _) => {
                self.exit_status.map(|status| status.to_string()).unwrap_or_default()
            }
            (Variable::Duration, _) => self.duration.map(format::duration).unwrap_or_default(),
            (_, Some(Progress::Percent(percent))) => format!("{percent}%"),
            (_, Some(Progress::Failed)) => "failed".into(),
            (_, Some(Progress::Busy)) => "busy".into(),
            (_, Some(Progress::None) | None) => String::new(),
        }
    }
}
