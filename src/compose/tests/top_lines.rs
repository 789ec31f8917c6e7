//! A top line hides no row, and adds next to none.

use std::time::Duration;

use super::cases::seq;
use super::rig::{BAR, Rig};
use crate::terminals::{Quirks, detect};
use crate::testing::judge::{AnyCore, Core, Hint, JUDGES, Judge};

/// History and screen down to the cursor.
fn rows(rig: &mut Rig<impl Core>) -> Vec<String> {
    let view = Core::view(&mut rig.wrapped);
    let count = view.history().len() + usize::from(view.cursor().0);
    view.rows().take(count).map(|row| row.text()).collect()
}

/// The rows that are numbers, as `seq` prints them.
fn numbers(rows: &[String]) -> String {
    rows.iter().filter(|row| row.parse::<u32>().is_ok()).map(|row| format!("{row}\r\n")).collect()
}

#[test]
fn every_row_is_there_in_order_at_each_pause() {
    for top in [1, 2] {
        let mut rig = Rig::new(23, 80, (top, 1));
        for last in (5..=100).step_by(5) {
            rig.feed(seq(last - 4..=last));
            rig.wait(Duration::from_millis(200));
            let mut rows = rows(&mut rig);
            rows.retain(|row| !row.contains(BAR));
            assert_eq!(rows.join("\r\n") + "\r\n", seq(1..=last));
        }
    }
}

#[test]
fn earlier_output_costs_one_blank_row_however_often_output_pauses() {
    for earlier in [3, 23, 60] {
        let mut rig = Rig::after(&seq(1..=earlier), 23, 80, (1, 0), true);
        for line in seq(earlier + 1..=100).split_inclusive('\n') {
            rig.feed(line);
            rig.check_bars().unwrap();
        }
        let rows = rows(&mut rig);
        assert_eq!(rows.iter().filter(|row| row.is_empty()).count(), 1);
        assert_eq!(numbers(&rows), seq(1..=100));
    }
}

#[test]
fn a_drag_leaves_at_most_two_copies() {
    for pause in [10, 50, 100, 300].map(Duration::from_millis) {
        let mut rig = Rig::new(23, 80, (1, 0));
        rig.feed(seq(1..=50));
        rig.wait(Duration::from_secs(1));
        for step in 1..=12 {
            rig.begin_resize(23 - step, 80 - 2 * step);
            for _ in 0..10 {
                rig.wait(pause / 10);
            }
        }
        rig.check_bars().unwrap();
        let rows = rows(&mut rig);
        let bars = rows.iter().filter(|row| row.starts_with(BAR)).count();
        assert!(bars <= 3, "with pauses of {pause:?}: {rows:#?}");
        assert_eq!(numbers(&rows), seq(1..=50));
    }
}

/// How many rows of a judge's history have a piece of a line in them, and how many are blank.
fn litter(rig: &mut Rig<AnyCore>) -> (usize, usize) {
    let view = rig.wrapped.view();
    let count = |is_litter: fn(&str) -> bool| {
        view.history().iter().filter(|row| is_litter(&row.text())).count()
    };
    (count(|row| row.contains(BAR) && row.contains('₀')), count(str::is_empty))
}

/// A child under a top line, on a terminal that shows so many lines of earlier output.
fn after_output(judge: &Judge, earlier: u32) -> Rig<AnyCore> {
    let mut terminals = [judge.open(23, 80), judge.open(24, 80)];
    terminals.iter_mut().for_each(|terminal| terminal.feed(seq(1..=earlier).as_bytes()));
    let [bare, wrapped] = terminals;
    Rig::on(bare, wrapped, (1, 0), &judge.environment(Hint::Withheld), true)
}

/// Each judge is also taken for an unknown terminal, and each VTE for a release that is newer than
/// any known and for one that does not say which it is.
#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn no_judge_gets_a_copy_in_history_without_a_resize() {
    let vte = |version: &str| detect(|name| (name == "VTE_VERSION").then(|| version.into()));
    for judge in &JUDGES {
        let mut guesses = vec![None, Some(Quirks::default())];
        if judge.name().starts_with("vte") {
            guesses.extend([Some(vte("9900")), Some(vte(""))]);
        }
        for (guess, earlier) in guesses.iter().flat_map(|&guess| [(guess, 0), (guess, 40)]) {
            let mut rig = after_output(judge, earlier);
            guess.into_iter().for_each(|quirks| rig.compositor.assume(quirks));
            for line in seq(earlier + 1..=earlier + 30).split_inclusive('\n') {
                rig.feed(line);
                rig.settle();
            }
            rig.feed(seq(earlier + 31..=300));
            rig.settle();
            let (name, (copies, blanks)) = (judge.name(), litter(&mut rig));
            let case = format!("{name} after {earlier} lines, taken for {guess:?}");
            assert!(
                copies == 0 && blanks <= usize::from(earlier > 0),
                "{case}: {copies}, {blanks}"
            );
            let rows = rows(&mut rig);
            assert_eq!(numbers(&rows), seq(1..=300), "{case}");
        }
    }
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn no_judge_gets_more_than_two_copies_from_a_drag() {
    for (judge, pause) in JUDGES.iter().flat_map(|judge| [(judge, 10), (judge, 60), (judge, 300)]) {
        let mut rig = after_output(judge, 0);
        rig.feed(seq(1..=50));
        rig.wait(Duration::from_secs(1));
        for step in 1..=12 {
            rig.begin_resize(23 - step, 80 - 2 * step);
            (0..10).for_each(|_| rig.wait(Duration::from_millis(pause / 10)));
        }
        rig.settle();
        rig.feed(seq(51..=90));
        rig.settle();
        let (copies, rows) = (litter(&mut rig).0, rows(&mut rig));
        let case = format!("{} with pauses of {pause} ms: {rows:?}", judge.name());
        assert!(copies <= 2, "{case}");
        assert_eq!(numbers(&rows), seq(1..=90), "{case}");
    }
}
