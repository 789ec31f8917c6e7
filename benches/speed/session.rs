//! What a session costs when it is not flooded: echo, start and memory.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::contender::Contender;
use crate::floods::Flood;
use crate::roles;
use crate::table::{heading, interleaved, row};
use crate::terminal::{SIZE, Terminal, megabytes};
use crate::workloads::Workload;

const SESSIONS: usize = 200;

fn echoing(contender: Contender, directory: &Path) -> Terminal {
    let mut terminal = Terminal::start(contender, &["echo"], directory);
    terminal.read_until(roles::READY);
    terminal
}

/// The median microseconds from a key to its echo.
fn echo(contenders: &[Contender], directory: &Path) -> Vec<f64> {
    let start = |&contender| {
        let mut terminal = echoing(contender, directory);
        terminal.read_for(Duration::from_millis(300));
        terminal
    };
    let mut terminals: Vec<Terminal> = contenders.iter().map(start).collect();
    interleaved(contenders.len(), 1001, |index| {
        terminals[index].watch();
        terminals[index].read_for(Duration::from_millis(1));
        let started = Instant::now();
        terminals[index].write(b"~");
        terminals[index].read_until(b"~");
        started.elapsed().as_secs_f64() * 1e6
    })
}

/// The median milliseconds to the child's first output.
fn start(contenders: &[Contender], directory: &Path) -> Vec<f64> {
    interleaved(contenders.len(), 31, |index| {
        let started = Instant::now();
        let _terminal = echoing(contenders[index], directory);
        started.elapsed().as_secs_f64() * 1e3
    })
}

pub fn latency(contenders: &[Contender], directory: &Path) {
    heading("Latency:", contenders);
    let times = echo(contenders, directory);
    row(
        "Keystroke echo, µs",
        times.iter().map(|time| format!("{time:.0} ({:.2})", time / times[0])),
    );
    let times = start(contenders, directory);
    row("Start to first output, ms", times.iter().map(|time| format!("{time:.1}")));
}

/// The proportional memory of each of many sessions, with its monitor.
fn crowded(contender: Contender, directory: &Path) -> f64 {
    let start = |_| {
        let mut terminal = echoing(contender, directory);
        terminal.read_for(Duration::from_millis(2));
        terminal
    };
    let mut terminals: Vec<Terminal> = (0..SESSIONS).map(start).collect();
    terminals.iter_mut().for_each(|terminal| _ = terminal.read_for(Duration::from_millis(2)));
    let pids = terminals.iter().flat_map(|terminal| [terminal.pid(), terminal.first_child()]);
    pids.map(|pid| megabytes(pid, "Pss:")).sum::<f64>() / SESSIONS as f64
}

/// The resident memory after so many floods on a terminal of this size.
fn flooded(
    contender: Contender,
    flood: &Flood,
    count: usize,
    size: (u16, u16),
    directory: &Path,
) -> f64 {
    let mut terminal = Terminal::run(contender.command(directory).args(flood.child_args()), size);
    terminal.read_until(roles::READY);
    (0..count).for_each(|_| _ = flood.send(&mut terminal));
    terminal.read_for(Duration::from_millis(200));
    megabytes(terminal.pid(), "Rss:")
}

pub fn memory(contenders: &[Contender], directory: &Path) {
    let mut contenders: Vec<_> = contenders.iter().copied().filter(|c| c.is_ripbar()).collect();
    contenders.push(Contender::Server);
    heading("Memory in MB:", &contenders);
    let print = |title: &str, figure: &dyn Fn(Contender) -> f64| {
        row(title, contenders.iter().map(|&contender| format!("{:.2}", figure(contender))));
    };
    print(&format!("Proportional, each of {SESSIONS} sessions"), &|c| crowded(c, directory));
    let flood = Flood::new(Workload::named("colour"), 4 << 20, directory);
    for (title, count, size) in [
        ("Resident after one flood", 1, SIZE),
        ("Resident after ten", 10, SIZE),
        ("After one at 2000 by 2000", 1, (2000, 2000)),
        ("After one at 4000 by 4000", 1, (4000, 4000)),
    ] {
        print(title, &|contender| flooded(contender, &flood, count, size, directory));
    }
}
