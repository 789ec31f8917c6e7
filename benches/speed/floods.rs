//! How fast each kind of output gets through, and what that costs.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::contender::Contender;
use crate::roles;
use crate::table::{heading, in_turns, median, row};
use crate::terminal::Terminal;
use crate::workloads::Workload;

const ROUNDS: usize = 15;
/// A flood is as much as the relay carries in this time.
const FLOOD_TIME: Duration = Duration::from_millis(100);
/// tmux and screen get fewer floods, of this size.
const SLOW_ROUNDS: usize = 3;
const SMALL_FLOOD: usize = 1 << 20;

/// A workload in a file.
pub struct Flood {
    path: PathBuf,
    megabytes: f64,
}

pub struct Sample {
    /// In MB/s.
    speed: f64,
    /// Milliseconds of the contender's processor time for each MB.
    cost: f64,
}

impl Flood {
    pub fn new(workload: Workload, bytes: usize, directory: &Path) -> Self {
        let (path, text) = (directory.join(format!("flood-{bytes}")), workload.generate(bytes));
        std::fs::write(&path, &text).unwrap();
        Self { path, megabytes: text.len() as f64 / 1e6 }
    }

    /// The arguments for a child that writes it each time that it is told to.
    pub fn child_args(&self) -> [&str; 2] {
        ["flood", self.path.to_str().unwrap()]
    }

    pub fn prepare(&self, contender: Contender, directory: &Path) -> Terminal {
        let mut terminal = Terminal::start(contender, &self.child_args(), directory);
        terminal.read_until(roles::READY);
        terminal.read_for(Duration::from_millis(20));
        terminal
    }

    pub fn send(&self, terminal: &mut Terminal) -> Sample {
        let (used, started) = (terminal.processor_time(), Instant::now());
        terminal.write(b"\n");
        terminal.read_until(roles::DONE);
        let speed = self.megabytes / started.elapsed().as_secs_f64();
        let used = terminal.processor_time().saturating_sub(used);
        Sample { speed, cost: used.as_secs_f64() * 1e3 / self.megabytes }
    }
}

impl Drop for Flood {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

/// The figures for one workload.
struct Outcome {
    title: &'static str,
    /// In MB/s.
    relay: f64,
    /// The speed of each contender after the relay, and of each multiplexer, as a ratio to that.
    ratios: Vec<f64>,
    slow_ratios: Vec<f64>,
    /// The cost of the relay and of each contender after it.
    costs: Vec<f64>,
}

impl Outcome {
    /// The relay must be the first of the `fast` contenders.
    fn take(workload: Workload, fast: &[Contender], slow: &[Contender], directory: &Path) -> Self {
        let samples = |flood: &Flood, contenders: &[Contender], rounds| {
            let sample = |index| flood.send(&mut flood.prepare(contenders[index], directory));
            in_turns(contenders.len(), rounds, sample)
        };
        let speed = |samples: &[Sample]| median(samples.iter().map(|sample| sample.speed));
        let small = Flood::new(workload, SMALL_FLOOD, directory);
        let guess = speed(&samples(&small, &[Contender::Relay], SLOW_ROUNDS)[0]);
        let bytes = (guess * 1e6 * FLOOD_TIME.as_secs_f64()) as usize;
        let taken =
            samples(&Flood::new(workload, bytes.max(SMALL_FLOOD + 1), directory), fast, ROUNDS);
        let (relay, others) = (speed(&taken[0]), samples(&small, slow, SLOW_ROUNDS));
        // The machine's own speed drifts, so each flood is held against the relay's of its round.
        let paired = |own: &Vec<Sample>| {
            median(own.iter().zip(&taken[0]).map(|(own, relay)| own.speed / relay.speed))
        };
        Self {
            title: workload.title,
            relay,
            ratios: taken[1..].iter().map(paired).collect(),
            slow_ratios: others.iter().map(|own| speed(own) / relay).collect(),
            costs: taken.iter().map(|own| median(own.iter().map(|sample| sample.cost))).collect(),
        }
    }
}

fn cells(figures: &[f64], decimals: usize) -> impl Iterator<Item = String> {
    figures.iter().map(move |figure| format!("{figure:.decimals$}"))
}

pub fn measure(workloads: &[Workload], contenders: &[Contender], directory: &Path) {
    let (slow, fast): (Vec<Contender>, Vec<_>) =
        contenders.iter().partition(|c| c.is_multiplexer());
    let mut outcomes = Vec::new();
    heading("The relay's throughput in MB/s, and the others' as a ratio to that:", &fast);
    for &workload in workloads {
        let outcome = Outcome::take(workload, &fast, &slow, directory);
        row(outcome.title, cells(&[outcome.relay], 0).chain(cells(&outcome.ratios, 2)));
        outcomes.push(outcome);
    }
    heading("The worst of those loads:", &fast[1..]);
    let worst = (0..fast.len() - 1).filter_map(|index| {
        let ratios = outcomes.iter().map(|outcome| (outcome.title, outcome.ratios[index]));
        ratios.min_by(|a, b| a.1.total_cmp(&b.1))
    });
    row("Load", worst.clone().map(|(title, _)| title.into()));
    row("Ratio", worst.map(|(_, ratio)| format!("{ratio:.2}")));
    heading("Processor time in ms for each MB, with the kernel's share:", &fast);
    outcomes.iter().for_each(|outcome| row(outcome.title, cells(&outcome.costs, 1)));
    if !slow.is_empty() {
        heading("The multiplexers' throughput as a ratio to the relay's:", &slow);
        outcomes.iter().for_each(|outcome| row(outcome.title, cells(&outcome.slow_ratios, 2)));
    }
}
