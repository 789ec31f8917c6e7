//! Runs one of the system's own programs for a value, such as git. It is not for the event loop.

use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::os::job::JobHandle;
use crate::os::process::check_runnable;
use crate::os::wait_readable;

const MAX_RECORD: usize = 64 * 1024;
const EXIT_CHECK: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    TooSlow,
    Failed,
}

impl From<io::Error> for Failure {
    fn from(_: io::Error) -> Self {
        Self::Failed
    }
}

/// None if it is not installed. A relative entry of `PATH` would lead into whatever directory
/// the user has entered, so neither the search nor the program gets those.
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

/// Gives `each` the records of the output, which `end` ends, and waits for a good exit.
pub fn read(
    mut command: Command,
    handle: &JobHandle,
    deadline: Instant,
    end: u8,
    mut each: impl FnMut(&[u8]),
) -> Result<(), Failure> {
    let (mut reader, writer) = io::pipe()?;
    command.stdout(writer);
    let job = handle.spawn(command)?;
    let time_left = || deadline.checked_duration_since(Instant::now()).ok_or(Failure::TooSlow);
    let (mut buffer, mut unread) = (vec![0; MAX_RECORD], Vec::new());
    loop {
        if !wait_readable(reader.as_fd(), time_left()?) {
            continue;
        }
        let len @ 1.. = reader.read(&mut buffer)? else { break };
        unread.extend_from_slice(&buffer[..len]);
        if let Some(last) = memchr::memrchr(end, &unread) {
            unread[..last].split(|&byte| byte == end).for_each(&mut each);
            unread.drain(..=last);
        } else if unread.len() > MAX_RECORD {
            return Err(Failure::Failed);
        }
    }
    while !job.has_ended() {
        std::thread::sleep(EXIT_CHECK.min(time_left()?));
    }
    if job.finish(true)? == 0 { Ok(()) } else { Err(Failure::Failed) }
}
