//! Which login set-ups are switched on, and whom each would lock out or let loose.

use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::keys;
use super::report::Report;
use crate::cli::login::sftp_server;
use crate::cli::program::is_ripbar;
use crate::cli::shells::Occasion;
use crate::cli::sshd_config::{self, SshdConfig};
use crate::cli::start_up_files::{Mention, StartUpFile};
use crate::config::{Choice, Preset, Purpose, SYSTEM_PATH};
use crate::control::check_action;
use crate::os::account::{self, Account, FALLBACK_SHELL};
use crate::os::describe;
use crate::os::process::check_runnable;

pub fn check(report: &mut Report, named: Option<PathBuf>) {
    report.section("Logins");
    let path = named.clone().unwrap_or_else(sshd_config::path_in_use);
    let config = SshdConfig::read(&path)
        .inspect(|_| report.fact(format_args!("sshd's config is {}", path.display())));
    let config = config.unwrap_or_else(|error| {
        let why = format!("cannot read {}: {}", path.display(), describe(&error));
        match error.kind() {
            _ if named.is_some() => report.problem(why),
            ErrorKind::NotFound => report.fact("there is no config for sshd"),
            _ => report.fact(format_args!("{why}; run this as root to check it")),
        }
        SshdConfig::default()
    });
    let accounts = Account::all();
    let has_profile = check_profiles(report);
    let has_forced = check_forced_command(report, &config, &accounts);
    let has_shell = check_account_shells(report, &accounts);
    if !(has_profile || has_forced || has_shell) {
        report.fact("no set-up is switched on");
    }
    check_layers(report);
    check_keys(report, &config, &accounts);
}

/// Loads the system's config as the login of a user with none would, and then the policy over a
/// preset, since a policy that needs the system's config fails for every user who has their own.
fn check_layers(report: &mut Report) {
    let login = choice(SYSTEM_PATH.into()).with_purpose(Purpose::Login);
    if Path::new(SYSTEM_PATH).exists()
        && let Err(problems) = login.load()
    {
        report.problem(format_args!(
            "logins that use the system's config go without a broken layer: {}",
            problems.summary()
        ));
    } else if let Err(problems) = login.with_preset(Preset::Default).load() {
        report.problem(format_args!(
            "logins go without a broken layer of the policy: {}",
            problems.summary()
        ));
    }
}

fn choice(file: PathBuf) -> Choice {
    Choice::new(Some(file), None, Vec::new(), check_action)
}

/// Checks each profile that runs `ripbar login`. Returns whether there is any.
fn check_profiles(report: &mut Report) -> bool {
    let system = glob::glob("/etc/profile.d/*.sh").into_iter().flatten().flatten();
    let own = StartUpFile::read_for(Occasion::Login).map(|file| file.path().to_owned());
    let mut is_on = false;
    for path in system.chain(["/etc/profile".into()]).chain(own) {
        let lines = Mention::all_in(&path);
        let Some(place) = lines.iter().find(|line| line.text().contains("ripbar login")) else {
            continue;
        };
        is_on = true;
        report.fact(format_args!("the profile set-up is on, at {place}"));
        if !std::fs::read_to_string(&path).is_ok_and(|text| text.contains("*c*")) {
            report.warning(format_args!(
                "{place} turns `bash -lic COMMAND` into an interactive shell; copy ripbar's profile.sh again"
            ));
        }
    }
    is_on
}

/// The ripbar that a `ForceCommand` starts, if it starts one.
fn forced_ripbar(words: &[String]) -> Option<&Path> {
    words
        .iter()
        .flat_map(|word| word.split(' '))
        .map(Path::new)
        .find(|word| word.ends_with("ripbar"))
}

fn is_forced(config: &SshdConfig, account: &Account) -> bool {
    config.get("ForceCommand", account).and_then(forced_ripbar).is_some()
}

/// Checks each `ForceCommand` that runs ripbar. Returns whether there is any.
fn check_forced_command(report: &mut Report, config: &SshdConfig, accounts: &[Account]) -> bool {
    let binaries: Vec<&Path> = config.all("ForceCommand").filter_map(forced_ripbar).collect();
    if binaries.is_empty() {
        return false;
    }
    let has_shell = |account: &&Account| {
        !["nologin", "false", "sync"].iter().any(|name| account.shell().ends_with(name))
    };
    let forced: Vec<&Account> =
        accounts.iter().filter(|account| is_forced(config, account)).collect();
    let names: Vec<&str> = forced.iter().copied().filter(has_shell).map(Account::name).collect();
    let names = if names.is_empty() { "nobody yet".into() } else { names.join(", ") };
    report.fact(format_args!("the ForceCommand set-up is on, for {names}"));
    for binary in binaries.into_iter().filter(|binary| binary.is_absolute()) {
        check_binary(report, binary);
    }
    let is_internal =
        |words: &[String]| words.get(1).is_some_and(|server| server == "internal-sftp");
    if config.all("Subsystem").any(is_internal) && sftp_server().is_none() {
        report.problem(
            "sftp and scp fail under ForceCommand until OpenSSH's sftp-server is installed",
        );
    }
    for account in forced {
        let name = account.name();
        if config.get("ChrootDirectory", account).is_some_and(|words| words != ["none"]) {
            report.problem(format_args!(
                "{name} is chrooted, and so cannot reach ripbar; leave it out of ForceCommand"
            ));
        } else if ["git-shell", "rbash", "rssh"]
            .iter()
            .any(|shell| account.shell().ends_with(shell))
        {
            report.problem(format_args!(
                "{name} has a restricted shell, which refuses ripbar; leave it out of ForceCommand"
            ));
        } else if account.uid() == 0 {
            report.warning(format_args!(
                "{name} is under ForceCommand too; leave one administrator out as a way back"
            ));
        }
    }
    true
}

fn check_binary(report: &mut Report, binary: &Path) {
    let is_private = |path: &Path| path.metadata().is_ok_and(|meta| meta.mode() & 0o001 == 0);
    if let Err(error) = check_runnable(binary) {
        report.problem(format_args!(
            "logins through {} fail: {}",
            binary.display(),
            describe(&error)
        ));
    } else if let Some(closed) = binary.ancestors().find(|path| is_private(path)) {
        let (binary, closed) = (binary.display(), closed.display());
        report.warning(format_args!(
            "logins through {binary} fail for anyone who may not use {closed}"
        ));
    }
}

/// Checks each account that has ripbar for its shell. Returns whether there is any.
fn check_account_shells(report: &mut Report, accounts: &[Account]) -> bool {
    let accounts: Vec<&Account> =
        accounts.iter().filter(|account| is_ripbar(account.shell())).collect();
    let listed = std::fs::read_to_string("/etc/shells").unwrap_or_default();
    for account in &accounts {
        let (name, shell) = (account.name(), account.shell());
        report.fact(format_args!("{name} has ripbar for its shell"));
        check_binary(report, shell);
        if !listed.lines().any(|line| Path::new(line.trim()) == shell) {
            report.warning(format_args!(
                "{name} cannot use chsh, since /etc/shells lacks {}",
                shell.display()
            ));
        }
        match choice(account.home().join(".config/ripbar/config.toml")).login_shell() {
            Some(real) if real.is_absolute() && check_runnable(&real).is_ok() => {}
            Some(real) => report.problem(format_args!(
                "{name} gets {FALLBACK_SHELL}, since its [login] shell {} cannot be run",
                real.display()
            )),
            None => report.warning(format_args!(
                "{name} gets {FALLBACK_SHELL}, since no config sets [login] shell"
            )),
        }
    }
    !accounts.is_empty()
}

/// `ForceCommand` wins over a key's own command (sshd(8)), and ripbar runs what the client asks.
fn check_keys(report: &mut Report, config: &SshdConfig, accounts: &[Account]) {
    let mut unread = Vec::new();
    for account in accounts {
        let mut files = keys::files(config, account, account.home());
        if let Some(home) = std::env::home_dir().filter(|_| account.uid() == account::uid()) {
            files.extend(keys::files(config, account, &home));
        }
        files.sort();
        files.dedup();
        let (name, found) = (account.name(), files.iter().map(|file| keys::restricted(file)));
        for keys in found {
            if keys.as_ref().is_err_and(|error| error.kind() == ErrorKind::PermissionDenied) {
                unread.push(name);
            }
            for key in keys.unwrap_or_default() {
                match is_forced(config, account) {
                    true => report.problem(format_args!(
                        "ForceCommand lifts the restriction on a key of {name}, which can run any command: {key}"
                    )),
                    false => report.warning(format_args!(
                        "keep {name} out of ForceCommand, which would lift the restriction on its key {key}"
                    )),
                }
            }
        }
    }
    unread.dedup();
    if !unread.is_empty() {
        report.fact(format_args!(
            "the keys of {} cannot be read; run this as root to check them",
            unread.join(", ")
        ));
    }
    if config
        .all("AuthorizedKeysCommand")
        .chain(config.all("TrustedUserCAKeys"))
        .any(|words| words != ["none"])
    {
        report.warning("keys from a command and certificates are not checked, and ForceCommand lifts their restrictions too");
    }
}
