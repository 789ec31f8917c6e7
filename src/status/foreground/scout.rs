//! Turns a survey of the foreground into signs. It asks tmux and reads other processes' memory,
//! either of which can stall, so it runs on a thread.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Instant;

use super::job::{Activity, Job, Member};
use crate::os::process::{Foreground, Process};
use crate::os::watch::Stamp;
use crate::shell::{Group, Idle, Seat, Secrets, ShellId, Sign, Typed};
use crate::status::hooks::{self, Report};
use crate::status::multiplexer::Pane;

/// Whether the hooks' reports are read, and what the lack of one means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reports {
    Unwanted,
    /// A shell that has never reported has no hooks, and has the variables that it began with.
    Wanted,
    /// The shell has had no prompt since they were asked for, so it may have hooks all the same.
    WantedLate,
}

/// What one survey of the session's terminal starts from.
pub struct Survey {
    pub(super) foreground: Foreground,
    /// The shell whose marks say that it is running a line.
    pub(super) busy_shell: Option<Group>,
    pub(super) reports: Reports,
    pub(super) time: Instant,
}

/// What has the keys at the end of their way.
#[derive(Default)]
pub struct Sight {
    pub(super) signs: Vec<(Sign, Instant)>,
    /// None in a pane that is hidden.
    pub(super) job: Option<Job>,
    /// The names of the processes in the pane, if the keys go to one.
    pub(super) pane_programs: Option<Vec<String>>,
    /// The hooks' directories of the shells on the way.
    pub(super) directories: BTreeSet<PathBuf>,
}

/// A shell that has had a report.
struct Reporter {
    id: ShellId,
    stamp: Option<Stamp>,
}

/// What one survey leaves for the next.
#[derive(Default)]
pub struct Scout {
    reporters: BTreeMap<Process, Reporter>,
    /// The secrets that lines have assigned. The shell may expand them without exporting them.
    assigned: Secrets,
}

impl Scout {
    /// Follows a survey through the shells and panes. None if the foreground has just ended.
    pub fn sight(&mut self, survey: &Survey) -> Option<Sight> {
        let (mut sight, mut seats, mut hook_signs) = (Sight::default(), Vec::new(), Vec::new());
        let mut job = Some(self.read(&survey.foreground, Process::own(), survey, &mut sight)?);
        let mut panes = Pane::all_behind(&survey.foreground).into_iter();
        let (mut command, mut directory) = (None, None);
        while let Some(current) = &job {
            let mut secrets = self.assigned.clone();
            current.learn_secrets(&mut secrets);
            for shell in current.shells() {
                seats.extend(shell.group().map(|group| Seat::Shell { id: shell.id(), group }));
                let signs = shell.report().map(|it| it.signs(&secrets, shell.directory()));
                let signs = signs.into_iter().flatten();
                hook_signs.extend(signs.map(|(hook, time)| (Sign::Hook(shell.id(), hook), time)));
            }
            command = Some(match current.activity() {
                Activity::Idle(idle) => Sign::Idle(idle),
                Activity::Command(line) => Sign::Job {
                    group: current.group(),
                    command: secrets.mask(&line),
                    is_far: current.ssh_target().is_some(),
                },
            });
            match panes.next() {
                None => break,
                Some(Pane::Hidden) => {
                    seats.push(Seat::Pane(None));
                    (job, directory) = (None, Some(None));
                }
                Some(Pane::Shown { first, foreground }) => {
                    seats.push(Seat::Pane(Some(first.id())));
                    sight.pane_programs = Some(foreground.programs.clone());
                    job = Some(self.read(&foreground, first.parent()?, survey, &mut sight)?);
                    directory =
                        Some(foreground.directory.or_else(|| job.as_ref()?.shell_directory()));
                }
            }
        }
        let suspended = job.as_ref().map(Job::suspended).unwrap_or_default();
        let now = |sign| (sign, survey.time);
        sight.signs.extend([Sign::Seats(seats), Sign::Suspended(suspended)].map(now));
        sight.signs.extend(hook_signs);
        sight.signs.extend(command.into_iter().chain(directory.map(Sign::Directory)).map(now));
        Some(Sight { job, ..sight })
    }

    /// Reads a job, whose shells are all descendants of `host`.
    fn read(
        &mut self,
        foreground: &Foreground,
        host: Process,
        survey: &Survey,
        sight: &mut Sight,
    ) -> Option<Job> {
        // In a pane, what a shell was started with may be weeks old.
        let is_doubted = host != Process::own() || survey.reports == Reports::WantedLate;
        let mut job = Job::read(foreground, host, survey.busy_shell, &mut |shell| {
            let directory = shell.hooks_directory().filter(|_| survey.reports != Reports::Unwanted);
            let report = directory.as_ref().and_then(|directory| self.report(shell, directory));
            sight.directories.extend(directory);
            let has_reported =
                self.reporters.get(&shell.process()).is_some_and(|it| it.id == shell.id());
            report.or_else(|| (is_doubted || has_reported).then(Report::default))
        })?;
        if job.activity() == Activity::Idle(Idle::Editing) {
            job.doubt_running_shell();
        }
        Some(job)
    }

    fn report(&mut self, shell: &Member, directory: &std::path::Path) -> Option<Report> {
        let (process, stamp) =
            (shell.process(), Stamp::of(&directory.join(shell.process().to_string())));
        match self.reporters.get(&process) {
            // `exec` has put a shell with no hooks in the place of the one that wrote this.
            Some(known) if known.stamp == stamp && known.id != shell.id() => {
                hooks::forget(directory, process);
                return None;
            }
            Some(known) if known.stamp == stamp => {}
            _ if stamp.is_none() => return None,
            _ => {
                hooks::forget_ended(directory);
                self.reporters.retain(|shell, _| shell.exists());
                self.reporters.insert(process, Reporter { id: shell.id(), stamp });
            }
        }
        let report = Report::read(directory, process, shell.name())?;
        if let Typed::Told(line) | Typed::Recalled(line) = report.typed() {
            self.assigned.learn_from(&line);
        }
        Some(report)
    }
}
