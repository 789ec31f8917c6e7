//! The child as a process: its streams, its status, its signals.

use std::time::Instant;

use alacritty_terminal::term::TermMode;
use nix::sys::signal::Signal;
use nix::sys::termios::LocalFlags;

use crate::support::{Home, LIMIT, Pane, eventually, is_running, numbers};

#[test]
fn all_output_is_shown_and_the_status_is_the_childs() {
    let home = Home::new();
    let mut pane = home.terminal("ripbar sh -c 'seq 100000; exit 42'");
    assert_eq!(pane.finish(), 42);
    assert_eq!(pane.term.lines(), numbers(1..=100_000));
    assert_eq!(home.terminal("ripbar sh -c 'kill -TERM $$'").finish(), 143);
}

#[test]
fn directory_streams_and_descriptors_are_as_without_ripbar() {
    let home = Home::new();
    for script in [
        "R pwd",
        "echo x | R cat",
        "R sh -c 'echo out; echo err >&2' 2>log; echo log: $(cat log)",
        "echo inherited >file; R cat /dev/fd/7 7<file",
        "R sh -c 'test -t 0 && test -t 1 && test -t 2 && echo $TERM' </dev/tty",
        "stty -echo erase x; R sh -c 'stty -g'",
        "trap '' HUP; R sh -c 'kill -HUP $$; echo survived'",
    ] {
        let [bare, wrapped] = ["", "ripbar "].map(|prefix| {
            let mut pane = home.terminal(&script.replace("R ", prefix));
            (pane.finish(), pane.term.screen(), pane.term.cursor())
        });
        assert_eq!(bare, wrapped, "{script}");
        assert!(!bare.1[0].is_empty());
    }
}

#[test]
fn with_no_usable_terminal_the_command_is_run_bare() {
    let home = Home::new();
    let check = "ripbar sh -c 'test $$ = $0 && echo ${RIPBAR_SOCKET-bare}' $$";
    assert_eq!(home.run(&format!("exec {check}")).ok(), "bare\n");
    for setting in ["export TERM=dumb", "unset TERM", "export RIPBAR_DISABLE=1"] {
        let mut pane = home.terminal(&format!("{setting}; exec {check}"));
        assert_eq!((pane.finish(), pane.received.as_slice()), (0, &b"bare\r\n"[..]));
    }
}

#[test]
fn a_failed_start_is_one_message_on_an_untouched_terminal() {
    let home = Home::new();
    home.write("bad.toml", "[[line]]\negde = 'top'\n");
    for (args, status, message) in [
        ("no-such-command", 127, "ripbar: no-such-command: command not found"),
        ("./bad.toml", 126, "ripbar: ./bad.toml: Permission denied"),
        ("--config bad.toml true", 2, "did you mean `edge`?"),
        ("--config missing.toml true", 2, "missing.toml: cannot read it: No such file"),
        ("--top '{usr}' true", 2, "did you mean `user`?"),
        ("--preset fancy", 2, "invalid value 'fancy'"),
    ] {
        let mut pane = home.terminal(&format!("NO_COLOR=1 ripbar {args}"));
        assert_eq!(pane.finish(), status, "{args}");
        assert!(
            pane.term.lines().concat().contains(message) && !pane.received.contains(&0x1b),
            "{:?}",
            pane.term.lines()
        );
        assert!(pane.modes().local_flags.contains(LocalFlags::ICANON));
        assert_eq!(home.sockets().len(), 0);
    }
}

#[test]
fn words_after_the_command_are_its_own() {
    let home = Home::new();
    assert_eq!(home.run("ripbar echo --top login -c").ok(), "--top login -c\n");
    assert_eq!(home.run("ripbar -c 'echo $0 $1' a b").ok(), "a b\n");
    assert_eq!(home.run("ripbar -l -c 'echo $0'").ok().lines().last(), Some("-sh"));
    assert_eq!(
        home.run("mkdir bin; ln -s /bin/pwd bin/login; PATH=$PWD/bin:$PATH ripbar -- login -L")
            .ok()
            .trim(),
        home.root().to_str().unwrap()
    );
}

#[test]
fn a_background_job_neither_keeps_the_session_nor_dies_with_it() {
    let home = Home::new();
    home.run("mkfifo gate").ok();
    assert_eq!(
        home.terminal("ripbar sh -c '(read x <gate; echo alive >file) & echo done'").finish(),
        0
    );
    home.run("echo >gate").ok();
    assert_eq!(home.read("file"), "alive");
    assert_eq!(home.terminal("ripbar sh -c 'yes & exit 3'").finish(), 3);
}

#[test]
fn the_terminal_is_usable_after_the_child_is_killed() {
    let mut pane = Home::new().terminal(r"ripbar sh -c 'printf \\033[?1049h\\033[?1003\;1006\;2004h\\033[\>1u\\033[?25l; kill -9 $$'");
    assert_eq!(pane.finish(), 137);
    assert!(String::from_utf8_lossy(&pane.received).contains("?1003;1006;2004h"));
    assert_eq!(pane.term.modes(), TermMode::default());
    assert!(pane.modes().local_flags.contains(LocalFlags::ICANON | LocalFlags::ECHO));
}

#[test]
fn ctrl_z_suspends_the_job_and_fg_brings_it_back() {
    let home = Home::new();
    let mut pane = home.terminal("exec sh -i");
    pane.enter("ripbar sed s/^/got:/");
    pane.wait_row(23, "BAR");
    pane.send("\x1a");
    pane.wait_for("Stopped");
    assert!(!pane.shows("BAR") && pane.modes().local_flags.contains(LocalFlags::ICANON));
    pane.resize(30, 80);
    pane.enter("fg");
    pane.wait_row(29, "BAR");
    pane.enter("one");
    pane.wait_for("got:one");
    pane.send("\x04");
    pane.wait_gone("BAR");
    pane.enter("echo status $?");
    pane.wait_for("status 0");
}

#[test]
fn a_signal_during_the_start_does_not_keep_the_terminal_from_going_raw() {
    let home = Home::new();
    for _ in 0..20 {
        let mut pane = home.terminal("exec ripbar cat");
        let until = Instant::now() + LIMIT;
        while !pane.pump(0) && Instant::now() < until {
            (0..100).for_each(|_| pane.signal(Signal::SIGCHLD));
        }
        pane.wait_for("BAR");
        assert!(!pane.modes().local_flags.intersects(LocalFlags::ICANON | LocalFlags::ECHO));
    }
}

#[test]
fn sigterm_or_a_lost_terminal_hangs_up_the_child_and_leaves_nothing() {
    let config = "[[line]]\nleft = 'BAR{cmd.slow}'\n[command.slow]\nrun = 'sleep 999 & echo $! >command; wait'\ntimeout = '1h'";
    for (end, status) in
        [((|pane| pane.signal(Signal::SIGTERM)) as fn(&mut Pane), 143), (Pane::hang_up, 129)]
    {
        let home = Home::with_config(config);
        let mut pane = home.session(
            "trap 'echo hup >signal; exit' HUP; echo $$ >child; echo ready; sleep 999 & wait",
        );
        let pids = [home.read("child"), home.read("command")];
        end(&mut pane);
        assert_eq!(pane.finish(), status);
        assert_eq!(home.read("signal"), "hup");
        eventually("the processes to end", || !pids.iter().any(|pid| is_running(pid)));
        assert_eq!(home.sockets().len(), 0);
        if status == 143 {
            assert!(!pane.shows("BAR") && pane.modes().local_flags.contains(LocalFlags::ICANON));
        }
    }
}

#[test]
fn ripbars_own_directory_follows_the_childs() {
    let home = Home::new();
    let mut pane = home.shell();
    pane.enter("cd run");
    let directory =
        |pane: &mut Pane| std::fs::read_link(format!("/proc/{}/cwd", pane.pid())).unwrap();
    pane.wait_until("the directory to follow", |pane| directory(pane).ends_with("run"));
}

#[test]
fn a_shell_gets_no_second_bar_and_a_command_does() {
    let home = Home::new();
    let mut pane = home.shell();
    pane.enter("PS1='inner$ ' ripbar");
    pane.wait_row(None, "inner$");
    assert_eq!(home.sockets().len(), 1);
    pane.enter("ripbar --bottom INNER sh -c 'seq 100; stty size; read x'");
    pane.wait_for("22 80");
    pane.wait_row(22, "INNER");
    assert_eq!(pane.term.text(23), "BAR");
}

#[test]
#[cfg(debug_assertions)]
fn after_a_panic_the_shell_goes_on_with_the_whole_screen_and_all_its_output() {
    let home = Home::with_config("[[line]]\nleft = 'BAR'\n[[line]]\nedge = 'top'\nleft = 'BAR'");
    let mut pane = home.shell();
    pane.enter(
        "stty -echo; PS1=; seq 50000; (ripbar ctl set ripbar-test-panic 1 &); seq 50001 100000",
    );
    pane.wait_until("the failure", |_| home.sockets().is_empty());
    pane.enter("stty size; exit 7");
    assert_eq!(pane.finish(), 7);
    let lines = pane.term.lines();
    assert_eq!(lines.iter().filter(|line| line.contains("the bar has failed")).count(), 1);
    assert_eq!(lines.last().unwrap(), "24 80");
    // The message may have parted a number.
    let digits: String = lines[1..lines.len() - 1]
        .iter()
        .filter(|line| !line.contains("has failed"))
        .map(String::as_str)
        .collect();
    let expected = numbers(1..=100_000).concat();
    let same = digits.bytes().zip(expected.bytes()).take_while(|(a, b)| a == b).count();
    assert!(
        digits == expected,
        "{:?}",
        digits.get(same.saturating_sub(20)..).map(|rest| &rest[..rest.len().min(80)])
    );
}

#[test]
fn a_session_belongs_to_its_terminal_and_not_to_its_variable() {
    let mut home = Home::with_config("[[line]]\nleft = 'BAR {var.who}'");
    let mut first = home.shell();
    home.env.push(("RIPBAR_SOCKET", home.sockets()[0].display().to_string()));
    let mut window = home.shell();
    window.enter("ripbar ctl set who window");
    window.wait_row(23, "BAR window");
    first.enter("unset RIPBAR_SOCKET; ripbar ctl set who first; PS1='inner$ ' ripbar");
    first.wait_for("inner$");
    first.wait_row(23, "BAR first");
    home.env.extend([("TMUX", "set".into()), ("TERM", "tmux-256color".into())]);
    let _pane = home.shell();
    assert_eq!(home.sockets().len(), 2);
}
