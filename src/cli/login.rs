//! `ripbar login`, and ripbar as an account's shell. Whatever goes wrong, the user gets a shell.

use std::env;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;

use super::args::{BarFlags, Login};
use super::invocation::is_dashed;
use super::messages::complain;
use super::motd;
use super::placement::{self, Surroundings};
use super::program::{Failure, IfBroken, Program, is_account_shell};
use crate::config::Purpose;
use crate::os::process::end_as;
use crate::os::terminal;
use crate::session::Caller;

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

/// Starts a shell after a usage error, if stopping would lock someone out. Otherwise none.
pub fn despite_bad_usage(words: &[OsString], error: &clap::Error) -> Option<u8> {
    let flags = BarFlags::default();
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
        return Some(enter(Login::default(), flags));
    }
    // Flags such as -i or -s are meant for the real shell.
    let is_shell_flag = rest
        .first()
        .is_some_and(|word| is_option(word) && !word.as_encoded_bytes().starts_with(b"--"));
    (is_dashed(words) || (is_shell_flag && is_account_shell())).then(|| {
        let shell = Program::shell(&flags.choice()).login_if(is_dashed(words));
        shell.with_args(rest.to_vec()).exec_or_fall_back()
    })
}

pub fn enter(args: Login, mut flags: BarFlags) -> u8 {
    if args.config.is_some() || args.preset.is_some() {
        (flags.config, flags.preset) = (args.config, args.preset);
    }
    flags.theme = args.theme.or(flags.theme);
    flags.set.extend(args.set);
    let shell = Program::shell(&flags.choice()).without_variable(ORIGINAL_COMMAND);
    if let Some(command) = env::var_os(ORIGINAL_COMMAND).filter(|command| !command.is_empty()) {
        return start(shell.with_args(vec!["-c".into(), with_sftp_server(command)]), &flags);
    }
    if !args.no_motd && env::var_os(DEPTH_VARIABLE).is_none() && std::io::stdout().is_terminal() {
        motd::print();
    }
    start(shell.login_if(true), &flags)
}

/// How many logins this terminal has been through. A count from another terminal is ignored.
fn depth(surroundings: Surroundings) -> u32 {
    let is_own = surroundings != Surroundings::Nothing || placement::bare_shell().is_some();
    let depth = env::var(DEPTH_VARIABLE).ok().filter(|depth| is_own && !depth.is_empty());
    depth.map_or(0, |depth| depth.parse().unwrap_or(1))
}

/// Starts the shell, under the bar if that is possible and bare if not.
pub fn start(shell: Program, flags: &BarFlags) -> u8 {
    if !shell.args().is_empty() {
        // ssh gives a terminal no size when a script is at the other end.
        let draws = placement::can_draw()
            && terminal::has_size()
            && !shell.args().iter().any(|script| starts_mosh(&script.to_string_lossy()))
            && !Surroundings::find().has_bar();
        return attempt(&shell, flags, draws).unwrap_or_else(|| shell.exec_or_fall_back());
    }
    let surroundings = Surroundings::find();
    let depth = depth(surroundings);
    // A start-up file that runs ripbar again, unguarded, must not be read again and again.
    // First the profile is skipped, and then the shell's own files too.
    let shell = match depth {
        0 => shell,
        1 => shell.login_if(false),
        _ => shell.without_start_up_files(),
    };
    let shell = shell.with_variable(DEPTH_VARIABLE, depth.saturating_add(1).to_string());
    let draws = depth == 0 && placement::can_draw() && !surroundings.has_bar();
    attempt(&shell, flags, draws).unwrap_or_else(|| placement::bare(shell).exec_or_fall_back())
}

/// Runs the shell under the bar if `draws`. None if it has not run.
fn attempt(shell: &Program, flags: &BarFlags, draws: bool) -> Option<u8> {
    let flags = draws.then(|| BarFlags { purpose: Purpose::Login, ..flags.clone() })?;
    match shell.run_under_bar(&flags, Caller::Automatic, IfBroken::Fail) {
        Ok(status) => return Some(end_as(status)),
        Err(Failure::Command(..)) => {}
        Err(failure) => failure.excuse(),
    }
    None
}

/// Whether a command starts mosh's server, under any name. mosh prints what that says and sends it
/// no keys, so the terminal would answer ripbar's question into the session that follows.
fn starts_mosh(script: &str) -> bool {
    let words = shell_words::split(script).unwrap_or_default();
    words.iter().any(|word| Path::new(word).ends_with("mosh-server"))
        || words.array_windows().any(|[verb, flag, colors]| {
            verb == "new" && flag == "-c" && colors.parse::<u32>().is_ok()
        })
}

pub fn sftp_server() -> Option<&'static str> {
    SFTP_SERVERS.into_iter().find(|path| Path::new(path).is_file())
}

/// sshd runs `internal-sftp` inside itself, but under ForceCommand (sshd_config(5)) it only passes
/// the name on. The separate server is the same code and takes the same options.
fn with_sftp_server(command: OsString) -> OsString {
    let options = command.to_str().and_then(|command| command.strip_prefix("internal-sftp"));
    let options = options.filter(|options| options.is_empty() || options.starts_with([' ', '\t']));
    let server = sftp_server().unwrap_or("sftp-server");
    options.map(|options| format!("exec {server}{options}").into()).unwrap_or(command)
}
