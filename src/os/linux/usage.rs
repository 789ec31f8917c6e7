//! How much of the machine is in use, from Linux's `/proc` (proc(5)).

use std::path::Path;
use std::time::{Duration, Instant};

use nix::sched::sched_getaffinity;
use nix::unistd::Pid;

use super::cgroup::{Limits, Quota};
use super::text;
use crate::os::readings::Share;

/// How long the processors have been busy.
#[derive(Clone, Copy, Debug)]
enum ProcessorTime {
    /// Ticks since boot, of the processors that this process may run on.
    Machine(Share),
    Limited {
        used: Duration,
        processors: f64,
        read: Instant,
    },
}

fn first_number(path: &str) -> Option<f64> {
    text(path)?.split_whitespace().next()?.parse().ok()
}

fn numbers(words: &str) -> Vec<u64> {
    words.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

/// The one-minute load average.
pub fn load() -> Option<f64> {
    first_number("/proc/loadavg")
}

pub fn uptime() -> Option<Duration> {
    Duration::try_from_secs_f64(first_number("/proc/uptime")?).ok()
}

/// The ticks of each processor that this process may run on.
fn processor_ticks() -> Option<Vec<Share>> {
    let allowed = sched_getaffinity(Pid::this()).unwrap_or_default();
    Some(ticks_in(&text("/proc/stat")?, |&number| allowed.is_set(number) == Ok(true)))
}

/// The ticks of the allowed processors in `/proc/stat`, or of all if none is allowed.
fn ticks_in(stat: &str, is_allowed: impl Fn(&usize) -> bool) -> Vec<Share> {
    let processors = stat.lines().filter_map(|line| {
        let (number, ticks) = line.strip_prefix("cpu")?.split_once(' ')?;
        let ticks = numbers(ticks);
        // The fields after the eighth count guests, whose time the first two already hold.
        let whole: u64 = ticks.iter().take(8).sum();
        let part = whole.checked_sub(ticks.get(3)? + ticks.get(4)?)?;
        Some((number.parse().ok()?, Share { part, whole }))
    });
    let (own, others): (Vec<_>, Vec<_>) = processors.partition(|(number, _)| is_allowed(number));
    if own.is_empty() { others } else { own }.into_iter().map(|(_, ticks)| ticks).collect()
}

/// How many processors may be used, which under a quota need not be a whole number.
pub fn processors() -> Option<f64> {
    let count = processor_ticks()?.len() as f64;
    Some(Limits::own().quota().map_or(count, |quota| quota.processors.min(count)))
}

#[derive(Default)]
pub struct ProcessorMeter(Option<ProcessorTime>);

impl ProcessorMeter {
    pub fn has_started(&self) -> bool {
        self.0.is_some()
    }

    /// How busy the processors have been since the last call. The first call gives none.
    pub fn busy(&mut self) -> Option<Share> {
        let now = ProcessorTime::now()?;
        now.busy_since(self.0.replace(now)?)
    }
}

impl ProcessorTime {
    fn now() -> Option<Self> {
        let ticks = processor_ticks()?;
        Some(match Limits::own().quota() {
            Some(Quota { processors, used: Some(used) }) => {
                let processors = processors.min(ticks.len() as f64);
                Self::Limited { used, processors, read: Instant::now() }
            }
            _ => Self::Machine(Share {
                part: ticks.iter().map(|ticks| ticks.part).sum(),
                whole: ticks.iter().map(|ticks| ticks.whole).sum(),
            }),
        })
    }

    /// The busy share between two readings. None if a quota has come or gone in between.
    fn busy_since(self, earlier: Self) -> Option<Share> {
        let (part, whole) = match (earlier, self) {
            (Self::Machine(before), Self::Machine(after)) => {
                (after.part.saturating_sub(before.part), after.whole.saturating_sub(before.whole))
            }
            (
                Self::Limited { used: before, read: then, .. },
                Self::Limited { used, processors, read },
            ) => {
                let allowed = (read - then).as_micros() as f64 * processors;
                (used.saturating_sub(before).as_micros() as u64, allowed as u64)
            }
            _ => return None,
        };
        Some(Share { part: part.min(whole), whole })
    }
}

/// What is in use going by two lines of `/proc/meminfo`, or by a group's limit if that is less.
fn taken(all: &str, free: &str, limited: Option<Share>) -> Option<Share> {
    let info = text("/proc/meminfo")?;
    let bytes =
        |name| Some(numbers(info.lines().find(|line| line.starts_with(name))?).first()? * 1024);
    let machine = Share { part: bytes(all)?.saturating_sub(bytes(free)?), whole: bytes(all)? };
    Some(limited.filter(|limited| limited.whole < machine.whole).unwrap_or(machine))
}

/// Memory in use, in bytes. Caches that the kernel could free do not count (MemAvailable).
pub fn memory() -> Option<Share> {
    taken("MemTotal:", "MemAvailable:", Limits::own().memory())
}

pub fn swap() -> Option<Share> {
    taken("SwapTotal:", "SwapFree:", Limits::own().swap())
}

/// Bytes received and sent since boot. Where there are physical interfaces only those count,
/// because bridges and tunnels carry the same traffic again.
pub fn bytes_moved() -> Option<[u64; 2]> {
    let table = text("/proc/net/dev")?;
    let interfaces = table
        .lines()
        .filter_map(|line| line.split_once(':'))
        .map(|(name, counts)| (name.trim(), numbers(counts)));
    let (physical, others): (Vec<_>, Vec<_>) = interfaces
        .filter(|(name, counts)| *name != "lo" && counts.len() > 8)
        .partition(|(name, _)| Path::new("/sys/class/net").join(name).join("device").exists());
    let counted = if physical.is_empty() { others } else { physical };
    let sum = |field: usize| counted.iter().map(|(_, counts)| counts[field]).sum();
    Some([sum(0), sum(8)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_allowed_processors_count() {
        let stat = "cpu  6 0 0 24 0\ncpu0 1 0 0 9 0\ncpu1 2 0 0 7 1\ncpu2 3 0 0 7 0\nintr 1";
        let busy = |list: [usize; 2]| {
            Vec::from_iter(ticks_in(stat, |number| list.contains(number)).iter().map(|it| it.part))
        };
        assert_eq!([[1, 2], [0, 2], [7, 8]].map(busy), [vec![2, 3], vec![1, 3], vec![1, 2, 3]]);
    }

    #[test]
    fn under_a_quota_all_of_it_is_fully_busy() {
        let start = Instant::now();
        let at = |seconds, used| ProcessorTime::Limited {
            used: Duration::from_millis(used),
            processors: 0.5,
            read: start + Duration::from_secs(seconds),
        };
        let busy = |used| at(2, used).busy_since(at(0, 0)).map(|it| it.part * 100 / it.whole);
        assert_eq!([250, 1000, 1100].map(busy), [25, 100, 100].map(Some));
    }
}
