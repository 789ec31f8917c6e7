//! What only much output, or a very large terminal, brings about.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;

use super::cases::seq;
use super::properties::{COLS, ROWS, covered_flood};
use super::rig::{BAR, Overlay, Rig, SHAPES, same};
use crate::terminals;
use crate::testing::seeded;

/// Enough to count as a flood, and it changes nothing.
pub fn padding() -> String {
    "\x1b[m".repeat(20_000)
}

fn updates(rig: &mut Rig, output: &str, pause: Duration) -> usize {
    rig.writes.clear();
    for chunk in output.as_bytes().chunks(4096) {
        rig.feed(chunk);
        rig.wait(pause);
    }
    rig.sent().matches("\x1b[?2026l").count()
}

#[test]
fn a_flood_is_painted_over_now_and_then_and_slower_output_after_every_read() {
    for (lines, overlay) in [((1, 0), None), ((0, 1), Some(Overlay::new("OVER", 2, 3)))] {
        let mut rig = Rig::new(24, 80, lines);
        rig.show(overlay);
        let line = "x".repeat(62) + "\r\n";
        rig.feed(padding());
        assert_eq!(updates(&mut rig, &line.repeat(64 * 200), Duration::from_micros(50)), 3);
        rig.wait(Duration::from_millis(1));
        assert!(!rig.wrapped.is_mid_update());
        rig.wait(Duration::from_millis(20));
        assert_eq!(updates(&mut rig, &line.repeat(64 * 30), Duration::from_millis(1)), 30);
        rig.assert_as_bare();
    }
}

#[test]
fn output_whose_paints_wait_is_as_bare() {
    seeded(100, (covered_flood(), 0..3u16), |(script, top)| {
        let mut rig = Rig::new(ROWS, COLS, (top, 1));
        rig.feed(padding());
        rig.check_script(&script).map_err(TestCaseError::fail)
    });
}

/// An update that erases the bottom lines, and scrolls.
fn displacing_update(number: usize) -> String {
    format!("\x1b[?2026h\r\x1b[J{}{number}\r\n> \x1b[?2026l", "\x1b[0m".repeat(150))
}

#[test]
fn in_a_flood_of_updates_few_are_painted_over_and_none_shows_without_the_bars() {
    for lines in SHAPES {
        let mut rig = Rig::new(24, 80, lines);
        rig.feed(padding());
        rig.writes.clear();
        let output: String = (0..1000).map(displacing_update).collect();
        output.as_bytes().chunks(4096).for_each(|chunk| rig.feed(chunk));
        rig.wait(Duration::from_millis(1));
        assert!(!rig.wrapped.is_mid_update());
        let sent = rig.sent();
        let shown: Vec<_> = sent.split_terminator("\x1b[?2026l").collect();
        assert!((3..8).contains(&shown.len()), "{} updates", shown.len());
        assert!(shown.iter().all(|update| update.rfind(BAR) > update.rfind("> ")));

        rig.wait(Duration::from_millis(20));
        let output: String = (0..50).map(displacing_update).collect();
        let reads = output.len().div_ceil(4096);
        assert_eq!(updates(&mut rig, &output, Duration::from_millis(1)), reads);
        rig.assert_as_bare();
    }
}

#[test]
fn updates_that_displace_nothing_arrive_unchanged_in_a_flood() {
    let mut rig = Rig::new(24, 80, (0, 1));
    let output = padding() + &"\x1b[?2026h\x1b[3;4Hword\x1b[?2026l".repeat(2000);
    assert_eq!(updates(&mut rig, &output, Duration::ZERO), 2000);
    assert_eq!(rig.sent(), output);
}

/// A string as a strategy would parse its pattern again for each value.
fn matching(pattern: &str) -> impl Strategy<Value = String> + use<> {
    prop::string::string_regex(pattern).unwrap()
}

/// Words of many scripts with their marks, symbols, and emoji on whose width terminals disagree.
fn foreign_text() -> impl Strategy<Value = String> {
    prop_oneof![
        2 => matching("[aé▀漢🔋\u{301}\u{fe0f}\u{85}]{1,5}"),
        2 => matching("([а-яα-ωا-غक-हก-ฮ漢か][\u{301}\u{64e}\u{941}\u{e34}\u{3099}]{0,2} ?){1,30}"),
        2 => matching("[←-⏿─-➿⠀-⣿\u{e000}-\u{e100}𝐀-𝚣😀-🙏\u{20000}\u{f0001}\u{e0067} ]{1,40}"),
        1 => matching("(⚠\u{fe0f}|👍🏽|👩\u{200d}💻|\u{fffd}|ok ){1,12}"),
        1 => matching("[aя漢]\u{301}{7,12}"),
    ]
}

/// What full-screen programs and listings are made of.
fn drawing() -> impl Strategy<Value = Vec<u8>> {
    let fixed: Vec<&[u8]> = vec![
        b"\r\n",
        b"\r",
        b"\n",
        b"\x08",
        b"\t",
        b"\x7f",
        b"\x0e",
        b"\x0f",
        b"\x1b(B",
        b"\x1b(0",
        b"\x1b[m",
        b"\x1b[44m",
        b"\x1b[38;2;1;22;255m",
        b"\x1b[48;2;;0001;256m",
        b"\x1b[48;2;9;;77m",
        b"\x1b[1;73m",
        b"\x1b[2;4r",
        b"\x1b[1;4r",
        b"\x1b[r",
        b"\x1b[2;9r",
        b"\x1bM",
        b"\x1b[?25l",
        b"\x1b[?25h",
        b"\x1b[?12l",
        b"\x1b[?12h",
        b"\x1b[?2026h",
        b"\x1b[?2026l",
        b"\x1b[?7l",
        b"\x1b[?6h",
        b"\x1b[?6l",
        b"\x1b[2 q",
        b"\x07",
        b"\x1b[6;2H",
        b"\x1b[20h",
        b"\x1b[4h",
        b"\x1b[38;5;130m",
        b"\x1b[?45h",
        b"\x1b[?1049h",
        b"\x1b[?1049l",
        b"\x1b]8;id=1;http://a\x1b\\",
        b"\x1b]8;;\x07",
        b"\x1b]8;;cut",
        b"\x1b_Ga=p,i=1,C=1\x1b\\",
        b"\xc0\xaf",
        b"\xe0\x80\xaf",
        b"\xed\xa0\x80",
        b"\xf4\x90\x80\x80",
    ];
    let pieces = prop_oneof![
        8 => select(fixed).prop_map(Vec::from),
        3 => matching("[a-z]{1,9}|[a-z]{14,40}|x{250,270}").prop_map(Vec::from),
        3 => foreign_text().prop_map(Vec::from),
        6 => matching("\x1b\\[([0-7]|99)?(;[0-9])?[@-HK-MPSTXdf]").prop_map(Vec::from),
        1 => Just(seq(1..=40).into()),
    ];
    prop::collection::vec(pieces, 1..50).prop_map(|pieces| pieces.concat())
}

/// A variable that names a terminal whose quirks are assumed. With none, they are Alacritty's.
type Hint = Option<(&'static str, &'static str)>;

fn hint() -> impl Strategy<Value = Hint> {
    let hints = vec![
        ("TERM", "xterm"),
        ("TERM", "xterm-kitty"),
        ("TERM", "tmux-256color"),
        ("TERM_PROGRAM", "ghostty"),
        ("TERM_PROGRAM", "vscode"),
        ("TERM_PROGRAM", "WezTerm"),
        ("VTE_VERSION", "7006"),
        ("XTERM_VERSION", "XTerm(379)"),
    ];
    prop::option::weighted(0.75, select(hints))
}

/// Sends `output` in reads of `step` bytes down the fast path and the slow one, and compares them.
fn check_both_paths(
    (output, step, top, cols, hint): (Vec<u8>, usize, u16, u16, Hint),
) -> Result<(), TestCaseError> {
    let [fast, slow] = [true, false].map(|is_fast| {
        let mut rig = Rig::new(ROWS, cols, (top, 1));
        if !is_fast {
            rig.compositor.disable_fast_path();
        }
        if let Some((variable, value)) = hint {
            rig.compositor
                .assume(terminals::detect(|name| (name == variable).then(|| value.into())));
        }
        output.chunks(step).for_each(|chunk| rig.feed(chunk));
        let compositor = &mut rig.compositor;
        let modes = (compositor.child_modes(), compositor.terminal_modes());
        let in_update = compositor.is_in_childs_update();
        let (rows, cursor) = compositor.model();
        let rows = rows.into_iter().map(|row| (row.cells, row.wrap, row.foreign, row.ends_line));
        let (model, sent) =
            ((Vec::from_iter(rows), format!("{cursor:?}"), modes, in_update), rig.sent());
        // The two may make way for a scroll at different points, and must then only end alike.
        let makes_way =
            top > 0 || sent.contains("\x1b_G") || rig.compositor.quirks().wrap.hardened_by_region;
        rig.settle();
        rig.wrapped.end_update();
        let shown = hint.is_none().then(|| rig.wrapped.transcript());
        (model, if makes_way { format!("{shown:?}") } else { sent })
    });
    same("the fast path", slow.0, fast.0).map_err(TestCaseError::fail)?;
    prop_assert_eq!(fast.1, slow.1);
    Ok(())
}

#[test]
fn the_fast_path_draws_what_the_slow_one_does() {
    let cases = (drawing(), 20..500usize, 0..2u16, select(vec![COLS, 40, 300]), hint());
    seeded(1000, cases, check_both_paths);
}

/// Many lines with colours, links and words of any script, perhaps in a region.
fn listing() -> impl Strategy<Value = Vec<u8>> {
    let region = select(vec![
        "",
        "",
        "",
        "\x1b[2;4r\x1b[4H",
        "\x1b[1;4r",
        "\x1b[2;4r\x1b[6H",
        "\x1b[2;4r\x1b[?6h",
    ]);
    let piece = move |short_lines: u32| {
        prop_oneof![
            short_lines => matching("[a-z]{0,9}\r\n"),
            10 => matching("\x1b\\[(0|1|4|31|44)m"),
            15 => matching("\x1b\\]8;(id=[0-9])?;([a-z/;]{1,9}|[a-z]{60,140})?(\x07|\x1b\\\\)"),
            6 => foreign_text(),
            1 => matching("\x1b\\[73m|\n|\t|\x1b\\]8;;cut|\x1b\\]8;;a{4090,4100}\x07"),
        ]
    };
    let [short, long] = [90, 8].map(|weight| prop::collection::vec(piece(weight), 0..150));
    let pieces = prop_oneof![short, long];
    (region, pieces).prop_map(|(region, pieces)| (region.to_owned() + &pieces.concat()).into())
}

#[test]
fn lines_that_are_deferred_or_skipped_leave_what_the_slow_path_does() {
    let cases = (listing(), 50..3000usize, 0..2u16, select(vec![COLS, 300]), hint());
    seeded(300, cases, check_both_paths);
}

#[test]
fn one_character_reads_as_it_does_in_its_row() {
    seeded(200, (drawing(), 0..ROWS, 0..COLS), |(output, row, col)| {
        let mut rig = Rig::new(ROWS, COLS, (0, 1));
        rig.feed(output);
        rig.compositor.tty.catch_up();
        let alone = rig.compositor.tty.character(row, col);
        let cells = rig.compositor.tty.row(row).cells;
        let cell = |col: u16| cells.get(usize::from(col)).cloned().unwrap_or_default();
        let start = col - u16::from(cell(col).right_half);
        prop_assert_eq!(alone, (start, cell(start)));
        Ok(())
    });
}

#[test]
fn cells_keep_their_marks_while_other_marks_come_and_go() {
    let word = |n: u32| {
        let mark = |n: u32| char::from_u32(0x300 + n % 0x30).unwrap();
        format!("\x1b[2;{}Hя{}{}ж{}", 4 + n % 7, mark(n), mark(n / 7), mark(n / 3))
    };
    let mut rig = Rig::new(ROWS, COLS, (0, 1));
    rig.feed("\x1b[2H漢\u{301}\u{302}é\u{303}");
    rig.feed((0..2000).map(word).collect::<String>());
    rig.assert_as_bare();
}

#[test]
fn cells_keep_their_colours_and_links_while_other_pens_come_and_go() {
    let cell = |n: u32| {
        let (link, colour) = (n % 7, format!("{};{};9", n % 256, n / 256));
        format!("\x1b[48;2;{colour}m\x1b]8;id=a;http://{link}\x07x")
    };
    for lines in SHAPES {
        let mut rig = Rig::new(ROWS, COLS, lines);
        rig.feed((0..30).map(cell).collect::<String>());
        rig.show(Some(Overlay::new("OVER", 0, 3)));
        rig.feed((30..6000).map(|n| format!("\x1b[5;{}H{}", n % 9, cell(n))).collect::<String>());
        rig.assert_as_bare();
    }
}

#[test]
fn a_vast_terminal_gets_only_the_childs_output_until_it_is_smaller_again() {
    let mut rig = Rig::new(6, 20, (0, 1));
    rig.feed(seq(1..=3));
    rig.lines = (0, 0);
    rig.resize(7, 8001);
    assert!(!rig.wrapped.screen().concat().contains(BAR));
    let output = "\x1b[?2004h\x1b[31m\x1b[4;7000Hfar\x1b[m\r\x1b[K4\r\n";
    rig.writes.clear();
    rig.feed(output);
    rig.tick();
    assert_eq!(rig.sent(), output);
    assert_eq!(rig.compositor.capture().trim(), "");
    rig.lines = (0, 1);
    rig.resize(6, 20);
    rig.feed(seq(5..=20));
    rig.check_bars().unwrap();
    assert!(rig.compositor.child_modes().is_set(2004));
    rig.leave(crate::compose::Leaving::Exited);
    assert_eq!(rig.wrapped.lines(), seq(1..=20).lines().collect::<Vec<_>>());
}
