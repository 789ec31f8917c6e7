//! What ripbar adds to a flood on each real terminal's core, and how much longer the core takes.

use std::path::Path;
use std::time::{Duration, Instant};

use memchr::memmem;

use crate::contender::Contender;
use crate::floods::Flood;
use crate::judge::{Hint, JUDGES, Judge};
use crate::roles;
use crate::table::{heading, in_turns, row};
use crate::terminal::{SIZE, Terminal};
use crate::workloads::Workload;

const CONTENDERS: [Contender; 4] =
    [Contender::Bare, Contender::Bottom, Contender::Top, Contender::Overlay];
const FLOOD_BYTES: usize = 2 << 20;
const ROUNDS: usize = 9;
/// Long enough for the first questions to be asked and answered.
const QUIET: Duration = Duration::from_millis(100);

/// What a terminal was sent before a flood, and during it.
struct Capture {
    start: Vec<u8>,
    flood: Vec<u8>,
}

/// Runs a flood on a core, which answers the questions and sets the pace.
fn capture(judge: &Judge, contender: Contender, flood: &Flood, directory: &Path) -> Capture {
    let mut core = judge.open(SIZE.0, SIZE.1);
    let mut command = contender.command(directory);
    command.envs(judge.environment(Hint::Given)).args(flood.child_args());
    let mut terminal = Terminal::run(&command, SIZE);
    let mut until_quiet_after = |terminal: &mut Terminal, marker| {
        let mut all = Vec::new();
        loop {
            let bytes = terminal.take(QUIET);
            if bytes.is_empty() && memmem::rfind(&all, marker).is_some() {
                return all;
            }
            all.extend_from_slice(bytes);
            core.feed(bytes);
            terminal.write(&core.replies());
        }
    };
    let start = until_quiet_after(&mut terminal, roles::READY);
    terminal.write(b"\n");
    Capture { start, flood: until_quiet_after(&mut terminal, roles::DONE) }
}

/// The seconds that a new core takes for the flood, with nothing else running.
fn replay(judge: &Judge, capture: &Capture) -> f64 {
    let mut core = judge.open(SIZE.0, SIZE.1);
    core.feed(&capture.start);
    let started = Instant::now();
    capture.flood.chunks(64 * 1024).for_each(|chunk| core.feed(chunk));
    started.elapsed().as_secs_f64()
}

pub fn measure(_: &[Contender], directory: &Path) {
    if !Path::new(env!("CARGO_MANIFEST_DIR")).join("target/terminals/installed").exists() {
        return println!("\nThe terminals' cores are left out: run .ci/install-terminals first.");
    }
    heading(
        "Each core's own MB/s, then its time as a ratio to bare, and the bytes that were added:",
        &CONTENDERS,
    );
    for judge in &JUDGES {
        let names = if judge.name() == "kitty" {
            &["plain", "long", "mixed"][..]
        } else {
            &["plain", "long"]
        };
        for workload in names.iter().map(|name| Workload::named(name)) {
            let flood = Flood::new(workload, FLOOD_BYTES, directory);
            let captures = CONTENDERS.map(|contender| capture(judge, contender, &flood, directory));
            let times = in_turns(captures.len(), ROUNDS, |index| replay(judge, &captures[index]));
            let best = |index: usize| times[index].iter().copied().fold(f64::MAX, f64::min);
            let bytes = |index: usize| captures[index].flood.len() as f64;
            let cell = |index| match index {
                0 => format!("{:.0}", bytes(0) / 1e6 / best(0)),
                _ => format!(
                    "{:.2}, {:+.2} %",
                    best(index) / best(0),
                    (bytes(index) / bytes(0) - 1.0) * 100.0
                ),
            };
            row(
                &format!("{}: {}", judge.name(), workload.title.to_lowercase()),
                (0..captures.len()).map(cell),
            );
        }
    }
}
