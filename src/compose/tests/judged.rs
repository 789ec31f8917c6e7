//! The recordings and the random runs on every judge, held against the verdicts that are known.

mod cause;
mod odd;
mod planted;
mod play;
mod proof;
mod shrink;

use std::cell::RefCell;
use std::sync::OnceLock;

use proptest::prelude::*;
use proptest::sample::select;

use super::properties::{COLS, ROWS, covered_flood, cut_output, overlays_and_ticks};
use super::recordings::Recording;
use super::rig::{Act, Overlay};
use crate::testing::judge::{Docket, Suite};
use crate::testing::seeded;
use play::{Checks, play};

/// How many random runs each cell of the ledger counts.
const RUNS: u32 = 30;

#[test]
#[ignore = "needs recordings, and what .ci/install-terminals installs"]
fn recordings_are_no_worse_than_is_known() {
    let recordings = Recording::all();
    let names: Vec<&str> = recordings.iter().map(Recording::name).collect();
    Docket::new(Suite::Recordings, &names).hold(|trial| {
        let recording = recordings.iter().find(|found| found.name() == trial.case).unwrap();
        let script = if trial.layout.has_overlay() {
            recording.with_overlays()
        } else {
            recording.with_ticks()
        };
        vec![play(trial, recording.size(), &script, Checks::Never)]
    });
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

/// Each has a name, the child's first size, when to check, and a source of scripts.
type Property = (&'static str, (u16, u16), Checks, fn() -> BoxedStrategy<Vec<Act>>);

const PROPERTIES: [Property; 4] = [
    ("output", (ROWS, COLS), Checks::Never, || cut_output(overlays_and_ticks()).boxed()),
    ("output-and-resizes", (ROWS, COLS), Checks::Never, || output_and_resizes().boxed()),
    ("floods", (ROWS, COLS), Checks::Never, || covered_flood().boxed()),
    ("lines-and-resizes", (8, 24), Checks::AfterResizes, || lines_and_resizes().boxed()),
];

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn random_runs_are_no_worse_than_is_known() {
    // The scripts are made once for all judges. Were they played inside `seeded`, it would also
    // try to shrink one on which a terminal hangs.
    let made = PROPERTIES.map(|_| OnceLock::new());
    Docket::new(Suite::Random, &PROPERTIES.map(|(name, ..)| name)).hold(|trial| {
        let index = PROPERTIES.iter().position(|(name, ..)| *name == trial.case).unwrap();
        let (_, size, checks, source) = PROPERTIES[index];
        let play = |script: &Vec<Act>| {
            let mut script = script.clone();
            script.retain(|act| trial.layout.has_overlay() || !matches!(act, Act::Show(_)));
            play(trial, size, &script, checks).of_script(&script)
        };
        made[index].get_or_init(|| scripts(source())).iter().map(play).collect()
    });
}

fn scripts(source: BoxedStrategy<Vec<Act>>) -> Vec<Vec<Act>> {
    let scripts = RefCell::new(Vec::new());
    seeded(RUNS, source, |script| {
        scripts.borrow_mut().push(script);
        Ok(())
    });
    scripts.take()
}
