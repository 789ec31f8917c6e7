//! Sequences that save a state, name a row or a size, are malformed, or take over the line.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;

use super::cases::seq;
use super::rig::{Overlay, Rig, SHAPES};
use crate::output::{Progress, Report};
use crate::terminals::Quirks;
use crate::testing::seeded;

const ZMODEM_START: &str = "**\x18B00000000000000\r\n";

/// A child of 24 rows under a top and a bottom line, on a terminal of which nothing is known.
fn unknown() -> Rig {
    let mut rig = Rig::new(24, 80, (1, 1));
    rig.compositor.assume(Quirks::default());
    rig
}

fn foreign_rows(rig: &mut Rig) -> Vec<usize> {
    let rows = rig.compositor.model().0.into_iter().enumerate();
    rows.filter(|(_, row)| row.foreign).map(|(index, _)| index).collect()
}

#[test]
fn saved_modes_are_followed() {
    for (save, restore) in [("\x1b[?7;2004;1000s", "\x1b[?7;2004;1000r"), ("\x1b[?s", "\x1b[?r")] {
        let mut rig = unknown();
        let before = (rig.compositor.child_modes(), rig.wrapped.modes());
        rig.feed(format!("{save}\x1b[?7l\x1b[?2004;1000h"));
        assert!(rig.sent_for(restore).contains(restore));
        rig.tick();
        assert_eq!((rig.compositor.child_modes(), rig.wrapped.modes()), before);
    }
}

#[test]
fn a_saved_screen_and_origin_mode_come_back_through_the_fence() {
    let mut rig = unknown();
    rig.feed("a\x1b[?1049;6s\x1b[?1049h\x1b[5;9r\x1b[?6hb");
    assert!(!rig.sent_for("\x1b[?1049;6r\x1b[2Hc").contains("6r"));
    assert!(!rig.compositor.capture().is_empty() && !rig.compositor.is_alternate());
    assert_eq!([rig.wrapped.text(1), rig.wrapped.text(2)], ["a", "c"]);
    rig.check_bars().unwrap();
}

#[test]
fn a_popped_pen_is_followed_where_the_terminal_has_the_stack() {
    for (has_pen_stack, foreign) in [(Some(true), &[][..]), (None, &[0])] {
        let mut rig = unknown();
        rig.compositor.assume_also(|quirks| quirks.support.has_pen_stack = has_pen_stack);
        rig.feed("\x1b[#{\x1b[31m\x1b[#}x");
        assert_eq!(rig.compositor.model().1.pen.style, Default::default());
        assert_eq!(foreign_rows(&mut rig), foreign);
    }
}

#[test]
fn rows_and_heights_become_the_terminals_and_the_rest_keeps_its_spelling() {
    let many = "1;".repeat(40);
    let (many_cursors, moved_cursors) = (";2:4:5".repeat(40), ";2:5:5".repeat(40));
    for (output, expected) in [
        ("\x1b[30t", "\x1b[32t"),
        ("\x1b[30*|", "\x1b[32*|"),
        ("\x1b[8;30;t", "\x1b[8;32;t"),
        ("\x1b[8;;90t", "\x1b[8;;90t"),
        ("\x1b[4;600;800t", "\x1b[4;640;800t"),
        ("\x1b[>29;2:4:5 q", "\x1b[>29;2:5:5 q"),
        ("\x1b[>1;0;2:25:1;4:2:3:99:5;4 q", "\x1b[>1;0;2:65535:1;4:3:3:25:5;4:2:1:25:80 q"),
        ("\x1b[>30;2:4:5:6 q", "\x1b[>30;2:4:5:6 q"),
        (&format!("\x1b[>29{many_cursors} q"), &format!("\x1b[>29{moved_cursors} q")),
        ("\x1b[2;3;4;5;4:3$r", "\x1b[3;3;5;5;4:3$r"),
        (&format!("\x1b[;;;;{many}$r"), &format!("\x1b[2;;25;;{many}$r")),
        ("\x1b[1;1;9;9;1;20;1;1$v", "\x1b[2;1;6;9;1;21;1;1$v"),
        ("\x1b[1;2;3;4#|", "\x1b[2;2;4;4#|"),
        ("\x1b[1;2;3;4'w", "\x1b[2;2;4;4'w"),
        ("\x1b[1;2;3;4;5T", "\x1b[1;2;4;5;6T"),
        ("\x1b_Ga=d,d=p,x=3,y=4\x1b\\", "\x1b_Ga=d,d=p,x=3,y=5\x1b\\"),
    ] {
        let mut rig = unknown();
        rig.compositor.set_cell_height(20);
        let sent = rig.sent_for(output);
        assert_eq!(sent.split("\x1b7").next(), Some(expected));
    }
}

#[test]
fn rows_are_named_and_asked_for_below_the_top_lines_even_right_after_a_scroll() {
    for (output, expected) in [
        ("\x1b[?6n", None),
        ("\x1b[1$w", None),
        ("\x1bP$qr\x1b\\", None),
        ("\x1b[>100 q", None),
        ("\x1b[>29;2:4:5 q", Some("\x1b[>29;2:5:5 q")),
        ("\x1b[1;2;3;4'w", Some("\x1b[2;2;4;4'w")),
    ] {
        let sent = unknown().sent_for(seq(1..=30) + output);
        let (before, _) = sent.split_once(expected.unwrap_or(output)).expect(output);
        assert!(before.rfind("\x1b[2;25r") > before.rfind("\n"), "{sent:?}");
    }
}

#[test]
fn a_memory_lock_moves_the_top_margin_within_the_childs_rows() {
    let mut rig = unknown();
    rig.assume("xterm");
    rig.compositor.assume_also(|quirks| quirks.support.has_memory_lock = true);
    rig.feed(format!("kept\r\n\x1bl{}", seq(1..=30)));
    assert_eq!(rig.wrapped.text(1), "kept");
    assert!(rig.compositor.capture().starts_with("kept\n9\n"));
    assert!(rig.sent_for("\x1bm").contains("\x1b[2;25r"));
    rig.check_bars().unwrap();
}

#[test]
fn the_bars_come_back_where_erasing_history_clears_the_screen() {
    for lines in SHAPES {
        for erase in ["\x1b[3J", "\x1b]1337;ClearScrollback\x07"] {
            let mut rig = Rig::new(24, 80, lines);
            rig.compositor.assume(Quirks::default());
            rig.compositor.assume_also(|quirks| quirks.scroll.erase_history_clears_screen = true);
            rig.feed("gone");
            rig.wrapped.feed(b"\x1b[2J");
            rig.feed(erase);
            rig.check_bars().unwrap();
            rig.show(Some(Overlay::new("OVER", 0, 0)));
            rig.show(None);
            assert_eq!(rig.wrapped.text(lines.0.into()), "", "{lines:?} {erase:?}");
        }
    }
}

#[test]
fn an_unscroll_brings_rows_back_above_the_childs_and_not_above_a_top_line() {
    let mut rig = unknown();
    rig.feed(seq(1..=30));
    let sent = rig.sent_for("\x1b[3+T");
    let (before, _) = sent.split_once("\x1b[3+T").unwrap();
    rig = unknown();
    rig.feed(seq(1..=30));
    rig.wrapped.feed(before.as_bytes());
    rig.wrapped.end_update();
    assert_eq!(rig.wrapped.text(0), "8");
    assert!(before.contains("\x1b[1;24r"), "{sent:?}");
}

#[test]
fn every_mode_of_a_long_list_is_followed() {
    let mut rig = unknown();
    rig.feed(format!("\x1b[?{}1049h", "2004;".repeat(40)));
    assert!(rig.compositor.is_alternate());
    rig.check_bars().unwrap();
}

#[test]
fn a_probe_for_sized_text_makes_no_row_foreign() {
    let mut rig = unknown();
    rig.feed(format!("{}\x1b]66;w=1; \x1b\\\r\x1b]66;s=2; \x1b\\\r", seq(1..=5)));
    rig.settle();
    rig.show(Some(Overlay::new("OVER", 2, 0)));
    assert_eq!(rig.wrapped.history(), [""; 0]);
    rig.feed("\x1b]66;s=2;big\x07");
    assert_eq!(foreign_rows(&mut rig), [5, 6]);
}

#[test]
fn a_query_sees_only_the_childs_state() {
    let mut rig = unknown();
    let sent = rig.sent_for("\x1b[?1049h\x1b[?2026$p");
    let (before, _) = sent.split_once("\x1b[?2026$p").unwrap();
    assert!(before.rfind("\x1b[?2026h") < before.rfind("\x1b[?2026l"), "{sent:?}");

    let mut frame = rig.frame();
    frame.wants_clicks = true;
    rig.compositor.set_frame(frame);
    rig.exchange();
    rig.replies.clear();
    rig.feed("\x1b[?1000$p");
    assert_eq!(rig.replies, b"\x1b[?1000;2$y");
    assert!(rig.compositor.terminal_modes().tracking.is_some());
}

#[test]
fn what_needs_no_change_arrives_unchanged_and_in_order() {
    let long = [format!("\x1b[{}m", "1;".repeat(40)), format!("\x1b[{}y", "1".repeat(5000))];
    let pieces: Vec<&[u8]> = vec![
        b"\x1b",
        b"\x1b",
        b"\x1b[",
        b"\x1b[",
        b"\x1b]",
        b"\x1bP",
        b"\x1b ",
        b"\x1b\\",
        b"\x00",
        b"\x01",
        b"\x07",
        b"\x08",
        b"\r",
        b"\n",
        b"\x18",
        b"\x1a",
        b"\x7f",
        b"\x80",
        b"\xe6\xbc",
        b"\xff",
        "é".as_bytes(),
        b"1",
        b";",
        b":",
        b"m",
        b"C",
        b"K",
        b"y",
        long[0].clone().leak().as_bytes(),
    ];
    let output = prop::collection::vec(select(pieces), 1..30).prop_map(|pieces| pieces.concat());
    let sent_in_steps = |output: &[u8], step, term| {
        let mut rig = Rig::new(24, 80, (0, 1));
        rig.assume(term);
        rig.writes.clear();
        output.chunks(step).for_each(|chunk| rig.feed(chunk));
        rig.writes.concat()
    };
    seeded(
        1000,
        (output, 1..20usize, select(vec!["xterm", "xterm-kitty"])),
        |(mut output, step, term)| {
            output.extend(b"\x18.");
            let sent = sent_in_steps(&output, step, term);
            prop_assert_eq!(sent.escape_ascii().to_string(), output.escape_ascii().to_string());
            Ok(())
        },
    );
    assert!(sent_in_steps(long[1].as_bytes(), 1000, "xterm").starts_with(long[1].as_bytes()));
}

#[test]
fn a_malformed_move_is_still_fenced() {
    let mut rig = Rig::new(24, 80, (1, 1));
    rig.feed("\x1b[3\x1b[9\x019Hx\x1b[\r1;\x7f5Hy");
    rig.assert_as_bare();
}

#[test]
fn nothing_comes_between_the_bytes_of_a_protocol_that_has_the_line() {
    for (start, end) in [
        (ZMODEM_START, "**\x18B0800000000022d\r\nOO"),
        (ZMODEM_START, "\x18\x18\x18\x18\x18"),
        ("\x1bP1000p%begin 1\n%end 1\n%begin 2\n", "\n%end 2\n%exit\n\x1b\\"),
        ("\x1b[5i", "\x1b[4i"),
        ("\x1b[1$}", "\x1b[0$}"),
        ("\x1b[1$}", "\x1b[$}"),
        ("\x1b[?38h", "\x1b\x03"),
        ("\x1b[?2l", "\x1b<"),
    ] {
        let mut rig = unknown();
        rig.show(Some(Overlay::new("OVER", 0, 0)));
        assert!(rig.sent_for(start).ends_with(start));
        for data in ["\x1b[31m\x1b[99H\x1b[r", "\x1b]", "\x1b\\\x1b["] {
            assert_eq!(rig.sent_for(data), data);
            rig.wait(Duration::from_secs(1));
            assert_eq!(rig.sent_for_tick(), "", "{start:?}");
        }
        assert!(rig.sent_for(end).starts_with(end));
        rig.check_bars().unwrap();
    }
}

#[test]
fn the_bar_comes_back_when_a_transfer_has_died() {
    let mut rig = unknown();
    rig.feed(format!("{ZMODEM_START}$ "));
    rig.tick();
    rig.check_bars().unwrap();
    rig.feed("*\x18C");
    assert_eq!(rig.sent_for_tick(), "");
}

#[test]
fn the_consoles_palette_sequences_need_no_terminator() {
    for palette in ["\x1b]R", "\x1b]P1ff8800"] {
        let mut rig = unknown();
        assert_eq!(rig.sent_for(palette), palette);
        assert_ne!(rig.sent_for_tick(), "");
    }
}

#[test]
fn a_cell_that_a_rectangle_changed_is_not_printed_again() {
    for (before, after) in [("", ""), ("\x1b7\x1b[H", "\x1b8")] {
        let mut rig = unknown();
        rig.feed(format!("\x1b[1;80Hx{before}\x1b[1;80;1;80$z"));
        assert!(!(rig.sent_for_tick() + &rig.sent_for(after)).contains('x'));
    }
}

#[test]
fn protection_is_restored_with_the_cursor_and_with_covered_cells() {
    let mut rig = unknown();
    rig.feed("\x1b[1\"qkept\x1b7\x1b[0\"q");
    rig.show(Some(Overlay::new("OVER", 0, 0)));
    rig.writes.clear();
    rig.show(None);
    assert!(rig.sent().contains("\x1b[1\"qkept"));
    assert!(rig.sent_for("\x1b8").ends_with("\x1b[1\"q"));
    assert!(rig.sent_for_tick().contains("\x1b[0\"q"));
}

#[test]
fn a_row_that_cannot_be_rewritten_exactly_is_foreign() {
    let flag = "🏴\u{e0067}\u{e0062}\u{e0065}\u{e006e}\u{e0067}\u{e007f}";
    let long_link = format!("\x1b]8;;{}\x07x\x1b]8;;\x07", "a".repeat(5000));
    let many = format!("\x1b[{}mx\x1b[m", "1;".repeat(40));
    let odd: [&[u8]; 6] = [
        b"\x1b[1;2;221mx\x1b[m",
        flag.as_bytes(),
        long_link.as_bytes(),
        many.as_bytes(),
        b"caf\xe9 ",
        b"\x1bNa",
    ];
    for (text, lines) in odd.into_iter().zip([(0, 1), (1, 0)].into_iter().cycle()) {
        let mut rig = Rig::new(24, 80, lines);
        rig.compositor.assume(Quirks::default());
        rig.feed([b"one\r\n", text, b"\r\n\x1b[0;10mthree"].concat());
        assert_eq!(foreign_rows(&mut rig), [1], "{}", text.escape_ascii());
    }
}

#[test]
fn a_flood_does_not_hide_an_unknown_attribute() {
    let mut rig = Rig::new(3, 80, (0, 1));
    rig.compositor.assume(Quirks::default());
    rig.feed(format!("{0}\x1b[73m{0}x", seq(1..=200)));
    assert_eq!(foreign_rows(&mut rig), [0, 1, 2]);
}

#[test]
fn line_drawing_is_put_back_through_its_character_set() {
    let mut rig = unknown();
    rig.feed("\x1b)0\x0elqk\x0f");
    rig.show(Some(Overlay::new("OVER", 0, 0)));
    rig.writes.clear();
    rig.show(None);
    assert!(rig.sent().is_ascii());
    assert_eq!(rig.wrapped.text(1), "┌─┐");
}

#[test]
fn titles_are_stacked_and_a_pause_keeps_the_progress() {
    let last = |output| {
        let mut rig = unknown();
        rig.feed(output);
        rig.compositor.take_reports().pop().unwrap()
    };
    assert_eq!(
        last("\x1b]2;one\x07\x1b[22;0;0t\x1b]2;two\x07\x1b[23;0;0t"),
        Report::Title("one".into())
    );
    assert_eq!(last("\x1b[22;1t\x1b]2;two\x07\x1b[23;1t\x1b[23t"), Report::Title("two".into()));
    assert_eq!(last("\x1b]9;4;1;60\x07\x1b]9;4;4\x07"), Report::Progress(Progress::Percent(60)));
}
