//! Plays a script on a judge, bare and wrapped, and compares the two.

use super::cause::{Cause, Pair, defers_updates};
use super::proof::prove;
use super::shrink::shrink;
use crate::compose::Leaving;
use crate::compose::tests::rig::{Act, Overlay, Rig};
use crate::testing::judge::{AnyCore, Comparison, Core, Decor, Outcome, Trial, Verdict, say};

/// When the screens are compared, besides at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checks {
    /// Output is cut anywhere, so before the end a synchronized update may be unfinished.
    Never,
    /// Any overlay must be one that `Decor` can describe.
    AfterResizes,
}

/// Plays a script, and proves that the terminal is the cause if it gets `wrong`. `JUDGE_SHRINK` can
/// name a verdict or a cause, and a script that comes to that is then cut down and shown.
pub fn play(trial: &Trial, size: (u16, u16), script: &[Act], checks: Checks) -> Outcome {
    let run = |script: &[Act]| play_once(trial, size, script, checks);
    // The outcome, and its first cause or else its verdict.
    let judge = |script: &[Act]| {
        let whole = run(script);
        if whole.worst() < Verdict::Wrong {
            return (whole.worst().to_string(), whole.outcome);
        }
        match prove(script, &whole, run) {
            Ok(causes) => (format!("{:?}", causes[0]), whole.outcome.excused()),
            Err(rest) => {
                ("wrong".into(), whole.outcome.with_rest(run(&rest).outcome.of_script(rest)))
            }
        }
    };
    let wanted = std::env::var("JUDGE_SHRINK").ok();
    let is_wanted = |finding: &str| finding.split('(').next() == wanted.as_deref();
    let (finding, outcome) = judge(script);
    if is_wanted(&finding) {
        let short = shrink(script, |script| is_wanted(&judge(script).0));
        say(format!("{trial} shrinks to {}", judge(&short).1.of_script(&short)));
    }
    outcome
}

/// What the terminals did at one resize.
#[derive(Clone)]
pub struct Resize {
    /// How many steps had been played once it was over.
    pub steps: usize,
    pub causes: Vec<Cause>,
    pub is_alternate: bool,
    /// That of the check which followed it, if there was one.
    verdict: Verdict,
}

/// What came of a script.
pub struct Played {
    pub outcome: Outcome,
    pub resizes: Vec<Resize>,
    /// The worse of the verdicts after the last step and after the session.
    end: Verdict,
    /// The terminals after the last step, with no overlay, and after the session.
    pub last: Pair,
    pub after: Pair,
}

impl Played {
    pub fn worst(&self) -> Verdict {
        self.outcome.worst()
    }

    /// The worst verdict, leaving out the checks that followed these steps.
    pub fn worst_but(&self, steps: &[usize]) -> Verdict {
        let others = self.resizes.iter().filter(|resize| !steps.contains(&resize.steps));
        others.map(|resize| resize.verdict).fold(self.end, Verdict::max)
    }
}

/// A fault that is planted after each step, to test the judge.
pub type Plant<'a> = &'a dyn Fn(&Act, &mut AnyCore);

pub fn play_once(trial: &Trial, size: (u16, u16), script: &[Act], checks: Checks) -> Played {
    play_planted(trial, size, script, checks, &|_, _| ())
}

pub fn play_planted(
    trial: &Trial,
    size: (u16, u16),
    script: &[Act],
    checks: Checks,
    plant: Plant,
) -> Played {
    let (judge, lines) = (trial.judge, trial.layout.lines());
    let bare = judge.open_remembered(size.0, size.1);
    let wrapped = judge.open_remembered(size.0 + lines.0 + lines.1, size.1);
    let mut rig = Rig::on(bare, wrapped, lines, &judge.environment(trial.hint), true);
    let (mut comparisons, mut resizes) = (Vec::new(), Vec::new());
    for (steps, act) in (1..).zip(script) {
        let &Act::Resize(rows, cols) = act else {
            rig.act(act);
            plant(act, &mut rig.wrapped);
            continue;
        };
        let before = pair(&mut rig);
        rig.resize_terminals(rows, cols);
        let mut causes = Cause::of_resize(&before, &pair(&mut rig));
        if rig.compositor.is_in_childs_update() && defers_updates(judge) {
            causes.push(Cause::Unread);
        }
        let (is_alternate, mut verdict) = (rig.compositor.is_alternate(), Verdict::Same);
        rig.announce_size();
        rig.settle();
        plant(act, &mut rig.wrapped);
        if checks == Checks::AfterResizes {
            let (comparison, _) = compare(&mut rig, format!("step {steps}, {act:?}"));
            // A replay ends with the overlay taken off, and so shows what was under it.
            let check =
                || play_planted(trial, size, &script[..steps], Checks::Never, plant).outcome;
            let comparison = comparison.or_uncovered(check);
            verdict = comparison.verdict();
            comparisons.push(comparison);
        }
        resizes.push(Resize { steps, causes, is_alternate, verdict });
    }
    rig.feed("\x1b[?2026l");
    rig.show(None);
    let (comparison, last) = compare(&mut rig, "the last step".into());
    let last_verdict = comparison.verdict();
    comparisons.push(comparison);
    // History is out of sight on the alternate screen.
    if rig.compositor.is_alternate() {
        rig.feed("\x1b[?1049l");
        rig.settle();
    }
    rig.leave(Leaving::Exited);
    let during = comparisons.into_iter().reduce(Comparison::or_worse).unwrap();
    let after = pair(&mut rig);
    let outcome =
        Outcome::new(during, Comparison::after(after.bare.clone(), after.wrapped.clone()));
    let end = last_verdict.max(outcome.gravity().0);
    Played { outcome, resizes, end, last, after }
}

fn pair(rig: &mut Rig<AnyCore>) -> Pair {
    Pair { bare: rig.bare.view(), wrapped: rig.wrapped.view(), cols: rig.bare.size().1.into() }
}

fn compare(rig: &mut Rig<AnyCore>, moment: String) -> (Comparison, Pair) {
    rig.act(&Act::Idle);
    let (frame, child, mut decor) = (rig.frame(), rig.child_rows(), Decor::default());
    for row in (0..rig.wrapped.size().0).filter(|row| !child.contains(row)) {
        decor.line(row, &frame.window().row_text(row));
    }
    if let Some(Overlay { text, at, .. }) = &rig.overlay {
        decor.overlay(child.start + at.row, at.col, text);
    }
    let pair = pair(rig);
    (Comparison::during(moment, pair.bare.clone(), pair.wrapped.clone(), &decor), pair)
}
