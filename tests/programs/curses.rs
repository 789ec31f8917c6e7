//! ripbar against real ncurses.

use std::process::Stdio;

use crate::support::emulator::Terminal;
use crate::support::{Home, Pane, Random};

fn reference(home: &Home, cols: u16, args: &[String]) -> Vec<u8> {
    let program = std::env::var("CURSES_REFERENCE")
        .expect("CURSES_REFERENCE names the built curses_reference.c");
    let mut command = home.command(&program);
    let output = command
        .args(args)
        .env("LINES", "24")
        .env("COLUMNS", cols.to_string())
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{args:?}");
    output.stdout
}

#[test]
#[ignore = "needs the ncurses reference program"]
fn the_label_rows_are_those_of_ncurses() {
    let texts =
        ["Help", "  Menu", "Preferences", "Edit", "ab", "x", "", "a b ", "9", "Ten", "11", "Last"];
    for format in 0..=3 {
        let texts = &texts[..if format < 2 { 8 } else { 12 }];
        let label = |(index, text)| {
            format!("[[label]]\nnumber = {}\ntext = '{text}'\njustify = {}\n", index + 1, index % 3)
        };
        let home = Home::with_config(&format!(
            "[labels]\nlayout = {format}\n{}",
            texts.iter().enumerate().map(label).collect::<String>()
        ));
        let args: Vec<String> =
            ["labels", &format.to_string()].iter().chain(texts).map(|&word| word.into()).collect();
        for cols in (71..=100).chain([119, 120, 132, 161, 200, 317]) {
            let mut expected = Terminal::new(24, cols);
            expected.feed(&reference(&home, cols, &args));
            let mut pane = Pane::start(home.command("ripbar").arg("cat"), 24, cols);
            assert!(expected.text(23).starts_with("Help"));
            let rows = |terminal: &Terminal| [22, 23].map(|row| terminal.describe_row(row));
            pane.wait_until(
                &format!("format {format} at {cols}: {:#?}", rows(&expected)),
                |pane| rows(&pane.term) == rows(&expected),
            );
        }
    }
}

#[test]
#[ignore = "needs the ncurses reference program"]
fn copywin_agrees_with_ncurses() {
    let mut random = Random(7);
    let text = |random: &mut Random, rows: usize, cols: usize, letters: &[u8]| -> String {
        (0..rows)
            .map(|_| {
                (0..cols)
                    .map(|_| char::from(letters[random.below(letters.len())]))
                    .collect::<String>()
                    + "\n"
            })
            .collect()
    };
    let (rows, cols) = (8, 20);
    let under = text(&mut random, rows, cols, b"abcdefg ");
    let home = Home::new();
    home.write("under", under.trim_end_matches('\n'));
    let mut pane = Pane::start(
        home.command("ripbar").args(["cat", "under", "-"]),
        rows as u16 + 1,
        cols as u16,
    );
    pane.wait_for(under.lines().last().unwrap().trim());
    for case in 0..300 {
        let size = [1 + random.below(rows), 1 + random.below(cols)];
        let source = text(&mut random, size[0], size[1], b"XYZ  ");
        let from = size.map(|side| random.below(side));
        let extent = [0, 1].map(|axis| 1 + random.below(size[axis] - from[axis]));
        let at = [0, 1].map(|axis| random.below([rows, cols][axis] - extent[axis] + 1));
        let to = [0, 1].map(|axis| at[axis] + extent[axis] - 1);
        let numbers = [&[case % 2][..], &from, &at, &to]
            .concat()
            .iter()
            .map(usize::to_string)
            .collect::<Vec<_>>();
        let args = [vec!["copywin".into()], numbers, vec![source.clone(), under.clone()]].concat();
        let expected = String::from_utf8(reference(&home, 80, &args)).unwrap();
        let [from, at, to] = [from, at, to].map(|[row, col]| format!("{row},{col}"));
        let mode = ["overwrite", "overlay"][case % 2];
        home.run_with_input(
            &format!("ripbar ctl overlay show o - --from {from} --at {at} --to {to} --mode {mode}"),
            &source,
        )
        .ok();
        pane.wait_until(&expected, |pane| {
            expected.lines().map(str::trim_end).eq(&pane.term.screen()[..rows])
        });
    }
}
