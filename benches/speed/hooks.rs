//! What the shells' hooks add to a prompt, and what a large repository adds to a keystroke.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use memchr::memmem;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::interleaved;
use crate::table::{median, row};
use crate::terminal::spawn_on_pty;

const PROMPTS: usize = 501;
const FILES: usize = 100_000;
const COUNTS: usize = 15;
const PATIENCE: Duration = Duration::from_secs(30);
const EXPORTED: usize = 200;
/// With this the hooks are asked for all that they can tell: each line, 38 variables by name, and
/// for the segment's action every exported one.
const LINE: &str = "[[line]]\nleft = [{ text = '{aws_profile} {kube_context} {venv} {shell.STAGE} {git_branch} {exit_status}', run = 'true' }]";
/// The same with no action, so that only the named variables are asked for.
const NAMING_LINE: &str = "[[line]]\nleft = '{aws_profile} {kube_context} {venv} {shell.STAGE} {git_branch} {exit_status}'";

struct Shell {
    command: &'static str,
    start_up_file: &'static str,
    /// It shows `STAGE` in angle brackets.
    prompt: &'static str,
    hooks: &'static str,
}

const SHELLS: [Shell; 4] = [
    Shell {
        command: "bash",
        start_up_file: ".bashrc",
        prompt: "PS1='<$STAGE>'",
        hooks: "eval \"$(ripbar shell-init bash)\"",
    },
    Shell {
        command: "zsh -d",
        start_up_file: ".zshrc",
        prompt: "setopt prompt_subst; PS1='<$STAGE>'",
        hooks: "eval \"$(ripbar shell-init zsh)\"",
    },
    Shell {
        command: "fish",
        start_up_file: ".config/fish/config.fish",
        prompt: "function fish_prompt; echo -n \"<$STAGE>\"; end",
        hooks: "ripbar shell-init fish | source",
    },
    Shell {
        command: "nu",
        start_up_file: ".config/nushell/config.nu",
        prompt: "$env.config.show_banner = false; $env.PROMPT_COMMAND = {|| $'<($env.STAGE)>' }",
        hooks: "$env.config.hooks.pre_prompt ++= [(ripbar shell-init nu)]",
    },
];

/// A shell under ripbar, in a home of its own.
struct Session {
    pty: Option<File>,
    child: Child,
    unmatched: Vec<u8>,
}

impl Session {
    fn start(shell: &Shell, is_hooked: bool, config: &str, directory: &Path) -> Self {
        let home = tempfile::tempdir_in(directory).unwrap().keep();
        let hooks = if is_hooked { shell.hooks } else { "" };
        for directory in
            [".config/fish", ".config/nushell", ".local/share/fish/generated_completions"]
        {
            fs::create_dir_all(home.join(directory)).unwrap();
        }
        fs::write(home.join(shell.start_up_file), format!("{}\n{hooks}\n", shell.prompt)).unwrap();
        fs::write(home.join("config"), config).unwrap();
        let ripbar = std::env::var_os("RIPBAR_TEST_BINARY").map(PathBuf::from);
        let ripbar = ripbar.unwrap_or(env!("CARGO_BIN_EXE_ripbar").into());
        let path = std::env::var("PATH").unwrap();
        let mut command = Command::new(&ripbar);
        command.args(["--config", "config"]).args(shell.command.split(' ')).current_dir(&home);
        command.env("PATH", format!("{}:{path}", ripbar.parent().unwrap().display()));
        command.envs([("TERM", "xterm-256color"), ("LANG", "C.UTF-8"), ("STAGE", "first")]);
        command.envs(
            (0..EXPORTED)
                .map(|n| (format!("EXPORTED_{n}"), format!("/usr/local/share/value/number/{n}"))),
        );
        command.envs([("HOME", &home), ("XDG_RUNTIME_DIR", &home)]);
        let (pty, child) = spawn_on_pty(&command);
        let mut session = Self { pty: Some(pty), child, unmatched: Vec::new() };
        session.time("", "<first>");
        session
    }

    /// Types keys, and gives the milliseconds until the marker comes.
    fn time(&mut self, keys: &str, marker: &str) -> f64 {
        let started = Instant::now();
        self.pty.as_ref().unwrap().write_all(keys.as_bytes()).unwrap();
        while !self.has_shown(marker) {
            assert!(self.read(PATIENCE), "`{marker}` did not come");
        }
        started.elapsed().as_secs_f64() * 1e3
    }

    /// Each showing counts once.
    fn has_shown(&mut self, marker: &str) -> bool {
        let found = memmem::find(&self.unmatched, marker.as_bytes());
        found.map(|at| drop(self.unmatched.drain(at..at + marker.len()))).is_some()
    }

    /// Tells whether anything came in time.
    fn read(&mut self, time: Duration) -> bool {
        let (mut pty, mut buffer) = (self.pty.as_ref().unwrap(), [0; 4096]);
        let mut fds = [PollFd::new(pty.as_fd(), PollFlags::POLLIN)];
        if poll(&mut fds, PollTimeout::try_from(time).unwrap()).unwrap() == 0 {
            return false;
        }
        let len = pty.read(&mut buffer).unwrap();
        for _ in memmem::find_iter(&buffer[..len], b"\x1b[6n") {
            pty.write_all(b"\x1b[1;1R").unwrap();
        }
        // fish 4 asks for Primary DA at each prompt, and reads no key for 30 ms unless it is answered.
        for _ in memmem::find_iter(&buffer[..len], b"\x1b[0c") {
            pty.write_all(b"\x1b[?62c").unwrap();
        }
        self.unmatched.extend(&buffer[..len]);
        true
    }

    fn rest(&mut self) {
        while self.read(Duration::from_millis(3)) {}
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.pty = None;
        self.child.wait().unwrap();
    }
}

pub fn measure(directory: &Path) {
    prompts(directory);
    repository(directory);
}

/// Each line exports a new value, so the hooks have the most that they ever have to do.
fn prompts(directory: &Path) {
    println!("\nFrom Enter to the next prompt, in ms:\n");
    println!(
        "| | Without hooks | With them | Added | Added, with only named variables |\n|---|---|---|---|---|"
    );
    for shell in &SHELLS {
        let name = shell.command.split(' ').next().unwrap();
        if Command::new(name).arg("--version").output().is_err() {
            continue;
        }
        let [[without, with], named] = [LINE, NAMING_LINE].map(|it| prompt(shell, it, directory));
        let times = [without, with, with - without, named[1] - named[0]];
        row(name, times.map(|time| format!("{time:.2}")));
    }
}

/// The time to the next prompt, without the hooks and with them.
fn prompt(shell: &Shell, config: &str, directory: &Path) -> [f64; 2] {
    let mut sessions = [false, true].map(|it| Session::start(shell, it, config, directory));
    let export = if shell.command == "nu" { "$env.STAGE = " } else { "export STAGE=" };
    let mut stage = 0;
    let times = interleaved(sessions.len(), PROMPTS, |index| {
        stage += 1;
        sessions[index].rest();
        sessions[index].unmatched.clear();
        sessions[index].time(&format!("{export}{stage}\r"), &format!("<{stage}>"))
    });
    [times[0], times[1]]
}

fn make_repository(root: &Path) {
    for file in 0..FILES {
        let directory = root.join((file / 100).to_string());
        fs::create_dir_all(&directory).unwrap();
        fs::write(directory.join(file.to_string()), "").unwrap();
    }
    let script = "git init -q && git add . && git -c user.name=bench -c user.email=bench@example.org commit -qm all";
    let mut git = Command::new("sh");
    git.args(["-c", script]).current_dir(root).env("GIT_CONFIG_GLOBAL", "/dev/null");
    assert!(git.stdin(Stdio::null()).status().unwrap().success());
}

/// Keys are typed from each command until its new count shows.
fn repository(directory: &Path) {
    let root = directory.join("repository");
    make_repository(&root);
    let config = "[[line]]\nleft = [{ text = 'COUNTED', when = 'git_changes == 1' }]";
    let mut session = Session::start(&SHELLS[0], true, config, directory);
    let (mut counts, mut during, mut after) = (Vec::new(), Vec::new(), Vec::new());
    let key = |session: &mut Session| {
        session.rest();
        session.time("~", "~")
    };
    session.time(&format!("cd {}; STAGE=in\r", root.display()), "<in>");
    for round in 0..COUNTS {
        session.time(&format!("\x15rm -f new; STAGE=old{round}\r"), &format!("<old{round}>"));
        while session.read(Duration::from_secs(2)) {}
        session.unmatched.clear();
        let started = Instant::now();
        session.time(&format!(": >new; STAGE=new{round}\r"), &format!("<new{round}>"));
        while !session.has_shown("COUNTED") {
            assert!(started.elapsed() < PATIENCE, "git was too slow to give a count");
            during.push(key(&mut session));
        }
        counts.push(started.elapsed().as_secs_f64() * 1e3);
        after.extend((0..50).map(|_| key(&mut session)));
    }
    println!("\nIn a repository of {FILES} files, in ms:\n");
    println!("| | Median | Slowest |\n|---|---|---|");
    for (title, times) in [
        ("From Enter to the new count", counts),
        ("Echo meanwhile", during),
        ("Echo afterwards", after),
    ] {
        let slowest = times.iter().copied().fold(0.0, f64::max);
        row(title, [median(times), slowest].map(|time| format!("{time:.2}")));
    }
}
