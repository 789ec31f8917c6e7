//! `[login]`: the real shell of an account whose shell is ripbar.

use std::path::PathBuf;

use toml::de::DeTable;

use super::diagnostic::Mistake;
use super::fields::Field;
use super::keys::{Keys, keys};
use super::schema::text;
use crate::os::{describe, process};

pub const LOGIN: Keys<Option<PathBuf>> = keys! {
    path = None, |table, field, scope|
    /// The absolute path of the real shell.
    "shell": text(&["/bin/bash"]).with("pattern", "^/") => path = shell(field);
};

fn shell(field: &Field) -> Option<PathBuf> {
    let shell = PathBuf::from(field.text()?);
    if !shell.is_absolute() {
        return field.fail("the shell is not an absolute path: write one such as \"/bin/bash\"");
    }
    let fault = match process::check_runnable(&shell) {
        Err(error) => Some(describe(&error)),
        Ok(()) => shell.is_dir().then(|| "it is a directory".into()),
    };
    if let Some(fault) = fault {
        let mistake = Mistake::new(format!("the shell cannot be run ({fault})"));
        field.warn(mistake.hint("logins get /bin/sh until this names one from /etc/shells"));
    }
    Some(shell)
}

/// `[login] shell` alone, from a file in which anything else may be wrong.
pub fn salvage_shell(text: &str) -> Option<PathBuf> {
    let section = text.lines().skip_while(|line| !line.trim_start().starts_with("[login]"));
    let section: Vec<&str> = section
        .enumerate()
        .take_while(|(n, line)| *n == 0 || !line.starts_with('['))
        .map(|(_, line)| line)
        .collect();
    [text, &section.join("\n")].into_iter().find_map(|text| {
        let (root, _errors) = DeTable::parse_recoverable(text);
        Some(root.get_ref().get("login")?.get_ref().get("shell")?.get_ref().as_str()?.into())
    })
}
