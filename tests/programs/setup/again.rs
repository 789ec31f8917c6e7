//! `ripbar setup` where there is a config already.

use std::os::unix::fs::{PermissionsExt, symlink};

use super::{CONFIG, DOWN, DRACULA, NORD, answer, contents, fresh_home, wait_for_theme};
use crate::support::Home;

const EDITS: &str = "\n# Mine.\n[[line]]\nname = 'status'\nadd_right = [' MINE '] # café\n";

fn home_with(config: impl AsRef<[u8]>) -> Home {
    let home = fresh_home("/bin/bash");
    home.configure(config);
    home
}

fn bar(home: &Home) -> Vec<String> {
    home.run("ripbar config preview --width 200")
        .ok()
        .lines()
        .map(|row| row.trim_end().into())
        .collect()
}

#[test]
fn it_starts_at_the_present_look_shows_the_edits_and_changes_two_words() {
    let old = format!("extends = \"minimal\" # quiet\ntheme = \"dracula\"\n{EDITS}");
    let home = home_with(&old);
    let mut pane = home.terminal("exec ripbar setup");
    pane.wait_for("> minimal");
    wait_for_theme(&mut pane, DRACULA);
    pane.send(DOWN.repeat(3));
    pane.wait_until("the edit on the new preset", |pane| {
        let bar = pane.term.text(23);
        bar.contains("checkout") && bar.contains("MINE")
    });
    pane.enter("");
    pane.wait_for("> dracula");
    pane.send(DOWN.repeat(2) + "\r");
    wait_for_theme(&mut pane, NORD);
    pane.wait_for("+ extends = \"developer\" # quiet");
    assert!(pane.shows("- theme = \"dracula\"") && !pane.shows("add_right"));
    answer(&mut pane, "to developer in nord?", "");
    answer(&mut pane, "~/.bashrc?", "n");
    assert_eq!(pane.finish(), 0);
    let new = old.replace("minimal", "developer").replace("dracula", "nord");
    assert_eq!(contents(&home, CONFIG), Some(new.into()));
}

#[test]
fn the_example_that_setup_writes_works_and_outlives_each_preset() {
    let home = fresh_home("/bin/bash");
    home.run("ripbar setup --yes --preset developer --theme nord").ok();
    home.run(&format!("sed -i '/^##/,$ s/^# //' {CONFIG}")).ok();
    for (preset, rows) in
        [("server", 2), ("commander", 2), ("cloud", 1), ("minimal", 1), ("default", 1)]
    {
        home.run(&format!("ripbar setup -y --preset {preset}")).ok();
        let bar = bar(&home);
        let is_added = |row: &String| row.split_whitespace().rev().nth(1) == Some("load");
        assert!(bar.len() == rows && bar.iter().any(is_added), "{bar:?}");
        assert!(home.read(CONFIG).contains("theme = \"nord\""));
    }
}

#[test]
fn a_config_of_the_users_own_and_its_pair_of_themes_can_stay_as_they_are() {
    let old = "theme = { dark = 'nord', light = 'solarized-light' }\n[[line]]\nleft = 'OWN'\n";
    let home = home_with(old);
    let mut pane = home.terminal("exec ripbar setup");
    pane.wait_for("> as it is   Your own config");
    pane.wait_row(23, "OWN");
    pane.enter("");
    pane.wait_for("> as it is   nord when dark, solarized-light when light");
    pane.enter("");
    answer(&mut pane, "~/.bashrc?", "n");
    assert_eq!((pane.finish(), contents(&home, CONFIG)), (0, Some(old.into())));

    let said = home.run("ripbar setup -y --theme catppuccin-latte").ok();
    assert!(said.contains("Dark terminals get nord, and light ones catppuccin-latte"), "{said}");
    assert_eq!(bar(&home), ["OWN"]);
    assert!(home.run("ripbar setup -y --preset minimal").ok().contains("Your own line stays"));
    assert_eq!(bar(&home).len(), 2);
}

#[test]
fn a_file_that_the_config_extends_still_lies_over_the_new_preset() {
    let home = home_with("extends = 'team.toml'\n");
    home.write(".config/ripbar/team.toml", "[[line]]\nname = 'status'\nleft = 'TEAM'");
    let said = home.run("ripbar setup -y --preset minimal").ok();
    assert!(said.contains("Your own `left` of the line `status` shows"), "{said}");
    assert!(matches!(&bar(&home)[..], [row] if row.starts_with("TEAM") && row.contains(':')));
}

#[test]
fn an_earlier_releases_copy_keeps_its_edits_and_its_old_text() {
    let copy = include_str!("../../fixtures/release-1/config/server.toml");
    let home = home_with(copy);
    home.run("ripbar setup -y --theme nord").ok();
    assert!(home.read(CONFIG).lines().count() < 10 && bar(&home).len() == 2);

    let old = copy.replace("  { text = \" {time", "  \" MINE \",\n  { text = \" {time");
    for backup in ["config.toml.old", "config.toml.old.2"] {
        home.configure(&old);
        assert!(home.run("ripbar setup -y --preset developer").ok().contains(backup));
        assert_eq!(contents(&home, &format!(".config/ripbar/{backup}")), Some(old.clone().into()));
        assert!(matches!(&bar(&home)[..], [row] if row.contains("MINE") && !row.contains("cpu")));
    }
}

#[test]
fn a_config_keeps_its_encoding_its_line_ends_its_link_and_its_mode() {
    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    for encode in encodings {
        let home = fresh_home("/bin/bash");
        let real = home.write("dotfiles/bar", encode(&format!("extends = 'cloud'\n{EDITS}")));
        std::fs::set_permissions(&real, std::fs::Permissions::from_mode(0o640)).unwrap();
        home.run("mkdir -p .config/ripbar").ok();
        symlink("../../dotfiles/bar", home.path(CONFIG)).unwrap();
        home.run("ripbar setup -y --preset minimal --theme nord").ok();
        let new = encode(&format!("extends = \"minimal\"\ntheme = \"nord\"\n{EDITS}"));
        assert_eq!(contents(&home, "dotfiles/bar"), Some(new));
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert!(home.path(CONFIG).is_symlink());
    }
}

#[test]
fn a_config_that_is_broken_or_read_only_or_would_break_is_left_as_it_is() {
    let opens_menu = "extends = 'commander'\n[[line]]\nleft = [{ text = 'A', menu = 'git' }]\n";
    for (old, mode, complaint) in [
        ("extends = 'cloud'\n[[line]\n", 0o644, "config.toml:2"),
        ("extends = 'cloud'\nthmee = 'nord'\n", 0o644, "unknown key `thmee`"),
        ("extends = 'gone.toml'\n", 0o644, "gone.toml"),
        (opens_menu, 0o644, "would not load with minimal in default, and is left as it is"),
        ("extends = 'cloud'\n", 0o444, "config.toml: it is read-only"),
    ] {
        let home = home_with(old);
        std::fs::set_permissions(home.path(CONFIG), std::fs::Permissions::from_mode(mode)).unwrap();
        home.run("ripbar setup -y --preset minimal").fails(1, complaint);
        assert_eq!(contents(&home, CONFIG), Some(old.into()));
        assert!(home.read(".bashrc").contains("shell-init"));
    }
}

#[test]
fn the_list_says_in_full_what_a_preset_would_do_to_an_edit() {
    let home = home_with("extends = 'server'\n[[line]]\nname = 'banner'\nadd_left = 'A'\n");
    let mut pane = home.terminal("exec ripbar setup --preset minimal");
    pane.wait_for("`minimal` has no line \"banner\"");
    pane.wait_for("choose `server` again.");
    pane.send("\x04");
    assert_eq!(pane.finish(), 1);
    assert!(!home.read(CONFIG).contains("minimal"));
}

#[test]
fn a_save_while_the_question_is_open_is_not_overwritten() {
    let home = home_with("extends = 'cloud'\n");
    let mut pane = home.terminal("exec ripbar setup --preset minimal");
    pane.wait_for("> minimal");
    home.configure("extends = 'server'\n");
    pane.send("\r\r");
    answer(&mut pane, "to minimal in default?", "y");
    answer(&mut pane, "~/.bashrc?", "n");
    assert_eq!(pane.finish(), 1);
    assert!(pane.term.lines().concat().contains("changed"));
    assert_eq!(home.read(CONFIG), "extends = 'server'");
}

#[test]
fn a_drop_in_that_overrides_the_theme_is_named() {
    let home = home_with("extends = 'cloud'\ntheme = 'default'\n");
    home.write(".config/ripbar/conf.d/10-look.toml", "theme = 'gruvbox'");
    let said = home.run("ripbar setup -y --preset minimal").ok();
    assert!(home.read(CONFIG).ends_with("theme = 'default'") && !said.contains("wins"));
    let said = home.run("ripbar setup -y --theme nord").ok();
    assert!(said.contains("conf.d/10-look.toml sets the theme gruvbox, which wins"), "{said}");
}

#[test]
fn a_drop_in_that_adds_to_a_line_which_the_new_preset_lacks_is_named() {
    let home = home_with("extends = 'server'\n");
    home.write(".config/ripbar/conf.d/a.toml", "[[line]]\nname = 'banner'\nadd_left = 'A'");
    let said = home.run("ripbar setup -y --preset minimal").ok();
    assert!(said.contains("a.toml:2: no lower layer has a line `banner`"), "{said}");
}

#[test]
fn edits_that_were_shelved_stay_so_if_they_clash_with_newer_ones() {
    let home = home_with("extends = 'commander'\n[labels]\nkeys = false\n");
    assert!(
        home.run("ripbar setup -y --preset minimal").ok().contains("`minimal` has no [labels]")
    );
    home.configure(home.read(CONFIG) + "\n[labels]\nstretch = true\n");
    home.run("ripbar setup -y --preset commander && ripbar config check").ok();
    assert!(home.read(CONFIG).contains("#commander| keys = false"));
}
