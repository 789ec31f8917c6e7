//! Single cases on which the judges differ among themselves, or that random runs seldom come to.

mod kept;

use std::time::Duration;

use super::play::{Checks, play_once};
use crate::compose::Leaving;
use crate::compose::tests::floods::padding;
use crate::compose::tests::properties::{COLS, ROWS};
use crate::compose::tests::rig::{Act, Overlay, Rig};
use crate::testing::judge::{Comparison, Core, Hint, JUDGES, Layout, Suite, Trial, Verdict};

/// Output on which the judges differ among themselves. The bar is painted at each `|`.
const ODD_OUTPUT: &[&str] = &[
    "ab|\x1b[?1049lc",
    "\x1b[?1049ha|\x1b[?1049hb",
    "\x1b[2;r\x1b[?1049hx|\x1bMr\x1b[?1049l\x1b[H\x1bMy",
    "ab|\x1b[3;3rc",
    "\x1b[44m|\x1b8a",
    "\n|\x1b#8",
    "a\n\n|\x1b[2J",
    "a\x1b[4H\x1b[K|\x1b[2J",
    "a|\x1b[?3;4labcdefghijklmn|",
    "\x1b(0\x1b[2;12H |",
    "abcdefghijkl\x1b[K|m",
    "abcdefghijkl\x1b[?1049h|\x1b[?1049l|m",
    "a\x1b[?40h|\x1b[?3hb",
    "a\x1b[m|\x1b[2b",
    "a\r\x1b]2;t\x07|\x1b[2bb|\x1b[2b",
    "e\u{301}a longer run of words",
    "e|\u{301}x",
    "x\r\nabcdefghijkl\x1b[1K|m",
    "\x1b[0I|abcdefgh|i",
    "\n\n\n\n\nabcdefghijkl\x1b[J|mn",
    "\x1b[?7l\x1b8abcdefghijklm|n",
    "abcdefghijk\u{fffd}|x",
    "x\x1b[5H|\x1b[2J\x1b[1\x0bA\x1b[1\x0bA\x1b[1\x0bA",
    "abcdefghijkl\x1b[5X|m",
    "abcdefghijkl\x1b[P|m",
    "abcdefghijkl\x08|m",
    "abcdefghijkl\t|m",
    "abcdefghij\x1b[3b|k",
    "a\x1b[1;2r|\x1b[5eb|c",
    "a\r\nbc\x1b[0S|\x1b[0L|d\x1b[0M|\x1b[0Te",
    "a\x1b[5;0r\n\n\n\n\n|\nb",
    "a\x1b[2;3r\x1b[!p|\n\n\nb|\nc",
    "a\r\nb\r\nc\x1b7\n\n\n\n|\x1b8d",
    "abcdefghij\x1b7|\x1b[?7l\x1b8klm|n",
    "ab|\x1b[?47h\x1b[?1049l|c",
    "\x1b[?1049ha\x1b[?1049h|\x1b8b",
    "\x1b[?6h\x1b7\x1b[?6l|\x1b8\x1b[3;5ra",
    "\r\n\r\n\r\n\r\n\r\n\u{6f22}a longer run",
    "\n\n\n\n\nabcdefghijk\u{6f22}\u{5b57}abcdefghi|j|k",
    "\n\n\n\n\nabcdefghij\u{26a0}|\u{fe0f}x|y",
    "\x1b[?7labcdefghijklm\x1b[4D|n",
    "\x1b[0ea|b",
    "\r\n\x1b7a\x1b[S|\x1b8b",
    "a\x1b[2;5r\x1b[?6h|\x1b8b",
    "abcdefghijke\u{301}\r|\n\n\n\n\n\n",
    "abcdefghijkl\x1b[1d|m",
    "a\x1b[2;r|b\x1bMc",
    "a\x1b[4;5r|\x1b[2Mb|\x1b[Lc",
    "\x1b[?6h\x1b[3;5r|a\x1b[Hb",
    "\x1b[6;10Hab|\x1b[14b|c",
    "\x1b[?1049ha|\x1b[!pb|c",
    "\n\x1b7\x1b[?1049h\x1b(0|\x1b8a\x1b[?1049l|q",
    "\x1b(0\x1b[?47h|\x1b[?1049lq|q",
    "abcdefghijklm\r|\x08\x08n",
    "abcdefghijklm\r\x1b[Jn|\n\n\n\n\n",
    "a\x1b[2;4r|\x1b[7Bb|\x1b[6Hc\x1b[9A|d",
    "\x1b[?6h\x1b[2;6r|a\x1b[C|b\x1b[D\x1b[A|c",
    "abc\r\ndef|\x1b6x|\r\x1b6|y\x1b9|z",
    "\x1b[sa\r\nb|\x1b[?1049hc\x1b[?1049l|d\r\n|\x1b[?1049le",
    "a\x1b[?1049hb|\x1bcc|d",
    "\x1b(0\x1b8a|a\x0f|a",
    "a\r\nb\r\nc\x1b[H|\x1b[M|d",
    "abcdefghijkl\x1b[2K|m",
    "\n\n\n\n\nabcdefghijkl\n|m",
    "ab\r\nc\x1b[?1049h|\x1b[4Hd|\x1b[?1049le",
];

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn odd_output_is_as_bare_on_every_judge() {
    let mut faults = String::new();
    for (judge, &case) in JUDGES.iter().flat_map(|j| ODD_OUTPUT.iter().map(move |c| (j, c))) {
        // WezTerm drops a mark that starts a read, and shows it once ripbar has moved the row.
        if judge.name() == "wezterm" && case.contains("|\u{301}") {
            continue;
        }
        // Until a cursor is saved, libvterm restores black on black. After restoring one outside the
        // margins in origin mode, it brings that inside at whichever control sequence comes next.
        let first = if judge.name() == "libvterm" { "\x1b7" } else { "" };
        if judge.name() == "libvterm" && case.contains("\x1b[?6h|\x1b8") {
            continue;
        }
        for layout in [Layout::Bottom, Layout::Top] {
            let trial = Trial { suite: Suite::Random, case, layout, hint: Hint::Withheld, judge };
            let acts = [first].into_iter().chain(case.split('|'));
            let acts = acts.flat_map(|part| [Act::Feed(part.into()), Act::Tick]);
            let played = play_once(&trial, (ROWS, COLS), &Vec::from_iter(acts), Checks::Never);
            if played.worst() != Verdict::Same {
                let (case, name) = (case.escape_debug(), judge.name());
                faults += &format!("{case} under a {layout} line on {name}\n{}", played.outcome);
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn odd_resizes_lose_and_repeat_nothing_on_any_judge() {
    use Act::{Idle, Resize};
    let feed = |text: &str| Act::Feed(text.into());
    let show = |row, col| Act::Show(Some(Overlay::new("##", row, col)));
    let numbers = |count| String::from_iter((11..).take(count).map(|n| format!("<{n}>")));
    let (long, down) = (numbers(12) + "\r\n", |rows| "\r\n".repeat(rows));
    let cases = [
        // The size is as it was.
        (Layout::Top, vec![feed(&(numbers(1) + &down(3))), Idle, Resize(8, 24)]),
        // The first line starts in history.
        (Layout::Top, vec![feed(&(long.clone() + &down(6))), Idle, Resize(12, 33)]),
        (Layout::Overlay, vec![show(0, 8), feed(&(long.clone() + &down(6))), Idle, Resize(13, 32)]),
        // The line that narrowing adds brings the cursor to the number of the bar's old row.
        (Layout::Crowded, vec![feed(&(numbers(5) + &down(7) + "$ ")), Idle, Resize(13, 18)]),
        // The cursor is beyond its text.
        (Layout::Top, vec![feed(&(numbers(1) + &down(7) + "x\x1b[20C")), Idle, Resize(8, 16)]),
        // A wrapped line stands right below the rows that an overlay sends into history.
        (
            Layout::Overlay,
            vec![
                feed(&(down(1) + &numbers(5) + &down(7))),
                Idle,
                Resize(13, 18),
                show(0, 0),
                feed(&down(4)),
                Idle,
                Resize(13, 26),
            ],
        ),
        // An overlay sends rows that came back from history there again.
        (
            Layout::Overlay,
            vec![feed(&(long + &down(9))), Idle, Resize(13, 24), show(1, 0), feed("<1>\r\n<2>")],
        ),
        // The screen is full, and there is no history yet.
        (
            Layout::Overlay,
            vec![
                show(1, 5),
                feed(&format!("\r\n<2>\r\n<4><30><31><32><33><34>\r\n\r\n{}\r\n\r\n", numbers(6))),
                Idle,
                Resize(9, 22),
            ],
        ),
        // The cursor's own row goes into history.
        (Layout::Crowded, vec![feed("<9>"), Idle, Resize(5, 21)]),
        // The cursor comes to the edge inside its line, or at the end of that.
        (Layout::Top, vec![feed(&format!("<1>\r\n{}\x1b[6D", numbers(11))), Idle, Resize(8, 19)]),
        (Layout::Bottom, vec![feed(&(down(7) + &numbers(5))), Idle, Resize(9, 20)]),
        // Its row continues one with an emoji at the edge.
        (
            Layout::Top,
            vec![feed(&format!("\n{}<1>\u{fe0f}\u{6f22}", numbers(5))), Idle, Resize(8, 16)],
        ),
        // A read ends between an emoji at the edge and its selector.
        (
            Layout::Top,
            vec![
                feed(&("x".repeat(23) + "\u{26a0}")),
                feed("\u{fe0f}\u{2500}"),
                Idle,
                Resize(9, 24),
            ],
        ),
        // The screen is blank, and its cursor is low.
        (Layout::Top, vec![feed(&(numbers(1) + &down(8))), Idle, Resize(9, 25)]),
        // The width changes several times behind the alternate screen.
        (
            Layout::Top,
            vec![
                feed("<1>\r\n<2>\r\n<3>\r\n<4>\r\n\x1b[?1049h"),
                Idle,
                Resize(8, 22),
                Resize(8, 20),
                Resize(8, 26),
            ],
        ),
        // The hidden screen gets shorter and then taller.
        (
            Layout::Top,
            vec![
                feed(&(String::from_iter((1..20).map(|n| format!("<{n}>\r\n"))) + "\x1b[?1049h")),
                Idle,
                Resize(5, 18),
                Resize(11, 30),
                feed("\x1b[?1049l"),
            ],
        ),
        // An overlay has been to the right of some text.
        (
            Layout::Crowded,
            vec![
                show(5, 20),
                feed(&"<1>\r\n".repeat(5)),
                feed("<2>"),
                feed("\r\n<3>\r\n<4>\r\n<5>"),
                Act::Show(None),
                Idle,
                Resize(8, 16),
            ],
        ),
        // Text stands below the cursor that an old way to the alternate screen comes back with.
        (
            Layout::Top,
            vec![feed("\x1b[8H<1>\x1b7\x1b[?47h\x1b[H"), Idle, Resize(8, 30), feed("\x1b[?47l")],
        ),
    ];
    // Open faults, by the number of the case, which fail once they are mended. Widening joins the
    // overlay's row to a wrapped row in history. And libvterm's first narrowing repeats a row,
    // since ripbar has not yet learnt that it rewraps.
    let open = [("libvterm", 5), ("wezterm", 5), ("libvterm", 7)];
    let mut faults = String::new();
    let trials =
        JUDGES.iter().flat_map(|judge| cases.iter().enumerate().map(move |it| (judge, it)));
    for (judge, (number, (layout, script))) in trials {
        let (suite, layout) = (Suite::Random, *layout);
        let trial = Trial { suite, case: "", layout, hint: Hint::Withheld, judge };
        let played = play_once(&trial, (8, 24), script, Checks::AfterResizes);
        if (played.worst() == Verdict::Wrong) != open.contains(&(judge.name(), number)) {
            faults += &format!("{trial}, case {number}: {}", played.outcome.of_script(script));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn a_flood_goes_to_xterm_js_with_no_region_and_is_as_bare() {
    let judge = JUDGES.iter().find(|judge| judge.name() == "xterm.js").unwrap();
    let lines = |style: &str| -> String {
        (1..40).map(|n| format!("{style}<{n}>{}\r\n", "x".repeat(n % 17))).collect()
    };
    let styles = ["", "\x1b[31m", "\x1b[44m", "\x1b[m", "\x1b[41m\n\x1b[m", "\x1b[2A\n\n", ""];
    for layout in Layout::ALL {
        let trial = Trial { suite: Suite::Random, case: "", layout, hint: Hint::Withheld, judge };
        let mut script = vec![Act::Feed(padding().into())];
        script.extend(layout.has_overlay().then(|| Act::Show(Some(Overlay::new("##", 1, 3)))));
        for style in styles {
            script.extend([Act::Feed(lines(style).into()), Act::Feed(b"\x1b7\x1b8".into())]);
        }
        let outcome = play_once(&trial, (ROWS, COLS), &script, Checks::Never).outcome;
        assert!(outcome.gravity() == (Verdict::Same, Verdict::Same), "{layout}\n{outcome}");
    }
    let mut rig = Rig::on(judge.open(6, 80), judge.open(7, 80), (0, 1), &[], true);
    for (before, removes_region) in [(lines(""), false), (padding(), true)] {
        rig.feed(before);
        assert_eq!(rig.sent_for(lines("")).contains("\x1b[r"), removes_region);
    }
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn a_resize_that_overtakes_the_returning_lines_loses_and_repeats_no_row() {
    let output: String = (1..=50).map(|number| format!("<{number}>\r\n")).collect();
    for judge in &JUDGES {
        for layout in Layout::ALL {
            for (rows, cols) in [(21, 74), (18, 77), (22, 60), (27, 90)] {
                let lines = layout.lines();
                let (bare, wrapped) = (judge.open(23, 80), judge.open(23 + lines.0 + lines.1, 80));
                let mut rig = Rig::on(bare, wrapped, lines, &[], true);
                rig.show(layout.has_overlay().then(|| Overlay::new("##", 17, 50)));
                rig.feed(format!("{output}$ "));
                rig.act(&Act::Idle);
                rig.begin_resize(22, 77);
                rig.wait(Duration::from_millis(50));
                rig.overtaking = Some((rows, cols));
                rig.wait(Duration::from_millis(150));
                assert_eq!(rig.overtaking, None);
                rig.resize(rows, cols);
                rig.leave(Leaving::Exited);
                let after = Comparison::after(rig.bare.view(), rig.wrapped.view());
                let name = judge.name();
                assert!(after.verdict() < Verdict::Wrong, "{name}, {layout}, {rows} rows: {after}");
            }
        }
    }
}
