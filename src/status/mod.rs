//! The values that templates show. Only those in use are computed.
//!
//! Whatever could hang, such as a file system or a command, runs on a thread of its own and
//! reports back, so the event loop never waits for a value.

mod chart;
mod clock;
mod command;
mod format;
mod git;
mod place;
mod reftable;
mod session;
mod system;
mod value;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Instant;

use jiff::Timestamp;

pub use clock::system_zone;
pub use command::Launch;
pub use value::{Span, Value};

use crate::config::{Chart, Command, ValueName, Variable};
use crate::os::mailbox::Mailbox;
use crate::os::mount::Mount;
use crate::os::process::Foreground;
use crate::os::waker::Waker;
use crate::output::Report;
use chart::Percentage;
use clock::Clock;
use command::Commands;
use place::Place;
use session::Reported;
use system::System;

/// What `--set` and `ctl set` have set.
pub type Vars = BTreeMap<String, String>;

/// What a thread has found out.
enum Update {
    System(Variable, String),
    Visited { directory: PathBuf, mount: Option<Mount>, branch: String },
    Command(command::Update),
}

pub struct Status {
    used: BTreeSet<ValueName>,
    mailbox: Mailbox<Update>,
    fixed: BTreeMap<Variable, String>,
    clock: Clock,
    place: Place,
    reported: Reported,
    system: System,
    commands: Commands,
    /// The width that commands are told of.
    pub columns: u16,
    /// Variables that every command gets beside the values.
    pub extra_env: Vec<(OsString, OsString)>,
}

impl Status {
    pub fn new(waker: Waker, now: Instant) -> Self {
        Self {
            used: BTreeSet::new(),
            mailbox: Mailbox::new(waker),
            fixed: BTreeMap::new(),
            clock: Clock::new(now),
            place: Place::default(),
            reported: Reported::default(),
            system: System::default(),
            commands: Commands::default(),
            columns: 80,
            extra_env: Vec::new(),
        }
    }

    /// Sets what is in use: these values, and those whose variables the commands behind them or
    /// these other `scripts` mention.
    pub fn configure(
        &mut self,
        mut used: BTreeSet<ValueName>,
        commands: &[Command],
        scripts: &[&str],
        now: Instant,
    ) {
        let commands: Vec<&Command> = commands
            .iter()
            .filter(|command| used.contains(&ValueName::Command(command.name.clone())))
            .collect();
        let scripts =
            scripts.iter().copied().chain(commands.iter().map(|command| command.run.as_str()));
        for (name, variable) in Variable::all() {
            if scripts.clone().any(|script| script.contains(&env_name(name))) {
                used.insert(ValueName::Plain(variable));
            }
        }
        let is_used = |variable| used.contains(&ValueName::Plain(variable));
        for variable in [Variable::User, Variable::Host, Variable::SshClient]
            .into_iter()
            .filter(|&v| is_used(v))
        {
            self.fixed.entry(variable).or_insert_with(|| session::identity(variable));
        }
        self.clock.configure(&used, now);
        self.place.wants_branch = is_used(Variable::GitBranch);
        self.system.configure(is_used, now);
        self.commands.configure(&commands, now);
        self.used = used;
    }

    pub fn value(&self, name: &ValueName, vars: &Vars) -> Value {
        let text = match name {
            ValueName::Command(name) => return self.commands.value(name),
            ValueName::Plain(variable) => self.plain(*variable),
            ValueName::Time(format) => self.clock.time(format),
            ValueName::Env(name) => {
                std::env::var_os(name).unwrap_or_default().to_string_lossy().into()
            }
            ValueName::Shell(_) | ValueName::Disk(_) => String::new(),
            ValueName::Chart(source, chart) => {
                let percentage = Percentage::find(&self.value(source, vars).plain());
                match *chart {
                    Chart::Meter(width) => {
                        percentage.map(|found| found.meter(width).concat()).unwrap_or_default()
                    }
                    Chart::Graph(width) => {
                        let mut history = chart::History::default();
                        history.follow(percentage, false, width);
                        history.graph(width)
                    }
                }
            }
            ValueName::Var(name) => vars.get(name).cloned().unwrap_or_default(),
            ValueName::UserVar(name) => {
                self.reported.user_vars.get(name).cloned().unwrap_or_default()
            }
        };
        Value::text(&text)
    }

    fn plain(&self, variable: Variable) -> String {
        match variable {
            Variable::User | Variable::Host | Variable::SshClient => {
                self.fixed.get(&variable).cloned().unwrap_or_default()
            }
            Variable::Elapsed => self.clock.elapsed(),
            Variable::Cwd => self.place.shown_directory(),
            Variable::Program => self.place.programs().first().cloned().unwrap_or_default(),
            Variable::GitBranch => self.place.branch().into(),
            Variable::Title | Variable::ExitStatus | Variable::Duration | Variable::Progress => {
                self.reported.text(variable)
            }
            _ => self.system.text(variable).into(),
        }
    }

    /// The names of the processes in the foreground, the leader first.
    pub fn programs(&self) -> &[String] {
        self.place.programs()
    }

    /// The foreground's directory, unless the child has told the terminal where it is.
    pub fn unreported_directory(&self) -> Option<&Path> {
        self.place.directory().filter(|_| !self.place.is_reported())
    }

    /// Takes something that the child said, and tells whether a value in use may have changed.
    pub fn observe(&mut self, report: Report, now: Instant) -> bool {
        if let Report::Directory { host, path } = report {
            self.place.report_directory(host, path);
            return false;
        }
        self.reported.observe(report, now).iter().any(|name| self.used.contains(name))
    }

    /// Takes a fresh look at the foreground, and tells whether anything changed.
    pub fn set_foreground(&mut self, foreground: Foreground, now: Instant) -> bool {
        let has_changed = self.place.update(foreground, now, self.mailbox.sender());
        // This follows all activity, which is the first sign that the machine has woken.
        self.clock.tick(Instant::now(), Timestamp::now()) || has_changed
    }

    /// Starts whatever is due, takes what has finished, and tells whether a value changed.
    pub fn tick(&mut self, now: Instant, vars: &Vars) -> bool {
        let mut changed = self.clock.tick(Instant::now(), Timestamp::now());
        changed |= self.place.tick(now);
        while let Some(update) = self.mailbox.take() {
            changed |= match update {
                Update::System(variable, text) => self.system.set(variable, text),
                Update::Visited { directory, mount, branch } => {
                    if self.place.directory() == Some(&directory) {
                        self.commands.follow(mount, now);
                    }
                    self.place.set_branch(&directory, branch, self.mailbox.sender())
                }
                Update::Command(update) => self.commands.update(update),
            };
        }
        self.system.start_due(now, self.mailbox.sender());
        if self.commands.deadline().is_some_and(|due| due <= now) {
            self.commands.start_due(now, &self.launch(vars), self.mailbox.sender());
        }
        changed
    }

    pub fn deadline(&self) -> Option<Instant> {
        [
            self.clock.deadline(),
            self.place.deadline(),
            self.system.deadline(),
            self.commands.deadline(),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    /// Whether every value in use has been computed at least once.
    pub fn is_complete(&self) -> bool {
        self.place.is_complete() && self.system.is_complete() && self.commands.is_complete()
    }

    /// Starts a command in the background. If it fails, `take_failures` tells.
    pub fn run(&mut self, script: &str, vars: &Vars) {
        self.commands.run_action(script, self.launch(vars), self.mailbox.sender());
    }

    pub fn take_failures(&mut self) -> Vec<String> {
        std::mem::take(&mut self.commands.failures)
    }

    /// Where and with what environment a command starts. This is the only way that a value
    /// reaches a command.
    pub fn launch(&self, vars: &Vars) -> Launch {
        let mut env = self.extra_env.clone();
        let mut set = |name: &str, text: &str| {
            env.push((env_name(name).into(), text.replace('\0', "").into()))
        };
        for (name, variable) in Variable::all().filter(|(_, variable)| *variable != Variable::Cwd) {
            set(name, &Value::text(&self.plain(variable)).plain());
        }
        vars.iter().for_each(|(name, text)| set(&format!("var.{name}"), text));
        for (name, text) in &self.reported.user_vars {
            set(&format!("uservar.{name}"), &Value::text(text).plain());
        }
        self.commands
            .names()
            .for_each(|name| set(&format!("cmd.{name}"), &self.commands.value(name).plain()));
        let directory = self.place.directory().map(PathBuf::from);
        env.push((env_name("cwd").into(), directory.clone().unwrap_or_default().into()));
        Launch { directory, env, columns: self.columns }
    }
}

/// The environment variable that carries a value: `var.my-job` is `RIPBAR_VAR_MY_JOB`.
fn env_name(value: &str) -> String {
    let upper =
        value.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' });
    "RIPBAR_".chars().chain(upper).collect()
}
