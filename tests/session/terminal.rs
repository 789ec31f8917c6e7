//! The terminal as the child sees it: its size, its answers, its pace.

use crate::support::{Home, Pane, Random, numbers};

const BOTH_EDGES: &str = "[[line]]\nedge = 'top'\nleft = 'TOP1'\n[[line]]\nedge = 'top'\nleft = 'TOP2'\n[[line]]\nleft = 'BAR'";

/// Whether the output has scrolled as far as `ready`, and the lines are drawn around it.
fn is_full(pane: &mut Pane) -> bool {
    [0, 1, 21, 23].map(|row| pane.term.text(row)) == ["TOP1", "TOP2", "ready", "BAR"]
}

#[test]
fn lines_stack_from_the_edges_and_history_is_whole() {
    let home = Home::with_config(BOTH_EDGES);
    let mut pane = home.session("seq 1000; echo ready; read x");
    pane.wait_until("a full screen", is_full);
    pane.enter("");
    assert_eq!(pane.finish(), 0);
    assert_eq!(pane.term.lines()[..1000], numbers(1..=1000));
    assert_eq!(pane.term.lines()[1000..], ["ready"]);
}

#[test]
fn the_next_prompt_follows_the_childs_last_line() {
    for flag in ["--top", "--bottom"] {
        let mut pane = Home::new().terminal(&format!(
            "echo motd; ripbar {flag} BAR sh -c 'read x; echo child'; echo prompt"
        ));
        pane.wait_for("BAR");
        assert!(pane.shows("motd"));
        pane.enter("typed");
        pane.finish();
        assert_eq!(pane.term.screen()[..5], ["motd", "typed", "child", "prompt", ""]);
    }
}

#[test]
fn the_child_has_its_own_size_in_cells_and_pixels() {
    let home = Home::with_config(BOTH_EDGES);
    let mut pane =
        home.session("tty >tty; trap 'stty size' WINCH; echo ready; while :; do read x; done");
    let size = || {
        let tty = rustix::fs::open(
            home.read("tty"),
            rustix::fs::OFlags::NOCTTY,
            rustix::fs::Mode::empty(),
        )
        .unwrap();
        let size = rustix::termios::tcgetwinsize(tty).unwrap();
        [size.ws_row, size.ws_col, size.ws_ypixel, size.ws_xpixel]
    };
    assert_eq!(size(), [21, 80, 21 * 16, 80 * 8]);
    pane.resize(40, 60);
    pane.wait_for("37 60");
    pane.wait_row(39, "BAR");
    assert_eq!(size(), [37, 60, 37 * 16, 60 * 8]);
    assert_eq!(
        pane.term.screen().iter().filter(|row| row.contains("BAR") || row.contains("TOP")).count(),
        3
    );
}

#[test]
fn narrowing_under_unstyled_lines_loses_nothing() {
    let mut pane =
        Home::with_config(BOTH_EDGES).session("seq 100; echo ready; read x; seq 101 200");
    pane.wait_until("a full screen", is_full);
    pane.resize(30, 30);
    pane.wait_until("the bars", |pane| pane.term.text(0) == "TOP1" && pane.term.text(29) == "BAR");
    pane.enter("");
    pane.finish();
    assert!(numbers(1..=200).iter().all(|number| pane.term.lines().contains(number)));
}

#[test]
fn tiny_and_sizeless_terminals_work() {
    let home = Home::with_config(BOTH_EDGES);
    for (rows, cols, size) in [(2, 80, "2 80"), (1, 1, "1 1"), (4, 1, "3 1"), (0, 0, "21 80")] {
        let mut pane = Pane::start(
            home.command("ripbar").args([
                "sh",
                "-c",
                r"printf '\033[r漢\n\033[2J'; stty size >size",
            ]),
            rows,
            cols,
        );
        assert_eq!((pane.finish(), home.read("size").as_str()), (0, size));
        let received = String::from_utf8_lossy(&pane.received);
        assert!(!received.contains("\x1b[1;1r") && !received.contains("failed"));
    }
}

/// Runs `script` on a raw terminal, and has what it then reads, up to a `.`, written to a file.
fn recording(home: &Home, script: &str) -> Pane {
    home.session(&format!("stty raw -echo; {script}; echo ready; sed 's/[.].*//;q' >input"))
}

#[test]
fn reports_and_mouse_rows_describe_the_childs_area() {
    let home = Home::with_config(BOTH_EDGES);
    let mut pane = recording(&home, r"printf '\033[?1002;1006h\033[5;7H\033[6n\033[18t\033[14t'");
    pane.send("\x1b[<0;5;3M\x1b[<32;5;24M\x1b[<0;5;24m.\n");
    assert_eq!(
        home.read("input"),
        "\x1b[5;7R\x1b[8;21;80t\x1b[4;336;640t\x1b[<0;5;1M\x1b[<32;5;21M\x1b[<0;5;21m"
    );
}

#[test]
fn a_terminal_that_answers_late_or_never_works_and_no_answer_reaches_the_child() {
    let home = Home::with_config(BOTH_EDGES);
    let mut pane =
        home.terminal("exec ripbar sh -c \"stty raw -echo; echo ready; sed 's/[.].*//;q' >input\"");
    pane.answers = false;
    pane.wait_for("ready");
    pane.wait_row(23, "BAR");
    let late = pane.term.replies();
    assert!(late.ends_with(b"R"));
    pane.send([b"before", &late[..], b"after.\n"].concat());
    assert_eq!((pane.finish(), home.read("input").as_str()), (0, "beforeafter"));
}

#[test]
fn an_answer_that_comes_after_the_child_has_ended_does_not_reach_the_next_prompt() {
    let home = Home::new();
    let mut pane = home.terminal("ripbar echo ready; echo prompt; read x; echo \"<$x>\"");
    pane.answers = false;
    pane.wait_until("the bar to come and go", |pane| pane.shows("ready") && !pane.shows("BAR"));
    pane.answers = true;
    pane.wait_for("prompt");
    pane.enter("typed");
    pane.wait_row(None, "<typed>");
}

#[test]
fn keys_typed_ahead_reach_the_child() {
    let home = Home::new();
    home.run("mkfifo gate").ok();
    let mut pane = home.terminal("read x <gate; ripbar sed 's/^/got:/;q'");
    pane.enter("early");
    pane.wait_for("early");
    home.run("echo >gate").ok();
    pane.wait_for("got:early");
}

#[test]
fn an_end_of_file_typed_ahead_is_one_for_the_child() {
    for (keys, read) in [("early\r\x04", "early\n"), ("early\x04\x04", "early")] {
        let home = Home::new();
        home.run("mkfifo gate").ok();
        let mut pane = home.terminal("read x <gate; ripbar sh -c 'cat >input; echo . >>input'");
        pane.send(keys);
        pane.wait_for("early");
        home.run("echo >gate").ok();
        assert_eq!((pane.finish(), home.read("input")), (0, format!("{read}.")));
    }
}

#[test]
fn a_huge_paste_into_a_child_that_echoes_arrives_whole() {
    let home = Home::new();
    let mut random = Random(1);
    let text: String = (0..10_000_000).map(|_| char::from(b'a' + random.below(26) as u8)).collect();
    let paste = format!("\x1b[200~{text}\x1b[201~");
    let mut pane =
        home.session(&format!("stty raw -echo; echo ready; head -c {} | tee input", paste.len()));
    pane.send(&paste);
    assert_eq!(pane.finish(), 0);
    assert!(std::fs::read(home.path("input")).unwrap() == paste.as_bytes());
}

#[test]
fn a_stalled_terminal_loses_nothing_and_ctrl_c_still_gets_through() {
    let home = Home::new();
    let script = "stty noflsh -echo; trap 'echo >interrupted' INT; echo ready; read x; (trap '' INT; seq 300000) & wait; wait";
    let mut pane = home.session(script);
    pane.reads = false;
    pane.enter("");
    // Once nothing more is written, every buffer on the way is full.
    let written =
        |pane: &Pane| std::fs::read_to_string(format!("/proc/{}/io", pane.pid())).unwrap();
    pane.wait_until("the output to back up", |pane| {
        let before = written(pane);
        !pane.pump(100) && written(pane) == before
    });
    pane.send("\x03");
    home.read("interrupted");
    pane.reads = true;
    pane.finish();
    assert!(pane.term.lines().ends_with(&numbers(150_000..=300_000)));
    assert_eq!(String::from_utf8_lossy(&pane.received).matches("\r\n").count(), 300_001);
}

#[test]
fn the_bar_is_drawn_again_when_a_synchronized_frame_never_ends() {
    let home = Home::with_config("[[line]]\nleft = 'BAR {title}'");
    let mut pane =
        home.session(r"echo ready; read x; printf '\033[?2026h\033]2;later\007'; read x");
    pane.enter("");
    pane.wait_until("the bar", |pane| {
        pane.term.end_update();
        pane.shows("BAR later")
    });
}

#[test]
fn an_emoji_at_the_right_edge_neither_wraps_nor_scrolls() {
    for emoji in ["\u{1f50b}", "\u{26a0}\u{fe0f}", "👩\u{200d}👩\u{200d}👧"] {
        let home = Home::with_config(&format!(
            "[[line]]\nleft = 'BAR'\nright = '{emoji}'\n[[line]]\nedge = 'top'\nright = '{emoji}'"
        ));
        let mut pane = home.session("echo ready; read x");
        pane.wait_until("the bar and the cursor", |pane| {
            pane.shows("BAR") && pane.term.cursor() == (2, 0)
        });
        assert_eq!((pane.term.text(1).as_str(), pane.term.history().len()), ("ready", 0));
        assert!(pane.term.text(23).starts_with("BAR ") && pane.term.text(23).len() >= 78 + 3);
    }
}
