use clap::ValueEnum;

use super::*;
use crate::curses::{Attributes, Color};
use crate::testing::read_config as read;

const CLEAN: &str = "[[line]]\nedge = \"top\"\nstyle = \"fg=bright-red,bold\"\nleft = \"{user} é {cmd.a}\"\n\
    [command.a]\nrun = \"\"\"\nx\ny\"\"\"\ninterval = \"5s\"\n\
    [[label]]\nnumber = 1\njustify = \"center\"\nkey = \"ctrl-g\"\n\
    [[overlay]]\ntext = \"x\"\nanchor = \"top-right\"\nmode = \"overlay\"\n";

#[test]
fn a_file_reads_the_same_however_it_was_saved_or_typed() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let (marked, windows) = (format!("\u{feff}{CLEAN}"), CLEAN.replace('\n', "\r\n"));
    let mut variants =
        vec![marked.clone().into_bytes(), windows.clone().into(), CLEAN.replace('\n', "\r").into()];
    for text in [&marked, &windows] {
        variants.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    }
    for (clean, typed) in [
        ("\"top\"", "\"Top\""),
        ("fg=bright-red,bold", "FG = BrightRed, BOLD"),
        ("{user}", "{USER}"),
        ("\"5s\"", "5"),
        ("\"5s\"", "\"5\""),
        ("\"5s\"", "\"5 S\""),
        ("\"center\"", "1"),
        ("ctrl-g", "Ctrl+G"),
        ("top-right", "Top_Right"),
        ("\"overlay\"", "\"OVERLAY\""),
        ("number = 1", "number = \"1\""),
    ] {
        assert!(CLEAN.contains(clean));
        variants.push(CLEAN.replace(clean, typed).into());
    }
    for variant in variants {
        assert_eq!(
            read(&variant).unwrap(),
            read(CLEAN).unwrap(),
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
}

#[test]
fn a_diagnostic_shows_the_place_the_source_and_the_way_out() {
    let report =
        read("[[line]]\n\negde = \"top\"\nleft = \"a {usr} b\"\n").unwrap_err().to_string();
    let expected = "\
error: unknown key `egde`
 --> config.toml:3:1
  |
3 | egde = \"top\"
  | ^^^^ did you mean `edge`?
error: unknown value `usr`
 --> config.toml:4:12
  |
4 | left = \"a {usr} b\"
  |            ^^^ did you mean `user`?
";
    assert_eq!(report, expected);
}

#[test]
fn every_mistake_has_its_line_and_its_cause() {
    let nested = format!("a = {}", "[".repeat(100_000));
    let dotted = format!("{}a = 1", "a.".repeat(100_000));
    let cases: &[(&[u8], &str)] = &[
        (
            b"[[line]]\nleft = 'caf\xe9'",
            ":2: byte 0xE9 is not UTF-8: the file seems to be in a legacy code page",
        ),
        ("[[line]]\nleft = “a”".as_bytes(), ":2: curly quotes"),
        ("[[line]]\nleft\u{a0}= 'a'".as_bytes(), ":2: this is a no-break"),
        (
            b"[line]\nleft = 'a'",
            ":1: `[line]` is a single table, and there can be several: write `[[line]]`",
        ),
        (b"[line]\n[line]", ":2: `[line]` is a single table"),
        (b"[labels]\nindex = True", ":2: `True` is not a TOML boolean: write `true`"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
        (&[b'#'; 1024 * 1024 + 1], "larger than 1 MiB"),
        (nested.as_bytes(), "nested far too deeply"),
        (dotted.as_bytes(), "nested far too deeply"),
        (b"zzz = 2", "; see `ripbar help config`"),
        (b"[[line]]\nstyle = 'zzz'", "; see `ripbar help styles`"),
        (b"version = 2", ":1: unknown config version 2"),
        (b"[[line]]\nedge = 'botom'", ":2: unknown edge `botom`: did you mean `bottom`?"),
        (b"[[line]]\nstyle = 'fg=purple'", ":2: unknown colour `purple`"),
        (b"[[line]]\nstyle = 'red'", "did you mean `fg=red`?"),
        (b"[[line]]\nleft = '#[blod]'", ":2: unknown style `blod`: did you mean `bold`?"),
        (b"[[line]]\nleft = '{user'", "`{` is not closed"),
        (b"[[line]]\nleft = '{time:%!}'", "bad time format"),
        (
            b"[[line]]\nleft = '{cmd.bakup}'\n[command.backup]\nrun = ''",
            ":2: no command is named `bakup`: did you mean `backup`?",
        ),
        (b"[[line]]\nleft = true", "`left` cannot be a boolean"),
        (b"[[line]]\nfill = ''", "no width"),
        (b"[command.a]\ninterval = '1s'", "`run` is missing"),
        (b"[command.a]\nrun = ''\ninterval = -1", ":3: `-1` is not a duration"),
        (
            b"[[label]]\nnumber = 9",
            ":2: label number 9 is out of range: this layout has labels 1 to 8",
        ),
        (
            b"[[label]]\nnumber = 1\n[[label]]\nnumber = 2\nkey = 'F1'",
            ":5: an earlier label on this page already has the key `f1`",
        ),
        (
            b"[[label]]\nnumber = 1\n[[label]]\nnumber = 1",
            ":4: an earlier label on this page has the same number",
        ),
        (
            b"[[label]]\nnumber = 1\nrun = 'a'\nsend = 'b'",
            ":4: the label has two actions, `run` and `send`",
        ),
        (b"[[label]]\nnumber = 1\ngoto = 'mian'", ":3: unknown page `mian`: did you mean `main`?"),
        (b"[[label]]\nnumber = 1\nctl = 'labels cler'", ":3: unrecognized verb 'cler'"),
        (b"[[label]]\nnumber = 1\nkey = 'a'", "needed for typing"),
        (b"[[label]]\nnumber = 1\nmenu = 'git'", ":3: unknown menu `git`: add a `[[menu]]`"),
        (
            b"[[line]]\nleft = { text = 'a', menu = 'gti' }\n[[menu]]\nname = 'git'\nitem = [{ text = 'a' }]",
            ":2: unknown menu `gti`: did you mean `git`?",
        ),
        (b"[[line]]\nleft = { text = 'a', run = 'a', popup = 'b' }", "the segment has two actions"),
        (b"[[menu]]\nname = 'a'\nitem = []", ":3: the menu has no items"),
        (b"[[menu]]\nitem = [{ text = 'a' }]", "`name` is missing"),
        (b"[menu]\nname = 'a'", "write `[[menu]]`"),
        (b"[[menu]]\nname = 'a'\nitem = [{ text = 'a', key = 'f1' }]", "`f1` cannot be an item's key"),
        (
            b"[[menu]]\nname = 'a'\nitem = [{ text = 'a', key = 1 },\n{ text = 'b', key = '1' }]",
            ":4: an earlier item already has the key `1`",
        ),
        (b"[alerts]\nfinished = 'long'", ":2: `long` is not a duration"),
        (b"[labels]\nlayout = '4-x'", ":2: unknown layout"),
        (b"[[overlay]]\ntext = 'a'\nat = [1, 2]\nanchor = 'top'", "both `anchor` and `at`"),
        (b"[login]\nshell = 'bash'", "not an absolute path"),
        (b"theme = 'nrod'", ":1: unknown theme `nrod`: did you mean `nord`?"),
        (b"theme = { dark = 'nord' }", "`light` is missing"),
        (b"theme = { dark = 'nord', light = 'latte' }", "did you mean `catppuccin-latte`?"),
        (b"[[line]]\nstyle = 'fg=acent'", "did you mean `accent`?"),
        (
            b"[colors]\nbrand = 1\n[[line]]\nleft = '#[bg=Bran]'",
            ":4: unknown colour `Bran`: did you mean `brand`?",
        ),
        (b"[colors]\nalert = 'nosuch'", ":2: unknown colour `nosuch`"),
        (b"[colors]\nalert = '#f55'", ":2: unknown colour `#f55`"),
        (b"[colors]\na = 'b'\nb = 'a'", ":3: `b` stands for itself"),
        (b"[colors]\n12 = 'red'", ":2: `12` cannot be a colour's name"),
        (b"[[line]]\nstyle = 'align=right'", "`left`, `center` or `right`"),
        (b"[[line]]\nrestyle = 'bold'", "`restyle` cannot be a string: expected entries such as"),
        (b"[[line]]\nrestyle = [{ style = 'bold' }]", ":2: `when` is missing"),
        (b"[[label]]\nnumber = 1\nwhen = 'rot'", ":3: unknown value `rot`: did you mean `root`?"),
    ];
    for (text, expected) in cases {
        let problems = read(text).unwrap_err();
        assert!(problems.summary().contains(expected), "{}", problems.summary());
        assert!(problems.to_string().starts_with("error: ") && problems.to_string().len() < 1000);
    }
}

#[test]
fn control_characters_in_a_file_do_not_reach_its_diagnostics() {
    let report = read("\"\\u001b[2J\" = 1\n'\u{9b}\u{202e}' = 2").unwrap_err().to_string();
    assert!(report.contains("[2J") && !report.contains(['\x1b', '\u{9b}', '\u{202e}']));
}

#[test]
fn a_style_is_applied_in_order_over_its_base() {
    let base = "fg=red,bg=9,bold".parse::<StyleChange>().unwrap().face();
    let apply = |text: &str| {
        let Face { fg, bg, attributes, .. } =
            text.parse::<StyleChange>().unwrap().apply(&base, &base);
        (fg, bg, attributes)
    };
    let [red, nine] = [Color::Named(1), Color::Indexed(9)].map(Paint::Fixed);
    assert_eq!(
        apply("fg=#0a0B0c,nobold,strike"),
        (Paint::Fixed(Color::Rgb(10, 11, 12)), nine.clone(), Attributes::STRIKE)
    );
    assert_eq!(
        apply("fg=200,bg=terminal,fg=default"),
        (red.clone(), Paint::default(), Attributes::BOLD)
    );
    assert_eq!(apply("dim,bg=blue,default"), (red, nine, Attributes::BOLD));
}

#[test]
fn tmuxs_words_are_styles() {
    let face = |text: &str| text.parse::<StyleChange>().unwrap().face();
    for (tmux, ripbar) in [
        ("bright italics|underscore,strikethrough", "bold,italic,underline,strike"),
        ("bold,underline,italic,dim,nobold,nounderscore,noitalics", "dim"),
        ("fg=colour4,bg=brightred,bold,reverse,none", "fg=4,bg=bright-red"),
        ("overline,curly-underscore,nooverline,nocurly-underscore", ""),
    ] {
        assert_eq!(face(tmux), face(ripbar), "{tmux}");
    }
    assert_eq!(face("us=red").underline, Paint::Fixed(Color::Named(1)));
}

#[test]
fn what_is_allowed_and_hardly_meant_brings_a_warning() {
    let warnings = |text: &str| load_bytes(text.as_bytes(), |_| Ok(())).unwrap().warnings.summary();
    for (text, expected) in [
        (
            "[[line]]\nleft = 'a #H'",
            "config.toml:2: `#H` is markup of tmux, and not of ripbar: write `{host}`",
        ),
        ("[[overlay]]\ntext = '${USER}'", "config.toml:2: `${USER}` is markup of the shell"),
        ("[[line]]\nseparator = 'powerlin'", "did you mean `powerline`?"),
        ("[[line]]\nwhen = \"cpu > 'high'\"", "config.toml:2: an ordering is never true of text"),
        ("[labels]\nlayout = 3\nkeys = true", "config.toml:3: `keys` takes the place of"),
        ("[login]\nshell = '/bin/nosuch'", "config.toml:2: the shell cannot be run (No such file"),
        ("[login]\nshell = '/etc/passwd'", "(Permission denied)"),
        ("[login]\nshell = '/bin'", "(it is a directory)"),
    ] {
        assert!(warnings(text).contains(expected), "{}", warnings(text));
    }
    let conditional = "[[line]]\nwhen = 'root'\nseparator = ' | '\n".repeat(7);
    for text in ["[login]\nshell = '/bin/sh'", &conditional] {
        assert_eq!(warnings(text), "");
    }
    Preset::value_variants().iter().for_each(|preset| assert_eq!(warnings(preset.text()), ""));
}

#[test]
fn doubled_markup_is_literal() {
    assert_eq!("{{a}} ##[b] #1".parse(), Ok(Template::literal("{a} #[b] #1")));
}

#[test]
fn the_presets_and_the_starter_with_everything_switched_on_are_good() {
    for preset in Preset::value_variants() {
        assert!(!read(preset.text()).unwrap().lines.is_empty());
    }
    let starter = starter(None, None);
    let (live, extras) = starter.split_once("to use it.\n").unwrap();
    let extras: Vec<&str> =
        extras.lines().map(|line| line.strip_prefix("# ").unwrap_or(line)).collect();
    let config = read(format!("{live}\n{}", extras.join("\n"))).unwrap();
    assert_eq!((config.lines.len(), config.all_labels().count(), config.overlays.len()), (2, 3, 1));
}

/// The keys of every table in a part of the schema, apart from a command's, which are in the manual
/// of values.
fn keys_in(node: &serde_json::Value) -> Vec<String> {
    let keys = node["properties"].as_object().into_iter().flat_map(|keys| keys.keys().cloned());
    let members = node.as_object().into_iter().flatten().filter(|(key, _)| *key != "command");
    let below = members.map(|(_, node)| node).chain(node.as_array().into_iter().flatten());
    keys.chain(below.flat_map(keys_in)).collect()
}

/// Every key, value and word of a style.
pub fn vocabulary() -> Vec<String> {
    let styles = style::ATTRIBUTES.iter().map(|attribute| attribute.0).chain(paint::COLORS);
    let styles = styles
        .chain(crate::curses::Role::ALL.map(|role| role.0))
        .chain(separator::SHAPES.map(|shape| shape.0));
    let themes = Theme::value_variants().iter().map(|theme| theme.name());
    let anchors = Anchor::value_variants()
        .iter()
        .map(|anchor| anchor.to_possible_value().unwrap().get_name().to_owned());
    styles.map(String::from).chain(keys_in(&json_schema())).chain(anchors).chain(themes).collect()
}
