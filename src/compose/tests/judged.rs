//! The recordings and the random runs on every judge, held against the verdicts that are known.

use std::cell::RefCell;
use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;

use super::floods::padding;
use super::properties::{COLS, ROWS, covered_flood, cut_output, overlays_and_ticks};
use super::recordings::Recording;
use super::rig::{Act, Overlay, Rig};
use super::shrink::shrink;
use crate::compose::Leaving;
use crate::testing::judge::{AnyCore, Comparison, Core, Decor, Docket, Outcome, Suite, Trial};
use crate::testing::judge::{Hint, JUDGES, Layout, Verdict, say};
use crate::testing::seeded;

/// How many random runs each cell of the ledger counts.
const RUNS: u32 = 30;

/// When the screens are compared, besides at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Looks {
    /// Output is cut anywhere, so before the end a frame may be unfinished.
    Never,
    /// Any overlay must be one that `Decor` can describe.
    AfterResizes,
}

fn compare(rig: &mut Rig<AnyCore>, moment: String) -> Comparison {
    rig.act(&Act::Idle);
    let (frame, child, mut decor) = (rig.frame(), rig.child_rows(), Decor::default());
    for row in (0..rig.wrapped.size().0).filter(|row| !child.contains(row)) {
        decor.line(row, &frame.window().row_text(row));
    }
    if let Some(Overlay { text, at, .. }) = &rig.overlay {
        decor.overlay(child.start + at.row, at.col, text);
    }
    Comparison::during(moment, rig.bare.view(), rig.wrapped.view(), &decor)
}

/// Plays a script. If it gets the verdict that `JUDGE_SHRINK` names, it is cut down and shown.
fn play(trial: &Trial, size: (u16, u16), script: &[Act], looks: Looks) -> Outcome {
    let run = |script: &[Act]| play_once(trial, size, script, looks);
    let wanted = std::env::var("JUDGE_SHRINK").unwrap_or_default();
    let is_wanted = |outcome: &Outcome| {
        let (after, during) = outcome.gravity();
        after.max(during).to_string() == wanted
    };
    let outcome = run(script);
    if is_wanted(&outcome) {
        let short = shrink(script, |script| is_wanted(&run(script)));
        say(format!("{trial} shrinks to {}", run(&short).of_script(&short)));
    }
    outcome
}

fn play_once(trial: &Trial, (rows, cols): (u16, u16), script: &[Act], looks: Looks) -> Outcome {
    let (judge, lines) = (trial.judge, trial.layout.lines());
    let (bare, wrapped) = (judge.open(rows, cols), judge.open(rows + lines.0 + lines.1, cols));
    let mut rig = Rig::on(bare, wrapped, lines, &judge.environment(trial.hint), true);
    let mut comparisons = Vec::new();
    for (number, act) in (1..).zip(script) {
        rig.act(act);
        if looks == Looks::AfterResizes && matches!(act, Act::Resize(..)) {
            comparisons.push(compare(&mut rig, format!("step {number}, {act:?}")));
        }
    }
    rig.feed("\x1b[?2026l");
    rig.show(None);
    comparisons.push(compare(&mut rig, "the last step".into()));
    // History is out of sight on the alternate screen.
    if rig.compositor.is_alternate() {
        rig.feed("\x1b[?1049l");
        rig.settle();
    }
    rig.leave(Leaving::Exited);
    let during = comparisons.into_iter().reduce(Comparison::or_worse).unwrap();
    Outcome::new(during, Comparison::after(rig.bare.view(), rig.wrapped.view()))
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn recordings_are_no_worse_than_is_known() {
    let Some(recordings) = Recording::all() else { return };
    let names: Vec<&str> = recordings.iter().map(Recording::name).collect();
    Docket::new(Suite::Recordings, &names).hold(|trial| {
        let recording = recordings.iter().find(|found| found.name() == trial.case).unwrap();
        let script = if trial.layout.has_overlay() {
            recording.with_overlays()
        } else {
            recording.with_ticks()
        };
        vec![play(trial, recording.size(), &script, Looks::Never)]
    });
}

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
    "\r\n\r\n\r\n\r\n\r\n\u{6f22}a longer run",
];

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn odd_output_is_as_bare_on_every_judge() {
    for judge in &JUDGES {
        for layout in [Layout::Bottom, Layout::Top] {
            for &case in ODD_OUTPUT {
                let trial =
                    Trial { suite: Suite::Random, case, layout, hint: Hint::Withheld, judge };
                let acts = case.split('|').flat_map(|part| [Act::Feed(part.into()), Act::Tick]);
                let outcome = play_once(&trial, (ROWS, COLS), &Vec::from_iter(acts), Looks::Never);
                assert!(
                    outcome.gravity() == (Verdict::Same, Verdict::Same),
                    "{} under a {layout} line on {}\n{outcome}",
                    case.escape_debug(),
                    judge.name()
                );
            }
        }
    }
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
        let outcome = play_once(&trial, (ROWS, COLS), &script, Looks::Never);
        assert!(outcome.gravity() == (Verdict::Same, Verdict::Same), "{layout}\n{outcome}");
    }
    let mut rig = Rig::on(judge.open(6, 80), judge.open(7, 80), (0, 1), &[], true);
    for (before, removes_region) in [(lines(""), false), (padding(), true)] {
        rig.feed(before);
        rig.writes.clear();
        rig.feed(lines(""));
        assert_eq!(rig.sent().contains("\x1b[r"), removes_region);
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

/// What a shell's user does, with numbered lines for output.
fn lines_and_resizes() -> impl Strategy<Value = Vec<Act>> {
    let line = prop_oneof![1 => Just(0), 6 => 1..3usize, 2 => 3..16usize];
    let overlay = (0..5u16, 0..14u16).prop_map(|(row, col)| Overlay::new("##", row, col));
    let size = (5..14u16, prop_oneof![Just(24), 16..40u16]);
    let prompt = select(vec!["", "$ "]);
    let step = (prop::option::of(overlay), prop::collection::vec(line, 0..12), prompt, size);
    prop::collection::vec(step, 1..5).prop_map(|steps| {
        let (mut script, mut numbers) = (Vec::new(), (1..).map(|number| format!("<{number}>")));
        for (overlay, lines, prompt, (rows, cols)) in steps {
            let line = |len| numbers.by_ref().take(len).collect::<String>() + "\r\n";
            let output =
                Act::Feed((lines.into_iter().map(line).collect::<String>() + prompt).into());
            script.extend([Act::Show(overlay), output, Act::Idle, Act::Resize(rows, cols)]);
        }
        script
    })
}

fn output_and_resizes() -> impl Strategy<Value = Vec<Act>> {
    let resize = (4..10u16, 8..20u16).prop_map(|(rows, cols)| Some(Act::Resize(rows, cols)));
    cut_output(prop_oneof![4 => overlays_and_ticks(), 1 => resize])
}

/// Each has a name, the child's first size, when to look, and a source of scripts.
type Property = (&'static str, (u16, u16), Looks, fn() -> BoxedStrategy<Vec<Act>>);

const PROPERTIES: [Property; 4] = [
    ("output", (ROWS, COLS), Looks::Never, || cut_output(overlays_and_ticks()).boxed()),
    ("output-and-resizes", (ROWS, COLS), Looks::Never, || output_and_resizes().boxed()),
    ("floods", (ROWS, COLS), Looks::Never, || covered_flood().boxed()),
    ("lines-and-resizes", (8, 24), Looks::AfterResizes, || lines_and_resizes().boxed()),
];

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn random_runs_are_no_worse_than_is_known() {
    Docket::new(Suite::Random, &PROPERTIES.map(|(name, ..)| name)).hold(|trial| {
        let (_, size, looks, scripts) = PROPERTIES.into_iter().find(|p| p.0 == trial.case).unwrap();
        let outcomes = RefCell::new(Vec::new());
        seeded(RUNS, scripts(), |mut script| {
            script.retain(|act| trial.layout.has_overlay() || !matches!(act, Act::Show(_)));
            outcomes.borrow_mut().push(play(trial, size, &script, looks).of_script(&script));
            Ok(())
        });
        outcomes.take()
    });
}
