//! The directory and the exported variables that a pop-up or a command takes from the shell.
//!
//! They are read when it starts, on its own thread, so the session never holds a copy. They come
//! from the hooks' files and from processes, never from what a program has printed.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use super::job::{Job, Member};
use crate::os::process::{Foreground, Process};
use crate::shell::{self, Typed};
use crate::status::hooks::{self, Report, Variables};
use crate::status::multiplexer::Pane;

/// Gives `command` the variables of the shell that has the keys of a terminal with this foreground,
/// and returns the directory to start in. What cannot be read stays ripbar's own.
pub fn inherit(foreground: &Foreground, command: &mut Command) -> Option<PathBuf> {
    let (foreground, host) = match Pane::all_behind(foreground).pop() {
        Some(Pane::Shown { first, foreground }) => (foreground, first.parent().unwrap_or(first)),
        _ => (foreground.clone(), Process::own()),
    };
    let mut report = |it: &Member| Report::read(&it.hooks_directory()?, it.process(), it.name());
    let job = Job::read(&foreground, host, None, &mut report);
    let directory = foreground.members.iter().find_map(|member| member.directory());
    if let Some(variables) = job.as_ref().and_then(variables) {
        let pairs = variables.into_iter().filter_map(|(name, value)| Some((name, value?)));
        command.env_clear().envs(pairs.filter(|(name, _)| !name.is_empty()));
    }
    directory
}

fn variables(job: &Job) -> Option<Variables> {
    let shell = job.shells().filter(|shell| shell.first_variables().is_some()).last()?;
    let all = shell.report().and(shell.hooks_directory());
    let all = all.and_then(|directory| hooks::all_variables(&directory, shell.process()));
    let is_whole = all.is_some();
    let mut at_prompt = all.or(shell.first_variables())?;
    let named = shell.report().into_iter().flat_map(Report::variables);
    at_prompt.extend(named.map(|(name, value)| (name.clone(), value.clone())));
    let line = match shell.report().filter(|report| report.is_running()).map(Report::typed) {
        Some(Typed::Told(line) | Typed::Recalled(line)) => line,
        _ => String::new(),
    };
    // The shell tells nothing while a line runs. What `export A=1; make` has changed so far shows
    // only in what it gave to make, beside what `B=2 make` would give to make alone.
    let stage =
        job.members().find(|member| member.is_stage() && member.process() != shell.process());
    let given =
        stage.and_then(Member::first_variables).filter(|it| it.contains_key(OsStr::new("PATH")));
    let Some(mut given) = given.filter(|_| !is_whole || shell::is_list(&line)) else {
        return Some(at_prompt);
    };
    for name in shell::prefix_assignments(&line) {
        given.insert(name.into(), at_prompt.remove(OsStr::new(name)).flatten());
    }
    Some(given)
}
