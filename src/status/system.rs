//! The machine's health, each value read on a schedule of its own.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::{Update, format};
use crate::config::Variable;
use crate::os::mailbox::Sender;
use crate::os::metrics;

/// Each value, and the seconds between two readings of it.
const PERIODS: [(Variable, u64); 8] = [
    (Variable::Cpu, 2),
    (Variable::Net, 2),
    (Variable::Load, 5),
    (Variable::Memory, 5),
    (Variable::Battery, 30),
    (Variable::Disk, 30),
    (Variable::Uptime, 60),
    (Variable::RebootRequired, 60),
];

/// A rate needs two readings, and the first two are this far apart.
const FIRST_SPAN: Duration = Duration::from_millis(200);

/// The last reading of two counters.
type Counters = Arc<Mutex<Option<(Instant, [u64; 2])>>>;

struct Meter {
    period: Duration,
    due: Instant,
    busy: bool,
    text: Option<String>,
    counters: Counters,
}

#[derive(Default)]
pub struct System(BTreeMap<Variable, Meter>);

impl System {
    pub fn configure(&mut self, is_used: impl Fn(Variable) -> bool, now: Instant) {
        self.0.retain(|&variable, _| is_used(variable));
        for (variable, seconds) in PERIODS.into_iter().filter(|(variable, _)| is_used(*variable)) {
            let period = Duration::from_secs(seconds);
            self.0.entry(variable).or_insert(Meter {
                period,
                due: now,
                busy: false,
                text: None,
                counters: Counters::default(),
            });
        }
    }

    pub fn text(&self, variable: Variable) -> &str {
        self.0.get(&variable).and_then(|meter| meter.text.as_deref()).unwrap_or_default()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.values().filter(|meter| !meter.busy).map(|meter| meter.due).min()
    }

    pub fn start_due(&mut self, now: Instant, sender: &Sender<Update>) {
        for (&variable, meter) in
            self.0.iter_mut().filter(|(_, meter)| !meter.busy && meter.due <= now)
        {
            let counters = meter.counters.clone();
            meter.due = now + meter.period;
            meter.busy = sender
                .spawn(move |_| {
                    Update::System(variable, read(variable, &counters).unwrap_or_default())
                })
                .is_ok();
        }
    }

    pub fn set(&mut self, variable: Variable, text: String) -> bool {
        self.0.get_mut(&variable).is_some_and(|meter| {
            meter.busy = false;
            meter.text.replace(text) != meter.text
        })
    }

    pub fn is_complete(&self) -> bool {
        self.0.values().all(|meter| meter.text.is_some())
    }
}

fn read(variable: Variable, counters: &Counters) -> Option<String> {
    Some(match variable {
        Variable::Cpu => growth(counters, metrics::cpu_ticks)
            .map(|(_, [busy, all])| format::percent(busy, all))?,
        Variable::Net => {
            let (time, bytes) = growth(counters, metrics::network_bytes)?;
            let [received, sent] =
                bytes.map(|count| format::bytes(count as f64 / time.as_secs_f64()));
            format!("↓{received} ↑{sent}")
        }
        Variable::Load => format!("{:.2}", metrics::load()?),
        Variable::Memory => metrics::memory().map(|[used, all]| format::percent(used, all))?,
        Variable::Disk => metrics::root_disk().map(|[used, all]| format::percent(used, all))?,
        Variable::Battery => metrics::battery()
            .map(|(percent, charging)| format!("{percent}%{}", if charging { "+" } else { "" }))?,
        Variable::Uptime => format::minutes(metrics::uptime()?),
        _ => metrics::reboot_required().then_some("reboot required")?.into(),
    })
}

/// How much two counters have grown since they were last read, and in what time.
fn growth(last: &Counters, read: fn() -> Option<[u64; 2]>) -> Option<(Duration, [u64; 2])> {
    let mut last = last.lock().ok()?;
    if last.is_none() {
        *last = Some((Instant::now(), read()?));
        std::thread::sleep(FIRST_SPAN);
    }
    let now = (Instant::now(), read()?);
    let before = last.replace(now)?;
    Some((now.0 - before.0, [0, 1].map(|index| now.1[index].saturating_sub(before.1[index]))))
}
