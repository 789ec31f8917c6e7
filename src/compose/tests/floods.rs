//! What only much output, or a very large terminal, brings about.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;

use super::cases::seq;
use super::properties::{COLS, ROWS, covered_flood};
use super::rig::{BAR, Overlay, Rig, SHAPES, same};
use crate::testing::seeded;

/// Enough to count as a flood, and it changes nothing.
pub fn padding() -> String {
    "\x1b[m".repeat(20_000)
}

fn frames(rig: &mut Rig, output: &str, pause: Duration) -> usize {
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
        assert_eq!(frames(&mut rig, &line.repeat(64 * 200), Duration::from_micros(50)), 3);
        rig.wait(Duration::from_millis(1));
        assert!(!rig.wrapped.is_mid_frame());
        rig.wait(Duration::from_millis(20));
        assert_eq!(frames(&mut rig, &line.repeat(64 * 30), Duration::from_millis(1)), 30);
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
        4 => "[a-z]{1,9}|[a-z]{14,40}|x{250,270}|[aé▀漢🔋\u{301}\u{fe0f}\u{85}]{1,5}".prop_map(Vec::from),
        6 => "\x1b\\[([0-7]|99)?(;[0-9])?[@-HK-MPSTXdf]".prop_map(Vec::from),
        1 => Just(seq(1..=40).into()),
    ];
    prop::collection::vec(pieces, 1..50).prop_map(|pieces| pieces.concat())
}

#[test]
fn the_fast_path_draws_what_the_slow_one_does() {
    let term = select(vec![None, Some("xterm"), Some("xterm-kitty")]);
    let cases = (drawing(), 20..500usize, 0..2u16, select(vec![COLS, 40, 300]), term);
    seeded(1000, cases, |(output, step, top, cols, term)| {
        let [fast, slow] = [true, false].map(|is_fast| {
            let mut rig = Rig::new(ROWS, cols, (top, 1));
            if !is_fast {
                rig.compositor.disable_fast_path();
            }
            term.into_iter().for_each(|term| rig.assume(term));
            output.chunks(step).for_each(|chunk| rig.feed(chunk));
            let modes = (rig.compositor.child_modes(), rig.compositor.terminal_modes());
            let (model, sent) = (format!("{:#?}", (rig.compositor.model(), modes)), rig.sent());
            // The two may make way for a scroll at different points, and must then only end alike.
            let moves_bars = top > 0 || sent.contains("\x1b_G");
            rig.settle();
            rig.wrapped.end_frame();
            let shown = term.is_none().then(|| rig.wrapped.transcript());
            (model, if moves_bars { format!("{shown:?}") } else { sent })
        });
        same("the fast path", slow.0.lines().collect::<Vec<_>>(), fast.0.lines().collect())
            .map_err(TestCaseError::fail)?;
        prop_assert_eq!(fast.1, slow.1);
        Ok(())
    });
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
