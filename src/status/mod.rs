//! The values that templates show. Only those in use are computed.
//!
//! Whatever could hang, such as a file system or a command, runs on a thread of its own and
//! reports back, so the event loop never waits for a value.

mod chart;
mod clock;
mod command;
mod environment;
mod foreground;
mod format;
mod git;
mod listing;
mod place;
mod session;
mod system;
mod tool;
mod value;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use jiff::Timestamp;

pub use clock::system_zone;
pub use command::{Launch, Lines};
pub use foreground::Finished;
pub use format::duration as format_duration;
pub use value::{Span, Value};

use crate::config::{Chart, Command, Trigger, ValueName, Variable};
use crate::os::mailbox::Mailbox;
use crate::os::process::Foreground;
use crate::os::waker::Waker;
use crate::output::Report;
use chart::{Graphs, Percentage};
use clock::Clock;
use command::Commands;
use environment::{env_name, mentioned};
use foreground::Tracker;
use git::{Checkout, Git};
use place::Place;
use session::Reported;
use system::System;

/// A command waits no longer than this for the values of the last look at the foreground.
const SETTLE: Duration = Duration::from_millis(300);

/// What `--set` and `ctl set` have set.
pub type Vars = BTreeMap<String, String>;

/// What a thread has found out.
enum Update {
    System(system::Readings),
    Visited(place::Visit),
    Foreground(Box<foreground::Surveyed>),
    Git(git::Counted),
    Command(command::Update),
}

pub struct Status {
    used: BTreeSet<ValueName>,
    mailbox: Mailbox<Update>,
    fixed: BTreeMap<Variable, String>,
    clock: Clock,
    place: Place,
    tracker: Tracker,
    git: Git,
    reported: Reported,
    system: System,
    commands: Commands,
    graphs: Graphs,
    /// Until when what is due waits for fresh values.
    held: Option<Instant>,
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
            tracker: Tracker::default(),
            git: Git::default(),
            reported: Reported::default(),
            system: System::new(now),
            commands: Commands::default(),
            graphs: Graphs::default(),
            held: None,
            columns: 80,
            extra_env: Vec::new(),
        }
    }

    /// Says where the shells' hooks look for what is wanted of them. It goes before `configure`.
    pub fn set_hooks_directory(&mut self, directory: PathBuf) {
        self.tracker.set_hooks_directory(directory);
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
        used = used.iter().flat_map(ValueName::with_source).cloned().collect();
        let commands: Vec<&Command> = commands
            .iter()
            .filter(|command| used.contains(&ValueName::Command(command.name.clone())))
            .collect();
        let scripts =
            scripts.iter().copied().chain(commands.iter().map(|command| command.run.as_str()));
        used.extend(scripts.flat_map(mentioned));
        let is_used = |variable| used.contains(&ValueName::Plain(variable));
        for variable in [Variable::User, Variable::Host, Variable::SshClient]
            .into_iter()
            .filter(|&v| is_used(v))
        {
            self.fixed.entry(variable).or_insert_with(|| session::identity(variable));
        }
        self.clock.configure(&used, now);
        self.git.configure(is_used);
        self.place.configure(self.git.wants_checkout());
        self.graphs.configure(&used);
        self.system.configure(&used, !self.graphs.is_empty());
        self.commands.configure(&commands, now);
        let wants_prompts = self.git.wants_counts() || self.commands.waits_for(Trigger::Prompt);
        self.tracker.configure(&used, wants_prompts);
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
            ValueName::Shell(_) => self.tracker.text(name),
            ValueName::Disk(_) => self.system.text(name).into(),
            ValueName::Chart(source, Chart::Meter(width)) => {
                let percentage = self.percentage(source, vars);
                return percentage.map(|it| it.meter(*width)).unwrap_or_default();
            }
            ValueName::Chart(source, Chart::Graph(width)) => self.graphs.graph(source, *width),
            ValueName::Var(name) => vars.get(name).cloned().unwrap_or_default(),
            ValueName::UserVar(name) => {
                self.reported.user_vars.get(name).cloned().unwrap_or_default()
            }
        };
        Value::text(&text)
    }

    fn percentage(&self, name: &ValueName, vars: &Vars) -> Option<Percentage> {
        let given =
            if let ValueName::Command(name) = name { self.commands.percentage(name) } else { None };
        given.or_else(|| Percentage::find(&self.value(name, vars).plain()))
    }

    fn plain(&self, variable: Variable) -> String {
        use Variable::*;
        match variable {
            User | Host | SshClient => self.fixed.get(&variable).cloned().unwrap_or_default(),
            Elapsed => self.clock.elapsed(),
            Cwd => self.place.shown_directory(),
            Program => self.place.programs().first().cloned().unwrap_or_default(),
            GitAhead | GitBehind | GitBranch | GitChanges | GitState => {
                if self.place.is_remote() {
                    String::new()
                } else {
                    self.git.text(variable)
                }
            }
            Title | ExitStatus | Duration | Progress => self.reported.text(variable),
            AwsProfile | Command | KubeContext | KubeNamespace | Root | Running | SshTarget
            | Venv => self.tracker.text(&ValueName::Plain(variable)),
            Battery | Cpu | Cpus | Disk | Ip | Load | Memory | Net | Os | Raid | RebootRequired
            | Swap | Temperature | Updates | Uptime | Users => {
                self.system.text(&ValueName::Plain(variable)).into()
            }
        }
    }

    /// The names of the processes in the foreground, the leader first.
    pub fn programs(&self) -> &[String] {
        self.place.programs()
    }

    /// Has commands followed even if no value needs that, for `take_finished`.
    pub fn follow_commands(&mut self, is_wanted: bool) {
        self.tracker.follow_commands(is_wanted);
    }

    /// The line of commands that has ended, which `observe` and `tick` may each find.
    pub fn take_finished(&mut self) -> Option<Finished> {
        self.tracker.take_finished()
    }

    /// The foreground's directory, unless the child has told the terminal where it is.
    pub fn unreported_directory(&self) -> Option<&Path> {
        self.place.directory().filter(|_| !self.place.is_reported())
    }

    /// Takes something that the child said, and tells whether a value in use may have changed.
    pub fn observe(&mut self, report: Report, now: Instant) -> bool {
        self.tracker.observe(&report, now);
        if let Report::Directory { host, path } = report {
            self.place.report_directory(host, path);
            return false;
        }
        self.reported.observe(report, now).iter().any(|name| self.used.contains(name))
    }

    /// Takes what was typed for the child, and tells whether that has moved the deadline.
    pub fn note_typing(&mut self, bytes: &[u8], now: Instant) -> bool {
        if memchr::memchr2(b'\r', b'\n', bytes).is_some() {
            self.tracker.note_enter(now);
        }
        self.system.note_typing(now)
    }

    /// Whether the foreground should be looked at now and then, although all is quiet.
    pub fn needs_watching(&self) -> bool {
        self.tracker.needs_watching()
    }

    /// Takes a fresh look at the foreground, and tells whether anything changed.
    pub fn set_foreground(&mut self, foreground: Foreground, now: Instant) -> bool {
        if foreground.directory.as_deref().is_some_and(|new| Some(new) != self.place.directory()) {
            self.commands.trigger(Trigger::Directory, now);
        }
        let has_changed = self.place.update(foreground, now, self.mailbox.sender());
        self.tracker.look(self.place.foreground(), now, self.mailbox.sender());
        // This follows all activity, which is the first sign that the machine has woken.
        self.clock.tick(Instant::now(), Timestamp::now()) || has_changed
    }

    /// Starts whatever is due, takes what has finished, and tells whether a value changed.
    pub fn tick(&mut self, now: Instant, vars: &Vars) -> bool {
        let mut changed = self.clock.tick(Instant::now(), Timestamp::now());
        if self.place.expire(now) {
            changed |= self.git.follow(Checkout::default());
        }
        while let Some(update) = self.mailbox.take() {
            changed |= self.take(update, now);
        }
        changed |= self.tracker.tick(now);
        self.system.start_due(now, self.mailbox.sender());
        changed |= self.start_commands(now, vars);
        let (mut graphs, is_tick) = (std::mem::take(&mut self.graphs), self.system.take_tick());
        changed |= graphs.follow(is_tick, |source| self.percentage(source, vars));
        self.graphs = graphs;
        changed
    }

    /// Tells whether a value changed.
    fn take(&mut self, update: Update, now: Instant) -> bool {
        match update {
            Update::System(readings) => self.system.take(readings),
            Update::Visited(visit) => {
                let Some(visit) = self.place.take(visit, self.mailbox.sender()) else {
                    return false;
                };
                self.commands.follow(visit.mount, now);
                self.git.follow(visit.checkout)
            }
            Update::Foreground(surveyed) => {
                let news = self.tracker.take(*surveyed, self.mailbox.sender());
                if news.is_prompt {
                    self.git.recount();
                    self.commands.trigger(Trigger::Prompt, now);
                }
                news.has_changed
            }
            Update::Git(counted) => self.git.take(counted, now),
            Update::Command(update) => self.commands.update(update),
        }
    }

    /// One `cd` is a new directory, a new repository and a prompt, each found by its own thread.
    /// Waiting for all of them makes it one run, with the right values.
    fn start_commands(&mut self, now: Instant, vars: &Vars) -> bool {
        let has_command = self.commands.deadline().is_some_and(|due| due <= now);
        let is_unsettled = !self.place.is_complete() || !self.tracker.is_complete();
        let must_wait = (has_command || self.git.is_due()) && is_unsettled;
        self.held = self.held.or(Some(now + SETTLE)).filter(|&until| must_wait && until > now);
        if self.held.is_some() {
            return false;
        }
        if has_command {
            self.commands.start_due(now, &self.launch(vars), self.mailbox.sender());
        }
        self.git.start_due(now, self.mailbox.sender())
    }

    pub fn deadline(&self) -> Option<Instant> {
        [
            self.clock.deadline(),
            self.place.deadline(),
            self.tracker.deadline(),
            self.system.deadline(),
            self.held.or(self.commands.deadline()),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    /// Whether every value in use has been computed at least once.
    pub fn is_complete(&self) -> bool {
        self.place.is_complete()
            && self.tracker.is_complete()
            && self.git.is_complete()
            && self.system.is_complete()
            && self.commands.is_complete()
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
        for name in &self.used {
            if let ValueName::Shell(variable) = name {
                set(&format!("shell.{variable}"), &self.tracker.text(name));
            }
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
