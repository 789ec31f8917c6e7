//! Overlays, notices and pop-ups.

use alacritty_terminal::term::TermMode;

use crate::support::{Home, eventually, is_running, numbers};

const DOTS: &str = "for row in 1 2 3 4; do echo ..........; done; echo ready; read x";

#[test]
fn overlays_copy_as_copywin_does_and_leave_no_trace() {
    let home = Home::new();
    let mut pane = home.session(DOTS);
    pane.wait_until("the cursor", |pane| pane.term.cursor() == (5, 0));
    let before = pane.term.snapshot(0..23);
    for (args, rows) in [
        ("'a b' --at 1,2", ["..........", "..a b....."]),
        ("'a b' --at 0,2 --mode overlay", ["..a.b.....", ".........."]),
        (
            "\"$(printf 'abc\\ndef\\nghi')\" --from 1,1 --at 0,4 --to 1,5",
            ["....ef....", "....hi...."],
        ),
        ("{x}# --anchor top-left --border", ["┌────┐....", "│{x}#│...."]),
    ] {
        home.ctl(&format!("overlay show name {args}")).ok();
        pane.wait_until(args, |pane| pane.term.screen()[..2] == rows);
    }
    assert!(home.ctl("capture").ok().starts_with("..........\n..........\n"));
    home.ctl("overlay hide name").ok();
    pane.wait_until("no trace", |pane| pane.term.snapshot(0..23) == before);
}

#[test]
fn a_bad_rectangle_is_err_and_a_partial_overlap_is_clipped() {
    let home = Home::new();
    let mut pane = home.session(DOTS);
    for (args, complaint) in [
        ("--at 2,2 --to 1,5", "inverted"),
        ("--at 0,0 --to 0,4", "leaves the source"),
        ("--at 23,0 --to 23,1", "leaves the destination"),
        ("--at 0,80", "leaves the destination"),
        ("--at -1,0", "outside every window"),
    ] {
        home.ctl(&format!("overlay show name abcd {args}")).fails(1, complaint);
    }
    home.ctl("overlay hide name").fails(1, "no overlay named `name`");
    home.run_with_input("ripbar ctl overlay show name - --at 22,78", "abcd\nefgh\n").ok();
    pane.wait_row(22, &format!("{:>80}", "ab"));
    assert_eq!(pane.term.text(23), "BAR");
}

#[test]
fn overlays_stack_expire_and_keep_their_anchor() {
    let home = Home::with_config(
        "[[line]]\nleft = 'BAR'\n[[overlay]]\nname = 'mark'\ntext = '<{var.a}>'\nanchor = 'bottom-right'",
    );
    let mut pane = home.session(DOTS);
    home.run_with_input(
        "ripbar ctl batch",
        "set a 123\noverlay show low aaaa --at 0,0\noverlay show high bb --at 0,1",
    )
    .ok();
    pane.wait_row(0, "abba......");
    home.ctl("overlay show high bb --at 0,1 --for 50ms").ok();
    pane.wait_row(0, "aaaa......");
    pane.resize(30, 100);
    pane.wait_row(28, &format!("{:>100}", "<123>"));
    home.ctl("overlay hide mark").ok();
    home.ctl("overlay hide low").ok();
    pane.wait_gone("aaaa");
    pane.enter("");
    pane.finish();
    assert_eq!(
        pane.term.lines(),
        ["..........", "..........", "..........", "..........", "ready"]
    );
}

#[test]
fn nothing_of_an_overlay_scrolls_into_history() {
    let home = Home::with_config(
        "[[line]]\nedge = 'top'\n[[overlay]]\ntext = \"OVER\\nOVER\"\nat = [0, 0]",
    );
    let mut pane = home.terminal("seq 10; ripbar seq 11 20000");
    pane.finish();
    assert!(String::from_utf8_lossy(&pane.received).contains("OVER"));
    assert_eq!(pane.term.lines(), numbers(1..=20_000));
}

#[test]
fn notices_stack_and_pass() {
    let home = Home::new();
    let mut pane = home.session(DOTS);
    home.ctl("notify first --for 1h").ok();
    home.ctl("notify second --for 1h").ok();
    pane.wait_row(21, &format!("{:>80}", "│ second │"));
    assert_eq!(pane.term.text(18), format!("{:>80}", "│ first │"));
    home.ctl("notify second --for 10ms").ok();
    pane.wait_row(21, &format!("{:>80}", "│ first │"));
}

#[test]
fn a_popup_has_the_keyboard_the_mouse_and_the_cursor_until_it_ends() {
    let home = Home::new();
    home.write("popup", r"stty size; echo ${PWD##*/}; stty raw -echo; printf '\033[?1000;1006h>'; head -c 10 >../got; echo >>../got; exit 5");
    let mut pane = home.shell();
    pane.enter("cd run; (read x <../gate; seq 100; echo >../printed) & ripbar ctl popup --size 4,20 -- sh ../popup; echo status $?".replace("cd run;", "mkfifo gate; cd run;").as_str());
    pane.wait_for("│>");
    assert!(pane.shows("│4 20 ") && pane.shows("│run "));
    home.run("echo >gate").ok();
    pane.wait_row(21, "100");
    pane.wait_until("the cursor", |pane| pane.term.cursor() == (11, 31));
    assert!(pane.term.modes().contains(TermMode::SGR_MOUSE));
    home.ctl("popup true").fails(1, "already open");
    pane.send("k\x1b[<0;32;11M");
    assert_eq!(home.read("got"), "k\x1b[<0;2;2M");
    pane.wait_for("status 5");
    pane.wait_gone("│");
    pane.wait_until("the child's modes", |pane| pane.term.modes() == TermMode::default());
    assert!(pane.term.lines().windows(100).any(|lines| lines == numbers(1..=100)));
    home.ctl("popup no-such-command").fails(127, "command not found");
}

#[test]
fn a_popup_ends_with_the_client_that_asked_for_it() {
    let home = Home::new();
    let mut pane = home.session(DOTS);
    let mut client = home
        .command("ripbar")
        .args(["ctl", "popup", "sh", "-c", "echo $$ >pid; echo inside; read x"])
        .spawn()
        .unwrap();
    pane.wait_for("│inside");
    client.kill().and_then(|()| client.wait()).unwrap();
    pane.wait_gone("│");
    eventually("the command to end", || !is_running(&home.read("pid")));
}
