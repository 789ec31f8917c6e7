//! `ripbar login` and ripbar as a shell, short of a real sshd.

use crate::support::{Home, Pane, RIPBAR};

const BROKEN: &str = "[[line]\n[login]\nshell = '/bin/bash'\n";
const WHAT_AM_I: &str = "echo \"<$0 ${RIPBAR_SOCKET:+bar}>\"";

#[test]
fn an_interactive_login_gets_a_login_shell_on_the_new_terminal() {
    let home = Home::new();
    let mut pane = home.terminal("echo motd; SSH_TTY=$(tty) exec ripbar login");
    pane.enter(&format!("test $SSH_TTY = $(tty) && {WHAT_AM_I}"));
    pane.wait_for("<-sh bar>");
    assert!(pane.shows("motd") && pane.shows("BAR"));
}

#[test]
fn with_no_terminal_not_one_byte_is_added_whatever_the_config() {
    let mut home = Home::with_config(BROKEN);
    let script = "printf %s \"$0 ${SSH_ORIGINAL_COMMAND-}\"; cat";
    home.env.push(("SCRIPT", script.into()));
    let run = |home: &Home, command| home.run_with_input(command, "\0\x1b[r").ok();
    assert_eq!(run(&home, "SSH_ORIGINAL_COMMAND=$SCRIPT ripbar login"), "/bin/sh \0\x1b[r");
    assert_eq!(
        run(
            &home,
            "SSH_ORIGINAL_COMMAND=$SCRIPT SSH_CONNECTION=x ripbar login --config missing --typo"
        ),
        "/bin/sh \0\x1b[r"
    );
    home.env.push(("SHELL", RIPBAR.into()));
    assert_eq!(
        run(&home, "SSH_ORIGINAL_COMMAND=kept ripbar -c \"$SCRIPT\""),
        "/bin/bash kept\0\x1b[r"
    );
    assert_eq!(home.run_with_input("ripbar -s", "echo $SHELL").ok(), "/bin/bash\n");
}

#[test]
fn whatever_fails_there_is_a_shell_and_one_line_that_says_why() {
    for (config, setting, why) in [
        (BROKEN, "", "config.toml:1:"),
        ("", "exec 3<&0 4<&0 5<&0 6<&0 7<&0; ulimit -Sn 12;", "Too many open files"),
        ("", "SHELL=/no/such/shell", "/no/such/shell: No such file"),
        ("", "TERM=dumb", ""),
    ] {
        let home = Home::with_config(config);
        let mut pane = home.terminal(&format!("{setting} exec ripbar login"));
        pane.enter(WHAT_AM_I);
        pane.wait_for("<-sh >");
        let complaints: Vec<String> =
            pane.term.lines().into_iter().filter(|line| line.contains("ripbar: ")).collect();
        assert_eq!(complaints.len(), usize::from(!why.is_empty()), "{complaints:?}");
        assert!(complaints.concat().contains(why), "{complaints:?}");
    }
}

#[test]
fn as_the_accounts_shell_it_starts_the_real_one_and_never_itself() {
    for (shell, expected) in [("/bin/bash", "<-bash bar>"), (RIPBAR, "<-sh bar>")] {
        let mut home = Home::with_config(&format!("[[line]]\n[login]\nshell = '{shell}'"));
        home.env.push(("SHELL", RIPBAR.into()));
        let mut pane = home.terminal("exec bash -c 'exec -a -ripbar ripbar'");
        pane.enter(WHAT_AM_I);
        pane.wait_for(expected);
    }
}

#[test]
fn an_unguarded_line_in_a_start_up_file_does_not_recurse() {
    for runtime in ["run", "nowhere"] {
        let mut home = Home::new();
        home.env.extend(
            ["XDG_RUNTIME_DIR", "TMPDIR"]
                .map(|name| (name, home.path(runtime).display().to_string())),
        );
        home.env.push((
            "ENV",
            home.write(".profile", format!("echo >>$HOME/reads; exec {RIPBAR} login"))
                .display()
                .to_string(),
        ));
        let mut pane = home.terminal("exec ripbar login");
        pane.enter("echo $(stty size) $(wc -l <reads)");
        pane.wait_for("23 80 2");
    }
}

const QUESTION: &[u8] = b"\x1b[6n";

/// `ripbar login`, with a command if this is not empty, on a terminal of this size.
fn log_in(home: &Home, command: &str, rows: u16, cols: u16) -> Pane {
    Pane::start(
        home.command("ripbar").arg("login").env("SSH_ORIGINAL_COMMAND", command),
        rows,
        cols,
    )
}

#[test]
fn a_command_on_a_terminal_with_no_size_is_run_bare_with_no_question() {
    let home = Home::new();
    let mut pane = log_in(&home, "echo $$ $(stty size)", 0, 0);
    assert_eq!(pane.finish(), 0);
    assert_eq!(pane.received, format!("{} 0 0\r\n", pane.pid()).as_bytes());
}

#[test]
fn mosh_is_asked_nothing_whatever_its_server_is_called() {
    for command in ["true /opt/mosh-server", "true 'new' '-c' '256' '-s'"] {
        let home = Home::new();
        let mut pane = log_in(&home, command, 24, 80);
        assert_eq!((pane.finish(), pane.received.len()), (0, 0));
    }
}

#[test]
fn a_client_that_does_not_answer_gets_one_question_and_then_exact_bytes() {
    let script = r#"stty size; printf '\033[r\033[2J\033[99;1H%s' "<${RIPBAR_SOCKET-}>"; exit 3"#;
    for (rows, cols) in [(24, 80), (0, 0)] {
        // A start-up line must not ask again.
        let [bare, wrapped] = [("sh -l", ""), ("ripbar login", RIPBAR)].map(|(program, line)| {
            let home = Home::new();
            home.write(".profile", format!("{line}\nPS1='prompt '; echo profile"));
            let command = format!("exec {program}");
            let mut pane = Pane::start(home.command("sh").args(["-c", &command]), rows, cols);
            pane.answers = false;
            pane.wait_for("prompt");
            pane.enter(script);
            assert_eq!(pane.finish(), 3);
            pane.received.clone()
        });
        assert_eq!(
            wrapped.escape_ascii().to_string(),
            [QUESTION, &bare].concat().escape_ascii().to_string()
        );
    }
}

#[test]
fn keys_that_come_before_and_during_the_question_are_echoed_once_and_arrive_in_order() {
    let home = Home::new();
    home.run("mkfifo gate").ok();
    let mut pane = home.terminal("read x <gate; SSH_ORIGINAL_COMMAND='cat >got' exec ripbar login");
    pane.answers = false;
    pane.send("one\rtw");
    pane.wait_for("tw");
    home.run("echo >gate").ok();
    pane.wait_until("the question", |pane| pane.received.ends_with(QUESTION));
    pane.send("o\r\x04");
    assert_eq!((pane.finish(), home.read("got").as_str()), (0, "one\ntwo"));
    assert_eq!(pane.received, [b"one\r\ntw", QUESTION, b"o\r\n"].concat());
}

#[test]
fn an_answer_that_comes_late_brings_the_bar_and_never_reaches_the_shell() {
    let home = Home::new();
    let _other = home.shell();
    let mut pane = log_in(&home, "", 24, 80);
    pane.answers = false;
    pane.enter("echo $((6 * 7))");
    pane.wait_for("42");
    pane.answers = true;
    pane.wait_row(23, "BAR");
    pane.enter(&format!("{RIPBAR} ctl notify \"size $(stty size)\""));
    pane.wait_for("size 23 80");
}

#[test]
fn a_late_answer_leaves_a_full_screen_program_alone() {
    let home = Home::new();
    let mut pane =
        log_in(&home, r"printf '\033[?1049hready'; read x; echo $x $(stty size) >got", 24, 80);
    pane.answers = false;
    pane.wait_for("ready");
    let answer = pane.term.replies();
    pane.send([&answer[..], b"typed\r"].concat());
    assert_eq!((pane.finish(), home.read("got").as_str()), (0, "typed 24 80"));
    assert!(!String::from_utf8_lossy(&pane.received).contains("BAR"));
}

#[test]
fn a_serial_console_gets_a_bar_at_the_size_that_it_tells() {
    let home = Home::new();
    let mut pane = log_in(&home, "", 0, 0);
    pane.term.resize(30, 100);
    pane.wait_row(29, "BAR");
    pane.enter("stty size");
    pane.wait_for("29 100");
}
