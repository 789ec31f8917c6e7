//! The harness notices what it is there to notice.

use crate::pair::{Pair, Step};
use crate::support::judge::{
    Change, Docket, Hint, Judge, Layout, Ledger, Outcome, Score, Suite, Trial, Verdict,
};
use crate::window::Program;

/// Runs a session whose wrapped terminal also gets bytes that ripbar never sent.
///
/// `<1>` to `<5>` are on rows 2 to 6, a line of 100 columns on 7 and 8, and the prompt on 9.
fn spoilt(layout: Layout, damage: &str) -> Outcome {
    let shell = Program { earlier: "", command: "sh" };
    let mut pair = Pair::start(Judge::named("alacritty"), Hint::Given, layout, shell);
    pair.step(Step::Keys("seq -f '<%g>' 5; printf '%0100d\\n' 0\r"));
    pair.wrapped.spoil(damage);
    pair.step(Step::Keys(""));
    pair.finish()
}

#[test]
fn each_kind_of_damage_gets_its_verdict() {
    use Verdict::{Blank, Same, Stray, Wrong};
    let cases = [
        ("none", "", Same, Same),
        ("a blank row", "\x1b[3H\x1b[L\x1b[10;3H", Blank, Blank),
        ("a stale prompt", "\x1b[3H\x1b[L$\x1b[10;3H", Stray, Stray),
        ("a colour", "\x1b[3H\x1b[31m<2>\x1b[m\x1b[9;3H", Stray, Stray),
        ("a hard wrap", &format!("\x1b[7H\x1b[2K{:080}\x1b[9;3H", 0), Stray, Stray),
        ("a moved cursor", "\x1b[D", Stray, Stray),
        ("a lost line", "\x1b[3H\x1b[K\x1b[9;3H", Wrong, Wrong),
        ("a repeated line", "\x1b[3H\x1b[L<1>\x1b[10;3H", Wrong, Wrong),
        ("swapped lines", "\x1b[2H<2>\r\n<1>\x1b[9;3H", Wrong, Wrong),
        ("half a bar", "\x1b[24;40H\x1b[K\x1b[9;3H", Wrong, Same),
        ("no overlay", "\x1b[23H\x1b[K\x1b[9;3H", Wrong, Same),
    ];
    std::thread::scope(|scope| {
        for (what, damage, during, after) in cases {
            let layout = if what == "no overlay" { Layout::Overlay } else { Layout::Bottom };
            scope.spawn(move || {
                let outcome = spoilt(layout, damage);
                assert_eq!(outcome.gravity(), (after, during), "{what}: {outcome}");
            });
        }
    });
}

#[test]
fn only_a_verdict_that_is_worse_than_the_ledgers_fails() {
    let outcome = spoilt(Layout::Bottom, "\x1b[3H\x1b[L$\x1b[10;3H");
    let rule = |hint: &str, known: &str| {
        let ledger = format!("[recordings: bottom]\ncase alacritty\n{known}").parse().unwrap();
        let ruling =
            Docket::chosen(Suite::Recordings, &["spoilt"], &format!("bottom,alacritty,{hint}"))
                .rule(&ledger, |_| vec![outcome.clone()]);
        (ruling.notes.iter().any(|note| note.starts_with("better")), ruling.failures)
    };
    for hint in ["hint", "no-hint"] {
        assert_eq!(rule(hint, "spoilt stray"), (false, vec![]));
        assert_eq!(rule(hint, "spoilt wrong/stray"), (true, vec![]));
        assert_eq!(rule(hint, "spoilt ~wrong"), (false, vec![]));
        for known in ["", "spoilt blank", "spoilt wrong/same", "spoilt ~blank/stray"] {
            let failure = rule(hint, known).1.concat();
            assert!(failure.contains(&format!("JUDGE=spoilt,bottom,{hint},alacritty: stray")));
            assert!(failure.contains("≠    2 $"), "{failure}");
        }
    }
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
