use clap::ValueEnum;

use super::*;
use crate::cli::args::BarFlags;
use crate::config::Preset::{Commander, Developer, Minimal, Server};
use crate::config::{Config, Loaded};

fn with_preset(text: &str, preset: Preset) -> String {
    Original::parse(text).unwrap().rewrite(Some(preset), None, Shelved::Restore).unwrap().text
}

fn with_theme(text: &str, terminals: Terminals) -> String {
    let change = Some(ThemeChange { theme: Theme::Nord, terminals });
    Original::parse(text).unwrap().rewrite(None, change, Shelved::Restore).unwrap().text
}

/// The config that a text gives, which must come with no warning.
#[track_caller]
fn load(text: &str) -> Config {
    match BarFlags::default().choice().load_as_if("/dev/null/test.toml".as_ref(), text) {
        Ok(Loaded { config, warnings }) if warnings.is_empty() => config,
        Ok(Loaded { warnings: problems, .. }) | Err(problems) => panic!("{problems}\n{text}"),
    }
}

/// Changes the first of each text, which must be there.
#[track_caller]
fn edited(text: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(text.into(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    })
}

#[test]
fn only_the_preset_in_extends_changes() {
    for (old, new) in [
        ("extends  =  'Minimal' # mine\n", "extends  =  \"developer\" # mine\n"),
        ("extends = ['minimal', './a.toml']\n", "extends = [\"developer\", './a.toml']\n"),
        ("extends = ['a.toml', 'minimal' ]\n", "extends = ['a.toml', \"developer\" ]\n"),
        ("extends = ['server', 'cloud']\n", "extends = ['server', \"developer\"]\n"),
        ("extends = ['developer', 'cloud']\n", "extends = ['developer']\n"),
        ("extends = '~/a.toml' # team\n", "extends = [\"developer\", '~/a.toml'] # team\n"),
        ("extends = ['a.toml']\n", "extends = [\"developer\", 'a.toml']\n"),
        ("extends = []\n", "extends = [\"developer\"]\n"),
        (
            "extends = [\n  'a.toml', # team\n]\n",
            "extends = [\n  \"developer\",\n  'a.toml', # team\n]\n",
        ),
        ("extends = 'developer'", "extends = 'developer'"),
    ] {
        assert_eq!(with_preset(old, Developer), new);
    }
}

#[test]
fn a_config_of_the_users_own_gets_extends_below_its_heading() {
    for (old, new) in [
        ("", "KEY\n"),
        ("# Mine.\n", "# Mine.\nKEY\n"),
        ("# Mine.", "KEY\n\n# Mine."),
        ("[[line]]\nleft = 'A'\n", "KEY\n\n[[line]]\nleft = 'A'\n"),
        ("# Mine.\n\n[[line]]\n", "# Mine.\nKEY\n\n[[line]]\n"),
        ("#:schema a\n# A line.\n[[line]]\n", "#:schema a\nKEY\n\n# A line.\n[[line]]\n"),
        ("# Mine.\nmouse = true\n\n[[line]]\n", "# Mine.\nmouse = true\nKEY\n\n[[line]]\n"),
    ] {
        assert_eq!(with_preset(old, Developer), new.replace("KEY", "extends = \"developer\""));
    }
}

#[test]
fn a_theme_changes_in_each_spelling_and_the_other_of_a_pair_stays() {
    use Terminals::{All, Dark, Light};
    for (old, terminals, new) in [
        ("theme = 'gruvbox' # warm\n", All, "theme = \"nord\" # warm\n"),
        ("extends = 'cloud'\n", All, "extends = 'cloud'\ntheme = \"nord\"\n"),
        ("extends = 'a'\n", Dark, "extends = 'a'\ntheme = { dark = \"nord\" }\n"),
        ("theme = {dark='a', light='b'}\n", Dark, "theme = {dark=\"nord\", light='b'}\n"),
        ("theme = {dark='a', light='a'}\n", All, "theme = {dark=\"nord\", light=\"nord\"}\n"),
        ("theme = { light = 'b' }\n", Dark, "theme = { light = 'b', dark = \"nord\" }\n"),
        (
            "theme.dark = 'a'\ntheme.light = 'b'\n",
            Light,
            "theme.dark = 'a'\ntheme.light = \"nord\"\n",
        ),
        (
            "[theme]\n# Day.\nlight = 'b' # c\n",
            Dark,
            "[theme]\n# Day.\nlight = 'b' # c\ndark = \"nord\"\n",
        ),
    ] {
        assert_eq!(with_theme(old, terminals), new);
    }
}

#[test]
fn an_untouched_copy_from_any_release_becomes_what_setup_writes_today() {
    for (source, text) in copy::sources() {
        let theme = if text.contains("\ntheme = ") { Theme::Gruvbox } else { Theme::Default };
        let text = text.replace("theme = \"default\"", "theme = \"gruvbox\"");
        assert_eq!(Original::parse(&text).unwrap().preset(), Some(source), "{text}");
        for preset in [source, Developer] {
            assert_eq!(with_preset(&text, preset), fresh(preset, theme), "{text}");
        }
    }
}

#[test]
fn an_edited_copy_is_cut_down_to_its_edits_and_keeps_the_users_comments() {
    let old = edited(
        include_str!("earlier/default-2.toml"),
        &[
            ("version = 1", "# My bar.\nversion = 1"),
            ("name = \"status\"", "name = \"main\"\nfill = \".\" # dots"),
            ("min_width = 16 },", "min_width = 16 }, # never cut this"),
            ("priority = 4 },\n]\nright", "priority = 4 },\n  # Mine.\n  \" {cmd.a} \",\n]\nright"),
        ],
    ) + "\n# Counts.\n[command.a]\nrun = 'echo #1'\n";
    let new = r#"# My bar.
version = 1
theme = "default"
extends = "developer"

[[line]]
name = "status"
fill = "." # dots
add_left = [
  # Mine.
  " {cmd.a} ",
]

# Counts.
[command.a]
run = 'echo #1'

# never cut this
"#;
    assert_eq!(with_preset(&old, Developer), new);
    assert_eq!(load(new).lines.len(), 1);
    assert_eq!(with_preset(&old, Preset::Default), old);
    assert_eq!(with_theme(&old, Terminals::All), old.replace("\"default\"", "\"nord\""));
}

#[test]
fn an_edited_copy_gives_the_same_bar_after_a_visit_to_another_preset() {
    let help = "[[label]]\nnumber = 1\ntext = \"Help\"\npopup = '\"$RIPBAR_BINARY\" help'\n";
    let cases: [(Preset, &[(&str, &str)]); 8] = [
        (
            Commander,
            &[
                (&Commander.text()[Commander.text().find("[labels]").unwrap()..], ""),
                (", menu = \"git\"", ""),
            ],
        ),
        (Minimal, &[("%H:%M", "%T")]),
        (Minimal, &[("style = \"fg=text,bg=surface\"\n", "")]),
        (Server, &[("{ text = \" {os} \", priority = 0 },", "")]),
        (Server, &[("edge = \"top\"\n", ""), ("restyle = [{ when = \"var", "# [{ when = \"var")]),
        (Commander, &[(help, "")]),
        (Commander, &[("text = \"More\"", "text = \"Menu\""), ("keys = true", "keys = false")]),
        (Commander, &[("text = \"Wrap\"", "text = \"Fold\""), ("Disks", "Space")]),
    ];
    for (preset, changes) in cases {
        let old = edited(preset.text(), changes);
        let away = with_preset(&old, Developer);
        assert_eq!(load(&away).lines.len(), 1, "{away}");
        assert_eq!(load(&with_preset(&away, preset)), load(&old), "{away}");
    }
}

#[test]
fn an_edited_copy_from_any_release_has_the_lines_of_its_new_preset_and_no_more() {
    for (source, text) in copy::sources() {
        let old = text.replace("\nleft = [", "\ncenter = 'MINE'\nleft = [");
        for &preset in Preset::value_variants().iter().filter(|&&preset| preset != source) {
            let (new, stock) = (load(&with_preset(&old, preset)), load(preset.text()));
            assert_eq!((new.lines.len(), &new.labels), (stock.lines.len(), &stock.labels));
            let (main, stock) = (new.lines.last().unwrap(), stock.lines.last().unwrap());
            assert_eq!((&main.parts[0], main.parts[1].len()), (&stock.parts[0], 1));
        }
    }
}

#[test]
fn a_config_that_only_resembles_a_preset_is_the_users_own() {
    let own = "[[line]]\nname = 'status'\nstyle = 'fg=text,bg=surface'\nleft = 'A'\n";
    assert_eq!(Original::parse(own).unwrap().preset(), None);
    assert!(with_preset(own, Developer).ends_with(own));
}

#[test]
fn an_edit_to_what_the_new_preset_lacks_is_a_comment_until_its_preset_is_back() {
    let kept = "\n[[line]]\nname = \"health\" # b\nadd_right = 'KEPT'\n";
    let banner = "\n# Ours.\n[[line]]\nname = 'banner'\nadd_left = [\n  'A', # a\n]\n";
    let shelved = "
#server| # Ours.
#server| [[line]]
#server| name = 'banner'
#server| add_left = [
#server|   'A', # a
#server| ]
";
    let away = with_preset(&format!("extends = 'server'\n{banner}{kept}"), Minimal);
    assert_eq!(
        away,
        format!("extends = \"minimal\"\n{}{shelved}", kept.replace("health", "status"))
    );
    let further = with_preset(&away, Developer);
    assert_eq!(with_preset(&further, Server), format!("extends = \"server\"\n{kept}{banner}"));

    for edit in [
        "[[label]]\nnumber = 6\nremove = true\n",
        "label = [{ number = 6, text = 'Load' }]\n",
        "labels.keys = false\n",
        "[[menu]]\nname = 'more'\nadd_item = [{ text = 'A', run = 'a' }]\n[labels]\nkeys = false\n",
        "[[page]]\nname = 'vim'\n[[page.label]]\nnumber = 1\ntext = 'Aid'\n",
    ] {
        let old = format!("extends = 'commander'\n{edit}");
        let away = with_preset(&old, Minimal);
        assert_eq!(load(&away), load(Minimal.text()), "{away}");
        assert_eq!(load(&with_preset(&away, Commander)), load(&old), "{away}");
    }
}

#[test]
fn what_setup_wrote_is_after_a_change_what_it_would_have_written() {
    for &old in Preset::value_variants() {
        for &new in Preset::value_variants() {
            assert_eq!(with_preset(&fresh(old, Theme::Nord), new), fresh(new, Theme::Nord));
        }
    }
}

#[test]
fn the_examples_above_a_shelved_edit_stay_as_they_are() {
    let banner = "[[line]]\nname = 'banner'\n";
    for gap in ["", "\n"] {
        let away = with_preset(&format!("{}{gap}{banner}", starter(Some(Server), None)), Minimal);
        let shelved = "\n#server| [[line]]\n#server| name = 'banner'\n";
        assert_eq!(away, starter(Some(Minimal), None) + shelved);
    }
}

#[test]
fn a_server_with_only_its_banner_gets_the_line_of_another_preset() {
    let old = "extends = 'server'\n[[line]]\nname = 'health'\nremove = true\n";
    let away = with_preset(old, Minimal);
    assert_eq!(load(&away), load(Minimal.text()));
    assert_eq!(load(&with_preset(&away, Server)), load(old));
}

#[test]
fn each_example_of_the_starter_works_alone_and_with_the_others_on_every_preset() {
    let switch_on = |example: &str| -> String {
        let lines = example.lines().map(|line| line.strip_prefix("# ").unwrap_or(line));
        lines.skip(1).map(|line| format!("{line}\n")).collect()
    };
    for &preset in Preset::value_variants() {
        let text = starter(Some(preset), None);
        assert_eq!(load(&text), load(preset.text()));
        let (live, examples) = text.split_once("\n## ").unwrap();
        let examples: Vec<String> = examples.split("\n## ").map(switch_on).collect();
        assert_eq!(examples.len(), 6);
        for example in &examples {
            assert_ne!(load(&format!("{live}{example}")), load(live), "{example}");
        }
        let all = load(&format!("{live}{}", examples.concat()));
        assert_eq!(all.lines.len(), load(live).lines.len() + 1);
    }
}
