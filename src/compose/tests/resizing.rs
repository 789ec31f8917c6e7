use std::time::Duration;

use super::cases::seq;
use super::rig::{BAR, Overlay, Rig, SHAPES};
use crate::compose::Leaving;
use crate::curses::{Point, Rect};
use crate::input::{Modes, Popup};

fn numbers(range: std::ops::RangeInclusive<u32>) -> Vec<String> {
    range.map(|n| n.to_string()).collect()
}

/// The numbers are there once each and in order, and under bottom lines alone nothing else is.
#[track_caller]
fn assert_whole(rig: &mut Rig, last: u32) {
    rig.check_bars().unwrap();
    rig.leave(Leaving::Exited);
    let mut found = rig.wrapped.lines();
    if rig.lines.0 > 0 || rig.overlay.is_some() {
        found.retain(|line| line.parse::<u32>().is_ok());
    }
    assert_eq!(found, numbers(1..=last), "with lines {:?}", rig.lines);
}

#[test]
fn narrowing_growing_and_shrinking_leave_one_set_of_bars() {
    for lines in SHAPES {
        for printed in [3, 100] {
            for sizes in [&[(23, 60)][..], &[(39, 160), (14, 160)], &[(39, 200), (14, 60)]] {
                let mut rig = Rig::new(23, 160, lines);
                rig.feed(seq(1..=printed));
                for &(rows, cols) in sizes {
                    rig.resize(rows, cols);
                    rig.check_bars().unwrap();
                }
                rig.feed(seq(printed + 1..=printed + 50));
                assert_whole(&mut rig, printed + 50);
            }
        }
    }
}

#[test]
fn a_terminal_that_has_answered_before_is_waited_for_when_it_is_slow() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.feed(seq(1..=5));
    rig.show(Some(Overlay::new("OVER", 0, 0)));
    rig.lag = Duration::from_millis(1500);
    rig.resize(30, 100);
    rig.show(None);
    assert_whole(&mut rig, 5);
}

#[test]
fn a_drag_of_fifty_resizes_loses_nothing() {
    for lines in SHAPES {
        let mut rig = Rig::new(23, 160, lines);
        rig.feed(seq(1..=100));
        for step in 0..50 {
            rig.resize(23 - step / 5, 160 - step * 2);
            rig.feed(seq(101 + u32::from(step)..=101 + u32::from(step)));
        }
        assert_whole(&mut rig, 150);
    }
}

#[test]
fn growing_under_a_top_line_leaves_no_bar_in_history() {
    let mut rig = Rig::new(23, 80, (1, 1));
    rig.feed(seq(1..=100));
    rig.resize(40, 80);
    rig.resize(45, 120);
    rig.feed(seq(101..=200));
    rig.leave(Leaving::Exited);
    assert!((1..=200).all(|n| rig.wrapped.lines().contains(&n.to_string())));
    assert!(rig.wrapped.lines().iter().filter(|line| line.contains(BAR)).count() <= 1);
}

#[test]
fn a_resize_under_the_alternate_screen_is_made_up_for_on_return() {
    for lines in SHAPES {
        for (rows, cols) in [(14, 60), (40, 100)] {
            let mut rig = Rig::new(23, 80, lines);
            rig.feed(format!("{}\x1b[?1049h\x1b[Hfull screen", seq(1..=100)));
            rig.resize(rows, cols);
            rig.check_screen().unwrap();
            rig.feed(format!("\x1b[?1049l{}", seq(101..=103)));
            rig.check_bars().unwrap();
            rig.feed(seq(104..=160));
            rig.leave(Leaving::Exited);
            assert_eq!(rig.wrapped.lines(), numbers(1..=160));
        }
    }
}

#[test]
fn an_overlay_leaves_no_trace_across_a_resize() {
    for (rows, cols) in [(23, 120), (23, 50), (30, 80), (20, 80)] {
        let mut rig = Rig::new(23, 80, (0, 1));
        rig.feed(format!(
            "{}\x1b[4:3m{}\x1b[m\r\n{}$ ",
            seq(1..=40),
            "long ".repeat(20),
            seq(41..=50)
        ));
        rig.show(Some(Overlay::new("OVER\nOVER\nOVER", 9, 2)));
        rig.resize(rows, cols);
        rig.check_bars().unwrap();
        rig.leave(Leaving::Exited);
        assert_eq!(rig.wrapped.transcript(), rig.bare.transcript());
    }
}

#[test]
fn a_resize_under_a_popup_loses_nothing() {
    for (rows, cols) in [(12, 80), (30, 40)] {
        let mut rig = Rig::new(23, 80, (0, 1));
        rig.feed(seq(1..=60));
        let area = Rect { min: Point::new(8, 0), max: Point::new(9, 3) };
        rig.popup = Some(Popup { area, cursor: area.min, modes: Modes::default() });
        rig.show(Some(Overlay::new("POP!\nPOP!", 8, 0)));
        rig.resize(rows, cols);
        rig.popup = None;
        rig.show(None);
        rig.feed(seq(61..=70));
        assert_whole(&mut rig, 70);
    }
}

#[test]
fn lines_come_and_go_without_a_trace() {
    for printed in [3, 50] {
        let mut rig = Rig::new(23, 80, (0, 1));
        rig.feed(seq(1..=printed));
        for (step, lines) in (1..).zip([(1, 1), (2, 3), (1, 0), (0, 0), (0, 2)]) {
            rig.lines = lines;
            rig.redraw();
            rig.check_bars().unwrap();
            rig.feed(seq(printed + step..=printed + step));
        }
        assert_whole(&mut rig, printed + 5);
    }
}

#[test]
fn a_tiny_terminal_gets_its_rows_back() {
    let mut rig = Rig::new(23, 80, (1, 1));
    rig.feed(seq(1..=30));
    for (rows, cols) in [(2, 80), (1, 80), (4, 2), (25, 80)] {
        rig.wrapped.resize(rows, cols);
        rig.compositor.terminal_resized(std::time::Instant::now());
        rig.redraw();
        rig.feed("漢\r\n");
        rig.settle();
        assert_eq!(rig.layout().child().rows, rows.min(3).max(rows.saturating_sub(2)));
    }
    rig.check_bars().unwrap();
    assert!(!rig.sent().contains("\x1b[1;1r"));
}

#[test]
fn news_of_a_size_that_is_already_past_is_not_acted_on() {
    for lines in SHAPES {
        let mut rig = Rig::new(13, 160, lines);
        rig.feed(seq(1..=100));
        rig.wrapped.resize(28 + lines.0 + lines.1, 160);
        rig.announce_stale_size(13, 60);
        rig.resize(28, 160);
        rig.feed(seq(101..=150));
        assert_whole(&mut rig, 150);
    }
}

#[test]
fn output_after_a_switch_to_132_columns_waits_for_the_new_width() {
    for resizes in [true, false] {
        let mut rig = Rig::new(23, 80, (1, 1));
        rig.assume("xterm");
        rig.feed("\x1b[?40h\x1b[?3htop\x1b[23;132Hx\x1b[H");
        assert!(!rig.sent().contains('x'));
        if resizes {
            rig.resize(23, 132);
        }
        rig.check_bars().unwrap();
        assert_eq!(rig.wrapped.text(1), "top");
        assert_eq!(rig.wrapped.text(23).len(), if resizes { 132 } else { 80 });
    }
}

#[test]
fn a_resize_that_overtakes_the_mending_of_the_last_loses_nothing() {
    for lines in SHAPES {
        for first in [(13, 60), (11, 160), (16, 160)] {
            let mut rig = Rig::new(13, 160, lines);
            rig.feed(seq(1..=100));
            rig.overtaking = Some((28, 100));
            rig.resize(first.0, first.1);
            rig.resize(28, 100);
            rig.feed(seq(101..=150));
            rig.leave(Leaving::Exited);
            let found = rig.wrapped.lines().join(" ");
            let found: Vec<&str> = found.split([' ', BAR]).collect();
            let lost: Vec<String> =
                numbers(1..=150).into_iter().filter(|n| !found.contains(&n.as_str())).collect();
            assert!(lost.is_empty(), "{lines:?} {first:?}: {lost:?}");
        }
    }
}

#[test]
fn a_resize_inside_a_long_string_is_followed_before_anything_is_painted() {
    for lines in SHAPES {
        let mut rig = Rig::new(23, 80, lines);
        rig.feed(seq(1..=5));
        rig.feed(format!("\x1b]2;{}", "x".repeat(5000)));
        rig.resize(23, 60);
        rig.feed("\x07");
        rig.settle();
        let sent = rig.sent();
        let before_question = sent.rsplit('\x07').next().unwrap().split("\x1b[6n").next().unwrap();
        assert_eq!(before_question, "", "with lines {lines:?}");
        assert_whole(&mut rig, 5);
    }
}

#[test]
fn a_line_that_comes_to_fill_its_last_row_goes_on_after_it() {
    for lines in SHAPES {
        for overlay in [None, Some(Overlay::new("##", 22, 3))] {
            let mut rig = Rig::new(23, 80, lines);
            rig.feed(format!("{}{}", seq(1..=40), "x".repeat(120)));
            rig.show(overlay);
            rig.resize(23, 60);
            rig.feed("y");
            rig.leave(Leaving::Exited);
            let mut found = rig.wrapped.lines();
            found.retain(|line| !line.contains(BAR));
            assert_eq!(found, [numbers(1..=40), vec!["x".repeat(120) + "y"]].concat());
        }
    }
}
