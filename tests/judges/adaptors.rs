//! Each judge tells the truth about bytes that all terminals agree on.

use crate::support::judge::{JUDGES, Judge, Row};

/// Each row's text, with a backslash where it wraps.
fn texts(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| row.text() + if row.wraps() { "\\" } else { "" }).collect()
}

fn check(judge: &Judge) {
    let name = judge.name();
    let mut core = judge.open(4, 10);
    core.feed("1\r\n2\r\nabcdefgh漢e\u{301}\tx\r\n\x1b[31mred\x1b[m\r\nred\x1b[6".as_bytes());
    let view = core.view();
    assert_eq!(texts(view.history()), ["1", "2"], "{name}");
    // libvterm's history has no wraps, so its adaptor tells none.
    let wrapped = if name == "libvterm" { "abcdefgh漢" } else { "abcdefgh漢\\" };
    assert_eq!(texts(view.screen()), [wrapped, "e\u{301}       x", "red", "red"], "{name}");
    assert_ne!(view.screen()[2], view.screen()[3], "{name} shows no colours");
    assert_eq!(view.cursor(), (3, 3), "{name}");

    // Looking in the middle of a sequence must not have disturbed it.
    core.feed(b"n");
    assert_eq!(core.replies(), b"\x1b[4;4R", "{name}");

    core.feed(b"\x1b[?1049h\x1b[2;4r\x1b[?6h0123456789");
    let view = core.view();
    assert_eq!(texts(view.screen()), ["", "0123456789", "", ""], "{name}");
    assert_eq!((view.history().len(), view.cursor()), (0, (1, 9)), "{name}");

    core.feed(b"\x1b[?6l\x1b[r\x1b[?1049l");
    core.resize(6, 30);
    let view = core.view();
    assert_eq!(view.screen().len(), 6, "{name}");
    assert!(view.rows().any(|row| row.text() == "abcdefgh漢e\u{301}       x"), "{name}: {view:?}");

    // No text tells where a blank screen starts.
    core.feed(b"\x1b[H\x1b[2J\x1b[3J\x1b[3;2H");
    let view = core.view();
    assert_eq!((view.screen(), view.cursor()), (&vec![Row::default(); 6][..], (2, 1)), "{name}");

    // The next terminal gets the same process, and nothing else of this one's.
    drop(core);
    let view = judge.open(2, 5).view();
    assert_eq!(view.rows().collect::<Vec<_>>(), [&Row::default(); 2], "{name}");
}

#[test]
fn alacrittys_core_reports_rows_wraps_colours_and_the_cursor() {
    check(Judge::named("alacritty"));
}

#[test]
fn a_remembered_core_says_what_a_real_one_does_when_its_past_parts_from_anothers() {
    let judge = Judge::named("alacritty");
    for (last, cols) in [("a\x1b[6n", 6), ("a\x1b[6n", 6), ("bc\x1b[6n", 6), ("a\x1b[6n", 3)] {
        let said = [judge.open(3, 8), judge.open_remembered(3, 8)].map(|mut core| {
            core.feed(b"1\r\n2345\x1b[6n");
            let first = core.view();
            core.resize(2, cols);
            core.feed(last.as_bytes());
            (first, core.replies(), core.view(), core.size())
        });
        assert_eq!(said[0], said[1]);
    }
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn every_judge_reports_rows_wraps_colours_and_the_cursor() {
    JUDGES.iter().for_each(check);
}
