//! The files that bash, zsh, fish and Nushell read when they start.

use std::env;
use std::fmt;
use std::path::{Path, PathBuf};

use super::args::Shell;

/// Which of its shell's starts a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// A new terminal. Each shell has one such file, and ripbar's line belongs there.
    Interactive,
    Login,
    Every,
}

/// bash reads only the first of its three for logins that exists.
const FILES: [(Shell, Occasion, &str); 10] = [
    (Shell::Bash, Occasion::Interactive, ".bashrc"),
    (Shell::Bash, Occasion::Login, ".bash_profile"),
    (Shell::Bash, Occasion::Login, ".bash_login"),
    (Shell::Bash, Occasion::Login, ".profile"),
    (Shell::Zsh, Occasion::Interactive, ".zshrc"),
    (Shell::Zsh, Occasion::Login, ".zprofile"),
    (Shell::Zsh, Occasion::Login, ".zlogin"),
    (Shell::Zsh, Occasion::Every, ".zshenv"),
    (Shell::Fish, Occasion::Interactive, "fish/config.fish"),
    (Shell::Nu, Occasion::Interactive, "nushell/config.nu"),
];

/// How their names end, wherever a dotfile manager or the system keeps them.
const ENDINGS: [&str; 5] = ["shrc", "profile", "zshenv", "zlogin", "config.fish"];

/// One of the user's, which need not exist.
#[derive(Clone, Debug, getset::CopyGetters)]
pub struct StartUpFile {
    #[getset(get_copy = "pub")]
    shell: Shell,
    #[getset(get_copy = "pub")]
    occasion: Occasion,
    path: PathBuf,
}

impl StartUpFile {
    /// There are none without a home directory.
    pub fn all() -> impl Iterator<Item = Self> {
        FILES.into_iter().filter_map(|(shell, occasion, name)| {
            Some(Self { shell, occasion, path: directory(shell)?.join(name) })
        })
    }

    pub fn of(shell: Shell, occasion: Occasion) -> impl Iterator<Item = Self> {
        Self::all().filter(move |file| (file.shell, file.occasion) == (shell, occasion))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn directory(shell: Shell) -> Option<PathBuf> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let home = || env::home_dir().filter(|home| home.is_absolute());
    match shell {
        Shell::Bash => home(),
        Shell::Zsh => named("ZDOTDIR").or_else(home),
        Shell::Fish => named("XDG_CONFIG_HOME").or_else(|| Some(home()?.join(".config"))),
        Shell::Nu => {
            let usual =
                if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" };
            named("XDG_CONFIG_HOME").or_else(|| Some(home()?.join(usual)))
        }
    }
}

/// Whether a file that a shell has open is one of these, or the system's. The user's may be a link
/// to any name.
pub fn is_start_up_file(file: &Path) -> bool {
    let name = file.to_string_lossy();
    ENDINGS.iter().any(|ending| name.ends_with(ending))
        || name.contains("fish/conf.d/")
        || StartUpFile::all().any(|usual| usual.path.canonicalize().is_ok_and(|real| real == file))
}

/// A line of a shell's file that names ripbar and is no comment. It is displayed as its place.
pub struct Mention {
    path: PathBuf,
    number: usize,
    text: String,
}

impl Mention {
    pub fn all_in(path: &Path) -> Vec<Self> {
        Self::lines_in(path, |_, line| line.contains("ripbar"))
    }

    /// The lines of its file that follow it, whatever they name.
    pub fn later_lines(&self) -> Vec<Self> {
        Self::lines_in(&self.path, |number, _| number > self.number)
    }

    fn lines_in(path: &Path, is_wanted: impl Fn(usize, &str) -> bool) -> Vec<Self> {
        let bytes = super::save::read(path).ok().flatten().unwrap_or_default();
        (1..)
            .zip(String::from_utf8_lossy(&bytes).lines().map(str::trim))
            .filter(|&(number, line)| !line.starts_with('#') && is_wanted(number, line))
            .map(|(number, line)| Self { path: path.into(), number, text: line.into() })
            .collect()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn loads_hooks(&self) -> bool {
        self.text.contains("shell-init")
    }

    pub fn starts_bar(&self) -> bool {
        self.loads_hooks() && self.text.contains("--start")
    }

    /// Whether it simply runs ripbar, unless the variable says that there is a session.
    pub fn goes_by_socket(&self) -> bool {
        self.text.contains(crate::control::SOCKET_VARIABLE) && !self.text.contains(" ctl ")
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.path.display(), self.number)
    }
}
