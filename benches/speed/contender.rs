//! What can stand between the terminal and the child.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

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
    /// Nothing does.
    Bare,
    /// ripbar with the preset `server`.
    Server,
}

impl Contender {
    pub const ALL: [Self; 6] =
        [Self::Relay, Self::Bottom, Self::Top, Self::Overlay, Self::Tmux, Self::Screen];

    pub fn name(self) -> &'static str {
        match self {
            Self::Relay => "Relay",
            Self::Bottom => "Bottom line",
            Self::Top => "Top line",
            Self::Overlay => "Line and overlay",
            Self::Tmux => "tmux",
            Self::Screen => "screen",
            Self::Bare => "Bare",
            Self::Server => "Preset `server`",
        }
    }

    pub fn is_multiplexer(self) -> bool {
        matches!(self, Self::Tmux | Self::Screen)
    }

    pub fn is_ripbar(self) -> bool {
        matches!(self, Self::Bottom | Self::Top | Self::Overlay | Self::Server)
    }

    pub fn is_installed(self) -> bool {
        !self.is_multiplexer()
            || Command::new(self.name()).arg("-V").stdin(Stdio::null()).output().is_ok()
    }

    /// Both multiplexers get a status line, a socket of their own, and the order to end with their terminal.
    pub fn command(self, directory: &Path) -> Command {
        let own = std::env::current_exe().unwrap();
        let ripbar =
            std::env::var_os("RIPBAR_TEST_BINARY").unwrap_or(env!("CARGO_BIN_EXE_ripbar").into());
        let (program, flags, config) = match self {
            Self::Relay => (own.clone().into(), "relay", String::new()),
            Self::Bare => ("env".into(), "--", String::new()),
            Self::Server => (ripbar, "--preset server", String::new()),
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
