//! Runs one command to its end. It blocks, so each command has a thread.

use std::ffi::OsString;
use std::io::{self, PipeReader, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::{self, Stdio};
use std::time::{Duration, Instant};

use super::output::{self, Malformed, Shown, lines};
use super::stream;
use crate::config::Command;
use crate::os::describe;
use crate::os::job::{JobHandle, Purpose, Running};
use crate::os::process::Foreground;
use crate::status::foreground::inherit;

/// A command that prints more than this in one run is ended.
const MAX_OUTPUT: usize = 64 * 1024;
const KILL_TIME: Duration = Duration::from_secs(2);

/// Where a command starts, and what it is told.
#[derive(Clone, Debug)]
pub struct Launch {
    pub directory: Option<PathBuf>,
    pub env: Vec<(OsString, OsString)>,
    pub columns: u16,
    /// The foreground whose shell gives its variables. With none, they are ripbar's own.
    pub shell: Option<Foreground>,
}

impl Launch {
    /// Prepares a process. Reading its directory may hang, so this is not for the event loop.
    pub fn command(&self, words: &[String]) -> process::Command {
        let mut command = process::Command::new(words.first().map_or("", String::as_str));
        let inherited = self.shell.as_ref().and_then(|shell| inherit(shell, &mut command));
        command.args(words.iter().skip(1)).envs(self.env.iter().cloned());
        let directory = inherited.as_ref().or(self.directory.as_ref());
        if let Some(directory) = directory.filter(|directory| directory.join(".").is_dir()) {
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

fn exit_failure(status: u8) -> Option<String> {
    (status != 0).then(|| format!("exit {status}"))
}

/// What a status command has to say.
#[derive(Default)]
pub struct News {
    /// None leaves the last line as it is.
    pub line: Option<Result<Shown, Malformed>>,
    pub failure: Option<String>,
}

/// Runs a status command, and returns once nothing of it is left.
pub fn run_status(command: &Command, launch: &Launch, handle: JobHandle, tell: impl Fn(News)) {
    let run = || -> io::Result<()> {
        let (reader, writer) = io::pipe()?;
        let mut shell = launch.shell(&command.run);
        shell.stdout(writer);
        let mut job = handle.spawn(shell, Purpose::Value)?;
        if let Some(timeout) = command.timeout {
            let (printed, failure) = collect(reader, &mut job, Instant::now() + timeout)?;
            let line = output::of_run(&printed, command.format);
            tell(News { line: Some(line), failure });
        } else {
            let show = |line: &[u8]| Some(output::of_run(line, command.format));
            stream::follow(reader, &mut job, |line| {
                tell(News { line: show(line), failure: None })
            })?;
            tell(News { line: None, failure: exit_failure(job.finish()) });
        }
        // The next run waits for this one, so its value must not pass for current meanwhile.
        if !job.kill(KILL_TIME) {
            tell(News { line: None, failure: Some("cannot be killed".into()) });
        }
        Ok(())
    };
    if let Err(error) = run() {
        tell(News { line: None, failure: Some(describe(&error)) });
    }
}

/// What a command prints until it ends, and why it failed if it did.
fn collect(
    reader: PipeReader,
    job: &mut Running,
    deadline: Instant,
) -> io::Result<(Vec<u8>, Option<String>)> {
    let (mut reader, mut buffer, mut printed) = (Some(reader), vec![0; MAX_OUTPUT / 4], Vec::new());
    while printed.len() <= MAX_OUTPUT {
        let (status, left) = (job.status(), deadline.saturating_duration_since(Instant::now()));
        // What the command has left running may hold its output open.
        let patience = if status.is_some() { Duration::ZERO } else { left };
        if job.wait(reader.as_ref().map(AsFd::as_fd), patience) {
            let len = reader.as_mut().map_or(Ok(0), |reader| reader.read(&mut buffer))?;
            printed.extend_from_slice(&buffer[..len]);
            reader.take_if(|_| len == 0);
        } else if let Some(status) = status {
            return Ok((printed, exit_failure(status)));
        }
        if left.is_zero() && job.status().is_none() {
            return Ok((printed, Some("timed out".into())));
        }
    }
    Ok((printed, Some("too much output".into())))
}

/// Runs an action to its end, and tells why it failed if it did. What it leaves running stays.
pub fn run_action(script: &str, launch: &Launch, handle: JobHandle) -> io::Result<Option<String>> {
    let (mut reader, writer) = io::pipe()?;
    let mut shell = launch.shell(script);
    shell.stderr(writer);
    let mut job = handle.spawn(shell, Purpose::Action)?;
    let (mut buffer, mut complaint) = (vec![0; MAX_OUTPUT], None);
    loop {
        let has_ended = job.status().is_some();
        if job.wait(Some(reader.as_fd()), if has_ended { Duration::ZERO } else { Duration::MAX }) {
            let len @ 1.. = reader.read(&mut buffer)? else { break };
            complaint = lines(&buffer[..len]).next_back().or(complaint);
        }
        if has_ended {
            break;
        }
    }
    let failure = exit_failure(job.finish());
    // What the action left running would be killed by its next write if nobody read the pipe.
    let _ = std::thread::Builder::new().spawn(move || io::copy(&mut reader, &mut io::sink()));
    Ok(failure.map(|failure| {
        complaint.map_or(failure.clone(), |line| format!("{failure}: {}", line.plain()))
    }))
}
