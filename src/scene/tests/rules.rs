//! `when`, `restyle`, separators, and labels with their keys.

use super::*;
use crate::config::Preset;
use crate::curses::{Attributes, Color};

#[test]
fn when_hides_segments_and_overlays_and_gives_a_lines_row_back() {
    let mut sample = Sample::new(
        "[[line]]\nwhen = 'root'\nleft = ['a', { text = 'b', when = 'cpu > 80' }]\n\
         [[overlay]]\ntext = 'c'\nwhen = 'cpu > 90'",
    );
    for (values, rows, shown) in [
        ("", 24, ""),
        ("root=root;cpu=9%", 23, "a "),
        ("root=root;cpu=85%", 23, "ab"),
        ("cpu=95%", 24, "c"),
    ] {
        assert_eq!(sample.with(values).text(2), shown);
        assert_eq!(sample.scene.layout(Size::new(24, 2)).child().rows, rows);
    }
}

#[test]
fn a_line_that_does_not_show_leaves_its_place_among_the_five() {
    let lines = (1..=6).map(|n| format!("[[line]]\nleft = '{n}'\nwhen = 'cpu != {n}'\n"));
    let mut sample = Sample::new(&lines.collect::<String>());
    assert_eq!([sample.text(1), sample.with("cpu=2").text(1)], ["54321", "65431"]);
}

#[test]
fn every_restyle_that_holds_applies_in_order() {
    let restyle = "restyle = [{ when = 'cpu > 1', style = 'fg=2,bold' }, \
                   { when = 'cpu > 2', style = 'fg=3' }]";
    for config in [
        format!("[[line]]\nleft = 'x'\nstyle = 'fg=1'\n{restyle}"),
        format!("[[line]]\nleft = [{{ text = '#[dim]#[default]x', style = 'fg=1', {restyle} }}]"),
        format!(
            "[labels]\nstyle = ''\n[[label]]\nnumber = 1\ntext = 'x'\nstyle = 'fg=1'\n{restyle}"
        ),
        format!("[[overlay]]\ntext = 'x'\nstyle = 'fg=1'\n{restyle}"),
    ] {
        let mut sample = Sample::new(&config);
        for cpu in 1..=3 {
            let attributes = if cpu > 1 { Attributes::BOLD } else { Attributes::empty() };
            let expected = Style { fg: Color::Indexed(cpu), attributes, ..Style::default() };
            assert_eq!(sample.with(&format!("cpu={cpu}")).style_of("x"), expected, "{config}");
        }
    }
}

#[test]
fn values_that_only_a_condition_has_are_in_use() {
    let sample = Sample::new(
        "[[line]]\nwhen = 'var.a'\nseparator = '{var.b}'\n\
         left = [{ text = '', restyle = [{ when = 'var.c', style = '' }] }]\n\
         [[label]]\nnumber = 1\nwhen = 'var.d'\n[[overlay]]\ntext = ''\nwhen = 'not var.e'",
    );
    let used = sample.scene.used_values();
    assert!("abcde".chars().all(|name| used.contains(&ValueName::Var(name.into()))), "{used:?}");
}

#[test]
fn the_first_label_of_a_number_whose_condition_holds_has_the_place_and_the_key() {
    let mut sample = Sample::new(
        "label = [{ number = 1, text = 'Merge', send = 'm', when = 'git_state' },\n\
         { number = 1, text = 'Log', send = 'l', when = 'git_branch' }]",
    );
    for (values, text, sent) in
        [("git_state=a;git_branch=b", "Merge", "m"), ("git_branch=b", "Log", "l"), ("", "", "")]
    {
        assert_eq!(sample.with(values).text(80).trim(), text);
        let label =
            sample.scene.bound_labels(false).find(|it| it.key == "f1".parse().unwrap()).cloned();
        let expected = (!sent.is_empty()).then(|| Action::Send(sent.into()));
        assert_eq!(label.and_then(|label| label.action), expected);
    }
}

#[test]
fn labels_show_their_keys_and_are_blank_when_the_program_has_those() {
    let mut sample = Sample::new(
        "labels = { layout = '4', keys = true }\nlabel = [{ number = 1, text = 'Help', send = 'a' },\n\
         { number = 3, text = 'Go', key = 'ctrl-g', send = 'b', always = true },\n\
         { number = 4, text = 'Previous', send = 'c' }]",
    );
    assert_eq!(sample.text(40), " F1 Help             ^G Go    F4Previous");
    assert_eq!(sample.text(20), "1Help     ^G Go4Prev");
    let is_clickable = |sample: &Sample, col| {
        sample.scene.label_at(Size::new(24, 40), Point::new(23, col), sample.full_screen).is_some()
    };
    assert_eq!([1, 11, 21].map(|col| is_clickable(&sample, col)), [true, false, true]);
    sample.full_screen = true;
    assert_eq!(sample.text(40).trim(), "^G Go");
    assert_eq!([1, 11, 21].map(|col| is_clickable(&sample, col)), [false, false, true]);
}

fn joined(separator: &str) -> Sample {
    Sample::new(&format!(
        "[[line]]\nstyle = 'bg=8'\nseparator = '{separator}'\n\
         left = [{{ text = 'a', style = 'bg=1', priority = 1 }}, '#[bg=2]{{title}}', '#[bg=3]c']\n\
         right = ['x', 'y', {{ text = 'z', style = 'bg=4', priority = 1 }}]"
    ))
}

#[test]
fn separators_join_the_colours_of_the_segments_that_show() {
    let shapes = |sample: &mut Sample| -> Vec<_> {
        let cells = sample.cells(20).into_iter();
        let solid = cells.filter(|cell| matches!(&*cell.text, "\u{e0b0}" | "\u{e0b2}"));
        solid.map(|cell| [cell.style.fg, cell.style.bg]).collect()
    };
    let pairs =
        |pairs: &[[u8; 2]]| pairs.iter().map(|it| it.map(Color::Indexed)).collect::<Vec<_>>();
    let mut sample = joined("powerline");
    assert_eq!(sample.text(10), "a\u{e0b0}c\u{e0b0} x\u{e0b3}y\u{e0b2}z");
    assert_eq!(shapes(&mut sample), pairs(&[[1, 3], [3, 8], [4, 8]]));
    assert_eq!(shapes(sample.with("title=b")), pairs(&[[1, 2], [2, 3], [3, 8], [4, 8]]));
    assert_eq!(sample.text(4), "a\u{e0b0}\u{e0b2}z");
}

#[test]
fn a_shape_can_have_the_terminals_own_colours() {
    let line = "[[line]]\nseparator = 'round'\nleft = ['a', '#[bg=1]b']";
    let attributes = Attributes::REVERSE;
    let expected = Style { fg: Color::Indexed(1), attributes, ..Style::default() };
    assert_eq!(Sample::new(line).style_of("\u{e0b4}"), expected);
}

#[test]
fn separators_are_text_or_fall_back_to_it() {
    assert_eq!(joined(" | ").text(15), "a | c x | y | z");
    assert_eq!(joined("powerline").on("LANG=C").text(10), "a>c  x<y<z");
    assert_eq!(joined("round").on("TERM=linux").text(10), "a)c  x(y(z");
    assert_eq!(joined("slant").on("NO_COLOR=1").text(9), "a\u{e0bb}c x\u{e0bb}y\u{e0bb}z");
}

#[test]
fn the_cloud_preset_knows_production_by_its_names() {
    let mut sample = Sample::new(Preset::Cloud.text());
    let calm = sample.with("cwd=~").style_of("~").bg;
    for value in ["kube_context", "kube_namespace", "aws_profile", "ssh_target"] {
        let mut is_alert =
            |name| sample.with(&format!("cwd=~;{value}={name}")).style_of("~").bg != calm;
        for name in ["prod", "eu-prod-1", "arn:aws:eks:1:cluster/Production", "prod2", "x_prd"] {
            assert!(is_alert(name), "{value}={name}");
        }
        for name in ["dev", "preprod", "non-prod", "products", "delivery"] {
            assert!(!is_alert(name), "{value}={name}");
        }
    }
}
