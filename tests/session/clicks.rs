//! Clicks on segments, the config's menus, and pop-ups that explain themselves.

use alacritty_terminal::term::TermMode;

use crate::support::{Home, Pane, eventually, is_running};

const MENUS: &str = r#"
mouse = true
label = [
  { number = 1, text = "Short", popup = "echo one; echo two; exit 3" },
  { number = 2, text = "Pager", popup = "echo $$ >pid; stty raw -echo; printf open; head -c1 >got" },
  { number = 3, text = "Tools", menu = "tools" },
]
[[line]]
edge = "top"
left = "BAR"
right = [{ text = " Top ", menu = "tools" }, "12345678901234567890123456789"]
[[page]]
name = "head"
programs = ["head"]
label = [{ number = 8, text = "Quit", send = "q" }]
[[menu]]
name = "tools"
item = [
  { text = "Send", key = "s", send = "<sent>" },
  { text = "Deeper", key = "d", menu = "deeper" },
]
[[menu]]
name = "deeper"
item = [{ text = "Greet {var.a}", popup = "echo hello" }]
"#;

fn echoing(home: &Home) -> Pane {
    home.session("stty raw -echo; printf ready; exec cat -v")
}

/// Rows and columns count from 0.
fn click(pane: &mut Pane, row: usize, col: usize) {
    let at = format!("{};{}", col + 1, row + 1);
    pane.send(format!("\x1b[<0;{at}M\x1b[<0;{at}m"));
}

/// Where text with no wide character before it starts.
#[track_caller]
fn place(pane: &mut Pane, text: &str) -> (usize, usize) {
    pane.wait_for(text);
    let find = |(row, line): (usize, String)| Some((row, line[..line.find(text)?].chars().count()));
    pane.term.screen().into_iter().enumerate().find_map(find).unwrap()
}

#[test]
fn a_click_lands_on_the_segment_as_it_is_drawn() {
    let home = Home::with_config(
        r#"mouse = true
        [[line]]
        separator = "|"
        left = [{ text = "漢字", send = "a" }, { text = "{var.long}", min_width = 5, send = "b" }, "no"]
        center = [{ text = "dropped", priority = -1, send = "x" }]
        right = [{ text = "{var.none}", send = "x" }, { text = "語z", send = "c" }]"#,
    );
    let mut pane = echoing(&home);
    home.ctl("set long 長い長い長い長い長い").ok();
    pane.resize(24, 19);
    pane.wait_row(23, "漢字|長い長…|no 語z");
    assert!(pane.term.modes().contains(TermMode::MOUSE_REPORT_CLICK));
    for col in 0..19 {
        click(&mut pane, 23, col);
    }
    pane.send("!");
    pane.wait_for("!");
    assert_eq!(
        pane.term.screen()[..2].concat().trim_start_matches("ready").trim(),
        "aaaabbbbbbbccc!"
    );
}

#[test]
fn the_mouse_is_taken_only_where_it_is_asked_for_and_of_use() {
    for (config, is_taken) in [
        ("mouse = true\n[[line]]\nleft = 'BAR'", false),
        ("[[line]]\nleft = { text = 'BAR', send = 'a' }", false),
        (
            "mouse = true\n[labels]\nmouse = false\n[[line]]\nleft = { text = 'BAR', send = 'a' }",
            false,
        ),
        ("[labels]\nmouse = true\n[[line]]\nleft = { text = 'BAR', send = 'a' }", true),
    ] {
        let mut pane = echoing(&Home::with_config(config));
        pane.wait_for("BAR");
        pane.send("!");
        pane.wait_for("ready!");
        assert_eq!(pane.term.modes().intersects(TermMode::MOUSE_MODE), is_taken, "{config}");
    }
}

#[test]
fn a_menu_stands_next_to_what_opened_it_also_after_a_resize() {
    let home = Home::with_config(MENUS);
    let mut pane = echoing(&home);
    pane.send("\x1bOR");
    assert_eq!(place(&mut pane, "┌ Tools ─"), (19, 18));
    click(&mut pane, 0, 47);
    assert_eq!(place(&mut pane, "┌ Top ─"), (1, 46));
    assert!(!pane.shows("┌ Tools"));
    pane.resize(24, 60);
    pane.wait_until("the menu to move", |pane| pane.term.cell(1, 26).c == '┌');
    click(&mut pane, 2, 30);
    pane.wait_row(1, "ready<sent>");
    for (row, col) in [(0, 27), (10, 2)] {
        click(&mut pane, 0, 27);
        pane.wait_for("┌ Top");
        click(&mut pane, row, col);
        pane.wait_gone("┌ Top");
    }
    pane.send("\x1bORs!");
    pane.wait_row(1, "ready<sent><sent>!");
}

#[test]
fn an_item_opens_another_menu_or_a_popup_with_its_text_as_the_title() {
    let home = Home::with_config(MENUS);
    let mut pane = echoing(&home);
    home.ctl("set a you").ok();
    pane.send("\x1bORd");
    assert_eq!(place(&mut pane, "┌ Deeper ─"), (20, 18));
    pane.send("\r");
    pane.wait_for("│ hello ");
    assert!(pane.shows("┌ Greet you ─"));
}

#[test]
fn short_output_stays_in_a_small_window_until_a_key() {
    let home = Home::with_config(MENUS);
    let mut pane = echoing(&home);
    pane.send("\x1bOP");
    let (row, _) = place(&mut pane, "any key closes");
    let rows: Vec<String> =
        pane.term.screen()[row - 3..=row].iter().map(|it| it.trim().into()).collect();
    assert_eq!(
        rows,
        [
            "┌ Short ───────────────────┐",
            "│ one                      │",
            "│ two                      │",
            "└ any key closes ── exit 3 ┘"
        ]
    );
    pane.send("\x1b[200~rm\r\x1b[201~\x1b[A!");
    pane.wait_row(1, "ready!");
    home.ctl("popup --title Mine sh -c 'echo said; exit 4'").fails(4, "");
    pane.wait_for("│ said ");
    assert!(pane.shows("┌ Mine ─"));
}

#[test]
fn what_a_command_prints_after_its_last_question_stays_too() {
    let home = Home::new();
    let mut pane = echoing(&home);
    let script = "printf Name:; read name; echo hello $name";
    let mut client =
        home.command("ripbar").args(["ctl", "popup", "sh", "-c", script]).spawn().unwrap();
    pane.wait_for("│Name:");
    pane.enter("you");
    pane.wait_for("any key closes");
    assert!(pane.shows("│ hello you") && client.wait().unwrap().success());
}

#[test]
fn the_pages_follow_the_program_in_a_popup() {
    let home = Home::with_config(MENUS);
    let mut pane = echoing(&home);
    pane.send("\x1bOQ");
    pane.wait_until("the page", |pane| pane.shows("┌ Pager ─") && pane.shows("Quit"));
    pane.send("\x1b[19~");
    pane.wait_until("the first page", |pane| pane.shows("Tools") && !pane.shows("│"));
    assert_eq!(std::fs::read_to_string(home.path("got")).unwrap(), "q");
}

#[test]
fn a_popup_shows_how_to_close_it() {
    let home = Home::with_config(MENUS);
    let mut pane = echoing(&home);
    for by_key in [true, false] {
        pane.send("\x1bOQ");
        pane.wait_for("│open");
        let (row, col) = place(&mut pane, "[x]");
        assert!(pane.shows("└ Ctrl-Q closes ─"));
        if by_key {
            pane.send("\x11")
        } else {
            click(&mut pane, row, col + 1)
        }
        pane.wait_gone("│");
        eventually("the command to end", || !is_running(&home.read("pid")));
    }
    pane.send("\x11");
    pane.wait_row(1, "ready^Q");
}
