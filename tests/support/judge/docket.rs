//! Runs a suite's trials, and holds their verdicts against the ledger.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use super::{Change, Hint, JUDGES, Layout, Ledger, Outcome, Score, Suite, Trial, Verdict, say};

/// How many trials of real programs run at once on each terminal. They spend most of their time
/// waiting for ripbar's timers.
const SIDE_BY_SIDE: usize = 2;
/// How often real programs are run before a worse verdict is believed. A machine that stalls can
/// make ripbar give up on an answer, and that is no fault of the change under test.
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
    /// The totals, the verdicts that are better than the ledger's, and any screens asked for.
    pub notes: Vec<String>,
    /// The verdicts that are worse.
    pub failures: Vec<String>,
}

struct Finding<'a> {
    trial: Trial<'a>,
    outcomes: Vec<Outcome>,
    change: Change,
}

/// Those of `all` that are among the words, or else all. It takes them out of the words.
fn pick<T: Copy, N: Display>(words: &mut Vec<&str>, all: &[T], name: impl Fn(T) -> N) -> Vec<T> {
    let is_named = |item: &T| words.contains(&name(*item).to_string().as_str());
    let named: Vec<T> = all.iter().copied().filter(is_named).collect();
    words.retain(|word| !named.iter().any(|&item| name(item).to_string() == *word));
    if named.is_empty() { all.to_vec() } else { named }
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

    /// Fails if a verdict is worse than the ledger's. With `JUDGE_RECORD` it rewrites the ledger.
    #[track_caller]
    pub fn hold(&self, run: impl Fn(&Trial) -> Vec<Outcome> + Sync) {
        if std::env::var_os("JUDGE_RECORD").is_some() {
            assert!(!self.is_reseeded, "only the usual random runs are recorded");
            let findings = self.try_all(&|trial| (run(trial), Change::None));
            say(self.summary(&findings));
            return Ledger::update(|ledger| {
                for finding in &findings {
                    ledger.record(&finding.trial, Outcome::score(&finding.outcomes));
                }
            });
        }
        let Ruling { notes, failures } = self.rule(&Ledger::load(), run);
        notes.iter().for_each(say);
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    }

    pub fn rule(&self, ledger: &Ledger, run: impl Fn(&Trial) -> Vec<Outcome> + Sync) -> Ruling {
        let findings = self.try_all(&|trial| self.try_one(ledger, trial, &run));
        let (mut notes, mut failures) = (vec![self.summary(&findings)], Vec::new());
        for Finding { trial, outcomes, change } in findings {
            let (known, found) = (ledger.known(&trial), Outcome::score(&outcomes));
            let line = format!("{trial}: {found}, and the ledger has {known}");
            let screens = Outcome::most_telling(&outcomes);
            if self.shows {
                notes.push(format!("{line}\n{screens}"));
            }
            match change {
                Change::None => {}
                Change::Better => notes.push(format!("better: {line}. JUDGE_RECORD=1 keeps it.")),
                Change::Worse if self.shows || failures.len() >= SHOWN => {
                    failures.push(format!("worse: {line}"));
                }
                Change::Worse => failures.push(format!("worse: {line}\n{screens}")),
            }
        }
        Ruling { notes, failures }
    }

    fn try_one(
        &self,
        ledger: &Ledger,
        trial: &Trial,
        run: &impl Fn(&Trial) -> Vec<Outcome>,
    ) -> (Vec<Outcome>, Change) {
        let mut attempts = if self.suite == Suite::Situations { ATTEMPTS } else { 1 };
        loop {
            let outcomes = run(trial);
            let found = Outcome::score(&outcomes);
            let change = if !self.is_reseeded {
                ledger.change(trial, found)
            } else if found.worst().since(ledger.known(trial).worst()) == Change::Worse {
                Change::Worse
            } else {
                Change::None
            };
            attempts -= 1;
            if change != Change::Worse || attempts == 0 {
                return (outcomes, change);
            }
            say(format!("running again: {trial} gave {found}"));
        }
    }

    /// Each terminal has its own threads, which keep its adaptors from one trial to the next.
    fn try_all(
        &self,
        run: &(impl Fn(&Trial) -> (Vec<Outcome>, Change) + Sync),
    ) -> Vec<Finding<'a>> {
        let threads = if self.suite == Suite::Situations { SIDE_BY_SIDE } else { 1 };
        let queues = JUDGES.each_ref().map(|judge| {
            let trials = self.trials.iter().enumerate();
            Mutex::new(trials.filter(|(_, trial)| trial.judge.name() == judge.name()))
        });
        let findings = Mutex::new(BTreeMap::new());
        std::thread::scope(|scope| {
            for queue in queues.iter().flat_map(|queue| std::iter::repeat_n(queue, threads)) {
                let next = || queue.lock().unwrap().next();
                let findings = &findings;
                scope.spawn(move || {
                    while let Some((index, &trial)) = next() {
                        // A missing terminal fails here, and is not taken for a fault to shrink.
                        drop(trial.judge.open(2, 2));
                        let (outcomes, change) = catch_unwind(AssertUnwindSafe(|| run(&trial)))
                            .unwrap_or_else(|_| panic!("{trial} came to no verdict"));
                        findings.lock().unwrap().insert(index, Finding { trial, outcomes, change });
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
