//! Measures ripbar beside a plain relay, tmux and screen: `cargo bench`.
//!
//! Words after `--` choose what is measured: workload names, `echo`, `start`, `memory`, `idle`,
//! and `alone` to leave tmux and screen out. This binary is also the relay and the child.

mod roles;
mod terminal;
mod workloads;

use std::path::Path;
use std::time::{Duration, Instant};

use terminal::{Contender, Terminal};
use workloads::Workload;

const ROUNDS: usize = 15;
const FLOOD_BYTES: usize = 16 << 20;
/// tmux and screen get less, or the run would take an hour.
const SLOW_FLOOD_BYTES: usize = 4 << 20;

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    if roles::play(&args) {
        return;
    }
    let directory = tempfile::tempdir().unwrap();
    let alone = args.iter().any(|arg| arg == "alone");
    let wants =
        |name: &str| args.iter().all(|arg| arg == "alone") || args.iter().any(|arg| arg == name);
    let contenders: Vec<Contender> = Contender::ALL
        .into_iter()
        .filter(|c| c.is_installed() && !(alone && c.is_multiplexer()))
        .collect();
    for workload in Workload::ALL.into_iter().filter(|workload| wants(workload.name())) {
        throughput(workload, &contenders, directory.path());
    }
    type Measure = fn(&[Contender], &Path);
    let measures: [(&str, Measure); 4] =
        [("echo", echo), ("start", start), ("memory", memory), ("idle", idle)];
    measures
        .iter()
        .filter(|(name, _)| wants(name))
        .for_each(|(_, measure)| measure(&contenders, directory.path()));
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// Takes samples from each contender in turn, so that a change in the machine's load hits all alike.
fn interleaved(count: usize, rounds: usize, mut sample: impl FnMut(usize) -> f64) -> Vec<f64> {
    let mut samples = vec![Vec::new(); count];
    for round in 0..rounds {
        (0..count)
            .map(|turn| (turn + round) % count)
            .for_each(|index| samples[index].push(sample(index)));
    }
    samples.into_iter().map(median).collect()
}

fn table(title: &str, contenders: &[Contender], figures: &[f64]) {
    println!("\n{title}");
    for (contender, figure) in contenders.iter().zip(figures) {
        println!("  {:<16}{figure:>9.2}{:>8.2} x relay", contender.name(), figure / figures[0]);
    }
}

/// A terminal whose child is ready to write the workload each time that it is told to.
fn flooder(contender: Contender, workload: Workload, bytes: usize, directory: &Path) -> Terminal {
    let mut terminal =
        Terminal::start(contender, &["flood", workload.name(), &bytes.to_string()], directory);
    terminal.read_until(roles::READY);
    terminal.read_for(Duration::from_millis(100));
    terminal
}

/// Gives the time that a flood takes to arrive, and how many bytes the terminal got.
fn flood(terminal: &mut Terminal) -> (Duration, usize) {
    let started = Instant::now();
    terminal.write(b"\n");
    let received = terminal.read_until(roles::DONE);
    (started.elapsed(), received)
}

fn throughput(workload: Workload, contenders: &[Contender], directory: &Path) {
    let mut received = vec![0; contenders.len()];
    let speeds = interleaved(contenders.len(), ROUNDS, |index| {
        let bytes = if contenders[index].is_multiplexer() { SLOW_FLOOD_BYTES } else { FLOOD_BYTES };
        let (time, count) = flood(&mut flooder(contenders[index], workload, bytes, directory));
        received[index] = count;
        bytes as f64 / 1e6 / time.as_secs_f64()
    });
    table(&format!("{}: MB/s", workload.name()), contenders, &speeds);
    println!(
        "  bytes added under a bottom line: {:.4} %",
        (received[1] as f64 / received[0] as f64 - 1.0) * 100.0
    );
}

fn echo(contenders: &[Contender], directory: &Path) {
    let start = |contender: &Contender| {
        let mut terminal = Terminal::start(*contender, &["echo"], directory);
        terminal.read_until(roles::READY);
        terminal.read_for(Duration::from_millis(300));
        terminal
    };
    let mut terminals: Vec<Terminal> = contenders.iter().map(start).collect();
    let times = interleaved(contenders.len(), 2001, |index| {
        terminals[index].read_for(Duration::from_millis(1));
        let started = Instant::now();
        terminals[index].write(b"~");
        terminals[index].read_until(b"~");
        started.elapsed().as_secs_f64() * 1e6
    });
    table("keystroke echo: microseconds", contenders, &times);
}

fn start(contenders: &[Contender], directory: &Path) {
    let times = interleaved(contenders.len(), 51, |index| {
        let started = Instant::now();
        let mut terminal = Terminal::start(contenders[index], &["echo"], directory);
        terminal.read_until(roles::READY);
        started.elapsed().as_secs_f64() * 1e3
    });
    table("start to the child's first output: milliseconds", contenders, &times);
}

fn memory(contenders: &[Contender], directory: &Path) {
    println!("\nresident memory: MB after one colour flood, after ten, and of the monitor alone");
    for &contender in contenders.iter().filter(|contender| contender.is_ripbar()) {
        let mut terminal = flooder(contender, Workload::Colour, FLOOD_BYTES, directory);
        let mut after = |floods| {
            (0..floods).for_each(|_| _ = flood(&mut terminal));
            terminal.read_for(Duration::from_millis(500));
            terminal::resident_megabytes(terminal.pid())
        };
        let (one, ten) = (after(1), after(9));
        println!(
            "  {:<16}{one:>9.2}{ten:>9.2}{:>9.2}",
            contender.name(),
            terminal::resident_megabytes(terminal.first_child())
        );
    }
}

fn idle(_: &[Contender], directory: &Path) {
    let mut terminal = Terminal::start(Contender::Bottom, &["echo"], directory);
    terminal.read_for(Duration::from_secs(1));
    let before = terminal.context_switches();
    let bytes = terminal.read_for(Duration::from_secs(10));
    println!(
        "\nidle for 10 s under a static line: {} wake-ups, {bytes} bytes",
        terminal.context_switches() - before
    );
}
