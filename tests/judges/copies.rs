//! A top line leaves no copy of itself in history, but for the two that a drag may cost.

use crate::pair::BASH;
use crate::situations::{INWARD, OUT_AND_BACK};
use crate::support::Home;
use crate::support::judge::{Docket, Layout, Suite, Trial, Turn};
use crate::window::Window;

/// A terminal can push the line into history at a drag's first step, before ripbar hears of it,
/// and again if the drag pauses for long enough that the line comes back.
const AFTER_A_DRAG: usize = 2;

/// How many lines have got into history. One that was rewrapped still has one start.
fn copies(window: &mut Window) -> usize {
    window.view().history().iter().filter(|row| row.text().contains("BAR")).count()
}

/// What left more copies than it may.
fn litter(trial: &Trial) -> Vec<String> {
    let place = (trial.judge, trial.hint);
    let mut window = Window::open(Home::new(), place, Some(trial.layout), BASH);
    let (mut found, mut before) = (Vec::new(), 0);
    let mut check = |window: &mut Window, what: &str, allowed: usize| {
        let added = copies(window).saturating_sub(before);
        before += added;
        found.extend((added > allowed).then(|| format!("{trial}: {added} copies after {what}")));
    };
    window.send_ungathered("seq 300\r");
    assert!(window.view().history().len() > 270, "{trial}: the lines have not come");
    check(&mut window, "seq 300", 0);
    (0..12).for_each(|number| window.send_ungathered(&format!("echo {number}\r")));
    check(&mut window, "12 short commands", 0);
    for sizes in [INWARD, OUT_AND_BACK] {
        window.drag(sizes);
        // That sends whatever is left on the screen into history.
        window.send_ungathered("seq 40\r");
        check(&mut window, "a drag", AFTER_A_DRAG);
    }
    found
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn a_top_line_leaves_no_copy_in_history_and_at_most_two_after_a_drag() {
    let found = Docket::new(Suite::Situations, &["copies"]).run_each(|trial| {
        if trial.layout != Layout::Top {
            return Vec::new();
        }
        // A stalled machine makes pauses in a drag, so there only litter that comes again counts.
        let found = Turn::Shared.take(|| litter(trial));
        let may_be_stall = !found.is_empty() && found.iter().all(|what| what.ends_with("a drag"));
        if may_be_stall { Turn::Alone.take(|| litter(trial)) } else { found }
    });
    assert_eq!(found.concat(), [""; 0]);
}
