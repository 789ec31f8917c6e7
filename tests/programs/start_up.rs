//! A line in the start-up file of real bash, zsh and fish.

use std::os::unix::process::ExitStatusExt;

use crate::account::{Account, Line};
use crate::support::{Pane, family};
use crate::tmux::Tmux;

#[track_caller]
fn expect_rows(pane: &mut Pane, rows: u16) {
    pane.enter("stty size | tr ' ' x");
    pane.wait_for(&format!("{rows}x80"));
}

#[track_caller]
fn leave_with_one_exit(mut pane: Pane) -> std::process::ExitStatus {
    pane.enter("exit 7");
    let status = pane.end();
    assert!(!pane.shows("BAR"));
    status
}

#[test]
#[ignore = "needs bash, zsh and fish, and root for TIOCSTI"]
fn the_same_shell_gets_one_bar_and_needs_one_exit() {
    for account in Account::each() {
        let mut pane = account.open("", "");
        pane.wait_row(23, "BAR");
        expect_rows(&mut pane, 23);
        assert_eq!(account.shells(&pane), if account.line == Line::Start { 1 } else { 2 });
        pane.enter(account.shell);
        pane.enter("sh -c 'echo $((6 * 7)); exit 5'");
        pane.wait_row(None, "42");
        assert_eq!(account.home.sockets().len(), 1);
        if account.line == Line::Start {
            pane.wait_row(23, "BAR 5");
        }
        let inner = family(pane.pid()).len();
        pane.enter("exit");
        pane.wait_until("the inner shell to end", |pane| family(pane.pid()).len() < inner);
        let status = leave_with_one_exit(pane);
        // A hang-up makes zsh exit with 1.
        let is_hung_up = (account.line, account.shell) == (Line::Plain, "zsh");
        assert_eq!(status.code(), Some(if is_hung_up { 1 } else { 7 }));
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn a_shell_that_a_script_has_started_needs_one_exit_too() {
    for account in Account::each() {
        let mut pane =
            account.home.terminal(&format!("{}; echo the script goes on", account.shell));
        pane.wait_for("ready>");
        pane.wait_row(23, "BAR");
        pane.enter("exit");
        assert_eq!(pane.finish(), 0);
        assert!(pane.shows("the script goes on"));
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_shell_starts_again_with_its_own_arguments_and_its_first_environment() {
    for account in Account::each() {
        let before = "export TRAIL=\"$TRAIL\"+; export HINT=used";
        account
            .write(&format!("echo $HINT >>~/hints; {before}"), &account.line.text(account.shell));
        account.home.write(".bash_profile", "PATH=$KEPT; . ~/.bashrc");
        let mut pane = account.open("KEPT=$PATH HINT=fresh", "-l");
        pane.enter("sh -c 'echo $TRAIL $(tr \"\\0\" \" \" </proc/$PPID/cmdline)'");
        pane.wait_row(None, &format!("+ {} -l", account.shell));
        assert_eq!(account.home.read("hints"), "fresh\nfresh");
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn where_no_bar_can_be_there_is_one_prompt() {
    for account in Account::each() {
        for settings in ["TERM=dumb", "RIPBAR_DISABLE=1"] {
            let mut pane = account.open(settings, "");
            expect_rows(&mut pane, 24);
            assert_eq!(account.shells(&pane), 1);
            let name = |pid| std::fs::read_to_string(format!("/proc/{pid}/comm"));
            let mut names = family(pane.pid()).into_iter().flat_map(name);
            assert!(!names.any(|name| name.starts_with("ripbar")));
            assert_eq!(leave_with_one_exit(pane).code(), Some(7));
        }
        let mut pane = account.open("XDG_RUNTIME_DIR=/no/such TMPDIR=/proc", "");
        expect_rows(&mut pane, 23);
        assert!(account.shells(&pane) <= 2);
        leave_with_one_exit(pane);
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn commands_scripts_and_background_shells_are_left_alone() {
    for account in Account::each() {
        let (home, shell) = (&account.home, account.shell);
        home.write("script", "echo hi");
        home.write(".bash_profile", "PATH=$KEPT; . ~/.bashrc");
        for args in
            ["-ic 'echo hi; true'", "-lic 'echo hi'", "-c 'echo hi'", "-i script", "-l script"]
        {
            let mut pane = home.terminal(&format!("KEPT=$PATH exec {shell} {args}"));
            assert_eq!((pane.finish(), pane.term.lines()), (0, vec!["hi".to_owned()]), "{args}");
            assert!(!String::from_utf8_lossy(&pane.received).contains("\x1b[6n"), "{args}");
        }
        // bash reads its file for a command that sshd has started.
        let input = "touch ran\n";
        let count = format!("SSH_CLIENT=x {shell} -c 'wc -c; ripbar --version >/dev/null'");
        assert_eq!(home.run_with_input(&count, input).ok(), "10\n");
        assert!(!home.path("ran").exists());
        // An editor that was started on this terminal drives a shell through pipes.
        let no_editor = if shell == "zsh" { "+Z" } else { "" };
        let mut pane = home.terminal(&format!(
            "printf 'echo >driven\\nexit\\n' | {shell} {no_editor} -i >log 2>&1"
        ));
        pane.finish();
        assert!(!String::from_utf8_lossy(&pane.received).contains("BAR"));
        assert!(home.path("driven").exists());
        assert!(!home.run("cat log").ok().contains("\x1b]7;"));
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn a_program_that_drives_the_shell_on_a_terminal_sees_one_question_and_no_bar() {
    for account in Account::each() {
        let mut pane = account.home.terminal(&format!("exec {}", account.shell));
        pane.answers = false;
        pane.wait_for("ready>");
        expect_rows(&mut pane, 24);
        let received = String::from_utf8_lossy(&pane.received);
        assert!(received.matches("\x1b[6n").count() == 1 && !received.contains("BAR"));
        assert!(!received.contains("\x1b]133") && !received.contains("\x1b]7"), "{received:?}");
        // It was a slow terminal after all.
        pane.answers = true;
        pane.wait_row(23, "BAR");
        pane.enter("true");
        pane.enter("sh -c 'exit 5'");
        pane.wait_row(23, if account.line == Line::Start { "BAR 5" } else { "BAR" });
        leave_with_one_exit(pane);
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn if_ripbar_cannot_start_the_user_keeps_the_shell() {
    for account in Account::each() {
        account.home.configure("[[line]]\nleft = '{cdw}'");
        let mut pane = account.open("", "");
        pane.wait_for("did you mean `cwd`?");
        expect_rows(&mut pane, 23);
        let mut pane = account.open("RIPBAR_CONFIG=missing", "");
        expect_rows(&mut pane, 24);
        assert_eq!(pane.term.lines().concat().matches("ripbar: ").count(), 1);
        assert_eq!(account.shells(&pane), 1);
        assert_eq!(leave_with_one_exit(pane).code(), Some(7));
        expect_rows(&mut account.open("PATH=/usr/bin:/bin", ""), 24);
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn a_line_that_always_replaces_the_shell_does_not_loop() {
    for account in Account::each().filter(|account| account.line == Line::Plain) {
        account.write("", "exec ripbar");
        for (term, rows) in [("dumb", 24), ("xterm", 23)] {
            let shell = account.shell;
            let mut pane =
                account.home.terminal(&format!("TERM={term} SHELL=/usr/bin/{shell} exec {shell}"));
            expect_rows(&mut pane, rows);
        }
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn ripbar_at_a_prompt_returns_to_that_prompt() {
    for account in Account::each().filter(|account| account.line == Line::Plain) {
        account.write("", "");
        let mut pane = account.open("", "");
        let subshell =
            if account.shell == "fish" { "begin; ripbar; true; end" } else { "(ripbar; true)" };
        for command in ["ripbar", subshell] {
            pane.enter(&format!("{command}; stty size | tr ' ' x"));
            pane.wait_row(23, "BAR");
            pane.enter("clear; exit");
            pane.wait_for("24x80");
            pane.enter("clear");
            pane.wait_gone("24x80");
        }
        assert_eq!(leave_with_one_exit(pane).signal(), None);
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn typed_at_a_prompt_the_line_keeps_what_was_exported_and_spares_a_shell_with_jobs() {
    for account in Account::each().filter(|account| account.line == Line::Start) {
        let line = account.line.text(account.shell);
        account.write("", "");
        account.home.write("line", line.replace("ripbar", "ripbar --bottom \"it's\\\\\""));
        let mut pane = account.open("", "");
        pane.enter("export MINE=kept; sleep 999 &");
        pane.enter("source ./line");
        expect_rows(&mut pane, 24);
        pane.enter("kill %1; wait");
        pane.enter("source ./line");
        pane.wait_row(23, "it's\\");
        pane.enter("echo is $MINE");
        pane.wait_row(None, "is kept");
    }
}

#[test]
#[ignore = "needs bash"]
fn a_shell_whose_own_file_cannot_be_read_twice_is_left_alone() {
    for account in Account::each().filter(|account| account.shell == "bash") {
        account.home.write("once", "rm once; . ~/.bashrc; MINE=kept");
        for file in ["once", "<(echo '. ~/.bashrc; MINE=kept')"] {
            account.home.write("start", format!("exec bash --rcfile {file}"));
            let mut pane = account.open("", "start");
            pane.enter("echo is $MINE");
            pane.wait_row(None, "is kept");
        }
    }
}

#[test]
#[ignore = "needs bash, zsh, fish and mc"]
fn midnight_commander_keeps_its_subshell() {
    for account in Account::each() {
        let mut pane = account.home.terminal(&format!("SHELL=/usr/bin/{} exec mc", account.shell));
        pane.wait_for("Quit");
        // mc sets this only for a subshell that works.
        pane.enter("sh -c 'echo ${MC_SID:+own} $(stty size)' >size");
        pane.wait_until("the command", |_| account.home.path("size").exists());
        assert_eq!(
            (account.home.read("size").as_str(), account.home.sockets().len()),
            ("own 24 80", 0)
        );
    }
}

#[test]
#[ignore = "needs bash"]
fn the_hooks_outlive_a_later_line_that_replaces_them() {
    let account = Account::each().next().unwrap();
    account.write(
        "set -u",
        &format!("{}\nPROMPT_COMMAND='echo $? >~/seen'", account.line.text("bash")),
    );
    let mut pane = account.open("", "");
    pane.enter("(exit 3)");
    pane.wait_row(23, "BAR 3");
    pane.wait_until("the user's own hook", |_| account.home.read("seen") == "3");
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_terminal_can_tell_the_directory_for_a_new_tab() {
    for account in Account::each() {
        let mut pane = account.open("", "");
        pane.enter("cd /usr");
        // A terminal goes by the last report, or else by the directory of its child.
        pane.wait_until("the report", |pane| {
            let received = String::from_utf8_lossy(&pane.received);
            let report = received
                .rsplit("\x1b]7;file://")
                .next()
                .and_then(|rest| rest.split(['\x07', '\x1b']).next());
            report.and_then(|url| url.split_once('/')).is_some_and(|(_, path)| path == "usr")
        });
        pane.wait_until("the directory", |pane| {
            account.line == Line::Plain
                || std::fs::read_link(format!("/proc/{}/cwd", pane.pid())).unwrap().as_os_str()
                    == "/usr"
        });
    }
}

#[test]
#[ignore = "needs zsh"]
fn a_theme_that_has_put_the_streams_aside_gets_a_bar() {
    let instant_prompt = "exec {in}<&0 {out}>&1 {err}>&2 </dev/null >>~/early 2>&1
        precmd() { exec <&$in >&$out 2>&$err; unfunction precmd }";
    for account in Account::each().filter(|account| account.shell == "zsh") {
        account.write(instant_prompt, &account.line.text("zsh"));
        let mut pane = account.open("", "");
        pane.wait_row(23, "BAR");
        expect_rows(&mut pane, 23);
        leave_with_one_exit(pane);
    }
}

#[test]
#[ignore = "needs zsh"]
fn the_waiting_shell_leaves_the_history_file_alone() {
    let account = Account::each()
        .find(|account| (account.shell, account.line) == ("zsh", Line::Plain))
        .unwrap();
    account.write(
        "HISTFILE=~/history SAVEHIST=99; unsetopt append_history",
        &account.line.text("zsh"),
    );
    account.home.write("history", "earlier\n");
    leave_with_one_exit(account.open("", ""));
    assert_eq!(account.home.read("history"), "earlier\nexit 7");
}

#[test]
#[ignore = "needs bash, zsh, fish and tmux"]
fn a_pane_or_a_relay_inside_gets_no_second_bar() {
    for account in Account::each() {
        let shell = account.shell;
        let outer = Tmux::start(&account.home, "outer", 24, &format!("exec {shell}"));
        outer.wait_for("ready>");
        outer.wait_row("BAR");
        let inner = "tmux -S inner -f /dev/null set -g default-terminal xterm \\; new";
        for (host, rows) in [
            (format!("env -u TMUX {inner} {shell}"), 22),
            (format!("script -qc {shell} /dev/null"), 23),
        ] {
            outer.enter(&format!("clear; {host}; echo back $(seq 7 7)"));
            outer.wait_until("the inner prompt", |rows| rows[0] == "ready>");
            outer.enter("stty size | tr ' ' x");
            outer.wait_for(&format!("{rows}x80"));
            assert_eq!(account.home.sockets().len(), 1);
            outer.enter("exit");
            outer.wait_for("back 7");
        }
    }
}

#[test]
#[ignore = "needs bash, zsh, fish, xterm and Xvfb"]
fn a_window_that_is_opened_from_inside_gets_its_own_session() {
    // The plain line does not even run ripbar where the variable is inherited.
    for account in Account::each().filter(|account| account.line == Line::Start) {
        let (home, shell) = (&account.home, account.shell);
        let who = "sh -c 'test ! -e ~/first || ripbar ctl set who window; echo $RIPBAR_SOCKET >>~/sockets; touch ~/first'";
        account.write("", &format!("{}\n{who}", account.line.text(shell)));
        let mut pane = home.terminal(&format!("exec xvfb-run --auto-servernum {shell}"));
        pane.wait_for("ready>");
        pane.enter(&format!("xterm -e {shell} & sleep 0; xterm -e {shell}"));
        pane.wait_until("two more sessions", |_| home.read("sockets").lines().count() == 3);
        assert_eq!(home.sockets().len(), 3);
        assert_eq!(home.ctl("--all get who").stdout, "window\nwindow\n");
        assert!(!pane.shows("BAR window"));
        pane.send("\x03");
        pane.enter("kill %1; wait; exit");
        pane.finish();
    }
}
