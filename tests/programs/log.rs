//! `[session] log`, with a mock syslog.

use std::io::Read;
use std::os::unix::net::{UnixDatagram, UnixListener};

use nix::sys::signal::Signal;

use crate::host::Host;
use crate::support::{Pane, eventually, family, is_running};

const CONFIG: &str = "[[line]]\nleft = 'BAR'\n[session]\nlog = true";

#[test]
#[ignore = "needs root, to mount"]
fn a_session_logs_its_start_and_one_end_however_it_ends() {
    Host::run(|host| {
        let (home, log) = (&host.home, host.syslog());
        assert_eq!(home.terminal("exec ripbar true").finish(), 0);
        assert!(log.is_empty());
        home.configure(CONFIG);
        type End = fn(&mut Pane);
        let ends: [(End, &str); 5] = [
            (|pane| pane.enter(""), "exit status=3"),
            (Pane::hang_up, "SIGHUP"),
            (|pane| pane.signal(Signal::SIGTERM), "SIGTERM"),
            (|pane| pane.signal(Signal::SIGABRT), "killed"),
            (|pane| pane.signal(Signal::SIGKILL), "killed"),
        ];
        for (end, cause) in ends {
            let mut pane = home.terminal(
                "ulimit -c 0; tty >outer; export SSH_CONNECTION='192.0.2.7 50000 192.0.2.1 22'
                exec ripbar sh -c 'tty >inner; echo ready; read x; exit 3'",
            );
            pane.wait_for("ready");
            let (outer, inner) = (home.read("outer"), home.read("inner"));
            let tag = format!("<86>ripbar[{}]: session", pane.pid());
            let fields = format!("user=root client=192.0.2.7 tty={outer} inner_tty={inner}");
            assert_eq!(log.next(), format!("{tag} started: {fields}"));
            let processes = family(pane.pid());
            end(&mut pane);
            pane.end();
            assert_eq!(log.next(), format!("{tag} ended: {fields} cause={cause}"));
            eventually("the monitor to end", || {
                !processes.iter().any(|id| is_running(&id.to_string()))
            });
            assert!(log.is_empty(), "{cause}");
        }
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn a_login_is_logged_even_if_its_terminal_never_answers() {
    Host::run(|host| {
        let log = host.syslog();
        host.home.configure(CONFIG);
        let mut pane = host.home.terminal("exec ripbar login --no-motd");
        pane.answers = false;
        assert!(log.next().contains("session started: user=root client=- tty=/dev/pts/"));
        pane.enter("exit 4");
        assert_eq!(pane.finish(), 4);
        assert!(log.next().ends_with("cause=exit status=4"));
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn a_log_that_is_missing_or_stalled_costs_no_session_and_a_stream_gets_lines() {
    Host::run(|host| {
        host.home.configure(CONFIG);
        let run = || assert_eq!(host.home.terminal("exec ripbar sh -c 'exit 5'").finish(), 5);
        run();

        let _stalled = UnixDatagram::bind("/dev/log").unwrap();
        // A socket's own buffer may fill before the receiver's queue does, so each is used once.
        let fill = || {
            let sender = UnixDatagram::unbound().unwrap();
            sender.set_nonblocking(true).unwrap();
            sender.send_to(b"filler", "/dev/log").is_ok()
        };
        while fill() {}
        run();

        std::fs::remove_file("/dev/log").unwrap();
        let listener = UnixListener::bind("/dev/log").unwrap();
        listener.set_nonblocking(true).unwrap();
        run();
        for event in ["session started: ", "session ended: "] {
            let mut line = String::new();
            listener.accept().unwrap().0.read_to_string(&mut line).unwrap();
            assert!(line.contains(event) && line.ends_with('\n'), "{line}");
        }
    });
}
