//! Runs one of the system's own programs for a value, such as git. It is not for the event loop.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::os::job::{JobHandle, Purpose};
use crate::os::process::check_runnable;
use crate::os::wait_readable;

const MAX_RECORD: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    TooSlow,
    Failed,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::TimedOut { Self::TooSlow } else { Self::Failed }
    }
}

/// A command for this program, if it is installed. A relative entry of `PATH` would lead into
/// whatever directory the user has entered, so neither the search nor the program gets those.
pub fn command(name: &str) -> Option<Command> {
    let path = std::env::var_os("PATH").unwrap_or("/usr/bin:/bin".into());
    let directories: Vec<PathBuf> =
        std::env::split_paths(&path).filter(|directory| directory.is_absolute()).collect();
    let mut files = directories.iter().map(|directory| directory.join(name));
    let mut command =
        Command::new(files.find(|file| file.is_file() && check_runnable(file).is_ok())?);
    command.env("PATH", std::env::join_paths(&directories).ok()?).env("LC_ALL", "C");
    command.current_dir("/").stdin(Stdio::null()).stderr(Stdio::null());
    Some(command)
}

/// A program's output, which fails to be read after a deadline.
struct Output {
    pipe: PipeReader,
    deadline: Instant,
}

fn time_left(deadline: Instant) -> io::Result<Duration> {
    deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut.into())
}

impl Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !wait_readable(self.pipe.as_fd(), time_left(self.deadline)?) {}
        self.pipe.read(buffer)
    }
}

/// Reads a record, without the `end` that the last one may lack. Returns whether there was one.
pub fn next_record(output: &mut dyn BufRead, end: u8, record: &mut Vec<u8>) -> io::Result<bool> {
    record.clear();
    let len = output.take(MAX_RECORD as u64).read_until(end, record)?;
    if record.pop_if(|last| *last == end).is_none() && len == MAX_RECORD {
        return Err(io::ErrorKind::InvalidData.into());
    }
    Ok(len > 0)
}

/// Gives `each` the records of the output, which `end` ends, and waits for a good exit.
pub fn read(
    command: Command,
    handle: &JobHandle,
    deadline: Instant,
    end: u8,
    mut each: impl FnMut(&[u8]),
) -> Result<(), Failure> {
    converse(command, &[], handle, deadline, |output| {
        let mut record = Vec::new();
        while next_record(output, end, &mut record)? {
            each(&record);
        }
        Ok(())
    })
}

/// Gives the program its `input`, has `read` take all of its output, and waits for a good exit.
pub fn converse<T>(
    mut command: Command,
    input: &[u8],
    handle: &JobHandle,
    deadline: Instant,
    read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
) -> Result<T, Failure> {
    if !input.is_empty() {
        let ((reader, mut writer), input) = (io::pipe()?, input.to_vec());
        command.stdin(reader);
        // The program answers while it reads. If it ends early, its status tells.
        std::thread::Builder::new().spawn(move || writer.write_all(&input))?;
    }
    let (pipe, writer) = io::pipe()?;
    command.stdout(writer);
    let mut job = handle.spawn(command, Purpose::Value)?;
    let result = read(&mut BufReader::with_capacity(MAX_RECORD, Output { pipe, deadline }))?;
    while job.status().is_none() {
        job.wait(None, time_left(deadline)?);
    }
    if job.status() == Some(0) { Ok(result) } else { Err(Failure::Failed) }
}
