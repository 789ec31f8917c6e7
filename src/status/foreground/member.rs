//! One process of the foreground, or one of the shells above it.

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use super::invocation::Invocation;
use crate::os::account;
use crate::os::process::{Process, split_variable, variable_in};
use crate::shell::{Group, Secrets, ShellId};
use crate::status::hooks::{self, Report, Variables};

/// Gives what a shell's hooks have said, or none if it has no hooks.
pub type AskHooks<'a> = &'a mut dyn FnMut(&Member) -> Option<Report>;

pub struct Member {
    process: Process,
    name: String,
    invocation: Invocation,
    /// The members that it descends from.
    above: Vec<Process>,
    /// None for another user's process.
    environment: Option<Vec<OsString>>,
    report: Option<Report>,
    /// Whether it is a shell that ran just before its report was read, which may be out of date.
    was_awake: bool,
}

fn own_environment() -> Vec<OsString> {
    std::env::vars_os().map(|(name, value)| [name, value].join("=".as_ref())).collect()
}

impl Member {
    pub fn read(process: Process, hooks: AskHooks) -> Option<Self> {
        let words = process.words()?.iter().map(|word| word.to_string_lossy().into()).collect();
        let invocation = Invocation::new(words)?;
        // macOS hides the environment of the shells that it ships, whose hooks must count all the
        // same.
        let is_own_shell = || {
            invocation.is_prompting_shell() && process.user().map(u32::from) == Some(account::uid())
        };
        let environment =
            process.intact_environment().or_else(|| is_own_shell().then(own_environment));
        let (name, above) = (process.name()?, Vec::new());
        let (report, was_awake) = (None, false);
        let mut member = Self { process, name, invocation, above, environment, report, was_awake };
        if member.environment.is_some() && member.is_shell() {
            member.was_awake = !process.is_asleep();
            member.report = hooks(&member);
        }
        Some(member)
    }

    pub fn process(&self) -> Process {
        self.process
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn invocation(&self) -> &Invocation {
        &self.invocation
    }

    pub fn group(&self) -> Option<Group> {
        self.process.group().map(|group| Group::new(group.as_raw()))
    }

    pub fn id(&self) -> ShellId {
        let mut hasher = DefaultHasher::new();
        (&self.invocation, &self.environment).hash(&mut hasher);
        ShellId::new(self.process.id(), hasher.finish())
    }

    /// Whether it is a shell at which a person types.
    pub fn is_shell(&self) -> bool {
        self.invocation.is_prompting_shell() && self.process.has_terminal_input()
    }

    pub fn set_above(&mut self, above: Vec<Process>) {
        self.above = above;
    }

    pub fn descends_from(&self, other: &Self) -> bool {
        self.above.contains(&other.process)
    }

    /// Whether the shell started it, and not another member.
    pub fn is_stage(&self) -> bool {
        self.above.is_empty()
    }

    pub fn directory(&self) -> Option<PathBuf> {
        self.process.directory()
    }

    pub fn hooks_directory(&self) -> Option<PathBuf> {
        hooks::directory_for(self.environment.as_ref().filter(|_| self.process.is_peer())?)
    }

    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    pub fn was_awake(&self) -> bool {
        self.was_awake
    }

    /// Call this for a shell in its line editor: hooks that say that a line still runs may be gone.
    pub fn doubt_if_running(&mut self) {
        self.report.iter_mut().filter(|it| it.is_running()).for_each(Report::forget_variables);
    }

    pub fn has_readable_variables(&self) -> bool {
        self.environment.is_some()
    }

    /// The variables that it was started with, if a program of ripbar's may be given them.
    pub fn first_variables(&self) -> Option<Variables> {
        let environment = self.environment.as_ref().filter(|_| self.process.is_peer())?;
        let pairs = environment.iter().filter_map(|pair| split_variable(pair));
        Some(pairs.map(|(name, value)| (name.into(), Some(value.into()))).collect())
    }

    /// Whether `variable` can be trusted. A shell with hooks may have changed an unreported one.
    pub fn knows(&self, name: &str) -> bool {
        self.report.as_ref().is_none_or(|report| report.variable(name).is_some())
    }

    /// A variable as the hooks have reported it, or else as the process was started with it.
    pub fn variable(&self, name: &str) -> Option<&OsStr> {
        let told = self.report.as_ref().and_then(|report| report.variable(name));
        told.unwrap_or_else(|| variable_in(self.environment.as_ref()?, name))
    }

    pub fn learn_secrets(&self, secrets: &mut Secrets) {
        for (name, value) in self.environment.iter().flatten().filter_map(|it| split_variable(it)) {
            secrets.learn(&name.to_string_lossy(), &value.to_string_lossy());
        }
    }
}
