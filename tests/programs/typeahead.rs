//! Keys typed while the terminal goes back to the shell.

use rustix::fs::{Mode, OFlags};
use rustix::termios::{Action, tcflow};

use crate::support::{Home, Pane};

/// The two ways in which a child gives the terminal up.
const ENDINGS: [&str; 2] = ["exit", "kill -TSTP 0"];

/// Runs a child that ends once `gate` is opened, and then `after` in the shell.
fn gated(home: &Home, ending: &str, after: &str) -> Pane {
    home.run("mkfifo gate").ok();
    home.terminal(&format!(
        "set -m; tty >tty; ripbar sh -c 'echo $$ >pid; echo ready; read x <gate; {ending}'; {after}"
    ))
}

#[test]
#[ignore = "needs root, for TIOCSTI"]
fn keys_that_the_child_left_unread_reach_the_shell_and_can_still_be_edited() {
    for ending in ENDINGS {
        let home = Home::new();
        let mut pane = gated(&home, ending, "echo prompt; cat >got; read x; echo \"<$x>\"");
        pane.wait_for("ready");
        pane.send("one\rtwo\r\x04thrx");
        pane.wait_for("thrx");
        home.run("echo >gate").ok();
        pane.wait_for("prompt");
        pane.enter("\x7fee");
        pane.wait_for("<three>");
        assert_eq!(home.read("got"), "one\ntwo");
        assert_eq!(pane.term.lines().iter().filter(|line| *line == "one").count(), 1);
    }
}

#[test]
#[ignore = "needs root, for TIOCSTI"]
fn a_line_typed_while_the_bar_comes_off_is_a_whole_line_in_order() {
    for ending in ENDINGS {
        for (early, late) in [("", "typed"), ("ty", "ped")] {
            let home = Home::new();
            let mut pane = gated(&home, ending, "read x; echo \"<$x>\"");
            pane.wait_for("ready");
            pane.send(early);
            pane.wait_until("the echo", |pane| pane.term.text(1) == early && pane.shows("BAR"));
            // With its output stopped, the terminal keeps ripbar in the middle of leaving.
            let tty = rustix::fs::open(home.read("tty"), OFlags::NOCTTY, Mode::empty()).unwrap();
            tcflow(&tty, Action::OOff).unwrap();
            home.run("echo >gate").ok();
            let stat = format!("/proc/{}/stat", home.read("pid"));
            pane.wait_until("the child to end or stop", |pane| {
                let over =
                    std::fs::read_to_string(&stat).map_or(true, |stat| stat.contains(") T "));
                !pane.pump(50) && over
            });
            pane.enter(late);
            tcflow(&tty, Action::OOn).unwrap();
            pane.wait_for("<typed>");
        }
    }
}

#[test]
#[ignore = "needs root, for TIOCSTI"]
fn a_line_typed_while_an_answer_is_awaited_reaches_the_shell() {
    for ending in ENDINGS {
        let home = Home::new();
        let mut pane = home.terminal(&format!(
            "set -m; ripbar sh -c 'echo ready; {ending}'; read x; echo \"<$x>\""
        ));
        pane.answers = false;
        pane.wait_until("the bar to come and go", |pane| pane.shows("ready") && !pane.shows("BAR"));
        pane.enter("typex\x7fd");
        pane.answers = true;
        pane.wait_for("<typed>");
    }
}
