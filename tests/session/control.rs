//! The control socket and its verbs.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};

use alacritty_terminal::term::TermMode;

use crate::support::{Home, LIMIT};

fn connect(home: &Home) -> UnixStream {
    let stream = UnixStream::connect(&home.sockets()[0]).unwrap();
    stream.set_read_timeout(Some(LIMIT)).unwrap();
    stream
}

fn answer(stream: &UnixStream) -> String {
    BufReader::with_capacity(1, stream).lines().next().unwrap().unwrap()
}

#[test]
fn variables_and_lines_are_set_and_survive_a_reload() {
    let home = Home::with_config("[[line]]\nname = 'own'\nleft = 'BAR {var.a}'");
    let mut pane = home.shell();
    home.ctl("set a '{user} #[bold]'").ok();
    home.ctl("line add extra 'extra {var.a}' --edge top").ok();
    home.ctl("label set 1 Label").ok();
    home.ctl("overlay show o Over").ok();
    home.configure("[[line]]\nname = 'own'\nleft = 'NEW {var.a}'");
    home.ctl("reload").ok();
    pane.wait_row(22, "NEW {user} #[bold]");
    assert!(
        pane.term.text(0) == "extra {user} #[bold]"
            && pane.term.text(23) == "Label"
            && pane.shows("Over")
    );
    assert_eq!(home.ctl("get a").ok(), "{user} #[bold]\n");
    home.ctl("unset a").ok();
    home.ctl("get a").fails(1, "no variable is named `a`");
    home.ctl("line remove own").ok();
    home.ctl("line remove extra").ok();
    pane.wait_until("the lines to go", |pane| !pane.shows("NEW") && !pane.shows("extra"));
    pane.enter("stty size");
    pane.wait_for("23 80");
    home.ctl("line remove own").fails(1, "no line is named `own`");
}

#[test]
fn a_sixth_line_and_bad_arguments_are_refused() {
    let home = Home::new();
    let _pane = home.shell();
    (2..=5).for_each(|n| _ = home.ctl(&format!("line add n{n} text")).ok());
    home.ctl("line add n6 text").fails(1, "five lines");
    home.ctl("line add n5 '{usr}'").fails(1, "did you mean `user`?");
    home.ctl("set 'a b' c").fails(1, "not a name");
    home.ctl("notify x --for soon").fails(2, "not a duration");
    home.ctl("dance").fails(2, "dance");
}

#[test]
fn cursor_counts_top_lines_and_gives_the_previous_visibility() {
    let home = Home::with_config("[[line]]\nedge = 'top'");
    let mut pane = home.session(r"printf '\033[3;5Hready'; read x");
    assert_eq!(home.ctl("cursor invisible").ok(), "3 9 normal\n");
    pane.wait_until("the cursor to hide", |pane| {
        !pane.term.modes().contains(TermMode::SHOW_CURSOR)
    });
    assert_eq!(home.ctl("cursor very-visible").ok(), "3 9 invisible\n");
    assert_eq!(home.ctl("cursor").ok(), "3 9 very-visible\n");
    pane.wait_until("the cursor to show", |pane| pane.term.modes().contains(TermMode::SHOW_CURSOR));
    assert_eq!(home.ctl("capture").ok(), format!("\n\n    ready{}", "\n".repeat(21)));
}

#[test]
fn a_batch_is_whole_frames_and_a_bad_verb_spoils_only_its_own() {
    let home = Home::with_config("[[line]]\nleft = '{var.a}{var.b}'");
    let mut pane = home.shell();
    let batch = |text| home.run_with_input("ripbar ctl batch", text);
    assert_eq!(batch("# a comment\nset a '1 '\nsleep 30\nset b 2\nget b\n").ok(), "2\n");
    pane.wait_row(23, "1 2");
    batch("set a X\nrefresh\n\nset b Y\nlabel get 1\n")
        .fails(1, "line 5: the session has no labels");
    batch("set b Y\nste a Z\n").fails(2, "line 2:");
    batch("set b Y\nreload\n").fails(2, "line 2: `reload` cannot be part of a batch");
    pane.wait_row(23, "X2");
    assert_eq!(home.ctl("get b").ok(), "2\n");
}

#[test]
fn sessions_are_listed_chosen_and_addressed_together() {
    let home = Home::with_config("[[line]]\nleft = '<{var.a}>'");
    home.ctl("get a").fails(1, "no session is running");
    let (mut one, mut two) = (home.shell(), home.shell());
    let listed: serde_json::Value = serde_json::from_str(&home.ctl("list --json").ok()).unwrap();
    let mut pids = [0, 1].map(|index| listed[index]["pid"].as_u64().unwrap() as u32);
    pids.sort_by_key(|&pid| pid != one.pid());
    assert_eq!((pids, &listed[0]["command"][0]), ([one.pid(), two.pid()], &"/bin/sh".into()));
    home.ctl("set a x").fails(1, "2 sessions are running");
    home.ctl("--session 1 set a x").fails(1, "no session has the id `1`");
    home.ctl("--all set a both").ok();
    home.ctl(&format!("--session {} set a two", two.pid())).ok();
    one.wait_row(23, "<both>");
    two.wait_row(23, "<two>");
    one.enter("ripbar ctl set a own");
    one.wait_row(23, "<own>");
}

#[test]
fn the_list_has_both_terminals_with_the_inner_one_last() {
    let home = Home::new();
    home.write("child", "tty >inner; read x");
    let pane = home.terminal("tty >outer; exec ripbar sh child");
    let (outer, inner) = (home.read("outer"), home.read("inner"));
    assert_eq!(home.ctl("list").ok(), format!("{}\t{outer}\tsh child\t{inner}\n", pane.pid()));
    let listed: serde_json::Value = serde_json::from_str(&home.ctl("list --json").ok()).unwrap();
    assert!(listed[0]["tty"] == outer && listed[0]["inner_tty"] == inner && outer != inner);
}

#[test]
fn a_session_of_the_first_release_is_listed_without_its_inner_terminal() {
    let home = Home::new();
    home.run("mkdir -m 700 run/ripbar").ok();
    let listener = UnixListener::bind(home.path("run/ripbar/7.sock")).unwrap();
    let session = std::thread::spawn(move || {
        // The first connection only tests whether the socket is stale.
        let asked = |stream: UnixStream| Some((BufReader::new(&stream).lines().next()?, stream));
        let (request, mut stream) = listener.incoming().flatten().find_map(asked).unwrap();
        let session = r#"{"id":"7","pid":7,"socket":"7.sock","tty":"/dev/pts/3","command":["sh"]}"#;
        writeln!(stream, r#"{{"ok":true,"session":{session},"version":1}}"#).unwrap();
        request.unwrap()
    });
    assert_eq!(home.ctl("list").ok(), "7\t/dev/pts/3\tsh\t-\n");
    assert_eq!(session.join().unwrap(), r#"{"verb":"list","version":1}"#);
}

#[test]
fn the_directory_is_private_and_stale_sockets_are_removed() {
    let home = Home::new();
    let _first = home.shell();
    assert_eq!(home.path("run/ripbar").metadata().unwrap().permissions().mode() & 0o777, 0o700);
    let stale = home.path("run/ripbar/99999999.sock");
    drop(UnixListener::bind(&stale).unwrap());
    // Another test's child can hold the listener for a moment between its fork and its exec.
    crate::support::eventually("the socket to be stale", || UnixStream::connect(&stale).is_err());
    let _second = home.shell();
    assert!(!stale.exists() && home.sockets().len() == 2);
}

#[test]
fn an_unsafe_directory_is_not_used_and_the_session_runs_without_control() {
    let home = Home::new();
    let script = "echo \"<${RIPBAR_SOCKET#$HOME/}>\" ready; read x";
    home.run("mkdir -m 777 run/ripbar").ok();
    assert!(home.session(script).shows("<ripbar-"));
    home.run("rmdir ripbar-$(id -u); mkdir -m 700 elsewhere; ln -s elsewhere ripbar-$(id -u)").ok();
    let mut pane = home.session(script);
    pane.wait_row(23, "BAR");
    assert!(pane.shows("<> ready"));
}

#[test]
fn the_protocol_is_json_lines_and_a_bad_line_does_not_end_the_connection() {
    let home = Home::new();
    let _pane = home.shell();
    let mut stream = connect(&home);
    stream.write_all(b"nonsense\n{\"version\":1,\"verb\":\"set\",\"name\":\"a\",\"value\":\"b\"}\n{\"version\":1,\"verb\":\"get\",\"name\":\"a\"}").unwrap();
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    assert!(answer(&stream).contains("not JSON"));
    assert_eq!(answer(&stream), r#"{"ok":true,"version":1}"#);
    assert_eq!(answer(&stream), r#"{"ok":true,"output":"b\n","version":1}"#);
}

#[test]
fn limits_are_refusals_and_stalled_clients_delay_nothing() {
    let home = Home::new();
    let mut pane = home.shell();
    let mut huge = connect(&home);
    let _refused = huge.write_all(&vec![b' '; 2 << 20]);
    assert!(answer(&huge).contains("too large"));
    let overlays: String = (0..200).map(|n| format!("overlay show n{n} x\n")).collect();
    home.run_with_input("ripbar ctl batch", &overlays).fails(1, "line 129: 128 overlays");

    let mut deaf = connect(&home);
    deaf.write_all("{\"version\":1,\"verb\":\"capture\"}\n".repeat(2000).as_bytes()).unwrap();
    let mut mute: Vec<UnixStream> = (1..128).map(|_| connect(&home)).collect();
    mute[0].write_all(b"{\"vers").unwrap();
    assert!(answer(&connect(&home)).contains("128 clients"));
    pane.enter("echo $((6 * 7))");
    pane.wait_row(None, "42");
    mute.clear();
    crate::support::eventually("room for a client", || home.ctl("capture").stdout.contains("42"));
}

#[test]
fn the_example_scripts_run() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/examples");
    let home = Home::new();
    let (mut one, mut two) = (home.shell(), home.shell());
    one.enter(&format!("sh {examples}/build-progress.sh true 'head -n1' false; echo status $?"));
    one.wait_for("2/3 head -n1");
    assert!(one.term.text(22).contains("######-----"));
    one.enter("");
    one.wait_for("status 1");
    one.wait_for("failed: false");
    one.wait_gone("3/3");
    home.run(&format!("sh {examples}/tell-all.sh back in five")).ok();
    one.wait_for("back in five");
    two.wait_for("back in five");
}

#[test]
fn an_endless_batch_is_refused_at_the_limit() {
    let home = Home::new();
    let _pane = home.shell();
    for batch in ["ripbar ctl batch </dev/zero", "yes \"set a $(seq -s, 200)\" | ripbar ctl batch"]
    {
        home.run(batch).fails(1, "the frame is too large: 1048576 bytes is the most");
    }
    home.ctl("get a").fails(1, "no variable");
    home.run("yes \"set a $(seq -s, 400)\nrefresh\" | head -n 1500 | ripbar ctl batch").ok();
}

#[test]
fn a_hidden_bar_gives_the_program_its_rows_and_all_keys_but_the_one_that_brings_it_back() {
    let home = Home::with_config(
        "[[line]]\nedge = 'top'\nleft = 'BAR'\n[[label]]\nnumber = 1\ntext = 'Hide'\nctl = 'bar toggle'\n\
         [[label]]\nnumber = 2\nsend = 'taken'",
    );
    let mut pane = home.session("echo ready; while read x; do echo \"<$(stty size)>\"; done");
    home.ctl("bar hide").ok();
    home.ctl("bar hide").ok();
    pane.wait_until("no bar", |pane| !pane.shows("BAR") && !pane.shows("Hide"));
    pane.enter("\x1bOQ");
    pane.wait_for("<24 80>");
    assert!(pane.shows("^[OQ") && !pane.shows("taken"));
    pane.send("\x1bOP");
    pane.wait_until("the bar", |pane| pane.term.text(0) == "BAR" && pane.shows("Hide"));
    pane.enter("");
    pane.wait_for("<22 80>");
    home.ctl("bar toggle").ok();
    pane.wait_gone("BAR");
    home.ctl("bar show").ok();
    pane.wait_row(0, "BAR");
}

#[test]
fn a_tried_look_lasts_until_it_is_ended_and_writes_no_file() {
    let home = Home::with_config("[[line]]\nstyle = 'bg=surface'\nleft = 'BAR'\n");
    let mut pane = home.session("echo ready; read x");
    let sent = |pane: &mut crate::support::Pane, text: &str| {
        pane.wait_until(text, |pane| String::from_utf8_lossy(&pane.received).contains(text));
    };
    home.ctl("use --theme solarized-light").ok();
    sent(&mut pane, "48;5;254");
    home.ctl("use --preset commander").ok();
    pane.wait_for("F1 Help");
    assert!(!pane.shows("BAR") && home.read(".config/ripbar/config.toml").ends_with("'BAR'"));
    home.configure("[[line]]\nleft = 'SAVED'\n");
    pane.wait_for("`ripbar ctl use` ends that");
    assert!(pane.shows("F1 Help"));
    home.ctl("use --theme nrod").fails(2, "nord");
    home.ctl("use").ok();
    pane.wait_row(23, "SAVED");
    pane.wait_gone("ends that");
    home.ctl("notify build done --level ok").ok();
    pane.wait_for("│ build done │");
}
