//! The processes of the foreground, and the shells that have started them.

use std::ffi::OsString;
use std::path::PathBuf;

use super::member::AskHooks;
pub use super::member::Member;
use super::ssh;
use crate::os::account;
use crate::os::process::{Foreground, Process, is_relay};
use crate::os::terminal::Reading;
use crate::shell::{Group, Idle, Secrets};
use crate::status::hooks::Report;

/// No more of a job's processes are read.
const MAX_MEMBERS: usize = 64;
const MAX_RELAYS: usize = 8;
/// bash runs these for its prompt before its hook can tell that the line has ended.
const PROMPT_TOOLS: [&str; 7] =
    ["atuin", "direnv", "mise", "oh-my-posh", "powerline-go", "starship", "zoxide"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Activity {
    /// The job's command line, with its secrets still in it.
    Command(String),
    Idle(Idle),
}

/// One process group, each member after those that it descends from.
#[derive(Default)]
struct Members(Vec<Member>);

impl Members {
    fn read(foreground: &Foreground, busy_shell: Option<Group>, hooks: AskHooks) -> Self {
        let processes = &foreground.members;
        // A subshell shows its shell's command line and first environment, which say nothing.
        let programs = processes.iter().filter(|process| !process.is_fork()).take(MAX_MEMBERS);
        let mut members: Vec<Member> = programs.filter_map(|&it| Member::read(it, hooks)).collect();
        // `$(...)` stays in the shell's group. So does what a prompt runs, which is not the user's.
        if let [first, second, ..] = &members[..]
            && first.is_shell()
        {
            let is_busy =
                first.group() == busy_shell || first.report().is_some_and(Report::is_running);
            match is_busy && !PROMPT_TOOLS.contains(&second.invocation().tool()) {
                true => drop(members.remove(0)),
                false => members.truncate(1),
            }
        }
        let known: Vec<Process> = members.iter().map(Member::process).collect();
        let place = |mut member: Member| {
            let ancestors = member.process().ancestors().take_while(|it| processes.contains(it));
            let mut above: Vec<Process> = ancestors.collect();
            // A member sorts by its place in the pipeline, also from within a subshell.
            let outermost = above.last().copied().unwrap_or(member.process());
            above.retain(|ancestor| known.contains(ancestor));
            member.set_above(above);
            (processes.iter().position(|&process| process == outermost), member)
        };
        let mut placed: Vec<_> = members.into_iter().map(place).collect();
        placed.sort_by_key(|(position, _)| *position);
        Self(placed.into_iter().map(|(_, member)| member).collect())
    }

    fn programs(&self) -> impl Iterator<Item = &Member> + Clone {
        self.0.iter().filter(|member| !is_relay(member.name()))
    }
}

#[derive(Default)]
pub struct Job {
    group: Option<Group>,
    /// The terminal's foreground, and then each group that a relay such as sudo stands for.
    groups: Vec<Members>,
    /// The shells that it descends from, the outermost first.
    ancestors: Vec<Member>,
    /// How its terminal gives out keys.
    reading: Option<Reading>,
    /// Whether the first process sleeps. A shell must, both before and after its report was read.
    is_asleep: bool,
}

impl Job {
    /// Reads the foreground's job, or none if it has ended. Its shells are looked for below `host`.
    /// `busy_shell` has marked the start of a line.
    pub fn read(
        foreground: &Foreground,
        host: Process,
        busy_shell: Option<Group>,
        hooks: AskHooks,
    ) -> Option<Self> {
        let relayed = std::iter::successors(Some(foreground.clone()), Foreground::relayed);
        let groups: Vec<Members> = relayed
            .take(MAX_RELAYS)
            .map(|group| Members::read(&group, busy_shell, hooks))
            .collect();
        let first = groups.first()?.0.first().map(Member::process);
        let first = first.or_else(|| foreground.members.iter().copied().find(|it| it.is_fork()))?;
        let lineage: Vec<Process> = first.ancestors().take_while(|&it| it != host).collect();
        // A process that has ended meanwhile has no parent, and so would seem to have no shell.
        first.parent()?;
        let ancestors = lineage.into_iter().rev().filter(|ancestor| !ancestor.is_fork());
        let ancestors = ancestors.filter_map(|it| Member::read(it, hooks)).filter(Member::is_shell);
        let group = foreground.group.map(|group| Group::new(group.as_raw()));
        let mut job = Self { group, groups, ancestors: ancestors.collect(), ..Self::default() };
        let terminals = job.shells().map(Member::process).last().into_iter().chain([first]);
        job.reading =
            terminals.filter_map(|process| process.file(0)).find_map(|it| Reading::of(&it));
        job.is_asleep = first.is_asleep() && !job.prompting_shell().is_some_and(Member::was_awake);
        Some(job)
    }

    pub fn group(&self) -> Option<Group> {
        self.group
    }

    /// The job's processes, the outermost first.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.groups.iter().flat_map(|group| &group.0)
    }

    fn prompting_shell(&self) -> Option<&Member> {
        self.members().next().filter(|member| member.is_shell())
    }

    /// The shells that the keys pass through, the outermost first.
    pub fn shells(&self) -> impl Iterator<Item = &Member> {
        self.ancestors.iter().chain(self.prompting_shell())
    }

    /// The nearest shell above the job whose variables can be read.
    fn shell(&self) -> Option<&Member> {
        self.ancestors.iter().rfind(|shell| shell.has_readable_variables())
    }

    pub fn shell_directory(&self) -> Option<PathBuf> {
        self.ancestors.iter().rev().find_map(Member::directory)
    }

    /// The jobs that the innermost shell has stopped.
    pub fn suspended(&self) -> Vec<Group> {
        let children = self.shells().last().map(|shell| shell.process().children());
        let stopped = children.into_iter().flatten().filter(|child| child.is_stopped());
        stopped.filter_map(|child| Some(Group::new(child.group()?.as_raw()))).collect()
    }

    pub fn activity(&self) -> Activity {
        let stages =
            self.groups.iter().take(1).flat_map(|group| &group.0).filter(|it| it.is_stage());
        let lines: Vec<String> = stages.map(|it| it.invocation().line(it.name())).collect();
        Activity::Idle(match self.prompting_shell() {
            None if !lines.is_empty() => return Activity::Command(lines.join(" | ")),
            Some(_) if self.is_asleep && self.reading == Some(Reading::Keys) => Idle::Editing,
            Some(_) if self.is_asleep => Idle::Waiting,
            _ => Idle::Working,
        })
    }

    pub fn ssh_target(&self) -> Option<String> {
        self.members().find_map(|member| ssh::target(member.invocation()))
    }

    pub fn asks_for_password(&self) -> bool {
        self.reading == Some(Reading::SecretLines)
    }

    pub fn doubt_running_shell(&mut self) {
        let first = self.groups.iter_mut().flat_map(|group| &mut group.0).next();
        first.into_iter().for_each(Member::doubt_if_running);
    }

    pub fn learn_secrets(&self, secrets: &mut Secrets) {
        self.members().for_each(|member| member.learn_secrets(secrets));
    }

    /// Whether another program could take over, or a report come, without a byte of input or
    /// output. zsh reports its variables after it has shown its prompt.
    pub fn may_change_silently(&self) -> bool {
        let starts_others = |it: &Member| it.invocation().is_script() || is_relay(it.name());
        match self.prompting_shell() {
            Some(_) => !self.is_asleep,
            None => !self.ancestors.is_empty() || self.members().any(starts_others),
        }
    }

    /// Whether the job runs as root. sudo itself always does, so it does not count.
    pub fn is_root(&self) -> bool {
        let is_root = |member: &Member| member.process().user().is_some_and(|user| user.is_root());
        let innermost = self.groups.iter().rev().find(|group| group.programs().next().is_some());
        match innermost {
            Some(group) => group.programs().any(is_root),
            None => self.shell().map_or(account::uid() == 0, is_root),
        }
    }

    /// The programs of the innermost group whose variables can be read.
    fn readable(&self) -> Vec<&Member> {
        let groups = self.groups.iter().rev().map(|group| {
            group.programs().filter(|member| member.has_readable_variables()).collect::<Vec<_>>()
        });
        groups.into_iter().find(|members| !members.is_empty()).unwrap_or_default()
    }

    /// Whether `variable_of` can be trusted for this name.
    pub fn knows(&self, name: &str) -> bool {
        match self.readable()[..] {
            [] => self.shell().is_none_or(|shell| shell.knows(name)),
            ref members => members.iter().all(|member| member.knows(name)),
        }
    }

    /// A variable as the innermost shell has it, whatever the running command was given.
    pub fn shell_variable(&self, name: &str) -> Option<OsString> {
        variable_or_own(self.shells().filter(|shell| shell.has_readable_variables()).last(), name)
    }

    /// A variable as one member has it, or as the job does where that cannot be read.
    pub fn variable_of(&self, member: Option<&Member>, name: &str) -> Option<String> {
        let value = match member.filter(|member| member.has_readable_variables()) {
            Some(member) => member.variable(name).map(Into::into),
            None => self.variable(name),
        };
        value.filter(|value| !value.is_empty()).map(|value| value.to_string_lossy().into())
    }

    /// The job's variable. What a script gives the program that it runs overrules its own. Among a
    /// pipeline's stages, the one that was given something other than the shell's counts.
    fn variable(&self, name: &str) -> Option<OsString> {
        let usual = variable_or_own(self.shell(), name);
        let members = self.readable();
        if members.is_empty() {
            return usual;
        }
        let values: Vec<_> = members.into_iter().map(|it| (it, it.variable(name))).collect();
        let is_overruled = |member: &Member| {
            values.iter().any(|(other, value)| value.is_some() && other.descends_from(member))
        };
        let mut last_words = values.iter().filter(|(member, _)| !is_overruled(member));
        let given =
            last_words.clone().find(|(_, value)| value.is_some() && *value != usual.as_deref());
        let taken_away = || last_words.find(|(member, value)| value.is_none() && member.is_stage());
        match given.or_else(taken_away) {
            Some((_, value)) => value.map(Into::into),
            None => usual.filter(|_| values.iter().any(|(_, value)| value.is_some())),
        }
    }
}

/// A shell's variable, or ripbar's own where there is no shell.
fn variable_or_own(shell: Option<&Member>, name: &str) -> Option<OsString> {
    shell.map_or_else(|| std::env::var_os(name), |shell| shell.variable(name).map(Into::into))
}
