//! A terminal of 160 by 48 that only counts bytes and answers requests for the cursor's position.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use memchr::memmem;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

#[path = "../../tests/support/pty.rs"]
mod pty;

const LINE: &str = "[[line]]\nstyle = 'reverse'\nleft = '{user}@{host} {cwd}'\nright = 'static'\n";
const OVERLAY: &str = "[[overlay]]\ntext = 'PRODUCTION'\nanchor = 'top-right'\nborder = true\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    Relay,
    Bottom,
    Top,
    Overlay,
    Tmux,
    Screen,
}

impl Contender {
    pub const ALL: [Self; 6] =
        [Self::Relay, Self::Bottom, Self::Top, Self::Overlay, Self::Tmux, Self::Screen];

    pub fn name(self) -> &'static str {
        ["relay", "bottom line", "top line", "overlay", "tmux", "screen"][self as usize]
    }

    pub fn is_multiplexer(self) -> bool {
        matches!(self, Self::Tmux | Self::Screen)
    }

    pub fn is_ripbar(self) -> bool {
        self != Self::Relay && !self.is_multiplexer()
    }

    pub fn is_installed(self) -> bool {
        !self.is_multiplexer()
            || Command::new(self.name()).arg("-V").stdin(Stdio::null()).output().is_ok()
    }

    /// Both multiplexers get a status line, a socket of their own, and the order to end with their terminal.
    fn command(self, directory: &Path) -> Command {
        let own = std::env::current_exe().unwrap();
        let ripbar =
            std::env::var_os("RIPBAR_BINARY").unwrap_or(env!("CARGO_BIN_EXE_ripbar").into());
        let (program, flags, config) = match self {
            Self::Relay => (own.clone().into(), "relay", String::new()),
            Self::Bottom => (ripbar, "--config config", LINE.into()),
            Self::Top => (ripbar, "--config config", format!("{LINE}edge = 'top'\n")),
            Self::Overlay => (ripbar, "--config config", format!("{LINE}{OVERLAY}")),
            Self::Tmux => {
                ("tmux".into(), "-u -S tmux -f config new", "set -g exit-unattached on\n".into())
            }
            Self::Screen => (
                "screen".into(),
                "-U -c config",
                "autodetach off\nhardstatus alwayslastline %H\n".into(),
            ),
        };
        let directory = tempfile::tempdir_in(directory).unwrap().keep();
        fs::set_permissions(&directory, std::os::unix::fs::PermissionsExt::from_mode(0o700))
            .unwrap();
        fs::write(directory.join("config"), config).unwrap();
        let mut command = Command::new(program);
        command.args(flags.split(' ')).arg(own).arg("child").current_dir(&directory);
        command
            .env("TERM", "xterm-256color")
            .env("LANG", "C.UTF-8")
            .env("SCREENDIR", &directory)
            .env("XDG_RUNTIME_DIR", &directory);
        command
    }
}

pub fn spawn_on_pty(command: &Command) -> (File, Child) {
    pty::spawn(command, pty::Winsize { ws_row: 48, ws_col: 160, ws_xpixel: 0, ws_ypixel: 0 })
}

pub struct Terminal {
    pty: Option<File>,
    child: Child,
    buffer: Vec<u8>,
    /// How many bytes of the last read are kept before the next, for a marker that is split.
    kept: usize,
}

impl Terminal {
    pub fn start(contender: Contender, child_args: &[&str], directory: &Path) -> Self {
        let (pty, child) = spawn_on_pty(contender.command(directory).args(child_args));
        Self { pty: Some(pty), child, buffer: vec![0; 64 * 1024], kept: 0 }
    }

    pub fn write(&self, bytes: &[u8]) {
        self.pty.as_ref().unwrap().write_all(bytes).unwrap();
    }

    /// Reads once, and gives how many bytes came and whether `marker` was among them.
    fn read(&mut self, marker: &memmem::Finder, query: &memmem::Finder) -> (usize, bool) {
        let len = self.pty.as_ref().unwrap().read(&mut self.buffer[self.kept..]).unwrap();
        let end = self.kept + len;
        query.find_iter(&self.buffer[self.kept..end]).for_each(|_| self.write(b"\x1b[1;1R"));
        let found = marker.find(&self.buffer[..end]).is_some();
        self.kept = if found { 0 } else { end.min(8) };
        self.buffer.copy_within(end - self.kept..end, 0);
        (len, found)
    }

    pub fn read_until(&mut self, marker: &[u8]) -> usize {
        let (marker, query) = (memmem::Finder::new(marker), memmem::Finder::new(b"\x1b[6n"));
        let mut count = 0;
        loop {
            let (len, found) = self.read(&marker, &query);
            count += len;
            if found {
                return count;
            }
        }
    }

    pub fn read_for(&mut self, time: Duration) -> usize {
        let (until, query, mut count) = (Instant::now() + time, memmem::Finder::new(b"\x1b[6n"), 0);
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            let mut fds = [PollFd::new(self.pty.as_ref().unwrap().as_fd(), PollFlags::POLLIN)];
            if poll(&mut fds, PollTimeout::try_from(left.as_millis() + 1).unwrap()).unwrap() > 0 {
                count += self.read(&query, &query).0;
            }
        }
        self.kept = 0;
        count
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn first_child(&self) -> u32 {
        let children =
            fs::read_to_string(format!("/proc/{0}/task/{0}/children", self.pid())).unwrap();
        children.split(' ').next().unwrap().parse().unwrap()
    }

    /// How often any of its threads has gone to sleep.
    pub fn context_switches(&self) -> u64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.pid())).unwrap();
        threads
            .map(|thread| field(&thread.unwrap().path().join("status"), "voluntary_ctxt_switches:"))
            .sum()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.pty = None;
        self.child.wait().unwrap();
    }
}

fn field(path: &Path, name: &str) -> u64 {
    let status = fs::read_to_string(path).unwrap();
    let line = status.lines().find(|line| line.starts_with(name)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

pub fn resident_megabytes(pid: u32) -> f64 {
    field(Path::new(&format!("/proc/{pid}/status")), "VmRSS:") as f64 * 1024.0 / 1e6
}
