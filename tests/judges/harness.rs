//! The harness notices what it is there to notice.

use crate::pair::{Pair, Step};
use crate::support::judge::{Comparison, Core, Decor, Hint, Judge, Layout, Outcome, Verdict, View};
use crate::window::Program;
use Verdict::{Blank, Same, Stray, Wrong};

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

pub fn view(rows: u16, output: &str) -> View {
    let mut core = Judge::named("alacritty").open(rows, 8);
    core.feed(output.as_bytes());
    core.view()
}

#[test]
fn only_a_whole_row_or_bar_of_ripbars_may_part_a_number() {
    let verdict = |bare, wrapped| Comparison::after(view(5, bare), view(5, wrapped)).verdict();
    for copy in ["¶₁     ¶", "¶₁", "   ##", "BAR 1END"] {
        let wrapped = format!("<1><2><3\r\n{copy}\r\n4>");
        assert_eq!(Comparison::after(view(5, "<1><2><34>"), view(5, &wrapped)).verdict(), Stray);
    }
    for (bare, wrapped) in [("<12>", "<1##2>"), ("<12>", "<1¶2>"), ("a # b", "a   b"), ("#", "")] {
        assert_eq!(verdict(bare, wrapped), Wrong, "{bare} as {wrapped}");
    }
}

#[test]
fn a_lost_line_is_not_taken_to_be_under_an_overlay() {
    let mut decor = Decor::default();
    decor.overlay(1, 0, "###");
    // The overlay is on the twin of a blank row, and `<2>` is nowhere.
    let (bare, wrapped) = (view(5, "<1>\r\n<2>\r\n\n<3>"), view(5, "<1>\r\n###\r\n<3>"));
    let covered = Comparison::during(String::new(), bare.clone(), wrapped, &decor);
    assert_eq!(covered.verdict(), Wrong);
    for (under, expected) in [("", Wrong), ("<2>", Stray)] {
        let uncovered = view(5, &format!("<1>\r\n{under}\r\n<3>"));
        let look = Comparison::during(String::new(), bare.clone(), uncovered, &Decor::default());
        let verdict = covered.clone().or_uncovered(|| Outcome::new(look.clone(), look)).verdict();
        assert_eq!(verdict, expected, "{under}");
    }
}
