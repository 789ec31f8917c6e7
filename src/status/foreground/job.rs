//! The processes of the foreground, and the shell that started them.

use std::ffi::OsString;
use std::path::PathBuf;

use nix::unistd::Pid;

use super::hooks::Exports;
use super::invocation::Invocation;
use crate::os::account;
use crate::os::process::{Foreground, Process, is_relay, split_variable};

/// No more of a job's processes are read.
const MAX_MEMBERS: usize = 64;
const MAX_RELAYS: usize = 8;

/// Gives what a shell's hooks have said, from the shell and what it was started with.
pub type AskHooks<'a> = &'a mut dyn FnMut(Process, &[OsString]) -> Exports;

pub struct Member {
    process: Process,
    name: String,
    invocation: Invocation,
    /// The members that it descends from.
    above: Vec<Process>,
    /// Where it stands in its pipeline, also from within a subshell.
    position: Option<usize>,
    /// None for another user's process.
    environment: Option<Vec<OsString>>,
    exports: Exports,
}

impl Member {
    fn read(process: Process, hooks: AskHooks) -> Option<Self> {
        let words = process.words()?.iter().map(|word| word.to_string_lossy().into()).collect();
        let invocation = Invocation::new(words)?;
        // macOS hides it for the shells that it ships, whose hooks must count all the same.
        let is_own_shell = || {
            invocation.is_prompting_shell() && process.user().map(u32::from) == Some(account::uid())
        };
        let environment =
            process.intact_environment().or_else(|| is_own_shell().then(own_environment));
        let exports = match &environment {
            Some(environment) if invocation.is_prompting_shell() => hooks(process, environment),
            _ => Exports::new(),
        };
        let name = process.name()?;
        let (above, position) = (Vec::new(), None);
        Some(Self { process, name, invocation, above, position, environment, exports })
    }

    pub fn invocation(&self) -> &Invocation {
        &self.invocation
    }

    /// Whether the shell started it, and not another member.
    pub fn is_stage(&self) -> bool {
        self.above.is_empty()
    }

    pub fn directory(&self) -> Option<PathBuf> {
        self.process.directory()
    }

    fn variable(&self, name: &str) -> Option<String> {
        self.exports.get(name).cloned().unwrap_or_else(|| {
            let mut pairs = self.environment.iter().flatten().filter_map(|it| split_variable(it));
            pairs.find(|(key, _)| *key == name).map(|(_, value)| value.to_string_lossy().into())
        })
    }
}

fn own_environment() -> Vec<OsString> {
    std::env::vars_os().map(|(name, value)| [name, value].join("=".as_ref())).collect()
}

/// One process group, each member after those that it descends from.
struct Group(Vec<Member>);

impl Group {
    fn read(foreground: &Foreground, busy_shell: Option<Pid>, hooks: AskHooks) -> Self {
        let processes = &foreground.members;
        // A subshell shows its shell's command line and first environment, which say nothing.
        let programs = processes.iter().filter(|process| !process.is_fork()).take(MAX_MEMBERS);
        let mut members: Vec<Member> = programs.filter_map(|&it| Member::read(it, hooks)).collect();
        // `$(...)` stays in the shell's group. So does what a prompt runs, which is not the user's.
        if let [first, _, ..] = &members[..]
            && first.invocation.is_prompting_shell()
            && first.process.has_terminal_input()
        {
            match busy_shell.filter(|&shell| first.process == shell.into()) {
                Some(_) => drop(members.remove(0)),
                None => members.truncate(1),
            }
        }
        let known: Vec<Process> = members.iter().map(|member| member.process).collect();
        for member in &mut members {
            let ancestors = member.process.ancestors().take_while(|it| processes.contains(it));
            member.above = ancestors.collect();
            let outermost = member.above.last().unwrap_or(&member.process);
            member.position = processes.iter().position(|process| process == outermost);
            member.above.retain(|ancestor| known.contains(ancestor));
        }
        members.sort_by_key(|member| member.position);
        Self(members)
    }

    fn programs(&self) -> impl Iterator<Item = &Member> + Clone {
        self.0.iter().filter(|member| !is_relay(&member.name))
    }
}

pub struct Job {
    /// The terminal's foreground, and then each group that a relay such as sudo stands for.
    groups: Vec<Group>,
    shell: Option<Member>,
}

impl Job {
    /// None if there is nothing to go by, as between a fork and its `exec`, or after the end.
    /// `busy_shell` has said that it is running a line.
    pub fn read(foreground: &Foreground, busy_shell: Option<Pid>, hooks: AskHooks) -> Option<Self> {
        let relayed = std::iter::successors(Some(foreground.clone()), Foreground::relayed);
        let groups: Vec<Group> =
            relayed.take(MAX_RELAYS).map(|group| Group::read(&group, busy_shell, hooks)).collect();
        let first = groups.first()?.0.first()?.process;
        let ancestors = first.ancestors().take_while(|&ancestor| ancestor != Process::own());
        let shell = ancestors
            .filter(|ancestor| !ancestor.is_fork())
            .filter_map(|ancestor| Member::read(ancestor, hooks))
            .find(|member| member.invocation.is_prompting_shell() && member.environment.is_some());
        Some(Self { groups, shell })
    }

    /// The outermost first.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.groups.iter().flat_map(|group| &group.0)
    }

    fn prompting_shell(&self) -> Option<&Member> {
        self.members()
            .next()
            .filter(|it| it.invocation.is_prompting_shell() && it.process.has_terminal_input())
    }

    /// Whether a shell has the terminal, and has nothing to do.
    pub fn is_waiting_at_prompt(&self) -> bool {
        self.prompting_shell().is_some_and(|shell| shell.process.is_asleep())
    }

    /// None at a prompt.
    pub fn command_line(&self) -> Option<String> {
        let stages = self.groups.first()?.0.iter().filter(|member| member.is_stage());
        let lines: Vec<String> =
            stages.map(|member| member.invocation.line(&member.name)).collect();
        self.prompting_shell().is_none().then(|| lines.join(" | "))
    }

    /// Whether another program could take over without a byte of input or output.
    pub fn may_change_silently(&self) -> bool {
        let starts_others =
            |member: &Member| member.invocation.is_script() || is_relay(&member.name);
        self.prompting_shell().is_none()
            && (self.shell.is_some() || self.members().any(starts_others))
    }

    /// sudo itself is always root, also while it asks for a password or runs as someone else.
    pub fn is_root(&self) -> bool {
        let is_root = |member: &Member| member.process.user().is_some_and(|user| user.is_root());
        let innermost = self.groups.iter().rev().find(|group| group.programs().next().is_some());
        match innermost {
            Some(group) => group.programs().any(is_root),
            None => self.shell.as_ref().map_or(account::uid() == 0, is_root),
        }
    }

    /// As one member has it, or as the job does where that cannot be read.
    pub fn variable_of(&self, member: Option<&Member>, name: &str) -> Option<String> {
        let value = match member.filter(|member| member.environment.is_some()) {
            Some(member) => member.variable(name),
            None => self.variable(name),
        };
        value.filter(|value| !value.is_empty())
    }

    /// What a script gives the program that it runs overrules the script's own. Among the stages
    /// of a pipeline, the one that was given something other than the shell's counts.
    fn variable(&self, name: &str) -> Option<String> {
        let usual = match &self.shell {
            Some(shell) => shell.variable(name),
            None => std::env::var_os(name).map(|value| value.to_string_lossy().into()),
        };
        let readable = |group: &'_ Group| group.programs().any(|it| it.environment.is_some());
        let Some(group) = self.groups.iter().rev().find(|group| readable(group)) else {
            return usual;
        };
        let members = group.programs().filter(|member| member.environment.is_some());
        let values: Vec<_> = members.map(|member| (member, member.variable(name))).collect();
        let is_overruled = |member: &Member| {
            values
                .iter()
                .any(|(other, value)| value.is_some() && other.above.contains(&member.process))
        };
        let mut last_words = values.iter().filter(|(member, _)| !is_overruled(member));
        let given = last_words.clone().find(|(_, value)| value.is_some() && *value != usual);
        let taken_away = || last_words.find(|(member, value)| value.is_none() && member.is_stage());
        match given.or_else(taken_away) {
            Some((_, value)) => value.clone(),
            None => usual.filter(|_| values.iter().any(|(_, value)| value.is_some())),
        }
    }
}
