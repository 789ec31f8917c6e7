//! Commands that run on events or print JSON, and `ctl pipe`.

use std::io::Write;
use std::process::Stdio;

use alacritty_terminal::vte::ansi::{Color, Rgb};

use crate::support::Home;

#[test]
fn commands_run_on_their_events_and_at_no_other_time() {
    let command = |event: &str| {
        let run = format!("echo ${{PWD##*/}} >>~/{event}; echo $(cat ~/{event})");
        format!("[command.{event}]\non = ['{event}']\ninterval = '1h'\nrun = '{run}'\n")
    };
    let home = Home::with_config(&format!(
        "[[line]]\nleft = '{{cmd.prompt}}|{{cmd.cwd}}|{{command}}'\n{}{}",
        command("prompt"),
        command("cwd")
    ));
    home.run("mkdir a b").ok();
    let mut pane = home.terminal("cd a; exec ripbar");
    pane.wait_row(23, "a|a|");
    pane.wait_row(None, "$");
    pane.enter("true");
    pane.wait_row(23, "a a|a|");
    pane.enter("cat");
    pane.wait_row(23, "a a|a|cat");
    pane.enter("a line for cat");
    pane.send("\x04");
    pane.wait_row(23, "a a a|a|");
    pane.enter("cd ../b");
    pane.wait_row(23, "a a a b|a b|");
}

#[test]
fn an_event_during_a_run_is_not_lost() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cwd} {cmd.c}'
        [command.c]\non = 'cwd'\ninterval = '1h'\nrun = 'echo >~/started; cat ~/gate; pwd'",
    );
    home.run("mkfifo gate").ok();
    let mut pane = home.shell();
    home.read("started");
    pane.enter("cd /usr");
    pane.wait_row(23, "/usr");
    home.run(": >gate").ok();
    pane.wait_row(23, &format!("/usr {}", home.root().display()));
    home.run(": >gate").ok();
    pane.wait_row(23, "/usr /usr");
}

#[test]
fn json_gives_text_colours_and_a_percentage() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cmd.s}|{cmd.s:meter 4}'
        [command.s]\nstream = true\nformat = 'json'\nrun = 'cat <>pipe'",
    );
    home.run("mkfifo pipe").ok();
    let mut pane = home.terminal("COLORTERM=truecolor exec ripbar");
    for (line, shown) in [
        (r#"{"text": "vol", "class": "warning", "percentage": 75}"#, "vol|███░"),
        (r#"{"text": "&#xf0e0; 95,5%"}"#, "\u{f0e0} 95,5%|████"),
        ("not json", "[s: bad JSON]|"),
        (r##"{"full_text": "cpu 25%", "color": "#010203"}"##, "cpu 25%|█░░░"),
    ] {
        home.run(&format!("echo '{line}' >pipe")).ok();
        pane.wait_row(23, shown);
    }
    assert_eq!(pane.term.cell(23, 0).fg, Color::Spec(Rgb { r: 1, g: 2, b: 3 }));
}

#[test]
fn a_stream_shows_its_newest_line_however_the_bytes_arrive() {
    let home = Home::with_config(
        "[[line]]\nleft = '[{cmd.s}]'\n[command.s]\nstream = true\ninterval = '1h'\nrun = 'cat pipe'",
    );
    home.run("mkfifo pipe").ok();
    let mut pane = home.shell();
    let mut pipe = std::fs::File::create(home.path("pipe")).unwrap();
    let long = format!("long\x1b[{}m\r", "0;".repeat(50_000));
    for (text, shown) in
        [("a\r", "[a]"), ("\nb\n\n", "[]"), (&long, "[long]"), ("\nc\r\nunfini", "[c]")]
    {
        pipe.write_all(text.as_bytes()).unwrap();
        pane.wait_row(23, shown);
    }
    pipe.write_all(b"shed").unwrap();
    drop(pipe);
    pane.wait_row(23, "[unfinished]");
}

#[test]
fn a_wrong_event_or_format_is_refused_with_a_suggestion() {
    for (line, hint) in [("on = ['promt']", "`prompt`"), ("format = 'jsno'", "`json`")] {
        let home = Home::with_config(&format!("[command.c]\nrun = 'true'\n{line}\n"));
        home.run("ripbar config check").fails(1, hint);
    }
    let home = Home::with_config("[[line]]\nleft = '{cmd.none:meter}'");
    home.run("ripbar config check").fails(1, "no command is named `none`");
}

#[test]
fn a_pipe_keeps_the_newest_line_and_unsets_it_however_it_ends() {
    let home = Home::with_config("[[line]]\nleft = '[{var.step}]'");
    let mut pane = home.shell();
    for is_killed in [false, true] {
        let mut command = home.command(crate::support::RIPBAR);
        let mut ctl = command.args(["ctl", "pipe", "step"]).stdin(Stdio::piped()).spawn().unwrap();
        let flood = "line\n".repeat(200_000) + "last\nunfini";
        let long = format!("a{}\n", "é".repeat(5000));
        for (text, shown) in
            [("\x1b[1mone\x1b[m\r\n", "[one]"), (&flood, "[last]"), ("shed\r", "[unfinished]")]
        {
            ctl.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
            pane.wait_row(23, shown);
        }
        ctl.stdin.as_ref().unwrap().write_all(long.as_bytes()).unwrap();
        pane.wait_for("[aééé");
        if is_killed {
            ctl.kill().unwrap();
        }
        assert_eq!(ctl.wait().unwrap().success(), !is_killed);
        home.ctl("get step").fails(1, "no variable");
        pane.wait_row(23, "[]");
    }
    home.ctl("pipe 'a b'").fails(1, "not a name");
    home.run_with_input("ripbar ctl batch", "pipe a\n").fails(2, "cannot be part of a batch");
}
