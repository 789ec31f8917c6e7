//! What the terminal sends unasked, or in another spelling. The test plays the terminal's part
//! where Alacritty's core has none.

use memchr::memmem;

use crate::support::{Home, Pane};

/// Sends `request`, and then writes what it reads, up to a `.`, to a file.
fn recording(home: &Home, request: &str) -> Pane {
    home.session(&format!(
        "stty raw -echo; printf '{request}'; echo ready; sed 's/[.].*//;q' >input"
    ))
}

/// Whether the last that the terminal was sent about a mode set it.
fn is_set(pane: &Pane, mode: u16) -> bool {
    let last = |ending| memmem::rfind(&pane.received, format!("\x1b[?{mode}{ending}").as_bytes());
    last('h') > last('l')
}

#[test]
fn each_size_is_reported_once_and_only_when_the_child_has_it() {
    let home = Home::with_config("[[line]]\nleft = 'BAR'");
    // Each report is made a line of input, and is shown beside the size at that moment.
    let mut pane = home.session(
        r#"stty -echo eol t; printf '\033[?2048h'; echo ready
        while report=$(dd bs=99 count=1 2>/dev/null) && [ "$report" ]; do
            echo "${report#*;} at $(stty size)"
        done"#,
    );
    pane.send("\x1b[48;24;80;384;640t");
    pane.wait_for("23;80;368;640t at 23 80");
    // A report can be well ahead of the signal, as it is over ssh.
    pane.send("\x1b[48;30;60;480;480t");
    pane.resize(30, 60);
    pane.wait_for("29;60;464;480t at 29 60");
    home.ctl("line add extra text").ok();
    pane.wait_for("28;60;448;480t at 28 60");
    pane.resize(20, 60);
    pane.wait_until("the new layout", |pane| pane.term.screen()[18..].concat().contains("BAR"));
    pane.send("\x1b[48;20;60;320;480t");
    pane.wait_for("18;60;288;480t at 18 60");
    pane.enter("");
    pane.finish();
    assert_eq!(pane.term.lines().iter().filter(|line| line.contains("t at ")).count(), 4);
}

#[test]
fn the_child_under_a_popup_is_told_of_a_new_theme_and_of_the_focus() {
    let home = Home::new();
    let mut pane = recording(&home, r"\033[?2031h\033[?1004h");
    let popup = ["ctl", "popup", "--", "sh", "-c", "echo inside; read x; echo \"<$x>\" >typed"];
    let mut client = home.command("ripbar");
    let mut client = client.env("RIPBAR_SOCKET", &home.sockets()[0]).args(popup).spawn().unwrap();
    pane.wait_until("the pop-up", |pane| {
        pane.term.screen().iter().any(|row| row.contains("│inside"))
    });
    assert!(is_set(&pane, 2031) && is_set(&pane, 1004));
    pane.send("a\x1b[?997;2n\x1b[Ob\r");
    pane.wait_gone("inside");
    client.wait().unwrap();
    pane.send(".\n");
    assert_eq!([home.read("typed"), home.read("input")], ["<ab>", "\x1b[?997;2n\x1b[O"]);
}

#[test]
fn eight_bit_answers_to_ripbar_do_not_reach_the_child() {
    let home = Home::with_config("[[line]]\nleft = 'BAR'");
    let mut pane = recording(&home, r"\033 G");
    pane.wait_row(23, "BAR");
    pane.answers = false;
    pane.resize(30, 60);
    let mut answered = 0;
    pane.wait_until("the bar in its new place", |pane| {
        let answers = String::from_utf8(pane.term.replies()).unwrap().replace("\x1b[", "\u{9b}");
        answered += answers.len();
        pane.send(answers.chars().map(|c| c as u8).collect::<Vec<_>>());
        pane.term.text(29) == "BAR"
    });
    pane.send("typed.\n");
    assert_eq!((answered > 0, home.read("input").as_str()), (true, "typed"));
}

#[test]
fn a_click_that_counts_from_the_prompt_passes_a_top_line() {
    let home = Home::with_config("[[line]]\nedge = 'top'\nleft = 'TOP'");
    let mut pane = recording(&home, r"\033]133;A;click_events=2\033\\");
    pane.send("\x1b[<0;5;1M.\n");
    assert_eq!(home.read("input"), "\x1b[<0;5;1M");
}

#[test]
fn the_mouse_in_pixels_is_the_childs_where_only_asking_tells_a_cells_size() {
    // Each has answers for 30 rows of 20 pixels. The area's may include some padding.
    for answers in ["\x1b[4;600;800t", "\x1b[6;20;10t", "\x1b[4;640;800t\x1b[6;20;10t"] {
        let home = Home::with_config("[[line]]\nedge = 'top'\nleft = 'BAR'");
        let mut pane = home.session(
            r"stty raw -echo; printf '\033[?1002;1016h'; echo ready; head -c1 >/dev/null
            echo again; sed 's/[.].*//;q' >input",
        );
        assert!(memmem::find(&pane.received, b"\x1b[16t").is_none(), "it asks needlessly");
        pane.resize_without_pixels(30, 80);
        pane.wait_until("the new size", |pane| memmem::find(&pane.received, b"2;30r").is_some());
        // The emulator would answer with its own pixels, so the test does that for it.
        pane.answers = false;
        pane.send("x");
        pane.wait_until("the questions", |pane| {
            let replies = String::from_utf8(pane.term.replies()).unwrap();
            let is_asked = memmem::find(&pane.received, b"\x1b[16t\x1b[6n").is_some();
            for reply in replies.split_inclusive(['R', 't']) {
                pane.send(if reply.ends_with('t') { answers } else { reply });
            }
            is_asked
        });
        pane.answers = true;
        pane.send("\x1b[<0;7;45M\x1b[<32;7;-5M\x1b[<0;7;45m.\n");
        pane.finish();
        assert_eq!(home.read("input"), "\x1b[<0;7;25M\x1b[<32;7;-25M\x1b[<0;7;25m", "{answers:?}");
    }
}
