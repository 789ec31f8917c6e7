//! Plays a script on a judge, bare and wrapped, and compares the two.

use super::cause::{Cause, Pair};
use super::shrink::shrink;
use crate::compose::Leaving;
use crate::compose::tests::rig::{Act, Overlay, Rig};
use crate::testing::judge::{
    AnyCore, Comparison, Core, Decor, Outcome, Suite, Trial, Verdict, say,
};

/// When the screens are compared, besides at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Looks {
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

/// Plays a script, which must not get `wrong` unless the terminal itself is the cause. If it gets
/// the verdict that `JUDGE_SHRINK` names without such a cause, it is cut down and shown.
pub fn play(trial: &Trial, size: (u16, u16), script: &[Act], looks: Looks) -> Outcome {
    let run = |script: &[Act]| play_once(trial, size, script, looks);
    let is_own = |verdict, script: &[Act], whole: &Played| {
        whole.worst() == verdict && !is_excused(script, whole, run)
    };
    let name = std::env::var("JUDGE_SHRINK").ok();
    let wanted = Verdict::ALL.into_iter().find(|verdict| Some(verdict.to_string()) == name);
    let whole = run(script);
    if let Some(wanted) = wanted.filter(|&wanted| is_own(wanted, script, &whole)) {
        let short = shrink(script, |script| is_own(wanted, script, &run(script)));
        say(format!("{trial} shrinks to {}", run(&short).outcome.of_script(&short)));
    }
    let must_hold = trial.suite == Suite::Random && wanted.is_none();
    let is_own_fault = must_hold && is_own(Verdict::Wrong, script, &whole);
    assert!(!is_own_fault, "{trial}: {}", whole.outcome.of_script(script));
    whole.outcome
}

/// What came of a script.
pub struct Played {
    pub outcome: Outcome,
    /// Each with the number of steps that had been played by then.
    causes: Vec<(usize, Cause)>,
    has_lost_nothing: bool,
}

impl Played {
    pub fn worst(&self) -> Verdict {
        let (after, during) = self.outcome.gravity();
        after.max(during)
    }
}

/// Whether a resize accounts for the verdict. The script is played again up to each one that had a
/// cause, since none excuses a loss in the resize itself, or counts if ripbar has undone it.
fn is_excused(script: &[Act], whole: &Played, run: impl Fn(&[Act]) -> Played) -> bool {
    whole.causes.iter().any(|&(steps, cause)| {
        let then = run(&script[..steps]);
        let has_parted = !matches!(then.worst(), Verdict::Same | Verdict::Wrong);
        match cause {
            // The text is then added again, which puts it out of order and no more.
            Cause::CoveredInHistory => then.worst() != Verdict::Same && then.has_lost_nothing,
            Cause::Displaced | Cause::Unread => has_parted && script.iter().any(may_go_back),
            // It may keep cells or its cursor beyond the edge, where no view shows them.
            Cause::BareDisturbed => then.worst() != Verdict::Wrong,
        }
    })
}

/// Whether it could change a cell that it has passed.
fn may_go_back(act: &Act) -> bool {
    let text = |bytes| String::from_utf8_lossy(bytes).replace("\r\n", "");
    matches!(act, Act::Feed(bytes) if text(bytes).contains(['\x1b', '\r', '\x08']))
}

pub fn play_once(trial: &Trial, (rows, cols): (u16, u16), script: &[Act], looks: Looks) -> Played {
    let (judge, lines) = (trial.judge, trial.layout.lines());
    let (bare, wrapped) = (judge.open(rows, cols), judge.open(rows + lines.0 + lines.1, cols));
    let mut rig = Rig::on(bare, wrapped, lines, &judge.environment(trial.hint), true);
    let (mut comparisons, mut causes) = (Vec::new(), Vec::new());
    let pair = |rig: &mut Rig<AnyCore>| Pair {
        bare: rig.bare.view(),
        wrapped: rig.wrapped.view(),
        cols: rig.bare.size().1.into(),
    };
    for (number, act) in (1..).zip(script) {
        let &Act::Resize(rows, cols) = act else {
            rig.act(act);
            continue;
        };
        let before = pair(&mut rig);
        rig.resize_terminals(rows, cols);
        let found = Cause::of_resize(&before, &pair(&mut rig));
        let unread = rig.compositor.is_in_childs_frame().then_some(Cause::Unread);
        causes.extend(found.into_iter().chain(unread).map(|cause| (number, cause)));
        rig.announce_size();
        rig.settle();
        if looks == Looks::AfterResizes {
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
    let last = pair(&mut rig);
    let has_lost_nothing = last.has_lost_nothing();
    let outcome = Outcome::new(during, Comparison::after(last.bare, last.wrapped));
    Played { outcome, causes, has_lost_nothing }
}
