//! Once there is a kitty image, scrolling goes another way and must come out the same.

use proptest::prelude::*;
use proptest::sample::select;

use super::cases::seq;
use super::rig::{BAR, Overlay, Rig};
use crate::testing::seeded;

/// The judging emulator ignores it, and it claims to leave the cursor alone.
const IMAGE: &str = "\x1b_Ga=p,i=1,C=1\x1b\\";

fn with_image(rows: u16, cols: u16, lines: (u16, u16)) -> Rig {
    let mut rig = Rig::new(rows, cols, lines);
    rig.assume("xterm-kitty");
    rig.feed(IMAGE);
    rig
}

#[test]
fn output_with_the_bottom_margin_lifted_is_as_bare() {
    // Only what the judge and kitty agree on.
    let piece = select(vec![
        "word ",
        "twelve chars",
        "a run that is longer than a row",
        "\r\n",
        "\r\n",
        "\r\n\n\n\n",
        "\r",
        "\x1b[31m",
        "\x1b[m",
        "\r\x1b[K",
        "\r\x1b[2A",
        "\x1b[2;3H",
        "\x1b[99H",
        "\x1b[2G\x1b[J",
        "\r\x1b7",
        "\r\x1bM",
        "\r\x1b[2S",
        "\r\x1b[L",
        "\x1b[1;3r",
        "\x1b[r",
        "\x1b[?2026h",
        "\x1b[?2026l",
        "\r\x1b[6n",
    ]);
    let piece = prop_oneof![30 => piece.prop_map(String::from), 1 => Just(seq(1..=150))];
    let case = (prop::collection::vec(piece, 1..60), 1..600usize, 0..2u16, 1..4u16, any::<bool>());
    seeded(400, case, |(pieces, step, top, bottom, overlay)| {
        let mut rig = with_image(6, 12, (top, bottom));
        rig.show(overlay.then(|| Overlay::new("OVER", 2, 3)));
        let output = pieces.concat();
        output.as_bytes().chunks(step).for_each(|chunk| rig.feed(chunk));
        rig.feed("\x1b[?2026l");
        prop_assert_eq!(&rig.replies, &rig.bare.replies());
        rig.check().map_err(TestCaseError::fail)
    });
}

#[test]
fn clearing_history_brings_plain_scrolling_back() {
    let mut rig = with_image(23, 80, (0, 1));
    assert!(rig.sent_for(seq(1..=30)).contains("\x1b[r"));
    rig.feed("\x1b[H\x1b[2J\x1b[3J");
    assert_eq!(rig.sent_for(seq(1..=30)), seq(1..=30));
}

#[test]
fn a_cursor_that_an_image_left_on_a_bar_is_brought_back() {
    let mut rig = Rig::new(23, 80, (1, 1));
    rig.assume("xterm-256color");
    rig.feed("\x1b[?1049h\x1b_Ga=p,i=1\x1b\\");
    rig.wrapped.feed(b"\x1b[25;5H");
    rig.settle();
    rig.feed("text");
    assert_eq!(rig.wrapped.text(23), "    text");
    assert!(rig.wrapped.text(24).starts_with(BAR));
}

#[test]
fn a_pending_wrap_survives_a_paint_while_the_row_is_unknown() {
    let mut rig = with_image(23, 80, (0, 1));
    rig.feed(format!("\x1b_Ga=p,i=1\x1b\\\r\n{}", "x".repeat(80)));
    rig.tick();
    rig.feed("y");
    assert_eq!(rig.wrapped.screen()[1..3], ["x".repeat(80), "y".into()]);
}

#[test]
fn a_cursor_saved_after_an_image_comes_back_to_its_row_after_a_paint() {
    for answers in [true, false] {
        let mut rig = with_image(23, 80, (0, 1));
        rig.answers = answers;
        // The terminal moves down for the image, which only it knows.
        rig.wrapped.feed(b"\n\n\n");
        rig.feed("\x1b_Ga=p,i=1\x1b\\\r\x1b7\x1b[Hfirst");
        if answers {
            rig.tick();
            rig.settle();
        }
        rig.feed("\x1b8second");
        rig.settle();
        assert_eq!(rig.wrapped.screen()[..4], ["first", "", "", "second"]);
    }
}
