//! ripbar among the other processes of its job, and the terminal after its death.

use std::os::unix::process::ExitStatusExt;

use alacritty_terminal::term::TermMode;
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::LocalFlags;
use nix::unistd::Pid;

use crate::support::{Home, family, numbers};

#[test]
fn it_dies_of_the_signal_that_killed_the_child_and_leaves_no_core_file() {
    let home = Home::new();
    for signal in [libc::SIGINT, libc::SIGKILL, libc::SIGSEGV, libc::SIGPIPE, libc::SIGRTMIN() + 1]
    {
        let script =
            format!("ulimit -Sc $(ulimit -Hc); exec ripbar sh -c 'ulimit -c 0; kill -{signal} $$'");
        let status = home.terminal(&script).end();
        assert_eq!((status.signal(), status.core_dumped()), (Some(signal), false));
    }
    assert_eq!(home.terminal("exec ripbar sh -c 'exit 130'").end().code(), Some(130));
    assert_eq!(home.sockets().len(), 0);
}

#[test]
fn a_key_that_signals_reaches_a_calling_script_as_without_ripbar() {
    let children = [
        ("echo ready; exec cat", "\x03"),
        ("echo ready; exec cat", "\x1c"),
        ("trap \"exit 0\" INT; echo ready; read x", "\x03"),
        ("echo ready; read x; kill -INT $$", "\r"),
        ("stty -isig -icanon; echo ready; head -c 1 >/dev/null", "\x03"),
        ("PS1=ready ENV= exec sh -i", "\x03"),
    ];
    for shell in ["sh", "bash"] {
        for (child, key) in children {
            let [bare, wrapped] = ["", "ripbar"].map(|ripbar| {
                let home = Home::new();
                home.write(
                    "script",
                    format!("ulimit -c 0; {ripbar} sh -c '{child}'; echo >went-on"),
                );
                let mut pane = home.terminal(&format!("exec {shell} script"));
                pane.wait_for("ready");
                pane.send(key);
                if child.ends_with("-i") {
                    pane.wait_until("a second prompt", |pane| {
                        pane.term.lines().concat().matches("ready").count() == 2
                    });
                    pane.enter("exit 0");
                }
                (pane.end().signal(), home.path("went-on").exists(), pane.shows("BAR"))
            });
            assert_eq!(bare, wrapped, "{shell}: {child}");
        }
    }
}

#[test]
fn ctrl_c_ends_a_loop_at_a_prompt() {
    let mut pane = Home::new().terminal("exec bash --norc");
    pane.enter("for n in 1 2; do ripbar sh -c \"echo round $n; exec cat\"; done");
    pane.wait_row(None, "round 1");
    pane.send("\x03");
    pane.wait_gone("BAR");
    pane.enter("echo status $? after $n");
    pane.wait_row(None, "status 130 after 1");
}

#[test]
fn ctrl_c_reaches_an_earlier_command_of_the_pipeline_while_the_child_goes_on() {
    let mut pane = Home::new().terminal(
        "trap : INT; (echo ready; exec sleep 999) | ripbar sh -c \"trap '' INT; cat; echo ended\"",
    );
    pane.wait_for("ready");
    pane.send("\x03");
    pane.wait_for("ended");
}

const PROMPT: &str = "stty -echo; printf Password: >&2; read x; stty echo; echo \"got <$x>\"";

#[test]
fn a_prompt_earlier_in_the_pipeline_gets_its_keys() {
    for (earlier, has_bar) in [
        (PROMPT.into(), true),
        ("printf Password: >&2; read x; echo \"got <$x>\"".into(), true),
        (format!("stty -echo; head -c 99999 /dev/zero; {PROMPT}"), false),
    ] {
        let mut pane = Home::new().terminal(&format!("({earlier}) | ripbar sh -c \"tr -d '\\0'\""));
        pane.wait_for("Password:");
        pane.enter("secrex\x7ft");
        assert_eq!(pane.finish(), 0);
        assert!(pane.shows("got <secret>") && !pane.shows("R"), "{:?}", pane.term.lines());
        assert_eq!(String::from_utf8_lossy(&pane.received).contains("BAR"), has_bar);
    }
}

#[test]
fn a_prompt_that_comes_once_the_bar_is_up_gets_its_keys_and_the_child_gets_the_next() {
    let home = Home::with_config("[[line]]\nleft = 'BAR'\n[[overlay]]\ntext = 'settled'");
    home.run("mkfifo gate").ok();
    home.write(
        "earlier",
        format!("echo $$ >pid; echo ready; read x <gate; {PROMPT}; exec sleep 999"),
    );
    let mut pane =
        home.terminal("sh earlier | ripbar sh -c 'head -n 2; head -n 1 </dev/tty >keys'");
    pane.wait_for("settled");
    home.run("echo >gate").ok();
    pane.wait_for("Password:");
    let stat = format!("/proc/{}/stat", home.read("pid"));
    pane.wait_until("the prompt to read", |_| {
        std::fs::read_to_string(&stat).unwrap().contains(") S ")
    });
    pane.enter("secret");
    pane.wait_for("got <secret>");
    pane.enter("later");
    assert_eq!(home.read("keys"), "later");
    pane.send("\x03");
}

#[test]
fn a_silent_earlier_command_does_not_keep_the_child_from_starting() {
    let mut pane = Home::new().terminal("sleep 999 | ripbar sh -c 'echo ready; cat'");
    pane.wait_for("ready");
    pane.wait_row(23, "BAR");
    pane.send("\x03");
}

#[test]
fn no_process_holds_the_first_directory() {
    // A script's child has a listener beside its monitor, and a mute terminal gets no bar.
    for (command, answers) in [("ripbar", true), ("ripbar login", false)] {
        let home = Home::new();
        let first = home.write("first/file", "").parent().unwrap().to_owned();
        let mut pane = home.terminal(&format!("(cd first; exec {command}); true"));
        pane.answers = answers;
        pane.enter("cd /");
        pane.wait_until("every process to leave", |pane| {
            let places = family(pane.pid())
                .into_iter()
                .map(|pid| std::fs::read_link(format!("/proc/{pid}/cwd")));
            places.flatten().filter(|place| *place != first).count() == 5
        });
        assert_eq!(family(pane.pid()).len(), 5);
    }
}

#[test]
fn however_it_dies_the_terminal_is_left_whole() {
    let config = "[[line]]\nleft = 'BAR'\n[[line]]\nedge = 'top'\nleft = 'BAR'";
    for signal in
        [Signal::SIGKILL, Signal::SIGABRT, Signal::SIGSEGV, Signal::SIGALRM, Signal::SIGPROF]
    {
        for modes in ["", r"\033[?1049h\033[?1002;1006h\033[?25l\033[31m"] {
            let home = Home::with_config(config);
            home.run("mkfifo gate").ok();
            let mut pane = home.terminal(&format!(
                "ulimit -c 0; exec 2>log; ripbar sh -c 'printf \"{modes}ready\"; exec cat'; read x <gate; echo; seq 100"
            ));
            pane.wait_until("the child and the bars", |pane| {
                pane.shows("ready") && [0, 23].map(|row| pane.term.text(row)) == ["BAR", "BAR"]
            });
            let below = family(pane.pid());
            kill(Pid::from_raw(below[1] as i32), signal).unwrap();
            pane.wait_until(&format!("a whole terminal after {signal}"), |pane| {
                pane.modes().local_flags.contains(LocalFlags::ICANON | LocalFlags::ECHO)
                    && !pane.shows("BAR")
                    && pane.term.modes() == TermMode::default()
            });
            home.run("echo >gate").ok();
            pane.finish();
            assert!(pane.term.lines().ends_with(&numbers(1..=100)), "{signal}");
            assert_eq!(pane.term.describe_row(22), "100");
            crate::support::eventually("every process to end", || {
                !below.iter().any(|pid| crate::support::is_running(&pid.to_string()))
            });
        }
    }
}
