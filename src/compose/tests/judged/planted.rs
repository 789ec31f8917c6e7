//! A cause at a resize excuses what it has done, and no fault that is planted beside it.

use std::mem::discriminant;

use super::play::{Checks, Plant, play_planted};
use super::proof::prove;
use crate::compose::tests::rig::{Act, Overlay};
use crate::testing::judge::{AnyCore, Hint, Judge, Layout, Suite, Trial, Verdict};

fn feed(text: &str) -> Act {
    Act::Feed(text.into())
}

const RESIZE: Act = Act::Resize(0, 0);

/// Plants `fault` after each step of the same kind as `step`.
fn after(step: Act, fault: impl Fn(&mut AnyCore)) -> impl Fn(&Act, &mut AnyCore) {
    move |act, wrapped| {
        if discriminant(act) == discriminant(&step) {
            fault(wrapped)
        }
    }
}

/// The causes of a script's verdict, which must be `wrong`. With none, it is ripbar's own.
fn causes(layout: Layout, script: &[Act], plant: Plant) -> String {
    causes_on(Judge::named("alacritty"), layout, script, plant)
}

fn causes_on(judge: &'static Judge, layout: Layout, script: &[Act], plant: Plant) -> String {
    let trial = Trial { suite: Suite::Random, case: "", layout, hint: Hint::Given, judge };
    let run = |script: &[Act]| play_planted(&trial, (6, 12), script, Checks::Never, plant);
    let whole = run(script);
    assert_eq!(whole.worst(), Verdict::Wrong, "{}", whole.outcome);
    format!("{:?}", prove(script, &whole, run).unwrap_or_default())
}

/// Checks that the terminal is the cause, and that it no longer is once the wrapped terminal also
/// loses a line, either in the resize or after it.
#[track_caller]
fn check(layout: Layout, script: &[Act], cause: &str) {
    assert_eq!(causes(layout, script, &|_, _| ()), format!("[{cause}]"));
    // It erases the row above the cursor, and two further down if the child has them.
    let erase = |wrapped: &mut AnyCore| {
        let (row, col) = wrapped.view().cursor();
        let last = wrapped.size().0 - 1;
        let rows = [row.saturating_sub(1), row + 5, row + 6].into_iter().filter(|&row| row < last);
        rows.for_each(|row| wrapped.feed(format!("\x1b[{}H\x1b[2K", row + 1).as_bytes()));
        wrapped.feed(format!("\x1b[{};{}H", row + 1, col + 1).as_bytes());
    };
    let in_resize = after(RESIZE, erase);
    assert_eq!(causes(layout, script, &in_resize), "[]", "a loss in the resize");
    let longer = [script, &[feed("\r\n<98>\r\n<99>"), Act::Tick]].concat();
    let later = after(Act::Tick, erase);
    assert_eq!(causes(layout, &longer, &later), "[]", "a later loss");
}

#[test]
fn an_overlay_in_history_excuses_only_its_own_line() {
    let show = Act::Show(Some(Overlay::new("##", 0, 1)));
    let lines = feed("<1>\r\n<2>\r\n<3>\r\n<4>\r\n<5>\r\n<6>");
    let script = [show, lines, Act::Idle, Act::Resize(3, 12)];
    check(Layout::Overlay, &script, "CoveredInHistory({1})");
    let repeat = after(RESIZE, |wrapped| wrapped.feed(b"<2>\x1b[3D"));
    assert_eq!(causes(Layout::Overlay, &script, &repeat), "[]");
}

#[test]
fn displaced_rows_excuse_only_what_the_child_goes_back_to() {
    let lines = feed("<1>\r\n<2>\r\n<3>\r\n<4>\r\n<5>\r\n<6>");
    let script = [lines, Act::Idle, Act::Resize(6, 10), feed("\x1b[H\x1b[K\x1b[6;4H")];
    check(Layout::Bottom, &script, "Displaced");
}

#[test]
fn a_disturbed_bare_terminal_excuses_only_what_follows_from_that() {
    // Narrowing takes the cursor's row into history, and each terminal then drops other rows.
    let rows = ["a", "b", "c", "d", "e", "f"].map(|letter| letter.repeat(12));
    let resizes = [Act::Idle, Act::Resize(9, 10), Act::Idle, Act::Resize(5, 10)];
    let script =
        [&[feed(&format!("{}\x1b[H", rows.join("\r\n")))], &resizes[..], &[feed("y")]].concat();
    check(Layout::Bottom, &script, "BareDisturbed");
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn text_that_the_terminal_destroys_excuses_no_other_loss() {
    // libvterm keeps only the first row of the line that no longer fits.
    let long: String = (11..=16).map(|number| format!("<{number}>")).collect();
    let lines = feed(&format!("<1>\r\n{long}\r\n<2>\r\n<3>\r\n"));
    let script = [lines, Act::Idle, Act::Resize(6, 10)];
    let causes = |plant| causes_on(Judge::named("libvterm"), Layout::Bottom, &script, plant);
    assert!(causes(&|_, _| ()).starts_with("[Destroyed({13, 14, 15, 16}, "));
    let in_resize = after(RESIZE, |wrapped| wrapped.feed(b"\x1b[A\x1b[2K\x1b[B"));
    assert_eq!(causes(&in_resize), "[]");
}

#[test]
fn a_disturbance_that_leaves_the_two_alike_excuses_nothing() {
    // The bare terminal drops the rows below its cursor, and ripbar the one that the other keeps.
    let lines = feed("<1>\r\n<2>\r\n<3>\r\n<4>\r\n<5>\r\n<6>\x1b[2;4H");
    let script = [lines, Act::Idle, Act::Resize(4, 12), Act::Tick];
    let later = after(Act::Tick, |wrapped| wrapped.feed(b"\x1b[A\x1b[2K\x1b[B"));
    assert_eq!(causes(Layout::Bottom, &script, &later), "[]");
}
