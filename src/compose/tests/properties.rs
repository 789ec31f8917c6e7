use proptest::prelude::*;
use proptest::sample::select;

use super::rig::{Act, Overlay, Rig, same};
use crate::curses::{CopyMode, Point};
use crate::testing::emulator::Terminal;
use crate::testing::seeded;

pub const ROWS: u16 = 6;
pub const COLS: u16 = 12;

fn sequence() -> impl Strategy<Value = String> {
    let number = || prop_oneof![4 => (0..8u16).prop_map(|n| n.to_string()), 1 => select(vec!["", "12", "999"]).prop_map(String::from)];
    let fixed = |choices: &'static [&str]| select(choices).prop_map(String::from);
    prop_oneof![
        6 => "[a-z ]{1,15}",
        2 => fixed(&["漢", "字漢字", "e\u{301}", "\u{26a0}\u{fe0f}", "\u{fffd}", "🔋x", "─é", "abcdefghijkl"]),
        5 => fixed(&["\r\n", "\r\n", "\n", "\r", "\x08", "\t", "\x1bM", "\x1bD", "\x1bE", "\n\n\n\n"]),
        3 => (number(), number()).prop_map(|(row, col)| format!("\x1b[{row};{col}H")),
        6 => (number(), select("ABCDEFGIdeLMST@PXb".chars().collect::<Vec<_>>())).prop_map(|(n, last)| format!("\x1b[{n}{last}")),
        2 => (0..ROWS, number()).prop_map(|(top, bottom)| format!("\x1b[{top};{bottom}r")),
        2 => fixed(&["\x1b[J", "\x1b[1J", "\x1b[2J", "\x1b[3J", "\x1b[K", "\x1b[1K", "\x1b[2K", "\x1b[H\x1b[J"]),
        3 => fixed(&["\x1b7", "\x1b8", "\x1b[s", "\x1b[u", "\x1b[?1049h", "\x1b[?1049l", "\x1b[?47h", "\x1b[?25;1049h"]),
        2 => fixed(&["\x1b[?6h", "\x1b[?6l", "\x1b[?7l", "\x1b[?7h", "\x1b[4h", "\x1b[4l", "\x1b[?2026h\0", "\x1b[?2026l"]),
        3 => fixed(&[
            "\x1b[m", "\x1b[1;31m", "\x1b[44m", "\x1b[4:3;58:2::255:0:0m", "\x1b[9;38;5;200m", "\x1b[7;48;2;1;2;3m",
            "\x1b[58;5;9;8m", "\x1b[22;24;39m", "\x1b]8;;http://a\x1b\\", "\x1b]8;;\x07", "\x1b]2;title\x07",
        ]),
        1 => fixed(&["\x1b(0", "\x1b(B", "\x1b)0", "\x0e", "\x0f", "\x1bH", "\x1b[g", "\x1b[3g", "\r\x1b[9C\x1b[Z"]),
        1 => fixed(&["\x1bc", "\x1b[!p", "\x1b#8", "\x1b[?3l", "\x1b[r", "\x1b[2\x08C", "\x1b[3\x1b[B", "\x1b[>1u", "\x1b[?1002h"]),
    ]
}

fn overlay() -> impl Strategy<Value = Act> {
    let overlay =
        (select(vec!["X", "X Y 漢\n Z", "XXXXXXXXXXXX\nY\nZ"]), 0..ROWS, 0..COLS, any::<bool>());
    let overlay = overlay.prop_map(|(text, row, col, through)| Overlay {
        text: text.into(),
        at: Point::new(row, col),
        mode: if through { CopyMode::Overlay } else { CopyMode::Overwrite },
    });
    prop::option::weighted(0.8, overlay).prop_map(Act::Show)
}

/// The sequences, less those that would split a wide character in Alacritty.
fn reproducible(sequences: Vec<String>) -> String {
    let mut terminal = Terminal::new(ROWS, COLS);
    let mut kept = String::new();
    for sequence in sequences {
        // A cell of the virtual screen holds only so many combining marks.
        if sequence.ends_with('b') && kept.contains(['\u{301}', '\u{fe0f}']) {
            continue;
        }
        terminal.feed(sequence.as_bytes());
        terminal.end_update();
        let shifts = sequence.ends_with(['@', 'P', 'X'])
            || terminal.modes().contains(alacritty_terminal::term::TermMode::INSERT);
        let has_wide =
            |terminal: &Terminal| terminal.screen().concat().contains(['漢', '字', '🔋']);
        let mut before = Terminal::new(ROWS, COLS);
        if terminal.has_split_character() || shifts {
            before.feed(kept.as_bytes());
            before.end_update();
            if terminal.has_split_character() || has_wide(&before) || has_wide(&terminal) {
                terminal = before;
                continue;
            }
        }
        kept += &sequence;
    }
    kept
}

/// Random output that is cut anywhere, with perhaps one of `between` at each cut.
pub fn cut_output(between: impl Strategy<Value = Option<Act>>) -> impl Strategy<Value = Vec<Act>> {
    let output = prop::collection::vec(sequence(), 1..40).prop_map(reproducible);
    let cuts = prop::collection::vec((1..25usize, between), 1..12);
    (output, cuts).prop_map(|(output, cuts)| {
        let (mut script, mut rest) = (Vec::new(), output.as_bytes());
        for (len, between) in cuts.into_iter().cycle() {
            script.push(Act::Feed(rest.split_off(..rest.len().min(len)).unwrap().into()));
            script.extend(between);
            if rest.is_empty() {
                break;
            }
        }
        script
    })
}

pub fn overlays_and_ticks() -> impl Strategy<Value = Option<Act>> {
    prop_oneof![overlay().prop_map(Some), select(vec![None, Some(Act::Tick), Some(Act::Pause)])]
}

fn as_bare(between: impl Strategy<Value = Option<Act>>) {
    seeded(700, (cut_output(between), 0..3u16, 0..3u16), |(script, top, bottom)| {
        Rig::new(ROWS, COLS, (top, bottom)).check_script(&script).map_err(TestCaseError::fail)
    });
}

#[test]
fn random_output_cut_anywhere_is_as_bare() {
    as_bare(select(vec![None, Some(Act::Tick), Some(Act::Tick), Some(Act::Pause)]));
}

#[test]
fn overlays_shown_and_hidden_anywhere_leave_no_trace() {
    as_bare(overlays_and_ticks());
}

/// Long runs of lines with a few other things among them.
fn flood() -> impl Strategy<Value = Vec<String>> {
    let words = vec![
        "word ",
        "a longer run of words",
        "漢字",
        "e\u{301}",
        "\u{26a0}\u{fe0f}",
        "\t",
        "\r",
        "\n",
        "\r\n",
        "\r\n",
        "\r\n",
    ];
    let colours = vec![
        "\x1b[m",
        "\x1b[0m",
        "\x1b[0;4m",
        "\x1b[1m",
        "\x1b[44m",
        "\x1b[38;5;200m",
        "\x1b[48;2;100;200;250m",
    ];
    let piece = prop_oneof![40 => select(words).prop_map(String::from), 15 => select(colours).prop_map(String::from), 1 => sequence()];
    prop::collection::vec(piece, 0..400)
}

#[test]
fn the_fast_path_does_what_the_slow_one_does() {
    let output = prop_oneof![flood(), prop::collection::vec(sequence(), 1..60)]
        .prop_map(|pieces| pieces.concat());
    seeded(500, (output, 1..3000usize, 0..2u16, any::<bool>()), |(output, step, top, as_xterm)| {
        let [fast, slow] = [true, false].map(|is_fast| {
            let mut rig = Rig::new(ROWS, COLS, (top, 1));
            if !is_fast {
                rig.compositor.disable_fast_path();
            }
            if as_xterm {
                rig.assume("xterm");
            }
            output.as_bytes().chunks(step).for_each(|chunk| rig.feed(chunk));
            let state = format!("{:#?}", rig.compositor.model());
            // Under a top line the two uncover at different points, and must only end alike.
            (state, if top == 0 { rig.sent() } else { String::new() })
        });
        same("the fast path", slow.0.lines().collect::<Vec<_>>(), fast.0.lines().collect())
            .map_err(TestCaseError::fail)?;
        prop_assert_eq!(fast.1, slow.1);
        Ok(())
    });
}

/// A flood in long writes, perhaps under an overlay.
pub fn covered_flood() -> impl Strategy<Value = Vec<Act>> {
    (flood(), 200..3000usize, prop::option::of(0..ROWS)).prop_map(|(output, step, overlay)| {
        let mut script = vec![Act::Show(overlay.map(|row| Overlay::new("OVER", row, 3)))];
        let output = reproducible(output);
        script.extend(output.as_bytes().chunks(step).map(|chunk| Act::Feed(chunk.into())));
        script
    })
}

#[test]
fn floods_are_as_bare() {
    seeded(150, (covered_flood(), 0..3u16), |(script, top)| {
        Rig::new(ROWS, COLS, (top, 1)).check_script(&script).map_err(TestCaseError::fail)
    });
}

#[test]
fn lines_survive_any_resizes() {
    let line = prop_oneof![3 => 0..8usize, 1 => 8..70usize];
    let step = (prop::collection::vec(line, 0..12), 5..14u16, 16..40u16, any::<bool>());
    let steps = prop::collection::vec(step, 1..5);
    seeded(
        400,
        (steps, 0..2u16, 0..2u16, prop::option::of((0..5u16, 0..14u16))),
        |(steps, top, bottom, overlay)| {
            let mut rig = Rig::new(8, 24, (top, bottom));
            rig.show(overlay.map(|(row, col)| Overlay::new("##\n##", row, col)));
            let mut printed = Vec::new();
            for (lines, rows, cols, keeps_width) in steps {
                for len in lines {
                    printed.push(format!("<{}{}>", printed.len(), "x".repeat(len)));
                    rig.feed(format!("{}\r\n", printed.last().unwrap()));
                }
                rig.resize(rows, if keeps_width { rig.bare.size().1 } else { cols });
                if top == 0 {
                    rig.check_bars().map_err(TestCaseError::fail)?;
                }
            }
            rig.leave(crate::compose::Leaving::Exited);
            let found = rig.wrapped.lines();
            if top == 0 && overlay.is_none() {
                prop_assert_eq!(&found, &printed);
            }
            // The terminal itself can push covered rows into history. Their text is then added late.
            let all = found.concat();
            for number in 0..printed.len() {
                let kept =
                    all.contains(&format!("<{number}x")) || all.contains(&format!("<{number}>"));
                prop_assert!(kept, "line {number} is lost from {found:#?}");
            }
            let count = |text: &str| text.matches('x').count();
            prop_assert!(count(&all) >= count(&printed.concat()), "text is lost from {found:#?}");
            Ok(())
        },
    );
}
