//! `ripbar setup`, from a fresh home to a bar in a new shell, and back.

mod again;
mod saving;

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixStream;

use alacritty_terminal::vte::ansi::{Color, Rgb};
use nix::sys::termios::LocalFlags;
use serde_json::json;

use crate::support::{Home, Pane, RIPBAR};

const CONFIG: &str = ".config/ripbar/config.toml";
const DOWN: &str = "\x1b[B";
/// The background of a line, in two of the themes.
const NORD: u32 = 0x3b4252;
const DRACULA: u32 = 0x343746;

fn fresh_home(shell: &str) -> Home {
    let mut home = Home::new();
    std::fs::remove_dir_all(home.path(".config")).unwrap();
    home.env.extend([("SHELL", shell.into()), ("COLORTERM", "truecolor".into())]);
    home
}

fn contents(home: &Home, name: &str) -> Option<Vec<u8>> {
    std::fs::read(home.path(name)).ok()
}

#[track_caller]
fn wait_for_theme(pane: &mut Pane, surface: u32) {
    let [_, r, g, b] = surface.to_be_bytes();
    pane.wait_until("the theme", |pane| pane.term.cell(23, 45).bg == Color::Spec(Rgb { r, g, b }));
}

/// Waits for the question that is open, however it is wrapped.
#[track_caller]
fn answer(pane: &mut Pane, question: &str, answer: &str) {
    pane.wait_until(question, |pane| {
        let rows = pane.term.screen();
        let text = rows[..=usize::from(pane.term.cursor().0)].concat().replace(' ', "");
        text.ends_with(&format!("{question} [Y/n]").replace(' ', ""))
    });
    pane.enter(answer);
}

/// Takes the preset `developer` in the theme `nord`, and sees the bar follow on the way there.
fn choose(pane: &mut Pane) {
    pane.wait_for("> default");
    pane.send(DOWN.repeat(2));
    pane.wait_for("> commander");
    pane.wait_until("the labels", |pane| pane.term.text(23).contains("Help"));
    pane.send(DOWN);
    pane.wait_until("a top line", |pane| pane.term.text(0).contains('@') && pane.shows("> server"));
    pane.send("j\r");
    pane.wait_for("In which colours?");
    pane.send(DOWN.repeat(4));
    wait_for_theme(pane, DRACULA);
    pane.send(DOWN.repeat(2));
    wait_for_theme(pane, NORD);
    pane.enter("");
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn a_fresh_home_gets_a_themed_bar_in_a_new_shell_and_loses_it_again() {
    for (shell, file) in
        [("bash", ".bashrc"), ("zsh", ".zshrc"), ("fish", ".config/fish/config.fish")]
    {
        let mut home = fresh_home(shell);
        // These keep the shells from first-run work that has nothing to do with ripbar.
        home.write(".zshenv", "unsetopt global_rcs");
        home.run("mkdir -p .local/share/fish/generated_completions").ok();
        let mut pane = home.terminal("exec ripbar setup");
        choose(&mut pane);
        pane.wait_for("(developer in nord)");
        assert!(pane.term.lines().contains(&"    theme = \"nord\"".into()));
        assert_eq!(contents(&home, CONFIG), None);
        answer(&mut pane, &format!("to ~/{CONFIG}?"), "");
        pane.wait_for("For a bar in every terminal");
        assert_eq!(contents(&home, file), None);
        answer(&mut pane, &format!("at the top of ~/{file}?"), "y");
        assert_eq!(pane.finish(), 0);
        assert!(!pane.term.lines().concat().contains("What should the bar show"));

        // As after `cargo install`, ripbar is not yet on the path where the line stands.
        home.env.push(("PATH", "/usr/bin:/bin".into()));
        let mut pane = home.terminal(&format!("exec {shell}"));
        wait_for_theme(&mut pane, NORD);
        pane.enter("sh -c 'stty size | tr \" \" x; exit 5'");
        pane.wait_for("23x80");
        pane.wait_until("the exit status", |pane| pane.term.text(23).contains("exit 5"));

        let written = [CONFIG, file].map(|name| contents(&home, name));
        pane.enter(&format!("{RIPBAR} setup"));
        pane.wait_for("> developer");
        pane.enter("");
        pane.wait_for("> nord");
        pane.enter("");
        pane.wait_for("tells how to change it");
        assert!(pane.shows("has this look already") && pane.shows("starts the bar already"));
        assert_eq!([CONFIG, file].map(|name| contents(&home, name)), written);

        home.run(&format!("{RIPBAR} setup --undo")).ok();
        assert_eq!([CONFIG, file].map(|name| contents(&home, name)), [written[0].clone(), None]);
        let mut pane = home.terminal(&format!("exec {shell}"));
        pane.enter("stty size | tr ' ' x");
        pane.wait_for("24x80");
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_line_works_from_an_odd_place_and_is_silent_once_ripbar_has_gone() {
    let mut home = fresh_home("/bin/sh");
    home.write(".zshenv", "unsetopt global_rcs");
    home.run("mkdir -p .local/share/fish/generated_completions").ok();
    home.write("my config", "[[line]]\nleft = 'MINE'");
    home.env.push(("PATH", "/usr/bin:/bin".into()));
    let place = "\"$HOME/it's \\$here\"";
    home.run(&format!("mkdir {place}; cp {RIPBAR} {place}")).ok();
    let shells = "--shell bash --shell zsh --shell fish";
    home.run(&format!("{place}/ripbar --config 'my config' setup --yes {shells}")).ok();
    for shell in ["bash", "zsh", "fish"] {
        home.terminal(&format!("cd /; exec {shell}")).wait_row(23, "MINE");
    }
    home.run(&format!("rm -r {place}")).ok();
    for shell in ["bash", "zsh", "fish"] {
        let mut pane = home.terminal(&format!("exec {shell} -ic 'echo hi'"));
        assert_eq!((pane.finish(), pane.term.lines()), (0, vec!["hi".to_owned()]));
    }
}

#[test]
#[ignore = "needs zsh"]
fn the_line_is_offered_to_the_shell_that_setup_was_typed_at_and_to_the_users_own() {
    let mut home = fresh_home("/bin/bash");
    home.env.push(("ZDOTDIR", home.path("zsh").display().to_string()));
    let mut pane = home.terminal("PS1='ready> ' exec zsh -f");
    pane.wait_for("ready>");
    pane.enter("ripbar setup --preset minimal");
    pane.wait_for("> minimal");
    pane.send("\r\r");
    answer(&mut pane, "config.toml?", "n");
    answer(&mut pane, "~/zsh/.zshrc?", "yes");
    answer(&mut pane, "~/.bashrc?", "no");
    pane.wait_for("tells how to change it");
    assert_eq!(
        [CONFIG, "zsh/.zshrc", ".bashrc"].map(|name| home.path(name).exists()),
        [false, true, false]
    );
}

#[test]
fn cancelling_writes_nothing_and_gives_a_session_its_own_bar_back() {
    let home = fresh_home("/bin/bash");
    for (keys, is_asked) in [("q", false), ("\x1b", false), ("\x03", false), ("\x03", true)] {
        let mut pane = home.terminal("exec ripbar --bottom OWN sh");
        pane.wait_row(23, "OWN");
        pane.enter("ripbar setup --theme nord; echo status $?");
        wait_for_theme(&mut pane, NORD);
        assert_eq!(home.sockets().len(), 1);
        if is_asked {
            // The third Enter comes before the question, and so does not answer it.
            pane.send("\r\r\r");
            answer(&mut pane, "config.toml?", "what");
        }
        pane.send(keys);
        pane.wait_row(None, "status 1");
        pane.wait_row(23, "OWN");
        assert!(!home.path(".config").exists() && !home.path(".bashrc").exists());
    }
}

#[test]
fn a_session_that_is_running_keeps_the_look_that_was_written_however_it_was_started() {
    for options in ["", "--preset commander --theme gruvbox", "--config other.toml"] {
        let home = fresh_home("/bin/sh");
        home.write("other.toml", "[[line]]\nleft = 'OTHER'");
        let mut pane = home.terminal(&format!("exec ripbar {options}"));
        pane.wait_row(None, "$");
        pane.enter("ripbar setup; echo status $?");
        choose(&mut pane);
        answer(&mut pane, "config.toml?", "y");
        pane.wait_row(None, "status 0");
        wait_for_theme(&mut pane, NORD);
        pane.wait_gone("~/src/shop");
        home.configure("[[line]]\nleft = 'EDITED'");
        pane.wait_row(23, "EDITED");
    }
}

#[test]
fn without_questions_a_session_gets_the_look_unless_the_output_goes_elsewhere() {
    let home = fresh_home("/bin/sh");
    let mut pane = home.terminal("exec ripbar --preset commander");
    pane.wait_row(None, "$");
    pane.enter("ripbar setup -y --theme dracula >log; ripbar ctl label get 2 | tr a-z A-Z");
    pane.wait_for("FILES");
    pane.enter("ripbar setup -y --preset minimal --theme nord");
    wait_for_theme(&mut pane, NORD);
    assert!(!pane.term.text(23).contains("Help"));
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn typed_at_a_prompt_with_no_bar_it_leaves_that_shell_under_the_bar() {
    for (shell, file) in [("bash", ".bashrc"), ("zsh", ".zshrc"), ("fish", "config.fish")] {
        let home = fresh_home(shell);
        home.write(".zshenv", "unsetopt global_rcs");
        home.write(".bashrc", "PS1='ready> '\n");
        home.write(".zshrc", "PS1='ready> '\n");
        home.write(".config/fish/config.fish", "function fish_prompt; echo -n 'ready> '; end\n");
        home.run("mkdir -p .local/share/fish/generated_completions").ok();
        let mut pane = home.terminal(&format!("exec {shell}"));
        pane.wait_for("ready>");
        pane.enter("ripbar setup --preset developer --theme nord; stty size | tr ' ' x");
        pane.wait_for("> developer");
        pane.send("\r\r");
        answer(&mut pane, "config.toml?", "");
        answer(&mut pane, &format!("{file}?"), "");
        pane.wait_until("a new prompt", |pane| {
            let row = pane.term.text(pane.term.cursor().0.into());
            pane.shows("This terminal keeps the bar") && row.contains("ready>")
        });
        wait_for_theme(&mut pane, NORD);
        pane.enter("sh -c 'stty size | tr \" \" x; exit 5'");
        pane.wait_for("23x80");
        pane.wait_until("the exit status", |pane| pane.term.text(23).contains("exit 5"));
        home.configure("[[line]]\nleft = 'EDITED'");
        pane.wait_row(23, "EDITED");
        pane.enter("exit");
        pane.wait_for("24x80");
    }
}

#[test]
fn sample_values_show_what_a_preset_is_for_and_do_not_outlive_a_killed_setup() {
    let home = Home::with_config("[[line]]\nleft = 'OWN [{kube_context}]'");
    let mut pane = home.shell();
    pane.enter("sh -c 'echo $$ >pid; exec ripbar setup --preset developer'");
    let wait_for_bar = |pane: &mut Pane, text: &str| {
        pane.wait_until(text, |pane| (22..24).any(|row| pane.term.text(row).contains(text)));
    };
    wait_for_bar(&mut pane, "~/src/shop  checkout  *3 ↑2 ↓1 (shop)");
    wait_for_bar(&mut pane, "make test 12s");
    pane.wait_for("The bar shows sample values");
    pane.send(DOWN);
    wait_for_bar(&mut pane, "k8s eu-prod-1");
    wait_for_bar(&mut pane, "OWN [eu-prod-1]");
    assert_eq!(home.ctl("format '[{kube_context}]'").ok(), "[]\n");
    pane.enter("");
    wait_for_bar(&mut pane, "k8s eu-staging");
    home.run(&format!("kill -KILL {}", home.read("pid"))).ok();
    pane.wait_row(23, "OWN []");
    pane.wait_gone("k8s");
}

#[test]
fn a_small_terminal_scrolls_the_list_and_gets_its_modes_back() {
    let home = fresh_home("/bin/bash");
    let mut pane = Pane::start(home.command("ripbar").arg("setup"), 6, 30);
    pane.wait_for("> default");
    pane.send("\r\x1b[A");
    pane.wait_for("> tokyo-night");
    pane.send("\x1b[D\x1bOA");
    pane.wait_for("> cloud");
    assert!(pane.term.text(0).starts_with("What should"));
    pane.send("q");
    assert_eq!(pane.finish(), 1);
    assert!(pane.modes().local_flags.contains(LocalFlags::ECHO | LocalFlags::ICANON));
}

#[test]
fn a_start_up_file_keeps_its_bytes_its_link_and_its_mode() {
    let home = fresh_home("/bin/bash");
    let old = b"# caf\xe9\r\nalias a=b";
    let real = home.write("dotfiles/rc", old);
    std::fs::set_permissions(&real, std::fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, home.path(".bashrc")).unwrap();
    home.run("ripbar setup").fails(2, "`ripbar setup --yes` asks nothing");
    home.run("ripbar setup --yes --preset server --theme nord").ok();
    assert!(home.run("ripbar setup --yes").ok().contains("it stays as it is"));
    let config = home.read(CONFIG);
    assert!(
        config.contains("\nextends = \"server\"\ntheme = \"nord\"\n")
            && config.lines().count() < 10
    );
    let new = std::fs::read(&real).unwrap();
    let line = String::from_utf8(new.strip_suffix(old).unwrap().into()).unwrap();
    assert!(line.lines().count() == 1 && line.contains("shell-init bash --start"), "{line}");
    assert!(
        home.run("ripbar doctor").stdout.contains(".bashrc:1 loads the hooks and starts the bar")
    );

    // A line for a ripbar that has moved is replaced.
    std::fs::write(&real, [line.replace(RIPBAR, "/old/ripbar").as_bytes(), old].concat()).unwrap();
    assert!(home.run("ripbar setup --yes").ok().contains("in place of"));
    assert_eq!(std::fs::read(&real).unwrap(), new);

    assert!(home.run("ripbar setup --undo").ok().contains("Took the line out"));
    assert!(home.run("ripbar setup --undo").ok().contains("No start-up file has the line"));
    assert_eq!(std::fs::read(&real).unwrap(), old);
    assert!(home.path(".bashrc").is_symlink());
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_line_of_the_users_own_is_neither_doubled_nor_removed() {
    let home = fresh_home("/bin/bash");
    let own = "if true; then\n    eval \"$(ripbar shell-init bash --start)\"\nfi";
    home.write(".bashrc", format!("{own}\n"));
    assert!(home.run("ripbar setup --yes").ok().contains(".bashrc:2 starts the bar already"));
    assert!(home.run("ripbar setup --undo").ok().contains(".bashrc:2 starts a bar too"));
    assert_eq!(home.read(".bashrc"), own);
}

#[test]
fn what_cannot_be_written_is_named_and_the_rest_is_done() {
    let home = fresh_home("/bin/bash");
    std::fs::create_dir(home.path(".bashrc")).unwrap();
    home.run("ripbar setup --yes")
        .fails(1, "cannot change ~/.bashrc: Is a directory; add this yourself: if");
    assert!(home.path(CONFIG).exists());

    let home = fresh_home("/bin/dash");
    home.write(".config", "");
    let outcome = home.run("ripbar setup --yes");
    assert!(outcome.stdout.contains("not bash, zsh, fish or Nushell"));
    outcome.fails(1, "config.toml: Not a directory");
}

#[test]
fn a_preview_on_the_socket_refuses_bad_input_and_sets_a_reload_aside() {
    let home = Home::new();
    let mut pane = home.shell();
    let stream = UnixStream::connect(&home.sockets()[0]).unwrap();
    let mut answers = BufReader::new(stream.try_clone().unwrap()).lines();
    let mut send = |mut request: serde_json::Value| {
        request["version"] = 1.into();
        writeln!(&stream, "{request}").unwrap();
        answers.next().unwrap().unwrap()
    };
    let (config, text) = (home.path(CONFIG), "[[line]]\nleft = 'DRAFT {host}'");
    for (request, complaint) in [
        (json!({"verb": "follow", "config": "a.toml"}), "not an absolute path"),
        (json!({"verb": "follow", "config": "/dev/null"}), "not a regular file"),
        (json!({"verb": "follow", "config": home.write("bad", "a = 1")}), "unknown key `a`"),
        (json!({"verb": "preview", "config": config, "text": "a = 1"}), "unknown key `a`"),
        (
            json!({"verb": "preview", "config": config, "text": "", "values": {"hots": ""}}),
            "`host`",
        ),
        (json!({"verb": "batch", "verbs": [{"verb": "follow", "config": config}]}), "of a batch"),
    ] {
        let answer = send(request);
        assert!(answer.contains(complaint), "{answer}");
    }
    send(
        json!({"verb": "preview", "config": config, "text": text, "values": {"host": "h\x1b[2J"}}),
    );
    home.configure("[[line]]\nleft = 'SAVED'");
    home.ctl("reload").ok();
    pane.enter("echo $((6 * 7))");
    pane.wait_row(None, "42");
    pane.wait_until("the draft", |pane| pane.term.text(23).starts_with("DRAFT h"));
    assert!(!pane.received.windows(4).any(|bytes| bytes == b"h\x1b[2"));
    drop((stream, answers));
    pane.wait_row(23, "SAVED");
}
