//! Sequences that other terminals act on and the judging emulator does not.

use std::time::Instant;

use super::cases::seq;
use super::rig::{Overlay, Rig, SHAPES};
use crate::terminals;

/// A rig whose compositor takes its terminal for one of the others.
fn rig(lines: (u16, u16)) -> Rig {
    let mut rig = Rig::new(23, 80, lines);
    rig.assume("xterm");
    rig
}

#[test]
fn a_reset_is_not_sent_inside_a_synchronized_update() {
    for lines in SHAPES {
        let mut rig = rig(lines);
        rig.show(Some(Overlay::new("OVER", 3, 0)));
        let sent = rig.sent_for(format!("{}\x1bc", seq(1..=30)));
        let (before, _) = sent.split_once("\x1bc").unwrap();
        assert!(before.rfind("\x1b[?2026h") < before.rfind("\x1b[?2026l"), "{sent:?}");
    }
}

#[test]
fn a_screen_that_some_terminals_clear_into_history_has_no_bar_on_it() {
    for lines in SHAPES {
        for clear in ["\x1b[22J", "\x1b[?2J"] {
            let mut rig = rig(lines);
            rig.feed(seq(1..=30));
            rig.show(Some(Overlay::new("OVER", 3, 0)));
            rig.compositor.feed(clear.as_bytes(), Instant::now());
            let output = String::from_utf8(std::mem::take(rig.compositor.output())).unwrap();
            rig.wrapped.feed(output.replace(clear, "\x1b[2J").as_bytes());
            rig.wrapped.end_update();
            let mut history = rig.wrapped.history();
            history.retain(|row| !row.is_empty());
            assert_eq!(history, seq(1..=30).lines().collect::<Vec<_>>(), "{lines:?} {clear:?}");
        }
    }
}

#[test]
fn an_unscroll_is_forwarded_unless_it_is_an_inner_ripbars() {
    let mut rig = rig((0, 1));
    rig.feed("\x1b[2+T\x1b[03+T");
    assert!(rig.sent().contains("\x1b[2+T") && !rig.sent().contains("3+T"));
}

#[test]
fn xterm_follows_output_to_the_bottom_only_while_that_is_the_childs() {
    let mut rig = Rig::new(23, 80, (0, 1));
    rig.compositor.assume(terminals::detect(|name| (name == "XTERM_VERSION").then(|| "1".into())));
    rig.feed(seq(1..=300));
    rig.settle();
    assert!(rig.sent().ends_with("\x1b[?1010s\x1b[?1010l"));
    rig.writes.clear();
    rig.tick();
    assert!(rig.sent().contains('1') && !rig.sent().contains("1010"));
    assert_eq!(rig.sent_for("more"), "\x1b[?1010rmore");
}
