use crate::scene::*;
use crate::testing::read_config as read;

/// The ripped-off rows of a config, from the top, where `{cwd}` is a long path and the rest is empty.
fn rows(config: &str, cols: u16) -> Vec<String> {
    let values = |name: &ValueName, _: &Vars| {
        Value::text(if *name == ValueName::Plain(Variable::Cwd) { "/usr/local/share" } else { "" })
    };
    let view = View { values: &values, full_screen: false, abilities: Abilities::detect(|_| None) };
    let frame =
        Scene::new(read(config).unwrap(), Vars::new()).frame(Size::new(24, cols), &view, None);
    (0..24)
        .filter(|&row| !frame.window().row(row).is_empty())
        .map(|row| frame.window().row_text(row))
        .collect()
}

fn line(fields: &str, cols: u16) -> String {
    rows(&format!("[[line]]\n{fields}"), cols).concat()
}

#[test]
fn parts_stand_left_center_and_right_on_the_fill() {
    assert_eq!(line("left = 'a'\ncenter = 'bb'\nright = 'c'\nfill = '-='", 10), "a=-=bb-=-c");
    assert_eq!(line("left = 'aaaaaa'\ncenter = 'bb'\nright = 'c'", 10), "aaaaaabb c");
    assert_eq!(line("left = 'a'\nfill = '漢'", 7), "a 漢漢 ");
}

#[test]
fn a_segment_with_only_empty_values_vanishes_and_a_lone_template_does_not() {
    assert_eq!(
        line("left = ['a', '({title})', '[{title}{cwd}]']\nright = '<{title}>'", 22),
        "a[/usr/local/share] <>"
    );
}

#[test]
fn the_lowest_priority_goes_first() {
    let fields = "left = [{ text = 'AA', priority = 2 }, 'bb']\nright = [{ text = 'cc', priority = -1 }, { text = 'DD', priority = 1 }]";
    assert_eq!(
        [8, 7, 5, 3, 1].map(|cols| line(fields, cols)),
        ["AAbbccDD", "AAbb DD", "AA DD", "AA ", "…"]
    );
}

#[test]
fn a_segment_with_a_least_width_shrinks_before_any_goes() {
    let fields = "left = [{ text = '[{cwd}]', min_width = 8, priority = 1 }]\nright = ['12']";
    assert_eq!(
        [14, 10, 9].map(|cols| line(fields, cols)),
        ["[…cal/share]12", "[…share]12", "[…/share]"]
    );
}

#[test]
fn what_does_not_fit_is_cut_between_clusters() {
    assert_eq!(line("left = '漢字漢字'", 6), "漢字… ");
    assert_eq!(line("left = 'ae\u{301}👩\u{200d}🚀xyz'", 5), "ae\u{301}👩\u{200d}🚀…");
    assert_eq!(line("left = 'aaaaaaaa'\ncenter = 'x'\nright = 'bbbbbbbb'", 10), "aaaa…bbbb…");
}

#[test]
fn labels_are_set_as_curses_sets_them() {
    let texts = [
        "Help",
        "  Menu",
        "Preferences",
        "Edit",
        "ab",
        "x",
        "Find",
        "Quit",
        "9",
        "Ten",
        "11",
        "Last",
    ];
    let config = |layout, count| {
        let label = |(index, text)| {
            format!("[[label]]\nnumber = {}\ntext = '{text}'\njustify = {}\n", index + 1, index % 3)
        };
        format!(
            "[labels]\nlayout = {layout}\n{}",
            texts.iter().take(count).enumerate().map(label).collect::<String>()
        )
    };
    assert_eq!(
        rows(&config(0, 8), 80),
        ["Help       Menu   Preferen     Edit        ab               x Find       Quit   "]
    );
    assert_eq!(
        rows(&config(1, 8), 80),
        ["Help       Menu   Preferen Edit                 ab           x Find       Quit  "]
    );
    let indexed = rows(&config(3, 12), 80);
    assert!(indexed[0].starts_with("F1────F2────F3────F4────────F5──"));
    assert_eq!(
        indexed[1],
        "Help  Menu  Prefe Edit       ab       x Find  Quit          9 Ten    11    Last "
    );
    assert_eq!(rows(&config(0, 8), 31), ["Hel Men Pre Edi ab    x Fin Qui"]);
}

#[test]
fn a_wide_character_that_would_cross_a_labels_end_is_dropped() {
    let config = "[labels]\nlayout = 2\n[[label]]\nnumber = 1\ntext = '漢字語'\njustify = 'right'";
    assert!(rows(config, 80)[0].starts_with(" 漢字  "));
}

#[test]
fn the_labels_are_the_lowest_row_and_count_as_one_of_five() {
    let lines: String = (1..=5).map(|n| format!("[[line]]\nleft = '{n}'\n")).collect();
    let config = format!(
        "{lines}[labels]\nlayout = '1-1'\nindex = true\n[[label]]\nnumber = 1\ntext = 'L'\nkey = 'ctrl-g'"
    );
    assert_eq!(rows(&config, 5), ["4    ", "3    ", "2    ", "1    ", "^G─F2", "L    "]);
}

#[test]
fn every_preset_fits_every_size() {
    use clap::ValueEnum;
    let values = |_: &ValueName, _: &Vars| Value::text("a value 漢字 of some length");
    let view = View { values: &values, full_screen: true, abilities: Abilities::detect(|_| None) };
    for preset in crate::config::Preset::value_variants() {
        let mut scene = Scene::new(read(preset.text()).unwrap(), Vars::new());
        scene.notify("a notice 漢字 that has to wrap", Level::Warn, None, Instant::now());
        for size in (1..8).flat_map(|rows| (1..50).map(move |cols| Size::new(rows, cols))) {
            let frame = scene.frame(size, &view, None);
            assert!(frame.layout().child().rows >= size.rows.min(3));
            assert!(
                (0..size.rows).all(|row| crate::curses::text_width(&frame.window().row_text(row))
                    == usize::from(size.cols))
            );
        }
    }
}
