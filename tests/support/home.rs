//! A home directory and an environment of a test's own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::rc::Rc;

use super::Pane;

pub const RIPBAR: &str = env!("CARGO_BIN_EXE_ripbar");

/// The binary that sessions under test run.
pub fn binary() -> String {
    std::env::var("RIPBAR_TEST_BINARY").unwrap_or(RIPBAR.into())
}

pub struct Home {
    directory: Rc<tempfile::TempDir>,
    /// Set after the usual variables, which they may replace.
    pub env: Vec<(&'static str, String)>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// What it printed, if it succeeded without a complaint.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    #[track_caller]
    pub fn fails(self, status: i32, complaint: &str) {
        assert!(self.status == status && self.stderr.contains(complaint), "{self:?}");
    }
}

impl Home {
    pub fn new() -> Self {
        let home = Self { directory: tempfile::tempdir().unwrap().into(), env: Vec::new() };
        std::fs::create_dir(home.path("run")).unwrap();
        // With no file of the user's, a machine's own /etc/ripbar would be read.
        home.write(".config/ripbar/config.toml", "[[line]]\nleft = 'BAR'\n");
        home
    }

    pub fn with_config(text: &str) -> Self {
        let home = Self::new();
        home.configure(text);
        home
    }

    pub fn configure(&self, text: impl AsRef<[u8]>) -> PathBuf {
        self.write(".config/ripbar/config.toml", text)
    }

    pub fn root(&self) -> &Path {
        self.directory.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    /// A file's text, once a whole line of it is there.
    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        let text = || std::fs::read_to_string(self.path(name)).unwrap_or_default();
        super::eventually(name, || text().ends_with('\n'));
        text().trim_end().into()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let path = format!(
            "{}:{}",
            Path::new(&binary()).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        command.env_clear().current_dir(self.root()).env("PATH", path).env("HOME", self.root());
        command.env("XDG_RUNTIME_DIR", self.path("run")).env("TMPDIR", self.root());
        command.env("TMUX_TMPDIR", self.root());
        command.envs([
            ("TERM", "xterm-256color"),
            ("LANG", "C.UTF-8"),
            ("SHELL", "/bin/sh"),
            ("PS1", "$ "),
        ]);
        command.envs(self.env.iter().cloned());
        command
    }

    /// Runs a script with no terminal.
    pub fn run(&self, script: &str) -> Outcome {
        self.run_with_input(script, "")
    }

    pub fn run_with_input(&self, script: &str, input: &str) -> Outcome {
        let mut command = self.command("sh");
        command
            .args(["-c", script])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let _stopped_reading = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    pub fn ctl(&self, verb: &str) -> Outcome {
        self.run(&format!("ripbar ctl {verb}"))
    }

    /// Runs a script on a terminal of 24 rows by 80 columns.
    pub fn terminal(&self, script: &str) -> Pane {
        let mut pane = Pane::start(self.command("sh").args(["-c", script]), 24, 80);
        pane.home = Some(self.directory.clone());
        pane
    }

    /// Runs a script under ripbar, and waits for `ready` and any line end that goes with it.
    pub fn session(&self, script: &str) -> Pane {
        let mut pane = self.terminal(&format!("exec ripbar sh -c {}", shell_words::quote(script)));
        pane.wait_for("ready");
        // The system writes a line and its end apart, so they can arrive apart.
        if script.contains("echo ready") {
            pane.wait_until("the line end", |pane| {
                let received = String::from_utf8_lossy(&pane.received);
                received.split_once("ready").is_some_and(|(_, rest)| rest.contains('\n'))
                    && !pane.term.is_mid_update()
            });
        }
        pane
    }

    /// Runs a shell under ripbar, and waits for its prompt.
    pub fn shell(&self) -> Pane {
        let mut pane = self.terminal("exec ripbar");
        pane.wait_row(None, "$");
        pane
    }

    pub fn sockets(&self) -> Vec<PathBuf> {
        self.path("run/ripbar")
            .read_dir()
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().is_some_and(|extension| extension == "sock"))
            .collect()
    }
}

/// A process that has ended and only waits to be reaped is not running.
pub fn is_running(pid: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// A process and all that descend from it, each generation before the next.
pub fn family(pid: u32) -> Vec<u32> {
    let mut family = vec![pid];
    for index in 0.. {
        let Some(pid) = family.get(index) else { break };
        let children = std::fs::read_to_string(format!("/proc/{pid}/task/{pid}/children"));
        family.extend(
            children.unwrap_or_default().split_whitespace().map(|id| id.parse::<u32>().unwrap()),
        );
    }
    family
}
