//! The ledger moves only towards better verdicts, and never by itself.

use std::sync::Mutex;

use crate::harness::view;
use crate::support::judge::{
    Change, Comparison, Docket, Hint, Judge, Layout, Ledger, Outcome, Recording, Score, Suite,
    Trial,
};

/// A run that gets this verdict, both during and after.
fn outcome(verdict: &str) -> Outcome {
    let wrapped = match verdict {
        "same" => "<1>\r\n<2>",
        "blank" => "<1>\r\n\n<2>",
        "stray" => "<1>\r\n$\r\n<2>",
        _ => "<2>",
    };
    let comparison = Comparison::after(view(4, "<1>\r\n<2>"), view(4, wrapped));
    let outcome = Outcome::new(comparison.clone(), comparison);
    if verdict == "excused" { outcome.excused() } else { outcome }
}

/// Holds a situation whose attempts get these verdicts against a cell. It gives the failures, and
/// the cell as it is afterwards.
fn rule(known: &str, attempts: &str, recording: Recording) -> (String, String) {
    let mut ledger = format!("[situations: top]\ncase alacritty\nx {known}").parse().unwrap();
    let attempts = Mutex::new(attempts.split(' ').cycle());
    let docket = Docket::chosen(Suite::Situations, &["x"], "top,alacritty,hint");
    let run = |_: &Trial| vec![outcome(attempts.lock().unwrap().next().unwrap())];
    let failures = docket.rule(&mut ledger, recording, run).failures.concat();
    let text = ledger.to_string();
    let hinted = text.split("without a hint").next().unwrap();
    let cell = hinted.lines().find_map(|line| line.strip_prefix("x ")?.split_whitespace().next());
    (failures, cell.unwrap_or("same").into())
}

#[test]
fn only_what_the_ledger_has_passes_unless_it_is_recorded() {
    use Recording::{AlsoWorse, Better, None};
    for (known, attempts, recording, failure, cell) in [
        ("stray", "stray", None, "", "stray"),
        ("blank", "stray", None, "worse", "blank"),
        ("stray/same", "blank", None, "worse", "stray/same"),
        ("stray", "blank", None, "better", "stray"),
        ("stray", "blank", Better, "", "blank"),
        ("stray", "same blank same", Better, "", "blank"),
        ("blank", "stray", Better, "worse", "blank"),
        ("blank", "stray", AlsoWorse, "", "stray"),
        // A race fails in neither direction.
        ("blank", "same same blank", Better, "", "blank"),
        ("blank", "stray wrong blank", None, "", "blank"),
        ("blank", "same stray", None, "", "blank"),
        ("blank", "same stray", AlsoWorse, "", "~stray"),
        ("~stray", "same", Better, "", "~stray"),
        ("~blank", "stray", None, "worse", "~blank"),
        // Only the mark of an open fault allows a `wrong` that has no cause, and only while it lasts.
        ("!wrong", "wrong", None, "", "!wrong"),
        ("!wrong", "excused", None, "mended", "!wrong"),
        ("!wrong", "stray", None, "mended", "!wrong"),
        ("!stray", "wrong", None, "worse", "!stray"),
        ("wrong", "wrong", None, "wrong", "wrong"),
        ("stray", "wrong", AlsoWorse, "wrong", "stray"),
        ("wrong", "excused", None, "", "wrong"),
        ("stray", "excused", None, "worse", "stray"),
    ] {
        let (failures, after) = rule(known, attempts, recording);
        let why = failures.split([':', ',']).next().unwrap();
        assert_eq!((why, after.as_str()), (failure, cell), "{known}, {attempts}, {recording:?}");
    }
}

#[test]
fn a_failure_says_how_to_run_it_alone_and_shows_the_screens() {
    let (failure, _) = rule("same", "stray", Recording::None);
    assert!(failure.contains("JUDGE=x,top,hint,alacritty: stray"), "{failure}");
    assert!(failure.contains("≠    1 $"), "{failure}");
}

#[test]
fn counts_are_worse_if_any_run_may_have_got_worse() {
    let change = |found: &str| found.parse::<Score>().unwrap().since("5,2,2,1".parse().unwrap());
    assert_eq!(change("5,2,2,1"), Change::None);
    assert_eq!(change("5,2,3,0"), Change::Better);
    assert_eq!(change("5,1,3,1"), Change::Worse);
    assert_eq!(change("8,0,0,2"), Change::Worse);
    assert_eq!(change("same/4,3,2,1"), Change::Worse);
}

#[test]
fn recording_changes_one_cell_and_keeps_the_worst_of_a_race() {
    let text = "# Kept.\n[situations: top]\ncase kitty vte\ndrag ~wrong stray/blank";
    let mut ledger: Ledger = text.parse().unwrap();
    let (suite, case, layout) = (Suite::Situations, "drag", Layout::Top);
    let trial = |name, hint| Trial { suite, case, layout, hint, judge: Judge::named(name) };
    for name in ["kitty", "vte"] {
        ledger.record(&trial(name, Hint::Given), "blank".parse().unwrap());
    }
    let ledger: Ledger = ledger.to_string().parse().unwrap();
    let known = |name, hint| ledger.known(&trial(name, hint)).to_string();
    assert_eq!(known("kitty", Hint::Given), "wrong");
    assert_eq!(known("vte", Hint::Given), "blank");
    assert_eq!(known("vte", Hint::Withheld), "stray/blank");
    assert!(ledger.to_string().starts_with("# Kept.\n"));
}
