//! The bar of this terminal, which shows each look while it is being chosen.

use std::path::Path;

use crate::config::{Preset, Theme};
use crate::control::{Connection, SOCKET_VARIABLE, Verb};

/// Made-up values for a preset that would show little in a home directory with nothing running.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Samples {
    #[default]
    None,
    Project,
    Production,
    Staging,
}

impl Samples {
    /// The samples that show what a preset is for.
    pub fn telling(preset: Preset) -> Self {
        match preset {
            Preset::Developer => Self::Project,
            Preset::Cloud => Self::Production,
            Preset::Default | Preset::Minimal | Preset::Commander | Preset::Server => Self::None,
        }
    }

    /// The samples to judge a theme by, which a line that is all red would hide.
    pub fn calm(preset: Preset) -> Self {
        match Self::telling(preset) {
            Self::Production => Self::Staging,
            samples => samples,
        }
    }

    /// Keeps the user from taking the samples for facts.
    fn remark(self) -> Option<String> {
        let subject = match self {
            Self::None => return None,
            Self::Project => "a project whose tests are running",
            Self::Production => "a cluster in production",
            Self::Staging => "a cluster for staging",
        };
        Some(format!("The bar shows sample values: {subject}."))
    }

    fn values(self) -> Vec<(&'static str, &'static str)> {
        let cloud = |cluster, account| {
            let idle = [("cwd", "~/infra"), ("typed", ""), ("exit_status", ""), ("ssh_target", "")];
            let place = [("kube_context", cluster), ("kube_namespace", "shop")];
            idle.into_iter().chain(place).chain([("aws_profile", account)]).collect()
        };
        match self {
            Self::None => Vec::new(),
            Self::Project => vec![
                ("cwd", "~/src/shop"),
                ("git_branch", "checkout"),
                ("git_state", ""),
                ("git_changes", "3"),
                ("git_ahead", "2"),
                ("git_behind", "1"),
                ("venv", "shop"),
                ("typed", "make test"),
                ("running", "12s"),
            ],
            Self::Production => cloud("eu-prod-1", "prod"),
            Self::Staging => cloud("eu-staging", "dev"),
        }
    }
}

/// The session goes back to its own config when this is dropped, or setup is killed.
pub struct Preview(Connection);

impl Preview {
    pub fn open() -> Result<Self, String> {
        let socket = std::env::var_os(SOCKET_VARIABLE).ok_or("the session has no socket".into());
        socket.and_then(|socket| Connection::open(socket.as_ref())).map(Self).map_err(excuse)
    }

    /// Shows the bar that the file would give with this text. Returns a remark on the samples.
    pub fn show(
        &mut self,
        path: &Path,
        text: &str,
        theme: Option<Theme>,
        samples: Samples,
    ) -> Result<Option<String>, String> {
        let values = samples.values().into_iter().map(|(name, it)| (name.into(), it.into()));
        let (config, text) = (name(path)?, text.into());
        self.send(&Verb::Preview { config, text, theme, values: values.collect() })?;
        Ok(samples.remark())
    }

    /// Ends the preview in favour of the file, whatever the session was started with. The file is
    /// read first, so that the old look does not show in between.
    pub fn give_way(mut self, path: &Path) -> Result<(), String> {
        self.send(&Verb::Follow { config: name(path)? })
    }

    fn send(&mut self, verb: &Verb) -> Result<(), String> {
        match self.0.send(verb).map_err(excuse)?.error {
            Some(why) if why.contains("unknown variant") => {
                Err(excuse("an earlier release of ripbar runs it; open a new terminal"))
            }
            error => error.map(excuse).map_or(Ok(()), Err),
        }
    }
}

fn name(path: &Path) -> Result<String, String> {
    path.to_str().map(String::from).ok_or_else(|| excuse("the config's path is not UTF-8"))
}

fn excuse(why: impl std::fmt::Display) -> String {
    format!("The bar cannot follow: {why}.")
}
