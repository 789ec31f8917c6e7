//! The files that shells read when they start, and what those say of ripbar.

use std::env;
use std::fmt;
use std::path::{Path, PathBuf};

use super::shells::{Occasion, SHELLS, Shell};

/// How the names of such files end, wherever a dotfile manager or the system keeps them.
const ENDINGS: [&str; 5] = ["shrc", "profile", "zshenv", "zlogin", "config.fish"];

/// One of the user's start-up files, which need not exist.
#[derive(Clone, Debug)]
pub struct StartUpFile {
    shell: &'static Shell,
    occasion: Occasion,
    path: PathBuf,
}

impl StartUpFile {
    /// The files of every shell. There are none without a home directory.
    pub fn all() -> impl Iterator<Item = Self> {
        SHELLS.iter().flat_map(|&shell| {
            shell.files.iter().filter_map(move |&(occasion, name)| {
                Some(Self { shell, occasion, path: directory(shell)?.join(name) })
            })
        })
    }

    pub fn read_for(occasion: Occasion) -> impl Iterator<Item = Self> {
        Self::all().filter(move |file| file.occasion == occasion)
    }

    pub fn of(shell: &Shell, occasion: Occasion) -> impl Iterator<Item = Self> {
        Self::read_for(occasion).filter(move |file| file.shell == shell)
    }

    pub fn shell(&self) -> &'static Shell {
        self.shell
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn directory(shell: &Shell) -> Option<PathBuf> {
    let (variable, within_home) = shell.directory;
    let named = variable.and_then(env::var_os).map(PathBuf::from);
    let usual = env::home_dir().map(|home| home.join(within_home));
    named.into_iter().chain(usual).find(|path| path.is_absolute())
}

/// Whether a file that a shell has open is a start-up file. The user's may be a link to any name.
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

    /// Whether the line runs a plain `ripbar` wherever `RIPBAR_SOCKET` is not set.
    pub fn goes_by_socket(&self) -> bool {
        self.text.contains(crate::control::SOCKET_VARIABLE) && !self.text.contains(" ctl ")
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.path.display(), self.number)
    }
}
