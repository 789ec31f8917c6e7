//! Runs a suite's trials, and holds their verdicts against the ledger.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use super::{
    Change, Hint, JUDGES, Layout, Ledger, Outcome, Score, Suite, Trial, Turn, Verdict, say,
};

/// How many trials of real programs run at once on each terminal. They spend most of their time
/// waiting for ripbar's timers.
const SIDE_BY_SIDE: usize = 2;
/// How often real programs are run before another verdict than the ledger's is believed. A machine
/// that stalls can change one, for better or worse, and that is not the doing of the code under test.
const ATTEMPTS: usize = 3;
/// How many failures come with their screens.
const SHOWN: usize = 3;

/// The trials that are to be run.
pub struct Docket<'a> {
    suite: Suite,
    trials: Vec<Trial<'a>>,
    /// Cases were asked for by name, so their screens are wanted.
    shows: bool,
    /// The runs are not those that the ledger counted, so only the worst verdicts compare.
    is_reseeded: bool,
}

pub struct Ruling {
    /// The totals, the races, and any screens asked for.
    pub notes: Vec<String>,
    /// The verdicts that are not the ledger's, and those that are `wrong` with no cause.
    pub failures: Vec<String>,
}

struct Finding<'a> {
    trial: Trial<'a>,
    outcomes: Vec<Outcome>,
    change: Change,
    /// Some attempts were better than the ledger and some worse. These are the worse outcomes.
    is_race: bool,
    /// The ledger has a `wrong` with no cause here, which is told of and does not fail.
    is_open_fault: bool,
}

/// Which verdicts that differ from the ledger's are written into it, and so do not fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recording {
    None,
    Better,
    AlsoWorse,
}

impl Recording {
    fn from_environment() -> Self {
        match std::env::var("JUDGE_RECORD").ok().as_deref() {
            None => Self::None,
            Some("1") => Self::Better,
            Some("worse") => Self::AlsoWorse,
            Some(other) => panic!("JUDGE_RECORD is `1` or `worse`, and not `{other}`"),
        }
    }

    fn takes(self, finding: &Finding) -> bool {
        match self {
            _ if finding.is_fault() => false,
            Self::None => false,
            Self::Better => finding.change == Change::Better,
            Self::AlsoWorse => finding.change != Change::None,
        }
    }
}

impl Finding<'_> {
    fn is_fault(&self) -> bool {
        self.has_wrong_without_cause() && !self.is_open_fault
    }

    fn has_wrong_without_cause(&self) -> bool {
        self.outcomes.iter().any(Outcome::is_fault)
    }
}

/// Those of `all` that are among the words, or else all. It takes them out of the words.
fn pick<T: Copy, N: Display>(words: &mut Vec<&str>, all: &[T], name: impl Fn(T) -> N) -> Vec<T> {
    let is_named = |item: &T| words.contains(&name(*item).to_string().as_str());
    let named: Vec<T> = all.iter().copied().filter(is_named).collect();
    words.retain(|word| !named.iter().any(|&item| name(item).to_string() == *word));
    if named.is_empty() { all.to_vec() } else { named }
}

fn record(ledger: &mut Ledger, findings: &[Finding], recording: Recording) {
    for finding in findings.iter().filter(|finding| recording.takes(finding)) {
        ledger.record(&finding.trial, Outcome::score(&finding.outcomes));
        if finding.is_race {
            ledger.mark_race(&finding.trial);
        }
    }
}

impl<'a> Docket<'a> {
    /// The trials that the variable `JUDGE` chooses.
    pub fn new(suite: Suite, cases: &[&'a str]) -> Self {
        let is_set = |name| std::env::var_os(name).is_some();
        Self {
            is_reseeded: suite == Suite::Random
                && (is_set("PROPERTY_SEED") || is_set("PROPERTY_SCALE")),
            ..Self::chosen(suite, cases, &std::env::var("JUDGE").unwrap_or_default())
        }
    }

    /// `choice` names cases, layouts, hints and terminals. Of a kind that it leaves out, all run.
    pub fn chosen(suite: Suite, cases: &[&'a str], choice: &str) -> Self {
        let mut words: Vec<&str> = choice.split(',').filter(|word| !word.is_empty()).collect();
        let shows = cases.iter().any(|case| words.contains(case));
        let judges = pick(&mut words, &JUDGES.each_ref(), |judge| judge.name());
        let layouts = pick(&mut words, &Layout::ALL, |layout| layout);
        let hints = pick(&mut words, &[Hint::Given, Hint::Withheld], |hint| hint);
        let mut trials = Vec::new();
        for case in pick(&mut words, cases, |case| case) {
            for &layout in &layouts {
                for &hint in &hints {
                    let trial = |&judge| Trial { suite, case, layout, hint, judge };
                    trials.extend(judges.iter().map(trial));
                }
            }
        }
        assert!(
            words.is_empty(),
            "{words:?}: not a terminal, a layout, a hint or one of {cases:?}"
        );
        Self { suite, trials, shows, is_reseeded: false }
    }

    /// Fails if a verdict is not the ledger's, unless `JUDGE_RECORD` has it written there.
    #[track_caller]
    pub fn hold(&self, run: impl Fn(&Trial) -> Vec<Outcome> + Sync) {
        let recording = Recording::from_environment();
        assert!(recording == Recording::None || !self.is_reseeded, "other seeds are not recorded");
        let known = Ledger::load();
        let findings = self.run_each(|trial| self.try_one(&known, *trial, &run));
        let Ruling { notes, failures } = self.weigh(&known, &findings, recording);
        if recording != Recording::None {
            Ledger::update(|ledger| record(ledger, &findings, recording));
        }
        notes.iter().for_each(say);
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    }

    /// Runs the trials against this ledger, and writes into it what `recording` allows.
    pub fn rule(
        &self,
        ledger: &mut Ledger,
        recording: Recording,
        run: impl Fn(&Trial) -> Vec<Outcome> + Sync,
    ) -> Ruling {
        let findings = self.run_each(|trial| self.try_one(ledger, *trial, &run));
        let ruling = self.weigh(ledger, &findings, recording);
        record(ledger, &findings, recording);
        ruling
    }

    fn weigh(&self, ledger: &Ledger, findings: &[Finding], recording: Recording) -> Ruling {
        let (mut notes, mut failures) = (vec![self.summary(findings)], Vec::new());
        let mut shown = 0;
        for finding @ Finding { trial, outcomes, .. } in findings {
            let (known, found) = (ledger.known(trial), Outcome::score(outcomes));
            let line = format!("{trial}: {found}, and the ledger has {known}");
            let screens = Outcome::most_telling(outcomes);
            if self.shows {
                notes.push(format!("{line}\n{screens}"));
            }
            let mut fail = |why: &str| {
                shown += 1;
                let is_brief = self.shows || shown > SHOWN;
                let screens = if is_brief { String::new() } else { format!("\n{screens}") };
                failures.push(format!("{why}: {line}{screens}"));
            };
            match finding.change {
                _ if finding.is_fault() => fail("wrong, and the terminal is not the cause"),
                _ if finding.is_open_fault && !finding.has_wrong_without_cause() => {
                    failures.push(format!("mended: {line}. Take the `!` out of the ledger."));
                }
                Change::None if finding.is_open_fault => {
                    notes.push(format!("an open fault: {line}"))
                }
                _ if recording.takes(finding) => notes.push(format!("recorded: {line}")),
                _ if finding.is_race => notes.push(format!("a race: {line}")),
                Change::None => {}
                Change::Worse => fail("worse"),
                Change::Better => failures.push(format!("better: {line}. Set JUDGE_RECORD=1.")),
            }
        }
        Ruling { notes, failures }
    }

    /// Runs a trial until it agrees with the ledger or has had all its attempts.
    fn try_one(
        &self,
        ledger: &Ledger,
        trial: Trial<'a>,
        run: &impl Fn(&Trial) -> Vec<Outcome>,
    ) -> Finding<'a> {
        let attempts = if self.suite == Suite::Situations { ATTEMPTS } else { 1 };
        let mut findings = Vec::new();
        for attempt in 1..=attempts {
            let turn = if attempt == ATTEMPTS { Turn::Alone } else { Turn::Shared };
            let outcomes = turn.take(|| run(&trial));
            let found = Outcome::score(&outcomes);
            let change = if !self.is_reseeded {
                ledger.change(&trial, found)
            } else if found.worst().since(ledger.known(&trial).worst()) == Change::Worse {
                Change::Worse
            } else {
                Change::None
            };
            let is_open_fault = ledger.has_open_fault(&trial) && !self.is_reseeded;
            let finding = Finding { trial, outcomes, change, is_race: false, is_open_fault };
            if change == Change::None && !finding.is_fault() {
                return finding;
            }
            if attempt < attempts {
                say(format!("running again: {trial} gave {found}"));
            }
            findings.push(finding);
        }
        // Faults count only if no attempt was free of them.
        if !findings.iter().all(Finding::is_fault) {
            findings.retain(|finding| !finding.is_fault());
        }
        let is_race = findings.iter().any(|finding| finding.change != findings[0].change);
        let gravity = |finding: &Finding| {
            (finding.change == Change::Worse, Outcome::most_telling(&finding.outcomes).gravity())
        };
        Finding { is_race, ..findings.into_iter().max_by_key(gravity).unwrap() }
    }

    /// Each terminal has its own threads, which keep its adaptors from one trial to the next.
    pub fn run_each<T: Send>(&self, run: impl Fn(&Trial<'a>) -> T + Sync) -> Vec<T> {
        let threads = if self.suite == Suite::Situations { SIDE_BY_SIDE } else { 1 };
        let queues = JUDGES.each_ref().map(|judge| {
            let trials = self.trials.iter().enumerate();
            Mutex::new(trials.filter(|(_, trial)| trial.judge.name() == judge.name()))
        });
        let findings = Mutex::new(BTreeMap::new());
        std::thread::scope(|scope| {
            for queue in queues.iter().flat_map(|queue| std::iter::repeat_n(queue, threads)) {
                let next = || queue.lock().unwrap().next();
                let (findings, run) = (&findings, &run);
                scope.spawn(move || {
                    while let Some((index, &trial)) = next() {
                        let finding = catch_unwind(AssertUnwindSafe(|| run(&trial)))
                            .unwrap_or_else(|_| panic!("{trial} came to no verdict"));
                        findings.lock().unwrap().insert(index, finding);
                    }
                });
            }
        });
        findings.into_inner().unwrap().into_values().collect()
    }

    fn summary(&self, findings: &[Finding]) -> String {
        let mut totals = BTreeMap::<_, Score>::new();
        for Finding { trial, outcomes, .. } in findings {
            let total = totals.entry((trial.layout, trial.hint, trial.judge.name())).or_default();
            *total = outcomes.iter().fold(*total, Outcome::count);
        }
        let names = Verdict::ALL.map(|verdict| verdict.to_string()).join(",");
        let mut text = format!("{}: {names} during/after", self.suite);
        let mut last = None;
        for ((layout, hint, judge), total) in totals {
            if last.replace((layout, hint)) != Some((layout, hint)) {
                text += &format!("\n  {:16}", format!("{layout},{hint}"));
            }
            text += &format!(" {:32}", format!("{judge} {total}"));
        }
        text
    }
}
