//! Recognising the terminal.

use super::rig::Rig;
use crate::terminals::{Answer, Clues};
use crate::testing::emulator::Terminal;
use crate::testing::judge::{Hint, JUDGES};

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn every_judge_is_recognised_with_no_hint_and_against_a_false_one() {
    for judge in &JUDGES {
        let quirks = |env: &[(&str, &str)]| {
            let rig = Rig::on(judge.open(5, 20), judge.open(6, 20), (0, 1), env, true);
            assert_eq!(rig.replies, b"", "{}", judge.name());
            rig.compositor.quirks()
        };
        let hint = judge.environment(Hint::Given);
        let mut hinted = Clues::new(|name| Some(hint.iter().rfind(|set| set.0 == name)?.1.into()));
        match judge.name() {
            "alacritty" => hinted.note_probe(crate::curses::Point::new(2, 4)),
            "kitty" => hinted.note(Answer::Name("kitty(0.26.5)".into())),
            "kitty-0.41" => hinted.note(Answer::Name("kitty(0.41.1)".into())),
            "libvterm" => hinted.note(Answer::Name("libvterm(0.3)".into())),
            _ => {}
        }
        for env in [hint, judge.environment(Hint::Withheld), vec![("TERM", "foot")]] {
            assert_eq!(quirks(&env), hinted.quirks(), "{} with {env:?}", judge.name());
        }
    }
}

#[test]
fn a_child_that_asks_the_same_questions_at_once_gets_only_its_own_answers() {
    let mut rig = Rig::after("", 5, 20, (0, 1), false);
    rig.answers = true;
    let mut bare = Terminal::new(5, 20);
    let questions = "\x1b[>0q\x1b[>c\x1b[6n";
    // The terminal is only now getting to ripbar's.
    rig.wrapped.feed(&rig.writes.concat());
    rig.feed(questions);
    bare.feed(questions.as_bytes());
    assert_eq!(rig.replies.escape_ascii().to_string(), bare.replies().escape_ascii().to_string());
}

#[test]
fn a_terminal_that_prints_the_questions_is_left_with_no_mark() {
    for lines in [(0, 1), (1, 0)] {
        let rig = Rig::after("earlier", 5, 20, lines, true);
        let first = String::from_utf8_lossy(&rig.writes[0]);
        let shown = |bytes: &str| {
            let mut terminal = Terminal::new(6, 20);
            terminal.feed(format!("earlier{bytes}").as_bytes());
            (terminal.screen(), terminal.cursor())
        };
        assert!(first.contains("\x1b[>0q"));
        assert_eq!(shown(&first.replace("\x1b[>", "")), shown(&first));
    }
}
