//! What sshd shows at a login and leaves out for a forced command (sshd(8), LOGIN PROCESS).

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::invocation::is_dashed;
use super::sshd_config::{self, SshdConfig};
use crate::curses::sanitize;
use crate::os::account::Account;
use crate::os::process::Process;
use crate::os::terminal::Terminal;
use crate::status::system_zone;

/// What PAM's scripts write at each login.
const DYNAMIC: &str = "/run/motd.dynamic";
/// Where pam_motd(8) looks for `motd` and `motd.d`. A name in one hides the same name in the next.
const PLACES: [&str; 3] = ["/etc", "/run", "/usr/lib"];

/// Whether sshd started this session with a command, and not with a login shell that is still there.
fn is_forced_command() -> bool {
    Process::own().session_leader().is_some_and(|leader| {
        leader.words().is_some_and(|words| !is_dashed(&words))
            && leader.parent().is_some_and(sshd_config::is_sshd)
    })
}

pub fn print() {
    let is_hushed = std::env::home_dir().is_some_and(|home| home.join(".hushlogin").exists());
    let Some(account) = (!is_hushed && is_forced_command()).then(Account::own).flatten() else {
        return;
    };
    // Some systems let only root read sshd's config. Those use PAM.
    let config = SshdConfig::read(&sshd_config::path_in_use()).ok();
    let is_off = |keyword| config.as_ref().is_some_and(|config| config.is_off(keyword, &account));
    let has_pam = config.as_ref().is_none_or(|config| config.get("UsePAM", &account).is_some())
        && !is_off("UsePAM");
    let read = |path: PathBuf| std::fs::read(path).unwrap_or_default();
    let last_login =
        if is_off("PrintLastLog") { Vec::new() } else { last_login(&account).into_bytes() };
    let motd = PLACES.iter().map(|place| Path::new(place).join("motd")).find(|path| path.exists());
    let motd = motd.filter(|_| has_pam || !is_off("PrintMotd")).map(read).unwrap_or_default();
    let fragments = fragments().flat_map(read).collect();
    let parts = if has_pam {
        [read(DYNAMIC.into()), motd, fragments, last_login]
    } else {
        [Vec::new(), last_login, motd, fragments]
    };
    let _ = std::io::stdout().write_all(&parts.concat()).and_then(|()| std::io::stdout().flush());
}

/// The files in each `motd.d`, in order of their names.
fn fragments() -> impl Iterator<Item = PathBuf> {
    let directories =
        PLACES.iter().rev().filter_map(|place| Path::new(place).join("motd.d").read_dir().ok());
    let by_name: BTreeMap<_, _> =
        directories.flatten().flatten().map(|entry| (entry.file_name(), entry.path())).collect();
    by_name.into_values().filter(|path| path.is_file())
}

/// The line about the last login. It comes from wtmp, since sshd has overwritten its own note.
fn last_login(account: &Account) -> String {
    let terminal = Terminal::name().unwrap_or_default();
    let mut logins =
        crate::os::logins(account.name()).skip_while(|login| !terminal.ends_with(&login.terminal));
    let Some(login) = logins.nth(1) else { return String::new() };
    let time = login.time.to_zoned_datetime(system_zone()).strftime("%a %b %e %H:%M:%S %Y");
    let from = if login.host.is_empty() { "" } else { " from " };
    format!("Last login: {time}{from}{}\r\n", sanitize(&login.host))
}
