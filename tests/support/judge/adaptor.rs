//! A core in another process, which speaks the protocol that docs/testing.md describes.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::{Core, View};

/// Only an adaptor that hangs takes this long.
const LIMIT: Duration = Duration::from_secs(60);

thread_local! {
    /// Starting a process takes longer than most tests do, so each serves many terminals in turn.
    static IDLE: RefCell<Vec<Process>> = const { RefCell::new(Vec::new()) };
}

/// Bytes travel as the characters of Latin-1, since JSON has no others.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Open(u16, u16),
    Feed(String),
    Resize(u16, u16),
    View,
}

#[derive(Deserialize)]
struct Response {
    reply: String,
    view: Option<View>,
}

struct Process {
    command: &'static str,
    child: Child,
    stream: BufReader<UnixStream>,
    complaints: NamedTempFile,
}

impl Process {
    fn start(command: &'static str) -> Self {
        // Unlike a pipe, a socket can be given a time limit.
        let (ours, theirs) = UnixStream::pair().unwrap();
        ours.set_read_timeout(Some(LIMIT)).and(ours.set_write_timeout(Some(LIMIT))).unwrap();
        let complaints = NamedTempFile::new().unwrap();
        let child = Command::new("env")
            .args(command.split(' '))
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .env("LC_ALL", "C.UTF-8")
            .stdin(OwnedFd::from(theirs.try_clone().unwrap()))
            .stdout(OwnedFd::from(theirs))
            .stderr(complaints.reopen().unwrap())
            .spawn()
            .unwrap();
        Self { command, child, stream: BufReader::new(ours), complaints }
    }

    fn ask(&mut self, request: &Request) -> Response {
        self.try_ask(request).unwrap_or_else(|cause| {
            let _ = self.child.kill();
            panic!(
                "the adaptor `{}` does not answer: {cause}\n{}\n\
                 If its terminal is missing, run .ci/install-terminals.",
                self.command,
                std::fs::read_to_string(&self.complaints).unwrap_or_default().trim_end(),
            )
        })
    }

    fn try_ask(&mut self, request: &Request) -> io::Result<Response> {
        self.stream.get_mut().write_all((serde_json::to_string(request)? + "\n").as_bytes())?;
        let mut line = String::new();
        self.stream.read_line(&mut line)?;
        Ok(serde_json::from_str(&line)?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // An adaptor ends when its input does.
        let _ = self.stream.get_ref().shutdown(Shutdown::Both);
        let _ = self.child.wait();
    }
}

pub struct Adaptor {
    /// It is only taken when the terminal is dropped.
    process: Option<Process>,
    size: (u16, u16),
    replies: Vec<u8>,
}

impl Adaptor {
    pub fn open(command: &'static str, rows: u16, cols: u16) -> Self {
        let idle = IDLE.with_borrow_mut(|idle| {
            idle.iter().position(|process| process.command == command).map(|at| idle.remove(at))
        });
        let process = Some(idle.unwrap_or_else(|| Process::start(command)));
        let mut adaptor = Self { process, size: (rows, cols), replies: Vec::new() };
        adaptor.ask(&Request::Open(rows, cols));
        adaptor
    }

    fn ask(&mut self, request: &Request) -> Option<View> {
        let response = self.process.as_mut().unwrap().ask(request);
        self.replies.extend(response.reply.chars().map(|byte| u8::try_from(byte).unwrap()));
        response.view
    }
}

impl Core for Adaptor {
    fn feed(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.ask(&Request::Feed(bytes.iter().copied().map(char::from).collect()));
        }
    }

    fn replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies)
    }

    fn resize(&mut self, rows: u16, cols: u16) {
        self.size = (rows, cols);
        self.ask(&Request::Resize(rows, cols));
    }

    fn size(&self) -> (u16, u16) {
        self.size
    }

    fn view(&mut self) -> View {
        self.ask(&Request::View).expect("the adaptor gave no view")
    }
}

impl Drop for Adaptor {
    fn drop(&mut self) {
        // The process may be the cause of a panic.
        if !std::thread::panicking() {
            IDLE.with_borrow_mut(|idle| idle.extend(self.process.take()));
        }
    }
}
