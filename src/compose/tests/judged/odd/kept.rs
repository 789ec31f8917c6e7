//! Scripts that random runs have come upon, cut down and kept in `kept.txt`.

use super::super::play::{Checks, play, play_once};
use crate::compose::tests::rig::{Act, Overlay, Rig};
use crate::curses::CopyMode;
use crate::testing::judge::{Hint, Judge, Layout, Suite, Trial, say};

/// One line of the file, whose header describes the notation.
struct Case<'a> {
    trial: Trial<'a>,
    size: (u16, u16),
    script: Vec<Act>,
}

impl<'a> Case<'a> {
    fn parse(line: &'a str) -> Self {
        let [judge, layout, size, steps] = words(line);
        let layout = Layout::ALL.into_iter().find(|known| known.to_string() == layout).unwrap();
        let (suite, judge) = (Suite::Random, Judge::named(judge));
        let (rows, cols) = size.split_once('x').unwrap();
        Self {
            trial: Trial { suite, case: steps, layout, hint: Hint::Withheld, judge },
            size: (rows.parse().unwrap(), cols.parse().unwrap()),
            script: steps.split('|').map(act).collect(),
        }
    }

    /// Prints what ripbar writes at each step, and the two screens at the end.
    fn trace(&self) {
        let Self { trial, size: (rows, cols), script } = self;
        let (judge, lines) = (trial.judge, trial.layout.lines());
        let wrapped = judge.open(rows + lines.0 + lines.1, *cols);
        let environment = judge.environment(trial.hint);
        let mut rig = Rig::on(judge.open(*rows, *cols), wrapped, lines, &environment, true);
        say(trial);
        for act in script {
            rig.writes.clear();
            rig.act(act);
            say(format!("{act:?}\n    {}", rig.sent().escape_debug()).replace("\\u{1b}", "\\e"));
        }
        say(play_once(trial, self.size, script, Checks::Never).outcome);
    }
}

/// The first words of a text, and the rest of it as the last.
fn words<const N: usize>(text: &str) -> [&str; N] {
    Vec::from_iter(text.splitn(N, ' ')).try_into().unwrap_or_else(|_| panic!("{text}: too short"))
}

fn act(step: &str) -> Act {
    let overlay = |rest, mode| {
        let [row, col, text] = words(rest);
        let text = String::from_utf8(unescape(text)).unwrap();
        let overlay = Overlay::new(&text, row.parse().unwrap(), col.parse().unwrap());
        Act::Show(Some(Overlay { mode, ..overlay }))
    };
    match step.split_once(' ').unwrap_or((step, "")) {
        ("@tick", _) => Act::Tick,
        ("@pause", _) => Act::Pause,
        ("@idle", _) => Act::Idle,
        ("@hide", _) => Act::Show(None),
        ("@show", rest) => overlay(rest, CopyMode::Overwrite),
        ("@through", rest) => overlay(rest, CopyMode::Overlay),
        ("@resize", rest) => {
            let [rows, cols] = words(rest).map(|number| number.parse().unwrap());
            Act::Resize(rows, cols)
        }
        _ => Act::Feed(unescape(step)),
    }
}

fn unescape(mut text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        let (byte, len) = match &escape[..1] {
            "e" => (0x1b, 1),
            "n" => (b'\n', 1),
            "r" => (b'\r', 1),
            "t" => (b'\t', 1),
            "\\" => (b'\\', 1),
            "x" => (u8::from_str_radix(&escape[1..3], 16).unwrap(), 3),
            other => panic!("\\{other} is no escape"),
        };
        bytes.extend(plain.bytes().chain([byte]));
        text = &escape[len..];
    }
    [&bytes, text.as_bytes()].concat()
}

fn cases(text: &str) -> impl Iterator<Item = Case<'_>> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(Case::parse)
}

/// `JUDGE_TRACE` can name a file of more such scripts, which are traced in place of the kept ones.
#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn kept_scripts_are_never_wrong_by_ripbars_fault() {
    let traced = std::env::var_os("JUDGE_TRACE").map(|path| std::fs::read_to_string(path).unwrap());
    let mut faults = Vec::new();
    for case in cases(traced.as_deref().unwrap_or(include_str!("kept.txt"))) {
        if traced.is_some() {
            case.trace();
        }
        let outcome = play(&case.trial, case.size, &case.script, Checks::Never);
        faults.extend(outcome.is_fault().then(|| case.trial.to_string()));
    }
    assert!(faults.is_empty(), "these are wrong:\n{}", faults.join("\n"));
}
