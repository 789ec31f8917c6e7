//! Runs one command to its end. It is for a thread of its own.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::{self, Stdio};
use std::time::{Duration, Instant};

use super::output::{self, Malformed, Shown, lines};
use crate::config::Command;
use crate::os::job::JobHandle;
use crate::os::wait_readable;

/// A command that prints more than this in one run is ended.
const MAX_OUTPUT: usize = 64 * 1024;
/// A stream is read no more often than this, which slows one that floods.
const STREAM_PAUSE: Duration = Duration::from_millis(50);
/// How often a command is checked for having ended while something else holds its output open.
const EXIT_CHECK: Duration = Duration::from_millis(250);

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

fn exit_failure(status: u8) -> Option<String> {
    (status != 0).then(|| format!("exit {status}"))
}

/// Runs a status command to its end, and tells why it failed if it did.
pub fn run_status(
    command: &Command,
    launch: &Launch,
    handle: JobHandle,
    first_line: &mut Option<Result<Shown, Malformed>>,
    stream: impl Fn(Result<Shown, Malformed>),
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
                stream(output::newest(&output[..end], command.format));
                output.drain(..=end);
            }
            std::thread::sleep(STREAM_PAUSE);
        }
        *first_line = output::first(&output, command.format);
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
    *first_line = output::first(&output, command.format).or(Some(Ok(Shown::default())));
    job.kill();
    let status = job.finish(true)?;
    Ok(cut_short.map(String::from).or(exit_failure(status)))
}

/// Runs an action to its end, and tells why it failed if it did. What it leaves running stays.
pub fn run_action(script: &str, launch: &Launch, handle: JobHandle) -> io::Result<Option<String>> {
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
