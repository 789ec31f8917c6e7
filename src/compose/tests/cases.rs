use std::time::Duration;

use super::rig::{BAR, Overlay, Rig, SHAPES};
use crate::compose::Leaving;
use crate::curses::{Point, Rect};
use crate::input::{Modes, Popup};
use crate::testing::judge::Core;

pub fn seq(numbers: std::ops::RangeInclusive<u32>) -> String {
    numbers.map(|n| format!("{n}\r\n")).collect()
}

/// Runs `steps` with a clock tick after each, under every shape of lines.
#[track_caller]
fn as_bare(steps: &[&str]) {
    for lines in SHAPES {
        let mut rig = Rig::new(23, 80, lines);
        for step in steps {
            rig.feed(step);
            rig.tick();
        }
        rig.assert_as_bare();
    }
}

#[test]
fn the_comparison_notices_each_kind_of_difference() {
    for (stray, complaint) in [
        ("\x1b7\x1b[HX\x1b8", "the screen"),
        ("\x1b7\x1b[H\x1b[4:3m1\x1b8", "the screen"),
        ("\x1b[C", "the screen"),
        ("\x1b[1m", "the screen"),
        ("\x1b[?2004h", "the screen"),
        ("\x1b7\x1b[24H\x1b[K\x1b8", "a bar"),
        ("\x1b[3J", "history"),
    ] {
        let mut rig = Rig::new(23, 80, (0, 1));
        rig.feed(seq(1..=122));
        rig.wrapped.feed(stray.as_bytes());
        assert!(rig.check().unwrap_err().starts_with(complaint), "{stray:?}");
    }
}

#[test]
fn history_is_complete_at_once_and_line_by_line() {
    let all = seq(1..=1000);
    as_bare(&[&all]);
    as_bare(&all.split_inclusive('\n').collect::<Vec<_>>());
}

#[test]
fn a_top_line_hides_no_row_and_costs_none() {
    let mut rig = Rig::new(23, 80, (1, 0));
    seq(1..=100).split_inclusive('\n').for_each(|line| rig.feed(line));
    assert_eq!(rig.wrapped.view().history().len(), 78);
    let history: Vec<String> = (-78..0).map(|row| rig.wrapped.text(row)).collect();
    assert_eq!(history, (1..=78).map(|n| n.to_string()).collect::<Vec<_>>());
}

#[test]
fn a_long_line_that_scrolled_off_is_one_line_when_the_window_widens() {
    for lines in SHAPES {
        for long in ["x".repeat(200), format!("a{}", "漢".repeat(99))] {
            let mut rig = Rig::new(23, 80, lines);
            rig.feed(format!("{long}\r\n"));
            seq(1..=40).split_inclusive('\n').for_each(|line| rig.feed(line));
            rig.resize(23, 220);
            assert_eq!(rig.wrapped.history()[0], long);
        }
    }
}

#[test]
fn resets_leave_the_bars_in_place() {
    for reset in
        ["\x1b[r", "\x1b[!p", "\x1bc", "\x1b#8", "\x1b[H\x1b[2J\x1b[3J", "\x1b[2J", "\x1b[?3h"]
    {
        as_bare(&[&seq(1..=30), reset, &seq(1..=100)]);
        as_bare(&[&format!("{}{reset}{}", seq(1..=30), seq(1..=100))]);
    }
}

#[test]
fn a_progress_row_below_the_childs_own_region_stays_there() {
    let log: Vec<String> =
        (0..60).map(|n| format!("line {n}\r\n\x1b7\x1b[23;1H{n}%\x1b8")).collect();
    as_bare(&[&["\x1b[1;22r"][..], &log.iter().map(String::as_str).collect::<Vec<_>>()].concat());
}

#[test]
fn nothing_walks_from_outside_the_childs_region_onto_a_bar() {
    as_bare(&["\x1b[1;10r\x1b[23;1Hx\ny\x1b[9Bz", &"w".repeat(200), "\x1b[200b\x1bE\x1b[9e"]);
    as_bare(&["\x1b[5;10r\x1b[Hx\x1bMy\x1b[9Az\x1b[9F"]);
}

#[test]
fn a_sequence_split_at_every_byte_is_as_unsplit() {
    let bytes = "\x1b[?1049h\x1b[2J\x1b[999;1HX";
    as_bare(&(0..bytes.len()).map(|at| &bytes[at..=at]).collect::<Vec<_>>());
}

#[test]
fn a_saved_cursor_survives_a_paint() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.feed("\x1b[5;5H\x1b7\x1b[9;9H");
    rig.tick();
    rig.feed("\x1b8X");
    assert_eq!(rig.wrapped.text(4), "    X");
}

#[test]
fn a_pending_wrap_survives_a_paint() {
    as_bare(&[&"x".repeat(80), "y"]);
    as_bare(&[&"漢".repeat(40), "\x1b7\x1b[H", "\x1b8y"]);
}

#[test]
fn what_ripbar_does_not_know_reaches_the_terminal_byte_for_byte() {
    let clipboard = format!("\x1b]52;c;{}\x07", "QUJD".repeat(250_000));
    let sixel = format!("\x1bP0;1q#0{}\x1b\\", "~".repeat(9000));
    let strings = [
        "\x1b[4:3;58:2::255:0:0m",
        "\x1b]8;id=1;http://a\x1b\\",
        &clipboard,
        "\x1b]7;file:///tmp\x07",
        "\x1b]133;A\x07",
        &sixel,
        "\x1b_Ga=T,f=100;AAAA\x1b\\",
        "\x1b[?9999;1$z",
    ];
    for lines in SHAPES {
        let mut rig = Rig::new(23, 80, lines);
        for chunk in strings.concat().as_bytes().chunks(4000) {
            rig.feed(chunk);
            rig.tick();
        }
        let sent = rig.sent();
        let places: Vec<usize> = strings.iter().map(|string| sent.find(string).unwrap()).collect();
        assert!(places.is_sorted());
        assert!(rig.compositor.scanner.buffer().is_empty());
    }
}

#[test]
fn reports_are_those_of_a_bare_terminal() {
    for lines in SHAPES {
        let mut rig = Rig::new(23, 80, lines);
        rig.feed("\x1b[7;9H\x1b[6n\x1b[14t\x1b[18t\x1b[999B\x1b[6n\x1b[?6h\x1b[?6$p");
        assert_eq!(
            String::from_utf8_lossy(&rig.replies),
            String::from_utf8_lossy(&rig.bare.replies())
        );
    }
}

#[test]
fn a_paint_waits_for_the_childs_update_but_not_for_ever() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.feed("\x1b[?2026h");
    rig.writes.clear();
    rig.tick();
    rig.wait(Duration::from_millis(100));
    assert_eq!(rig.sent(), "");
    rig.wait(Duration::from_millis(300));
    rig.wrapped.end_update();
    assert!(rig.wrapped.text(23).starts_with(&format!("{BAR}₁")));
}

#[test]
fn a_paint_does_not_split_a_cluster() {
    let mut rig = Rig::new(23, 80, (0, 1));
    for part in ["👩", "\u{200d}", "🚀", "."] {
        rig.feed(part);
        rig.tick();
    }
    assert!(rig.sent().contains("👩\u{200d}🚀."));
}

#[test]
fn a_tick_sends_only_the_changed_cell() {
    let mut rig = Rig::new(23, 80, (0, 1));
    assert_eq!(
        rig.sent_for_tick(),
        "\x1b7\x1b[0m\x1b[?7l\x1b[9999;1H\x1b[2G\x1b[0;7m₁\x1b[?7h\x1b8"
    );
}

#[test]
fn a_flood_under_a_bottom_line_gains_no_byte_and_leaves_nothing_due() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.writes.clear();
    let flood = format!("\x1b[31m漢字\x1b[m{}", seq(1..=5000));
    flood.as_bytes().chunks(4095).for_each(|chunk| rig.feed(chunk));
    assert_eq!(rig.sent(), flood);
    assert_eq!(rig.compositor.deadline(), None);
}

#[test]
fn an_overlay_on_half_a_wide_character_is_whole_and_the_character_comes_back() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.feed("漢字漢字");
    rig.show(Some(Overlay::new("│ab│", 0, 1)));
    rig.feed("\r漢字漢字");
    assert_eq!(rig.wrapped.text(0), " │ab│ 字");
    rig.show(None);
    assert_eq!(rig.wrapped.text(0), "漢字漢字");
}

#[test]
fn an_overlay_over_scrolling_output_is_one_synchronized_write_a_frame() {
    let mut rig = Rig::new(23, 80, (1, 1));
    rig.feed(seq(1..=30));
    rig.show(Some(Overlay::new("OVER", 3, 0)));
    rig.writes.clear();
    (0..50).for_each(|n| rig.feed(format!("line {n}\r\n")));
    assert_eq!(rig.writes.len(), 50);
    for write in rig.writes.iter().map(|write| String::from_utf8_lossy(write)) {
        let (before, frame) = write.split_once("\x1b[?2026h").unwrap();
        assert!(before.starts_with("line") && !before.contains('\x1b'), "{before:?}");
        assert_eq!(frame.find("\x1b[?2026"), Some(frame.len() - 8));
        assert!(frame.contains("OVER") && frame.ends_with('l'));
    }
    rig.assert_as_bare();
}

#[test]
fn the_session_starts_and_ends_in_place() {
    for lines in SHAPES {
        for earlier in [3, 23, 60] {
            let mut rig = Rig::after(&format!("{}$ ", seq(1..=earlier)), 23, 80, lines, true);
            rig.check_screen().unwrap();
            // The rows of a child that knows where it is must not move.
            rig.feed("\x1b[6n");
            for line in seq(101..=105).split_inclusive('\n') {
                rig.feed(line);
                rig.check_screen().unwrap();
            }
            rig.check_history().unwrap();
            rig.wrapped.feed(b"next");
            assert_eq!(rig.wrapped.text(i32::from(rig.wrapped.cursor().0) - 1), "105");
        }
    }
}

#[test]
fn a_session_that_ends_on_a_full_row_leaves_its_wrap_pending() {
    for lines in SHAPES {
        for as_xterm in [false, true] {
            let mut rig = Rig::new(23, 8, lines);
            if as_xterm {
                rig.assume("xterm");
            }
            rig.feed("12345678");
            rig.leave(Leaving::Exited);
            rig.wrapped.feed(b"$");
            assert_eq!(rig.wrapped.lines(), ["12345678$"]);
        }
    }
}

#[test]
fn an_overlay_over_earlier_output_loses_none_of_it() {
    for lines in SHAPES {
        for row in [0, 5] {
            let mut rig = Rig::after(&seq(1..=10), 23, 80, lines, true);
            rig.feed("$ ");
            rig.show(Some(Overlay::new("OVER\nOVER", row, 0)));
            seq(11..=50).split_inclusive('\n').for_each(|line| rig.feed(line));
            rig.check_screen().unwrap();
            rig.check_history().unwrap();
        }
    }
}

#[test]
fn a_terminal_that_never_answers_loses_nothing() {
    for lines in SHAPES {
        let mut rig = Rig::after(&seq(1..=10), 23, 80, lines, false);
        seq(11..=70).split_inclusive('\n').for_each(|line| rig.feed(line));
        rig.check_screen().unwrap();
        rig.resize(30, 60);
        rig.feed(seq(71..=99));
        rig.check_bars().unwrap();
        rig.leave(Leaving::Exited);
        let found = rig.wrapped.lines();
        assert!((1..=99).all(|n| found.contains(&n.to_string())), "{found:?}");
    }
}

#[test]
fn a_slow_first_answer_is_waited_for_unless_output_is_held_up() {
    let resumed = || {
        let mut rig = Rig::new(23, 80, (0, 1));
        rig.leave(Leaving::Suspended);
        rig.resume();
        rig
    };
    let mut rig = resumed();
    rig.lag = Duration::from_millis(1500);
    rig.feed(seq(1..=5));
    rig.show(Some(Overlay::new("OVER", 1, 0)));
    rig.check_screen().unwrap();

    let mut rig = resumed();
    rig.answers = false;
    rig.feed("\x1b[5Hheld");
    assert!(!rig.sent().contains("held"));
    rig.wait(Duration::from_millis(250));
    assert!(rig.sent().contains("held"));
}

#[test]
fn rows_that_an_image_moved_are_not_restored_from_the_virtual_screen() {
    let mut rig = Rig::new(10, 20, (1, 0));
    rig.feed(seq(1..=20));
    rig.compositor.feed(b"\x1bPq~", std::time::Instant::now());
    rig.compositor.feed(b"\x1b\\", std::time::Instant::now());
    // The terminal scrolls three rows for the image, which only it knows.
    let output = String::from_utf8(std::mem::take(rig.compositor.output())).unwrap();
    rig.wrapped.feed(output.replace("\x1bPq~\x1b\\", "\n\n\n").as_bytes());
    rig.bare.feed(b"\n\n\n");
    seq(21..=40).split_inclusive('\n').for_each(|line| rig.feed(line));
    rig.assert_as_bare();
}

#[test]
fn a_popup_has_the_cursor_and_the_modes_while_the_child_goes_on() {
    let mut rig = Rig::new(23, 80, (1, 1));
    rig.feed("\x1b[?1h\x1b[>1u\x1b[31m$ ");
    let area = Rect { min: Point::new(5, 5), max: Point::new(5, 8) };
    rig.popup = Some(Popup {
        area,
        cursor: area.max,
        modes: Modes { bracketed_paste: true, ..Modes::default() },
    });
    rig.show(Some(Overlay::new("POP!", 4, 5)));
    let modes = rig.wrapped.modes();
    rig.feed(format!("\x1b[?1000h\x1b[>3u{}", seq(1..=40)));
    assert_eq!((rig.wrapped.cursor(), rig.wrapped.modes()), ((5, 8), modes));
    assert_ne!(modes, rig.bare.modes());
    rig.popup = None;
    rig.show(None);
    rig.assert_as_bare();
}

#[test]
fn a_killed_childs_modes_are_undone() {
    let mut rig = Rig::new(23, 80, (1, 1));
    let fresh = crate::testing::emulator::Terminal::new(25, 80).snapshot(0..25);
    rig.feed("\x1b[>1u\x1b[?1049h\x1b[>5u\x1b[?1003;1006;2004;1h\x1b=\x1b[?25l\x1b[?7l\x1b[4h\x1b[41m\x1b(0\x1b[3;9r");
    rig.leave(Leaving::Killed);
    assert_eq!(rig.wrapped.snapshot(0..25), fresh);
}

#[test]
fn a_killed_childs_link_is_left_closed() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.feed("\x1b]8;;http://a\x07");
    rig.leave(Leaving::Killed);
    rig.wrapped.feed(b"$");
    assert_eq!(rig.wrapped.cell(0, 0).hyperlink(), None);
}

#[test]
fn many_colours_do_not_grow_the_pen_table_or_confuse_it() {
    let mut rig = Rig::new(5, 20, (0, 1));
    rig.feed("\x1b[1;38;2;9;9;9mkept\x1b[?1049h");
    let colours: String =
        (0..20_000).map(|n| format!("\x1b[38;2;{};{};0mx", n % 256, n / 256)).collect();
    rig.feed(colours);
    rig.check_model().unwrap();
    rig.feed("\x1b[?1049l");
    rig.assert_as_bare();
}

#[test]
fn the_padding_before_a_wrapped_wide_character_keeps_its_own_pen() {
    for (first, second) in [("0", "4"), ("41", "0")] {
        let mut rig = Rig::new(6, 12, (1, 1));
        rig.feed(format!("\x1b[{first}m12345678901漢\r\x1b[{second}m字\n\n\n\n\n"));
        rig.assert_as_bare();
    }
}
