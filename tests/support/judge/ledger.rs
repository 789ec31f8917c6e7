//! The verdicts that are known, as tests/terminals/verdicts.txt holds them.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Mutex;

use super::{Change, Hint, JUDGES, Score, Trial};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/terminals/verdicts.txt");
/// Ends the title of a table whose rows replace those of the table without it.
const NO_HINT: &str = " without a hint";
/// Starts a cell that depends on a race.
const RACY: char = '~';
/// Starts a cell with a `wrong` that is not mended, and that nothing proves to be the terminal's.
const OPEN_FAULT: char = '!';

/// Tests run side by side, and each may be rewriting its part of the file.
static FILE: Mutex<()> = Mutex::new(());

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    score: Score,
    /// It holds the worst that was seen, and a better run is only luck.
    is_racy: bool,
    /// Only an edit of the file sets this.
    has_open_fault: bool,
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let marks = [(self.has_open_fault, OPEN_FAULT), (self.is_racy, RACY)];
        let marks: String =
            marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark)).collect();
        write!(f, "{marks}{}", self.score)
    }
}

/// A case's entry for each terminal.
type Entries = BTreeMap<String, Entry>;

#[derive(Debug, Default)]
pub struct Ledger {
    comments: Vec<String>,
    /// By title, and then by case.
    tables: BTreeMap<String, BTreeMap<String, Entries>>,
}

fn title(trial: &Trial) -> String {
    let suffix = if trial.hint == Hint::Withheld { NO_HINT } else { "" };
    format!("{}: {}{suffix}", trial.suite, trial.layout)
}

impl Ledger {
    pub fn load() -> Self {
        let _guard = FILE.lock();
        Self::read()
    }

    pub fn update(change: impl FnOnce(&mut Self)) {
        let _guard = FILE.lock();
        let mut ledger = Self::read();
        change(&mut ledger);
        std::fs::write(PATH, ledger.to_string()).unwrap();
    }

    fn read() -> Self {
        let text = std::fs::read_to_string(PATH).map_err(|cause| cause.to_string());
        text.and_then(|text| text.parse()).unwrap_or_else(|why| panic!("{PATH}: {why}"))
    }

    fn find(&self, title: &str, case: &str, judge: &str) -> Entry {
        let own = self.tables.get(title).and_then(|table| table.get(case)?.get(judge).copied());
        let hinted = || Some(self.find(title.strip_suffix(NO_HINT)?, case, judge));
        own.or_else(hinted).unwrap_or_default()
    }

    fn entry(&self, trial: &Trial) -> Entry {
        self.find(&title(trial), trial.case, trial.judge.name())
    }

    pub fn known(&self, trial: &Trial) -> Score {
        self.entry(trial).score
    }

    pub fn has_open_fault(&self, trial: &Trial) -> bool {
        self.entry(trial).has_open_fault
    }

    pub fn change(&self, trial: &Trial, found: Score) -> Change {
        let entry = self.entry(trial);
        match found.since(entry.score) {
            Change::Better if entry.is_racy => Change::None,
            change => change,
        }
    }

    pub fn record(&mut self, trial: &Trial, found: Score) {
        // What is known without a hint must not follow a change in what is known with one.
        let unhinted = Trial { hint: Hint::Withheld, ..*trial };
        self.set(&unhinted, self.entry(&unhinted));
        let known = self.entry(trial);
        let score = if self.change(trial, found) == Change::None { known.score } else { found };
        self.set(trial, Entry { score, ..known });
    }

    /// Marks a cell as the worst result of a race, once that result has been recorded.
    pub fn mark_race(&mut self, trial: &Trial) {
        self.set(trial, Entry { is_racy: true, ..self.entry(trial) });
    }

    fn set(&mut self, trial: &Trial, entry: Entry) {
        let table = self.tables.entry(title(trial)).or_default();
        table.entry(trial.case.into()).or_default().insert(trial.judge.name().into(), entry);
    }

    /// The heading, and the rows that say more than their absence would.
    fn rows(&self, title: &str) -> Vec<Vec<String>> {
        let names = || JUDGES.iter().map(|judge| judge.name());
        let row = |title: &str, case: &str| -> Vec<String> {
            let cells = names().map(|judge| self.find(title, case, judge).to_string());
            [case.to_owned()].into_iter().chain(cells).collect()
        };
        let implied = title.strip_suffix(NO_HINT).unwrap_or_default();
        let cases = self.tables[title].keys().filter(|case| row(title, case) != row(implied, case));
        let heading = ["case"].into_iter().chain(names()).map(String::from).collect();
        [heading].into_iter().chain(cases.map(|case| row(title, case))).collect()
    }
}

impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.comments.iter().try_for_each(|comment| writeln!(f, "{comment}"))?;
        for title in self.tables.keys() {
            let rows = self.rows(title);
            if rows.len() == 1 {
                continue;
            }
            writeln!(f, "\n[{title}]")?;
            let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap();
            for row in &rows {
                let pad = |(column, cell)| format!("{cell:0$}  ", width(column));
                writeln!(f, "{}", row.iter().enumerate().map(pad).collect::<String>().trim_end())?;
            }
        }
        Ok(())
    }
}

impl FromStr for Ledger {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut ledger, mut title, mut judges) = (Self::default(), "", Vec::new());
        for (number, line) in (1..).zip(text.lines()) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                _ if line.starts_with('#') => ledger.comments.push(line.into()),
                _ if line.starts_with('[') => title = line.trim_matches(['[', ']']),
                ["case", ref names @ ..] => judges = names.to_vec(),
                [case, ref cells @ ..] if cells.len() == judges.len() => {
                    let table = ledger.tables.entry(title.into()).or_default();
                    let entries = table.entry(case.into()).or_default();
                    for (&judge, cell) in judges.iter().zip(cells) {
                        let score = cell.trim_start_matches([OPEN_FAULT, RACY]).parse();
                        let score = score.map_err(|why| format!("line {number}: {why}"))?;
                        let [is_racy, has_open_fault] =
                            [RACY, OPEN_FAULT].map(|it| cell.contains(it));
                        entries.insert(judge.into(), Entry { score, is_racy, has_open_fault });
                    }
                }
                _ => return Err(format!("line {number}: it needs one cell for each terminal")),
            }
        }
        Ok(ledger)
    }
}
