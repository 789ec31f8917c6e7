//! `ripbar help`, with real pagers and against mandoc, and the words that people type.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Home, RIPBAR, eventually, family};

#[test]
fn each_topic_is_plain_text_in_a_pipe() {
    let home = Home::new();
    for (words, expected) in [
        ("", "ripbar - status lines"),
        ("", "ripbar help values"),
        ("config", "[[line]]"),
        ("ctl", "overlay hide name"),
        ("styles", "fg=colour"),
        ("Colors", "bright-"),
        ("themes", "catppuccin-mocha"),
        ("ssh", "ForceCommand"),
        ("start-up", "TIOCSTI"),
        ("shells", "SIGURG"),
        ("protocol", "\"verb\""),
        ("doctor", "Usage: ripbar doctor"),
        ("config init", "Usage: ripbar config init"),
        ("ctl notify", "Usage: ripbar ctl notify"),
        ("notify", "Usage: ripbar ctl notify"),
    ] {
        let text = home.run(&format!("PAGER=false ripbar help {words}")).ok();
        assert!(text.contains(expected) && !text.contains(['\x08', '\x1b']), "{words}: {text}");
    }
    assert_eq!(home.run("ripbar help config | head -n 1").ok(), "NAME\n");
    home.run("ripbar help valeus").fails(2, "did you mean `values`?");
    home.run("ripbar help nothing at all").fails(2, "the topics are config, ctl, values");
}

#[test]
fn each_value_is_listed_with_what_it_is_now() {
    let home = Home::new();
    home.write("work/.git/HEAD", "ref: refs/heads/topic\n");
    let text = home.run("cd work; AWS_PROFILE='a\x1b[2Jb' ripbar help values").ok();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for expected in [
        "{cwd} The foreground's directory = ~/work {disk}",
        "detached HEAD = topic {git_changes}",
        "would use = a[2Jb {battery}",
        "{exit_status} The last command's exit status {git_ahead}",
        "{var.NAME}",
    ] {
        assert!(text.contains(expected), "{expected}: {text}");
    }
}

#[test]
fn what_people_type_is_taken_or_pointed_to_its_place() {
    let home = Home::new();
    let program = home.write("bin/help", "#!/bin/sh\necho mine");
    std::fs::set_permissions(program, std::fs::Permissions::from_mode(0o755)).unwrap();
    assert_eq!(home.run("PATH=$PWD/bin:$PATH; ripbar -- help").ok(), "mine\n");
    assert!(!home.run("ripbar -- setup").stderr.contains("did you mean"));
    for (typed, meant) in [
        ("stup", "setup"),
        ("init", "config init"),
        ("notify", "ctl notify"),
        ("version", "--version"),
    ] {
        let outcome = home.run(&format!("PATH=/nowhere {RIPBAR} {typed}"));
        outcome.fails(127, &format!("did you mean `ripbar {meant}`?"));
    }
    home.run("ripbar config init --preset server new.toml").ok();
    assert!(home.read("new.toml").contains("\nextends = \"server\"\n"));
    assert_eq!(home.run("ripbar config preview --theme nord").ok().trim(), "BAR");
    assert_eq!(home.run("ripbar config schema").ok(), include_str!("../../config/schema.json"));
    home.run("ripbar --bottom '{zzzzzz}' true").fails(2, "`ripbar help values`");

    let mut pane = home.shell();
    pane.enter("ripbar ctl notify build done");
    pane.wait_until("the notice", |pane| {
        pane.term.screen().concat().matches("build done").count() == 2
    });
    pane.enter("ripbar --theme nord");
    pane.wait_for("has a bar; `ripbar ctl use --theme nord`");
}

#[test]
fn the_text_is_shown_whatever_is_wrong_with_the_pager() {
    let home = Home::new();
    for settings in ["PAGER=nosuch", "PAGER=", "PATH=/nowhere", "TERM=dumb PAGER=false"] {
        let mut pane = home.terminal(&format!("{settings} {RIPBAR} help styles"));
        assert_eq!(pane.finish(), 0);
        let text = pane.term.lines().join("\n");
        assert!(text.contains("\nCOLOURS\n"), "{settings}: {text}");
        assert_eq!(text.contains("PAGER is `nosuch`"), settings.contains("nosuch"));
    }
}

#[test]
#[ignore = "needs less"]
fn the_pager_keeps_ctrl_c_and_gives_the_prompt_back() {
    let home = Home::new();
    for settings in ["", "PAGER='less -S'"] {
        let mut pane = home.shell();
        pane.enter(&format!("{settings} ripbar help config; echo status $?"));
        pane.wait_row(None, "NAME");
        pane.send("/nosuch");
        pane.wait_row(22, "/nosuch");
        // less acts on a Ctrl-C at once only while it waits for a key.
        let waits = |pid: &u32| {
            let stat = std::fs::read_to_string(format!("/proc/{pid}/stat"));
            stat.is_ok_and(|stat| stat.contains("(less) S"))
        };
        eventually("less to wait for a key", || family(pane.pid()).iter().any(waits));
        pane.send("\x03");
        pane.wait_gone("/nosuch");
        pane.enter("/^STYLES");
        pane.wait_row(0, "STYLES");
        pane.send("q");
        pane.wait_row(None, "status 0");
    }
}

#[test]
#[ignore = "needs mandoc"]
fn each_manual_has_the_very_words_that_mandoc_gives_it() {
    let home = Home::new();
    // The two lay text out differently, and have their own quotation marks.
    let letters = |text: &str| -> String {
        text.chars().filter(|c| !c.is_whitespace() && !"`'\"".contains(*c)).collect()
    };
    for (topic, file) in [
        ("", "ripbar.1"),
        ("ctl", "ripbar-ctl.1"),
        ("config", "ripbar.toml.5"),
        ("values", "ripbar-values.7"),
    ] {
        let path = format!("{}/man/{file}", env!("CARGO_MANIFEST_DIR"));
        let script = format!("mandoc -T ascii '{path}' | sed '1d; $d; s/.\x08//g'");
        let expected = home.run(&script).ok();
        let shown = home.run(&format!("ripbar help {topic}")).ok();
        let shown = letters(&shown[shown.find("NAME\n    ripbar").unwrap()..]);
        let mut rest = shown.as_str();
        for line in expected.lines() {
            let next = rest.strip_prefix(&letters(line));
            rest = next.unwrap_or_else(|| panic!("{file} has `{line}`, and help has `{rest:.80}`"));
        }
        assert!(rest.is_empty() || rest.starts_with("TOPICS"), "{rest}");
    }
}
