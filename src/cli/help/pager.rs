//! Shows long text a screen at a time.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGQUIT};

use crate::cli::messages::{complain, print};
use crate::os::account::FALLBACK_SHELL;

/// What a shell exits with if it cannot run a command, or cannot find it.
const NOT_RUN: [i32; 2] = [126, 127];

/// Shows the text in `$PAGER`, `less` or `more`. Without any, it is simply printed.
pub fn show(text: &str) -> u8 {
    // Ctrl-C is the pager's. If it ended ripbar, the shell and the pager would share the keys.
    for signal in [SIGINT, SIGQUIT] {
        let _ = signal_hook::flag::register(signal, Arc::new(AtomicBool::new(false)));
    }
    let is_shown = match env::var("PAGER") {
        Ok(pager) if pager.trim().is_empty() => false,
        Ok(pager) => {
            // Only the last command of a script can take the shell's place, and not every shell
            // lets it. So the shell is told to sit out those signals too.
            let script = format!("trap : INT QUIT; {pager}");
            let is_shown = feed(Command::new(FALLBACK_SHELL).args(["-c", &script]), text);
            if !is_shown {
                complain(format!("PAGER is `{pager}`, which cannot be run"));
            }
            is_shown
        }
        Err(_) => ["less", "more"].into_iter().any(|pager| feed(&mut Command::new(pager), text)),
    };
    if is_shown { 0 } else { print(text) }
}

/// Returns whether the pager ran.
fn feed(pager: &mut Command, text: &str) -> bool {
    let Ok(mut pager) = pager.stdin(Stdio::piped()).spawn() else { return false };
    if let Some(mut input) = pager.stdin.take() {
        // The write fails if the user quits before the end.
        let _ = input.write_all(text.as_bytes());
    }
    pager.wait().is_ok_and(|status| status.code().is_none_or(|code| !NOT_RUN.contains(&code)))
}
