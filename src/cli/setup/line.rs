//! The line that `setup` puts in a start-up file, and the edits that add and remove it.

use std::env;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::save::{self, HardLinks, Readers};
use crate::cli::shells::{SHELLS, Shell};

/// Ends the line, so that `--undo` takes out nothing that a person wrote.
const MARK: &str = " # added by ripbar setup";
/// Follows the mark where there was no file before.
const FILE_MARK: &str = ", with this file";
/// Directories that are on the path before any start-up file is read.
const SYSTEM_DIRECTORIES: [&str; 2] = ["/usr/bin", "/usr/local/bin"];
/// A file that names one of these may set it, and the bar must start after that.
const CONFIG_VARIABLES: [&str; 2] = ["RIPBAR_CONFIG", "XDG_CONFIG_HOME"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Top,
    End,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StartUpLine(String);

impl StartUpLine {
    /// The line does nothing, and says nothing, once ripbar has been removed.
    pub fn new(shell: &Shell, binary: &Path, config: Option<&Path>) -> Result<Self, String> {
        let ripbar = word(shell, binary)?;
        let option = config.map(|path| word(shell, path)).transpose()?;
        let option = option.map(|path| format!(" --config {path}")).unwrap_or_default();
        let init = format!("{ripbar}{option} shell-init {shell} --start");
        Ok(Self((shell.line)(&ripbar, &init) + MARK))
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    /// Whether this line of a file is the same as this one.
    pub fn is(&self, text: &str) -> bool {
        text.trim_end_matches(FILE_MARK) == self.0
    }

    /// Adds the line to a file, or puts it in the place of one that was added before.
    pub fn add_to(&self, path: &Path) -> io::Result<HardLinks> {
        match save::read(path)? {
            Some(old) => save::replace(path, &old, &self.added_to(&old)),
            None => {
                let text = format!("{}{FILE_MARK}\n", self.0);
                save::create(path, text.as_bytes(), Readers::Usual).map(|()| HardLinks::None)
            }
        }
    }

    fn added_to(&self, old: &[u8]) -> Vec<u8> {
        let new = format!("{}\n", self.0);
        let mut lines: Vec<&[u8]> = lines(old).collect();
        match (lines.iter().position(|line| is_marked(line)), Position::within(old)) {
            (Some(at), _) => lines[at] = new.as_bytes(),
            (None, Position::Top) => {
                lines
                    .insert(usize::from(old.starts_with(b"#!") && lines.len() > 1), new.as_bytes());
            }
            (None, Position::End) if old.ends_with(b"\n") => lines.push(new.as_bytes()),
            (None, Position::End) => lines.extend([b"\n", new.as_bytes()]),
        }
        lines.concat()
    }
}

impl Position {
    /// Whatever stands before the line runs twice, so the line goes first in a file if it can.
    pub fn within(text: &[u8]) -> Self {
        let sets_config = String::from_utf8_lossy(text).lines().map(str::trim).any(|line| {
            let sets = |name: &&str| {
                line.contains(&format!("{name}="))
                    || (line.starts_with("set ") && line.contains(&format!(" {name} ")))
            };
            let mut settings = SHELLS.iter().filter_map(|shell| shell.settings);
            !line.starts_with('#')
                && (CONFIG_VARIABLES.iter().any(sets) || settings.any(|it| line.starts_with(it)))
        });
        if sets_config { Self::End } else { Self::Top }
    }
}

/// What the line should run. It stands before whatever puts `~/.cargo/bin` or the like on the
/// path, so outside the system's directories that is a whole path.
pub fn binary() -> io::Result<PathBuf> {
    let own = env::current_exe()?.canonicalize()?;
    let is_own = |path: &PathBuf| path.canonicalize().is_ok_and(|real| real == own);
    // A link on the path outlives an upgrade, where the file that it leads to may not.
    let directories: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .filter(|directory| directory.is_absolute())
        .collect();
    let found = directories.iter().map(|directory| directory.join("ripbar")).find(is_own);
    let is_system = SYSTEM_DIRECTORIES.iter().any(|it| is_own(&Path::new(it).join("ripbar")));
    Ok(match found {
        Some(_) if is_system => "ripbar".into(),
        found => found.unwrap_or(own),
    })
}

/// A path as a word of the shell. One in the home directory suits any machine that shares the file.
fn word(shell: &Shell, path: &Path) -> Result<String, String> {
    let home = env::home_dir().filter(|_| shell.expands_tilde);
    let within_home = home.and_then(|home| path.strip_prefix(home).ok());
    let start = if within_home.is_some() { "~/" } else { "" };
    match within_home.unwrap_or(path).to_str().filter(|text| !text.contains(char::is_control)) {
        Some(text) if text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c)) => {
            Ok(format!("{start}{text}"))
        }
        Some(text) => Ok(format!("{start}{}", (shell.quote)(text))),
        None => Err(format!("the path {path:?} cannot be written on one line of text")),
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// Whether a line is setup's. An indented one is in someone's block, which may not be left empty.
fn is_marked(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line);
    line.starts_with("if ") && line.trim_end().trim_end_matches(FILE_MARK).ends_with(MARK)
}

pub fn is_in(text: &[u8]) -> bool {
    lines(text).any(is_marked)
}

/// Takes out what was added, and gives none if the file has no such line. A file that came with the
/// line goes with it, unless it has more by now.
pub fn remove_from(path: &Path) -> io::Result<Option<HardLinks>> {
    let old = if path.is_file() { fs::read(path)? } else { Vec::new() };
    if !is_in(&old) {
        return Ok(None);
    }
    let new = lines(&old).filter(|line| !is_marked(line)).collect::<Vec<_>>().concat();
    if new.is_empty() && old.trim_ascii_end().ends_with(FILE_MARK.as_bytes()) && !path.is_symlink()
    {
        return fs::remove_file(path).map(|()| Some(HardLinks::None));
    }
    save::replace(path, &old, &new).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_goes_first_unless_the_file_says_where_the_config_is() {
        let line = StartUpLine(format!("if new{MARK}"));
        for (old, new) in [
            ("", "LINE\n"),
            ("a\r\nb", "LINE\na\r\nb"),
            ("#!/bin/bash\na\n", "#!/bin/bash\nLINE\na\n"),
            ("#!/bin/bash", "LINE\n#!/bin/bash"),
            ("export RIPBAR_CONFIG=a\n", "export RIPBAR_CONFIG=a\nLINE\n"),
            ("set -x XDG_CONFIG_HOME a", "set -x XDG_CONFIG_HOME a\nLINE\n"),
            (". $XDG_CONFIG_HOME/a\n", "LINE\n. $XDG_CONFIG_HOME/a\n"),
            ("# RIPBAR_CONFIG=a\n", "LINE\n# RIPBAR_CONFIG=a\n"),
            ("a\nif old # added by ripbar setup\nb\n", "a\nLINE\nb\n"),
        ] {
            let added = String::from_utf8(line.added_to(old.as_bytes())).unwrap();
            assert_eq!(added.replace(line.text(), "LINE"), new);
        }
    }
}
