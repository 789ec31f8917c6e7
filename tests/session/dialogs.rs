//! Menus and questions that scripts ask for.

use std::io::{Read, Seek, SeekFrom};
use std::process::{Child, Stdio};

use alacritty_terminal::term::TermMode;

use crate::support::{Home, Pane, eventually, numbers};

/// A child that shows what it reads.
fn echoing(home: &Home) -> Pane {
    home.session("stty raw -echo; printf ready; exec cat -v")
}

fn start(home: &Home, script: &str) -> Child {
    home.command("sh").args(["-c", script]).stdout(Stdio::piped()).spawn().unwrap()
}

/// The status of a client, and what it printed.
fn outcome(pane: &mut Pane, mut client: Child) -> (i32, Vec<u8>) {
    pane.wait_until("the client to end", |_| client.try_wait().unwrap().is_some());
    let output = client.wait_with_output().unwrap();
    (output.status.code().unwrap(), output.stdout)
}

/// Waits until a request that was sent before has been taken up.
fn wait_for_request(home: &Home, pane: &mut Pane, client: &Child) {
    pane.wait_until("the client to wait", |_| {
        let status = std::fs::read_to_string(format!("/proc/{}/status", client.id())).unwrap();
        let fds = std::fs::read_dir(format!("/proc/{}/fd", client.id())).unwrap().flatten();
        let mut links = fds.filter_map(|fd| std::fs::read_link(fd.path()).ok());
        status.contains("sleeping")
            && links.any(|link| link.to_string_lossy().starts_with("socket:"))
    });
    home.ctl("cursor").ok();
}

#[test]
fn each_gives_its_answer_and_the_child_no_key() {
    let home = Home::new();
    let mut pane = echoing(&home);
    for (verb, shown, keys, status, printed) in [
        ("menu --title Fruit apple 'b c'", "┌ Fruit ─", "\x1b[B\r", 0, "b c\n"),
        ("menu apple pear", "│ pear", "\x1b", 1, ""),
        ("ask Your name?", "│ Your name?", "漢x\x7f\x1b[200~a\nb\x1b[201~\r", 0, "漢a b\n"),
        ("ask Name", "│ Name", "abc\x03", 1, ""),
        ("confirm Really?", "│ Really?", "y\r", 0, ""),
        ("confirm Really?", "│ Really?", "\r", 1, ""),
        ("confirm Really?", "│ Really?", "\x11", 1, ""),
    ] {
        let client = start(&home, &format!("ripbar ctl {verb}"));
        pane.wait_for(shown);
        pane.send(keys);
        assert_eq!(outcome(&mut pane, client), (status, printed.into()), "{verb}");
        pane.wait_gone("│");
    }
    pane.send("!");
    pane.wait_row(0, "ready!");
    assert_eq!(pane.term.modes(), TermMode::default());
}

#[test]
fn ten_thousand_long_items_scroll_and_the_choice_comes_back_byte_for_byte() {
    let home = Home::new();
    let mut pane = echoing(&home);
    let item = |n: u32| [format!("<{n}> {}", "x".repeat(200)).as_bytes(), b"\xff\t"].concat();
    home.write("items", (1..=10_000).map(item).collect::<Vec<_>>().join(&b"\r\n"[..]));
    let client = start(&home, "ripbar ctl menu <items");
    pane.wait_for(" 1/10000 ");
    pane.send("\x1b[F\x1b[5~");
    pane.wait_for(" 9980/10000 ");
    pane.send("<512");
    pane.wait_for("│ <5129> x");
    let row = pane.term.screen().iter().position(|row| row.contains("<5123>")).unwrap() + 1;
    pane.send(format!("\x1b[<0;9;{row}M\x1b[<0;9;{row}m"));
    assert_eq!(outcome(&mut pane, client), (0, [item(5123), b"\n".into()].concat()));
}

#[test]
fn what_cannot_be_asked_is_refused_with_its_cause() {
    let home = Home::new();
    let _pane = echoing(&home);
    home.run_with_input("ripbar ctl menu", "\n \n").fails(1, "the menu has no items");
    home.run("seq 100001 | ripbar ctl menu").fails(1, "100000 items");
    home.run("ripbar ctl menu </dev/zero").fails(1, "the menu is too large");
    home.ctl("--all confirm Sure").fails(2, "opens in one session");
    home.run_with_input("ripbar ctl batch", "ask Name").fails(2, "cannot be part of a batch");
    home.configure("[[label]]\nnumber = 1\nctl = 'confirm Sure'");
    home.run("ripbar config check").fails(1, "nothing would read the answer");
}

#[test]
fn items_titles_and_prompts_stay_text() {
    let home = Home::new();
    let mut pane = echoing(&home);
    home.write("text", "a\x1b]2;evil\x07\x1b[2J\u{9b}{user}#[bold]$(id)");
    for verb in ["menu", "menu x --title", "ask", "confirm", "popup --title \"$T\" cat #"] {
        let mut client = start(&home, &format!("T=$(cat text); exec ripbar ctl {verb} \"$T\""));
        pane.wait_for(" a]2;evil[2J{user}#[bold]$(id) ");
        client.kill().and_then(|()| client.wait()).unwrap();
        pane.wait_until("the window to go", |pane| !pane.shows("│") && pane.shows("ready"));
    }
    assert!(!String::from_utf8_lossy(&pane.received).contains("\x1b]2;"));
}

#[test]
fn keys_typed_before_a_question_showed_do_not_answer_it() {
    let home = Home::new();
    let mut pane = echoing(&home);
    // The terminal is far away: it types while the question is still on its way there.
    pane.reads = false;
    let client = start(&home, "exec ripbar ctl confirm Sure?");
    wait_for_request(&home, &mut pane, &client);
    pane.send("y");
    eventually("the child to get the key", || home.ctl("capture").ok().starts_with("readyy"));
    pane.reads = true;
    pane.wait_for("│ Sure?");
    pane.send("n");
    assert_eq!(outcome(&mut pane, client).0, 1);
}

#[test]
fn a_terminal_that_answers_no_query_can_still_answer_a_question() {
    let home = Home::new();
    let mut pane = echoing(&home);
    pane.answers = false;
    let mut client = start(&home, "ripbar ctl confirm Sure?");
    pane.wait_for("│ Sure?");
    pane.wait_until("a key to count", |pane| {
        pane.send("y");
        crate::support::give_way();
        client.try_wait().unwrap().is_some()
    });
    assert_eq!(outcome(&mut pane, client).0, 0);
}

#[test]
fn windows_wait_their_turn_and_close_with_their_clients() {
    let home = Home::new();
    let mut pane = echoing(&home);
    let verbs =
        ["ask First", "ask Gone", "confirm Second", "confirm Third", "popup sh -c 'exit 7'"];
    let [mut first, mut gone, second, third, popup] = verbs.map(|verb| {
        let client = start(&home, &format!("exec ripbar ctl {verb}"));
        wait_for_request(&home, &mut pane, &client);
        client
    });
    pane.wait_for("│ First");
    for client in [&mut gone, &mut first] {
        client.kill().and_then(|()| client.wait()).unwrap();
    }
    pane.wait_for("│ Second");
    // A key that is held down answers one question.
    pane.send("yyy");
    assert_eq!(outcome(&mut pane, second).0, 0);
    pane.wait_for("│ Third");
    pane.send("n");
    assert_eq!([third, popup].map(|client| outcome(&mut pane, client).0), [1, 7]);
    pane.send("!");
    pane.wait_row(0, "ready!");
}

#[test]
fn a_popups_command_can_ask_a_question() {
    let home = Home::new();
    let mut pane = echoing(&home);
    let client = start(&home, "ripbar ctl popup ripbar ctl confirm Sure?");
    pane.wait_for("│ Sure?");
    pane.send("y");
    assert_eq!(outcome(&mut pane, client).0, 0);
}

#[test]
fn output_goes_on_under_a_question_and_none_is_lost() {
    let home = Home::new();
    let mut pane = home.session("mkfifo gate; echo ready; read x <gate; seq 3000; read x");
    let client = start(&home, "ripbar ctl ask Name");
    pane.wait_for("│ Name");
    home.run("echo >gate").ok();
    pane.send("ab");
    pane.wait_row(21, "3000");
    pane.send("c\r");
    assert_eq!(outcome(&mut pane, client), (0, b"abc\n".into()));
    pane.enter("");
    pane.finish();
    assert_eq!(pane.term.lines()[1..], numbers(1..=3000));
}

/// Whether any memory that a process can write has these bytes.
fn remembers(pid: u32, text: &str) -> bool {
    let maps = std::fs::read_to_string(format!("/proc/{pid}/maps")).unwrap();
    let mut memory = std::fs::File::open(format!("/proc/{pid}/mem")).unwrap();
    maps.lines().filter(|line| line.contains(" rw")).any(|line| {
        let mut bounds = line.split(['-', ' ']).map(|hex| u64::from_str_radix(hex, 16).unwrap());
        let (start, end) = (bounds.next().unwrap(), bounds.next().unwrap());
        let mut bytes = vec![0; (end - start) as usize];
        memory.seek(SeekFrom::Start(start)).unwrap();
        memory.read_exact(&mut bytes).is_ok()
            && memchr::memmem::find(&bytes, text.as_bytes()).is_some()
    })
}

#[test]
fn a_secret_is_never_drawn_and_leaves_no_copy_in_memory() {
    let home = Home::new();
    let mut pane = echoing(&home);
    for (flag, word) in [("--secret", "hunter2"), ("", "nosecret")] {
        let text = word.repeat(20);
        let client = start(&home, &format!("ripbar ctl ask Password {flag}"));
        pane.wait_for("│ Password");
        pane.send(format!("{text}\x1b[200~{text}\x1b[201~"));
        pane.wait_for(if flag.is_empty() { word } else { "(hidden)" });
        pane.send("\r");
        assert_eq!(outcome(&mut pane, client), (0, format!("{text}{text}\n").into()));
        pane.wait_gone("│");
        assert_eq!(String::from_utf8_lossy(&pane.received).contains(word), flag.is_empty());
        assert_eq!(remembers(pane.pid(), word), flag.is_empty());
    }
}

#[test]
fn a_terminal_too_large_to_draw_on_has_no_window() {
    let home = Home::new();
    let mut pane = echoing(&home);
    let client = start(&home, "ripbar ctl confirm Sure?");
    pane.wait_for("│ Sure?");
    pane.resize(1000, 4090);
    assert_eq!(outcome(&mut pane, client).0, 1);
    home.ctl("ask Name").fails(1, "too large to draw on");
}
