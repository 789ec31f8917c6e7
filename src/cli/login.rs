//! `ripbar login`, and ripbar as an account's shell. Whatever goes wrong, the user gets a shell.

use std::env;
use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::path::Path;

use super::args::{Login, Look};
use super::complain;
use super::launch::{Failure, Program, is_account_shell, is_inside_session, wants_bar};
use crate::os::process;

/// Counts the interactive logins that this process is inside. A profile line tests it.
const DEPTH_VARIABLE: &str = "RIPBAR_LOGIN";
const ORIGINAL_COMMAND: &str = "SSH_ORIGINAL_COMMAND";

/// Where systems keep OpenSSH's own sftp server.
const SFTP_SERVERS: [&str; 6] = [
    "/usr/lib/openssh/sftp-server",
    "/usr/libexec/openssh/sftp-server",
    "/usr/lib/ssh/sftp-server",
    "/usr/libexec/ssh/sftp-server",
    "/usr/libexec/sftp-server",
    "/usr/local/libexec/sftp-server",
];

/// What pam_motd and sshd print, in their order.
const MOTD_FILES: [&str; 2] = ["/run/motd.dynamic", "/etc/motd"];

/// Whether ripbar was started as a login shell, with a dash before its name.
pub fn is_dashed(words: &[OsString]) -> bool {
    words.first().is_some_and(|name| name.as_encoded_bytes().starts_with(b"-"))
}

/// Goes on after a usage error where stopping would lock someone out. Otherwise it gives none.
pub fn despite_bad_usage(words: &[OsString], error: &clap::Error) -> Option<u8> {
    let look = Look::default();
    let rest = words.get(1..).filter(|_| error.use_stderr())?;
    let is_option = |word: &OsString| word.as_encoded_bytes().starts_with(b"-");
    let login_at =
        rest.iter().position(|word| word == "login").filter(|&at| at == 0 || is_option(&rest[0]));
    if login_at.is_some() && env::var_os("SSH_CONNECTION").is_some() {
        if std::io::stdout().is_terminal() {
            complain(
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "),
            );
        }
        return Some(enter(Login::default(), look));
    }
    // Flags such as -i or -s are meant for the real shell.
    let is_shell_flag = rest
        .first()
        .is_some_and(|word| is_option(word) && !word.as_encoded_bytes().starts_with(b"--"));
    (is_dashed(words) || (is_shell_flag && is_account_shell())).then(|| {
        exec_or_fall_back(Program {
            args: rest.to_vec(),
            is_login: is_dashed(words),
            ..Program::shell(&look.choice())
        })
    })
}

pub fn enter(args: Login, mut look: Look) -> u8 {
    if args.config.is_some() || args.preset.is_some() {
        (look.config, look.preset) = (args.config, args.preset);
    }
    let mut program = Program::shell(&look.choice());
    program.env.push((ORIGINAL_COMMAND, None));
    match env::var_os(ORIGINAL_COMMAND).filter(|command| !command.is_empty()) {
        Some(command) => program.args = vec!["-c".into(), with_sftp_server(command)],
        None => {
            program.is_login = true;
            if !args.no_motd
                && depth() == 0
                && std::io::stdout().is_terminal()
                && process::is_sshd_command()
            {
                print_motd();
            }
        }
    }
    start(program, &look)
}

fn depth() -> u32 {
    env::var(DEPTH_VARIABLE)
        .ok()
        .filter(|depth| !depth.is_empty())
        .map_or(0, |depth| depth.parse().unwrap_or(1))
}

/// Starts the shell, under the bar if that is possible and bare if not.
pub fn start(mut program: Program, look: &Look) -> u8 {
    let is_interactive = program.args.is_empty();
    if is_interactive {
        // A start-up file that runs ripbar again, unguarded, must not be read again and again.
        // First the profile is skipped, and then the shell's own files too.
        program.is_login &= depth() == 0;
        if depth() >= 2 {
            program = Program { env: program.env, ..Program::fallback_shell() };
            program.env.push(("ENV", None));
        }
        program.env.push((DEPTH_VARIABLE, Some(depth().saturating_add(1).to_string().into())));
    }
    if wants_bar() && !(is_interactive && depth() > 0) && !is_inside_session() {
        // Once the child runs, a panic is dealt with inside the session.
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| program.run_under_bar(look)));
        match outcome {
            Ok(Ok(status)) => return status,
            Ok(Err(Failure::Command(..))) => {}
            Ok(Err(failure)) => {
                complain(format!("{}; going on without the bar", failure.explain().1))
            }
            Err(_) => complain("the bar has failed; going on without it"),
        }
    }
    exec_or_fall_back(program)
}

fn exec_or_fall_back(program: Program) -> u8 {
    let failure = program.exec();
    let mut fallback = Program { path: Program::fallback_shell().path, ..program };
    fallback.env.push(("SHELL", Some(fallback.path.clone())));
    if std::io::stdout().is_terminal() {
        complain(format!("{}; starting {} instead", failure.explain().1, fallback.path.display()));
    }
    fallback.exec().report()
}

/// sshd runs `internal-sftp` inside itself, but under a forced command it only passes the name
/// on. The separate server is the same code and takes the same options.
fn with_sftp_server(command: OsString) -> OsString {
    let options = command.to_str().and_then(|command| command.strip_prefix("internal-sftp"));
    let options = options.filter(|options| options.is_empty() || options.starts_with([' ', '\t']));
    let server =
        SFTP_SERVERS.into_iter().find(|path| Path::new(path).is_file()).unwrap_or("sftp-server");
    options.map(|options| format!("exec {server}{options}").into()).unwrap_or(command)
}

/// sshd prints no message of the day for a forced command, so it is printed in its stead.
fn print_motd() {
    let is_hushed =
        env::var_os("HOME").is_some_and(|home| Path::new(&home).join(".hushlogin").exists());
    for text in MOTD_FILES.iter().filter(|_| !is_hushed).filter_map(|path| std::fs::read(path).ok())
    {
        let _ = std::io::stdout().write_all(&text).and_then(|()| std::io::stdout().flush());
    }
}
