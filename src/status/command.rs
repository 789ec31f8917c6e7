//! Runs `[command.NAME]` entries and `run` actions, each on a thread that reads its output.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::{self, Stdio};
use std::time::{Duration, Instant};

use super::Value;
use crate::config::Command;
use crate::curses::{Attributes, Style};
use crate::os::job::{Job, JobHandle};
use crate::os::mailbox::Sender;
use crate::os::mount::Mount;
use crate::os::{describe, wait_readable};

/// A command that prints more than this in one run is ended.
const MAX_OUTPUT: usize = 64 * 1024;
/// A stream is read no more often than this, which slows one that floods.
const STREAM_PAUSE: Duration = Duration::from_millis(50);
/// How often a command is checked for having ended while something else holds its output open.
const EXIT_CHECK: Duration = Duration::from_millis(250);
const MAX_ACTIONS: usize = 32;

/// Where a command starts, and what it is told.
#[derive(Clone, Debug)]
pub struct Launch {
    pub directory: Option<PathBuf>,
    pub env: Vec<(OsString, OsString)>,
    pub columns: u16,
}

impl Launch {
    /// It looks at the directory, which may hang, so it is not for the event loop.
    pub fn command(&self, words: &[String]) -> process::Command {
        let mut command = process::Command::new(words.first().map_or("", String::as_str));
        command.args(words.iter().skip(1)).envs(self.env.iter().cloned());
        if let Some(directory) =
            self.directory.as_ref().filter(|directory| directory.join(".").is_dir())
        {
            command.current_dir(directory).env("PWD", directory);
        }
        command
    }

    pub fn shell_words(script: &str) -> Vec<String> {
        vec!["/bin/sh".into(), "-c".into(), script.into()]
    }

    fn shell(&self, script: &str) -> process::Command {
        let mut command = self.command(&Self::shell_words(script));
        command
            .env("COLUMNS", self.columns.to_string())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }
}

/// Tells one run from another, so that the news of a cancelled one is ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunId(u64);

pub enum Update {
    Line(RunId, Value),
    /// Its line, unless it is a stream, and why it failed.
    Ended(RunId, Option<Value>, Option<String>),
}

struct Entry {
    command: Command,
    due: Instant,
    running: Option<(RunId, Job)>,
    line: Option<Value>,
    failure: Option<String>,
}

/// Dropping it ends every command that is still running.
#[derive(Default)]
pub struct Commands {
    entries: Vec<Entry>,
    actions: BTreeMap<RunId, Job>,
    last_id: RunId,
    /// Where the foreground is, and so where a running stream may have been started.
    mount: Option<Mount>,
    pub failures: Vec<String>,
}

impl Commands {
    /// Keeps the commands that have not changed, ends the others and schedules the new.
    pub fn configure(&mut self, commands: &[&Command], now: Instant) {
        self.entries.retain(|entry| commands.contains(&&entry.command));
        for &command in commands {
            if !self.entries.iter().any(|entry| entry.command == *command) {
                self.entries.push(Entry {
                    command: command.clone(),
                    due: now,
                    running: None,
                    line: None,
                    failure: None,
                });
            }
        }
    }

    /// Starts the streams again when the foreground leaves a file system, so that it can be unmounted.
    pub fn follow(&mut self, mount: Option<Mount>, now: Instant) {
        if std::mem::replace(&mut self.mount, mount).is_some_and(|left| Some(left) != mount) {
            for entry in self.entries.iter_mut().filter(|entry| entry.command.timeout.is_none()) {
                if entry.running.take().is_some() {
                    entry.due = now;
                }
            }
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.command.name.as_str())
    }

    pub fn value(&self, name: &str) -> Value {
        let Some(entry) = self.entries.iter().find(|entry| entry.command.name == name) else {
            return Value::default();
        };
        let mut value = entry.line.clone().unwrap_or_default();
        if let Some(failure) = &entry.failure {
            let gap = if value.is_empty() { "" } else { " " };
            value.push(
                &format!("{gap}[{name}: {failure}]"),
                Style { attributes: Attributes::BOLD, ..Style::default() },
            );
        }
        value
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.entries.iter().filter(|entry| entry.running.is_none()).map(|entry| entry.due).min()
    }

    pub fn is_complete(&self) -> bool {
        self.entries.iter().all(|entry| entry.line.is_some() || entry.failure.is_some())
    }

    pub fn start_due(&mut self, now: Instant, launch: &Launch, sender: &Sender<super::Update>) {
        for entry in
            self.entries.iter_mut().filter(|entry| entry.running.is_none() && entry.due <= now)
        {
            self.last_id.0 += 1;
            let (id, (job, handle)) = (self.last_id, Job::new());
            let (command, launch) = (entry.command.clone(), launch.clone());
            let started = sender.spawn(move |sender| {
                let mut line = None;
                let ended = run_status(&command, &launch, handle, &mut line, |value| {
                    sender.send(super::Update::Command(Update::Line(id, value)));
                });
                super::Update::Command(Update::Ended(
                    id,
                    line,
                    ended.unwrap_or_else(|error| Some(describe(&error))),
                ))
            });
            entry.due = now + entry.command.interval;
            entry.running = started.is_ok().then_some((id, job));
        }
    }

    pub fn run_action(&mut self, script: &str, launch: Launch, sender: &Sender<super::Update>) {
        if self.actions.len() >= MAX_ACTIONS {
            return self.failures.push(format!(
                "`{script}` was not started: {MAX_ACTIONS} actions are still running"
            ));
        }
        self.last_id.0 += 1;
        let (id, (job, handle), owned) = (self.last_id, Job::new(), script.to_owned());
        let started = sender.spawn(move |_| {
            let failure =
                run_action(&owned, &launch, handle).unwrap_or_else(|error| Some(describe(&error)));
            super::Update::Command(Update::Ended(
                id,
                None,
                failure.map(|why| format!("`{owned}` failed: {why}")),
            ))
        });
        match started {
            Ok(()) => drop(self.actions.insert(id, job)),
            Err(error) => {
                self.failures.push(format!("`{script}` was not started: {}", describe(&error)))
            }
        }
    }

    /// Tells whether a value changed.
    pub fn update(&mut self, update: Update) -> bool {
        let (id, line, failure, ended) = match update {
            Update::Line(id, line) => (id, Some(line), None, false),
            Update::Ended(id, line, failure) => (id, line, failure, true),
        };
        if self.actions.remove(&id).is_some() {
            self.failures.extend(failure);
            return false;
        }
        let is_this_run =
            |entry: &&mut Entry| entry.running.as_ref().is_some_and(|(running, _)| *running == id);
        let Some(entry) = self.entries.iter_mut().find(is_this_run) else { return false };
        if ended {
            entry.running = None;
        }
        let line = line.or(entry.line.clone()).or(Some(Value::default()));
        let changed = entry.line != line || entry.failure != failure;
        (entry.line, entry.failure) = (line, failure);
        changed
    }
}

fn lines(output: &[u8]) -> impl DoubleEndedIterator<Item = Value> {
    output
        .split(|byte| matches!(byte, b'\n' | b'\r'))
        .map(Value::from_output)
        .filter(|line| !line.plain().trim().is_empty())
}

fn exit_failure(status: u8) -> Option<String> {
    (status != 0).then(|| format!("exit {status}"))
}

/// Runs a status command to its end, and tells why it failed if it did.
fn run_status(
    command: &Command,
    launch: &Launch,
    handle: JobHandle,
    first_line: &mut Option<Value>,
    stream: impl Fn(Value),
) -> io::Result<Option<String>> {
    let (mut reader, writer) = io::pipe()?;
    let mut shell = launch.shell(&command.run);
    shell.stdout(writer);
    let job = handle.spawn(shell)?;
    let mut buffer = vec![0; MAX_OUTPUT / 4];
    let mut output = Vec::new();
    let Some(timeout) = command.timeout else {
        while let len @ 1.. = reader.read(&mut buffer)? {
            output.extend_from_slice(&buffer[..len]);
            let end = output.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
            if let Some(end) = end.or((output.len() > MAX_OUTPUT).then(|| output.len() - 1)) {
                stream(lines(&output[..end]).next_back().unwrap_or_default());
                output.drain(..=end);
            }
            std::thread::sleep(STREAM_PAUSE);
        }
        *first_line = lines(&output).next();
        return Ok(exit_failure(job.finish(true)?));
    };
    let deadline = Instant::now() + timeout;
    let mut open = true;
    let cut_short = loop {
        let (ended, left) = (job.has_ended(), deadline.saturating_duration_since(Instant::now()));
        if output.len() > MAX_OUTPUT {
            break Some("too much output");
        } else if left.is_zero() && !ended {
            break Some("timed out");
        } else if open
            && wait_readable(
                reader.as_fd(),
                if ended { Duration::ZERO } else { left.min(EXIT_CHECK) },
            )
        {
            let len = reader.read(&mut buffer)?;
            output.extend_from_slice(&buffer[..len]);
            open = len > 0;
        } else if ended {
            break None;
        } else if !open {
            // It has closed its output, which nearly always means that it is about to end.
            std::thread::sleep(
                (timeout - left).clamp(Duration::from_millis(1), EXIT_CHECK).min(left),
            );
        }
    };
    *first_line = Some(lines(&output).next().unwrap_or_default());
    job.kill();
    let status = job.finish(true)?;
    Ok(cut_short.map(String::from).or(exit_failure(status)))
}

/// Runs an action to its end, and tells why it failed if it did. What it leaves running stays.
fn run_action(script: &str, launch: &Launch, handle: JobHandle) -> io::Result<Option<String>> {
    let (mut reader, writer) = io::pipe()?;
    let mut shell = launch.shell(script);
    shell.stderr(writer);
    let job = handle.spawn(shell)?;
    let (mut buffer, mut complaint) = (vec![0; 4096], None);
    loop {
        let ended = job.has_ended();
        if wait_readable(reader.as_fd(), if ended { Duration::ZERO } else { EXIT_CHECK * 4 }) {
            let len @ 1.. = reader.read(&mut buffer)? else { break };
            complaint = lines(&buffer[..len]).next_back().or(complaint);
        }
        if ended {
            break;
        }
    }
    let failure = exit_failure(job.finish(false)?);
    // What it left running would be killed by its next write if nobody read the pipe.
    let _ = std::thread::Builder::new().spawn(move || io::copy(&mut reader, &mut io::sink()));
    Ok(failure.map(|failure| {
        complaint.map_or(failure.clone(), |line| format!("{failure}: {}", line.plain()))
    }))
}
