//! How each value is computed. Its name and its help are in `config/value/table.rs`.
//!
//! The kind of a value's recipe decides all else: on which thread it is read, how often, and what
//! the shell's hooks are asked for.

use super::clock::Clock;
use super::foreground::{Cadence, Interest, JobValue, Tracker, locator};
use super::system::{self, Lane, Reader, percent};
use super::{format, git, place};
use crate::config::{ValueName, Variable};
use crate::os::{account, machine, metrics};
use crate::output::Progress;

/// Where a value comes from, with the function that gives its text. None shows as nothing.
pub enum Recipe {
    /// Read once, on the event loop, when the value first comes into use.
    Fixed(fn() -> String),
    Clock(fn(&Clock) -> String),
    /// Known from the signs of the shell, which must be followed at least this closely.
    Shell(Interest, fn(&Tracker) -> Option<String>),
    /// As `Shell`, for the running line, which can change with no input or output.
    Live(Cadence, fn(&Tracker) -> Option<String>),
    /// Read from the foreground's processes on a thread, after each survey.
    Job(JobValue),
    /// Read on this lane's thread, at its ticks.
    Machine(Lane, system::Read),
    /// Read from git's files on a thread, after each survey.
    Repository(git::Read),
    /// Taken from a run of `git status`, after each prompt.
    Count(fn(git::Counts) -> usize),
}

impl Recipe {
    /// None for the families and charts, which `Status::value` computes from their argument.
    pub fn of(name: &ValueName) -> Option<Self> {
        match name {
            ValueName::Plain(variable) => Some(Self::of_variable(*variable)),
            ValueName::Disk(path) => Some(Self::Machine(Lane::Disk(path.clone()), Reader::disk)),
            ValueName::Shell(name) => Some(Self::Job(JobValue::Variable(name.clone()))),
            _ => None,
        }
    }

    fn of_variable(variable: Variable) -> Self {
        use Interest::{Lines, Place};
        use JobValue::Derived;
        use Lane::{Quick, Slow};
        use Recipe::{Count, Fixed, Job, Live, Machine, Repository, Shell};
        use Variable::*;
        match variable {
            // The session
            Elapsed => Self::Clock(Clock::elapsed),
            Host => Fixed(account::host_name),
            SshClient => Fixed(ssh_client),
            User => Fixed(account::user_name),

            // The shell
            Command => Live(Cadence::Polled, |it| it.shells().command().map(String::from)),
            Cwd => Shell(Place, |it| place::shown(it.shells())),
            Duration => Shell(Lines, |it| it.shells().duration().map(format::duration)),
            ExitStatus => Shell(Lines, |it| Some(it.shells().exit_status()?.to_string())),
            Program => Shell(Place, |it| it.programs().first().cloned()),
            Progress => Shell(Interest::None, progress),
            Running => Live(Cadence::Seconds, |it| {
                Some(format::seconds(it.shells().running_since()?.elapsed()))
            }),
            Title => Shell(Interest::None, |it| Some(it.title().into())),
            Typed => Live(Cadence::Polled, |it| it.shells().typed().map(String::from)),

            // The foreground job
            AwsProfile => Job(Derived(&locator::AWS_VARIABLES, |job, _| locator::aws_profile(job))),
            KubeContext => Job(Derived(&["KUBECONFIG"], locator::kube_context)),
            KubeNamespace => Job(Derived(&["KUBECONFIG"], locator::kube_namespace)),
            Root => Job(Derived(&[], |job, _| job.is_root().then(|| "root".into()))),
            SshTarget => Job(Derived(&[], |job, _| job.ssh_target())),
            Venv => Job(Derived(&locator::VENV_VARIABLES, |job, _| locator::venv(job))),

            // Git
            GitAhead => Count(|counts| counts.ahead),
            GitBehind => Count(|counts| counts.behind),
            GitBranch => Repository(git::branch),
            GitChanges => Count(|counts| counts.changes),
            GitState => Repository(git::operation),

            // The machine
            Battery => Machine(Slow, |_| {
                let charge = machine::battery()?;
                Some(format!("{}%{}", charge.percent, if charge.is_charging { "+" } else { "" }))
            }),
            Cpu => Machine(Quick, Reader::cpu),
            Cpus => Machine(Slow, |_| {
                Some(((metrics::processors()? * 100.0).round() / 100.0).to_string())
            }),
            Disk => Machine(Lane::Disk("/".into()), Reader::disk),
            Ip => Machine(Slow, |_| Some(machine::address()?.to_string())),
            Load => Machine(Quick, |_| Some(format!("{:.2}", metrics::load()?))),
            Memory => Machine(Quick, |_| metrics::memory().map(percent)),
            Net => Machine(Quick, Reader::net),
            Os => Machine(Slow, |_| machine::system_name()),
            Raid => Machine(Slow, |_| machine::raid()),
            RebootRequired => {
                Machine(Slow, |_| machine::reboot_required().then(|| "reboot required".into()))
            }
            Swap => Machine(Quick, |_| metrics::swap().map(percent)),
            Temperature => Machine(Quick, |_| Some(format!("{:.0}", machine::temperature()?))),
            Updates => Machine(Lane::Updates, Reader::updates),
            Uptime => Machine(Slow, |_| metrics::uptime().map(format::minutes)),
            Users => Machine(Slow, |_| Some(machine::login_count()?.to_string())),
        }
    }

    /// Every value that is read from git's files. One search for the repository serves them all.
    pub fn of_repository() -> Vec<(ValueName, git::Read)> {
        let read = |(_, variable)| match Self::of_variable(variable) {
            Self::Repository(read) => Some((ValueName::Plain(variable), read)),
            _ => None,
        };
        Variable::all().filter_map(read).collect()
    }
}

/// A value that never changes, such as `user`, read without a `Status`. Any other is empty.
pub fn identity(variable: Variable) -> String {
    if let Recipe::Fixed(read) = Recipe::of_variable(variable) { read() } else { String::new() }
}

/// The client's address is the first word of `SSH_CONNECTION` (ssh(1), ENVIRONMENT).
fn ssh_client() -> String {
    let connection = ["SSH_CONNECTION", "SSH_CLIENT"].iter().find_map(|it| std::env::var(it).ok());
    connection.unwrap_or_default().split(' ').next().unwrap_or_default().into()
}

fn progress(tracker: &Tracker) -> Option<String> {
    match tracker.shells().progress()? {
        Progress::Percent(percent) => Some(format!("{percent}%")),
        Progress::Failed => Some("failed".into()),
        Progress::Busy => Some("busy".into()),
        Progress::None => None,
    }
}
