//! The running line: whole, as it was typed, with no secret, and told of once.

use super::dotfiles::Dotfiles;
use super::dotfiles::Shell::{self, *};

const AWAY: &str = "\x1b[O";
/// Nushell 0.111 takes the terminal back from a program on another thread, which on a busy machine
/// may take it from the next program of a list. This waits until it has it (`tpgid` in proc(5)).
const NU_REGAIN: &str = r#"def regain [] {
    while (open --raw /proc/self/stat | decode | split row ' ' | $in.4 != $in.7) {}
}"#;

#[test]
#[ignore = "needs bash, zsh and fish"]
fn no_secret_reaches_the_bar_or_the_desktop() {
    for shell in Shell::USUAL {
        let dotfiles = Dotfiles::new(shell, "LINE");
        dotfiles.home.configure("[[line]]\nleft = '{typed}|{command}'\n[alerts]\nfinished = '1ms'");
        dotfiles.home.write("send", "read x");
        let mut terminal =
            dotfiles.open_with(&format!("TERM_PROGRAM=WezTerm exec {}", shell.path()));
        let assign = if shell == Fish { "set TOKEN " } else { "TOKEN=" };
        terminal.pane.send(AWAY);
        terminal.run(
            &format!("{assign}s3cret; sh send --token $TOKEN $TOKEN"),
            &format!("{assign}***; sh send --token $TOKEN $TOKEN|sh send --token *** ***"),
        );
        terminal.pane.received.clear();
        terminal.pane.enter("");
        terminal.pane.wait_for("$TOKEN finished after");
        terminal.run("sh send $TOKEN", "sh send $TOKEN|sh send ***");
        assert!(!terminal.received().contains("s3cret"));
    }
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn a_list_has_one_timer_and_one_alert() {
    for shell in [Bash, Zsh, Fish, Nu] {
        let (text, list) = match shell {
            Nu => (format!("LINE\n{NU_REGAIN}"), "cat; regain; cat -u"),
            _ => ("LINE".into(), "cat; cat -u"),
        };
        let dotfiles = Dotfiles::new(shell, &text);
        dotfiles
            .home
            .configure("[[line]]\nleft = '{command}|{running}'\n[alerts]\nfinished = '1ms'");
        let mut terminal = dotfiles.open();
        terminal.pane.send(AWAY);
        terminal.await_prompt();
        terminal.pane.enter(list);
        let seconds = |row: String, command: &str| {
            row.strip_prefix(command).and_then(|time| time.strip_suffix('s')?.parse::<u32>().ok())
        };
        terminal
            .pane
            .wait_until("two seconds", |pane| seconds(pane.term.text(23), "cat|") >= Some(2));
        terminal.pane.send("\x04");
        terminal.pane.wait_for("cat -u|");
        assert!(seconds(terminal.pane.term.text(23), "cat -u|") >= Some(2));
        terminal.pane.send("\x04");
        terminal.pane.wait_for(&format!("{list} finished after"));
        terminal.await_prompt();
        assert_eq!(terminal.pane.term.screen().concat().matches(" after ").count(), 1);
    }
}

#[test]
#[ignore = "needs bash"]
fn a_line_that_bash_keeps_out_of_history_is_not_taken_for_the_one_before() {
    let dotfiles = Dotfiles::new(Bash, "LINE\nHISTCONTROL=ignoreboth HISTIGNORE=cat N=-u");
    dotfiles.home.configure("[[line]]\nleft = '<{typed}|{command}>'");
    let mut terminal = dotfiles.open();
    for (line, shown) in [
        ("true && cat $N", "<true && cat $N|cat -u>"),
        ("true && cat $N", "<true && cat $N|cat -u>"),
        (" cat -v", "<cat -v|cat -v>"),
        ("head -9", "<head -9|head -9>"),
        ("cat", "<cat|cat>"),
    ] {
        terminal.run(line, shown);
        terminal.pane.send("\x04");
        terminal.expect("<|>");
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn an_inner_shell_has_its_own_status_and_line() {
    for shell in Shell::USUAL {
        let mut terminal = Dotfiles::new(shell, "LINE").open();
        terminal.run("false", "<1|~||first>");
        terminal.run(shell.name(), "<|~||first>");
        terminal.run("cd /; export AWS_PROFILE=inner", "<0|/||inner>");
        terminal.run("exit 5", "<5|~||first>");
    }
}

#[test]
#[ignore = "needs bash"]
fn format_tells_what_the_config_does_not_use_and_never_an_old_value() {
    let dotfiles = Dotfiles::new(Bash, "LINE");
    let (home, format) = (&dotfiles.home, "format '{exit_status}|{aws_profile}'");
    home.configure("[[line]]\nleft = '{title}'");
    let mut terminal = dotfiles.open();
    terminal.run("export AWS_PROFILE=prod; false", "");
    terminal.await_prompt();
    assert_eq!(home.ctl(format).ok().split_once('|').unwrap().1, "\n");
    terminal.run("(exit 3)", "");
    terminal.pane.wait_until("the values", |_| home.ctl(format).ok() == "3|prod\n");
}
