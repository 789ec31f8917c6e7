//! Finding, checking and reloading the config.

use crate::support::Home;

#[test]
fn the_first_place_that_has_a_config_wins() {
    let mut home = Home::with_config("[[line]]\nleft = 'home'");
    for name in ["flag", "variable", "xdg/ripbar/config", "config"] {
        home.write(&format!("{name}.toml"), format!("[[line]]\nleft = '{name}'"));
    }
    let shown = |home: &Home, flags: &str| {
        home.run(&format!("ripbar {flags} config preview --width 20")).ok().trim().to_owned()
    };
    assert_eq!(shown(&home, ""), "home");
    home.env.push(("XDG_CONFIG_HOME", home.path("xdg").display().to_string()));
    assert_eq!(shown(&home, ""), "xdg/ripbar/config");
    home.env.push(("RIPBAR_CONFIG", "variable.toml".into()));
    assert_eq!(shown(&home, ""), "variable");
    assert_eq!(
        home.run("ripbar config path").ok().trim(),
        home.path("variable.toml").to_str().unwrap()
    );
    assert_eq!(shown(&home, "--config flag.toml"), "flag");
    assert_eq!(shown(&home, "--config=flag.toml"), "flag");
    assert_eq!(shown(&home, "--bottom only"), "only");
    assert_eq!(
        shown(&home, "--config flag.toml --top more").split_whitespace().collect::<Vec<_>>(),
        ["more", "flag"]
    );
}

#[test]
fn check_reports_every_problem() {
    let home = Home::with_config("[[line]]\negde = 'top'\nstyle = 'blod'\n");
    let outcome = home.run("ripbar config check");
    assert!(
        outcome.stderr.contains("config.toml:2:1")
            && outcome.stderr.contains("did you mean `bold`?")
    );
    outcome.fails(1, "did you mean `edge`?");
    home.run("ripbar config check /dev/null")
        .fails(0, "warning: /dev/null: the config shows nothing");
    home.run("ripbar config check /dev/zero").fails(1, "larger than 1 MiB");
}

#[test]
fn init_writes_a_good_file_and_never_overwrites() {
    let home = Home::new();
    home.run("ripbar config init").fails(1, "already exists");
    assert!(home.read(".config/ripbar/config.toml").contains("BAR"));
    assert!(
        home.run("rm -r .config; ripbar config init && ripbar config check")
            .ok()
            .ends_with("config.toml: ok\n")
    );
}

#[test]
fn a_sixth_line_has_no_effect_and_a_warning_names_it() {
    let home = Home::with_config(
        &(1..=6).map(|n| format!("[[line]]\nname = 'n{n}'\nleft = 'L{n}'\n")).collect::<String>(),
    );
    let mut pane = home.session("stty size; echo ready; read x");
    pane.wait_for("line `n6` has no effect");
    assert!(pane.shows("19 80") && pane.shows("L5") && !pane.shows("L6"));
    home.run("ripbar config check").fails(0, "warning: line `n6` has no effect");
}

#[test]
fn a_save_is_followed_however_it_is_made_and_a_broken_one_keeps_the_last() {
    let home = Home::new();
    let path = home.path(".config/ripbar/config.toml");
    let mut pane = home.shell();
    home.configure("[[line]]\nleft = 'in place'");
    pane.wait_row(23, "in place");
    std::fs::rename(
        home.write("new", "[[line]]\nleft = 'renamed'\n[[line]]\nedge = 'top'\nleft = 'second'"),
        &path,
    )
    .unwrap();
    pane.wait_row(0, "second");
    pane.enter("stty size");
    pane.wait_for("22 80");
    home.configure("[[line]]\nlef = 'broken'");
    pane.wait_for("unknown key `lef`: did you mean `left`?");
    assert_eq!(pane.term.text(23), "renamed");
    home.ctl("reload").fails(1, "config.toml:2: unknown key `lef`");
    std::os::unix::fs::symlink(
        home.write("real/config", "[[line]]\nleft = 'linked'"),
        home.path("link"),
    )
    .unwrap();
    std::fs::rename(home.path("link"), &path).unwrap();
    pane.wait_row(23, "linked");
    pane.wait_gone("unknown key");
    home.write("real/config", "[[line]]\nleft = 'through the link'");
    pane.wait_row(23, "through the link");
    assert!(!pane.shows("second") && pane.shows("22 80"));
}

#[test]
fn a_broken_config_that_was_not_named_gives_a_shell_the_default_preset_and_the_error() {
    let home = Home::with_config("[[line]]\nleft = '{cdw}'");
    let mut pane = home.shell();
    pane.wait_for("unknown value `cdw`: did you mean `cwd`?");
    assert!(pane.shows("config not loaded") && pane.term.text(23).contains('@'));
    home.configure("[[line]]\nleft = 'mended'");
    pane.wait_row(23, "mended");
    pane.wait_gone("cdw");
    let path = home.configure("[[line]]\nleft = '{cdw}'").display().to_string();
    for command in [
        "ripbar true".into(),
        "ripbar -c true".into(),
        format!("ripbar --config {path}"),
        format!("RIPBAR_CONFIG={path} ripbar"),
    ] {
        assert_eq!(home.terminal(&command).finish(), 2, "{command}");
    }
}

#[test]
fn a_config_is_followed_when_it_appears_and_when_a_link_on_the_way_is_replaced() {
    let home = Home::new();
    home.run("rm -r .config").ok();
    let mut pane = home.shell();
    for (change, shown) in [
        ("ripbar config init && W .config/ripbar/config.toml", "appeared"),
        (
            "mkdir new && W new/config.toml && mv .config/ripbar old && mv new .config/ripbar",
            "moved",
        ),
        (
            "mkdir a && W a/config.toml && rm -r .config/ripbar && ln -s ../a .config/ripbar",
            "linked",
        ),
        ("mkdir b && W b/config.toml && ln -sfn ../b .config/ripbar", "relinked"),
        (
            "mkdir -p store/1 && W store/1/c && ln -s 1 store/now && ln -sf ../store/now/c b/config.toml",
            "deep",
        ),
        ("mkdir store/2 && W store/2/c && ln -sfn 2 store/now", "generation"),
        ("W store/2/c", "saved"),
        ("rm -r .config; mkdir -p .config/ripbar && W .config/ripbar/config.toml", "again"),
    ] {
        home.run(&change.replace("W ", &format!("printf '[[line]]\\nleft = \"{shown}\"' >"))).ok();
        pane.wait_row(23, shown);
    }
    let files = std::fs::read_dir(format!("/proc/{}/fd", pane.pid())).unwrap().flatten();
    let mut files = files.filter_map(|entry| entry.path().read_link().ok());
    assert!(!files.any(|file| file.to_string_lossy().contains("inotify")));
}

#[test]
fn the_presets_of_the_first_release_still_load() {
    let directory = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/config-1");
    for (preset, shown) in
        [("default", "@"), ("minimal", ":"), ("server", "load"), ("commander", "Help")]
    {
        let preview = format!("ripbar config preview '{directory}/{preset}.toml' --width 200");
        assert!(Home::new().run(&preview).ok().contains(shown), "{preset}");
    }
}

#[test]
fn the_presets_of_the_latest_release_still_load_without_a_warning() {
    let directory = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/config");
    for preset in ["cloud", "commander", "default", "developer", "minimal", "server"] {
        let preview = format!("ripbar config preview '{directory}/{preset}.toml' --width 200");
        assert!(!Home::new().run(&preview).ok().trim().is_empty(), "{preset}");
    }
}

#[test]
fn a_pair_of_themes_follows_what_the_terminal_says_of_its_background() {
    let home = Home::with_config(
        "theme = { dark = 'default', light = 'solarized-light' }\n[[line]]\nstyle = 'bg=surface'\nleft = 'BAR'",
    );
    let mut pane = home.session("stty raw -echo; printf ready; exec cat -v");
    pane.wait_for("BAR");
    for (color, background) in [("f/f/f", "Indexed(254)"), ("0/0/0", "Indexed(237)")] {
        pane.answers = false;
        pane.received.clear();
        pane.send("\x1b[?997;1n");
        pane.wait_until("the question", |pane| {
            pane.received.windows(6).any(|it| it == b"\x1b]11;?")
        });
        pane.send(format!("\x1b]11;rgb:{color}\x07"));
        pane.answers = true;
        pane.wait_until(background, |pane| format!("{:?}", pane.term.cell(23, 0).bg) == background);
    }
    pane.send("!");
    pane.wait_row(0, "ready!");
}
