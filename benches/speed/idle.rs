//! What many sessions cost while nobody types.

use std::path::Path;
use std::time::{Duration, Instant};

use nix::time::clock_getcpuclockid;
use nix::unistd::Pid;

use crate::contender::Contender;
use crate::roles;
use crate::table::{heading, row};
use crate::terminal::Terminal;

const SESSIONS: usize = 200;
/// Every timer of the presets comes round in this time.
const SPAN: Duration = Duration::from_secs(60);
const SETTLE: Duration = Duration::from_secs(2);
/// The terminals are emptied this often.
const PAUSE: Duration = Duration::from_secs(1);

/// The sums over many sessions.
#[derive(Clone, Copy)]
struct Totals {
    /// That of threads which have ended is included.
    processor_time: Duration,
    wakeups: u64,
}

impl Totals {
    fn of(terminals: &[Terminal]) -> Self {
        let time = |terminal: &Terminal| {
            let clock = clock_getcpuclockid(Pid::from_raw(terminal.pid() as i32)).unwrap();
            Duration::from(clock.now().unwrap())
        };
        Self {
            processor_time: terminals.iter().map(time).sum(),
            wakeups: terminals.iter().map(Terminal::context_switches).sum(),
        }
    }
}

/// Gives the bytes that each crowd was sent meanwhile.
fn pass_time(crowds: &mut [Vec<Terminal>], time: Duration) -> Vec<usize> {
    let (until, mut bytes) = (Instant::now() + time, vec![0; crowds.len()]);
    while let Some(left) = until.checked_duration_since(Instant::now()) {
        std::thread::sleep(left.min(PAUSE));
        for (crowd, count) in crowds.iter_mut().zip(&mut bytes) {
            for terminal in crowd {
                terminal.watch();
                *count += terminal.take(Duration::ZERO).len();
            }
        }
    }
    bytes
}

pub fn measure(_: &[Contender], directory: &Path) {
    let contenders = [Contender::Bottom, Contender::Server];
    let mut crowds = contenders.map(|contender| {
        let start = |_| {
            let mut terminal = Terminal::start(contender, &["echo"], directory);
            terminal.read_until(roles::READY);
            terminal.read_for(Duration::from_millis(20));
            terminal
        };
        (0..SESSIONS).map(start).collect::<Vec<_>>()
    });
    pass_time(&mut crowds, SETTLE);
    let (before, started) = (crowds.each_ref().map(|crowd| Totals::of(crowd)), Instant::now());
    let bytes = pass_time(&mut crowds, SPAN);
    let (after, span) = (crowds.each_ref().map(|crowd| Totals::of(crowd)), started.elapsed());
    let each_second = |count: f64| format!("{:.2}", count / SESSIONS as f64 / span.as_secs_f64());
    let pairs = || before.iter().zip(&after);
    heading(&format!("{SESSIONS} sessions, idle for a minute:"), &contenders);
    let share = |(before, after): (&Totals, &Totals)| {
        let used = after.processor_time - before.processor_time;
        format!("{:.2}", used.div_duration_f64(span) * 100.0)
    };
    row("Per cent of a core, together", pairs().map(share));
    let wakeups = pairs().map(|(before, after)| after.wakeups.saturating_sub(before.wakeups));
    row("Wake-ups a second, each", wakeups.map(|count| each_second(count as f64)));
    row("Bytes a second, each", bytes.iter().map(|&count| each_second(count as f64)));
}
