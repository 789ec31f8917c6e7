//! The machine's health, read on one tick that slows down while nobody types.

mod reader;
mod updates;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

pub use reader::{Lane, Read, Reader, percent};

use super::Update;
use crate::config::ValueName;
use crate::os::mailbox::Sender;

const TICK: Duration = Duration::from_secs(2);
const IDLE_TICK: Duration = Duration::from_secs(15);
/// A multiple of both ticks.
const SLOW_TICK: Duration = Duration::from_secs(30);
const IDLE_AFTER: Duration = Duration::from_secs(30);

/// What a lane's thread has read.
pub struct Readings {
    lane: Lane,
    texts: Vec<(ValueName, String)>,
    /// The lane's reader, which comes back with the last readings of a round.
    reader: Option<Reader>,
}

/// One lane's values, and the state of their reading.
struct Probe {
    values: Vec<(ValueName, Read)>,
    /// None while a thread has the reader.
    reader: Option<Reader>,
    /// When the last round began. None until a round has had all of `values`.
    started: Option<Instant>,
}

pub struct System {
    probes: BTreeMap<Lane, Probe>,
    texts: BTreeMap<ValueName, String>,
    has_graphs: bool,
    ticked: Instant,
    typed: Option<Instant>,
    /// A tick has come that `take_tick` has not yet returned.
    has_ticked: bool,
}

impl System {
    pub fn new(now: Instant) -> Self {
        Self {
            probes: BTreeMap::new(),
            texts: BTreeMap::new(),
            has_graphs: false,
            ticked: now,
            typed: None,
            has_ticked: false,
        }
    }

    pub fn configure(&mut self, lanes: BTreeMap<Lane, Vec<(ValueName, Read)>>, has_graphs: bool) {
        self.probes.retain(|lane, _| lanes.contains_key(lane));
        self.texts.retain(|name, _| lanes.values().flatten().any(|(used, _)| used == name));
        for (lane, values) in lanes {
            let reader = Some(Reader::new(lane.clone()));
            let new = Probe { values: Vec::new(), reader, started: None };
            let probe = self.probes.entry(lane).or_insert(new);
            if probe.values.iter().map(|it| &it.0).ne(values.iter().map(|it| &it.0)) {
                probe.values = values;
                probe.started = None;
            }
        }
        self.has_graphs = has_graphs;
    }

    pub fn text(&self, name: &ValueName) -> Option<String> {
        self.texts.get(name).cloned()
    }

    /// Notes that the user types. Returns whether the next tick has thereby come forward.
    pub fn note_typing(&mut self, now: Instant) -> bool {
        let before = self.deadline();
        self.typed = Some(now);
        self.deadline() != before
    }

    pub fn deadline(&self) -> Option<Instant> {
        let is_idle = self.typed.is_none_or(|typed| typed + IDLE_AFTER <= self.ticked);
        let is_quick = self.has_graphs || self.probes.contains_key(&Lane::Quick);
        let period = match (is_quick, is_idle) {
            (true, false) => TICK,
            (true, true) => IDLE_TICK,
            (false, _) if self.probes.is_empty() => return None,
            (false, _) => SLOW_TICK,
        };
        Some(self.ticked + period)
    }

    /// Returns whether a tick has come, and its quick values with it, since the last call.
    pub fn take_tick(&mut self) -> bool {
        let is_read = self.probes.get(&Lane::Quick).is_none_or(|probe| probe.reader.is_some());
        is_read && std::mem::take(&mut self.has_ticked)
    }

    pub fn start_due(&mut self, now: Instant, sender: &Sender<Update>) {
        let is_tick = self.deadline().is_some_and(|due| due <= now);
        if is_tick {
            self.ticked = now;
            self.has_ticked = true;
        }
        for (lane, probe) in &mut self.probes {
            let is_due = probe.started.is_none_or(|started| {
                is_tick && (*lane == Lane::Quick || started + SLOW_TICK <= now + TICK / 2)
            });
            if is_due {
                probe.start(lane.clone(), now, sender);
            }
        }
    }

    /// Stores a lane's readings. Returns whether a value changed.
    pub fn take(&mut self, readings: Readings) -> bool {
        let Some(probe) = self.probes.get_mut(&readings.lane) else { return false };
        probe.reader = readings.reader.or(probe.reader.take());
        let mut has_changed = false;
        for (name, text) in readings.texts {
            has_changed |= self.texts.get(&name) != Some(&text);
            self.texts.insert(name, text);
        }
        has_changed
    }

    pub fn is_complete(&self) -> bool {
        self.probes.values().all(|probe| probe.started.is_some() && probe.reader.is_some())
    }
}

impl Probe {
    fn start(&mut self, lane: Lane, now: Instant, sender: &Sender<Update>) {
        let Some(mut reader) = self.reader.take() else { return };
        let (values, spare) = (self.values.clone(), Reader::new(lane.clone()));
        let started = sender.spawn(move |sender| {
            let texts = reader.read(&values, |texts| {
                sender.send(Update::System(Readings { lane: lane.clone(), texts, reader: None }));
            });
            Update::System(Readings { lane, texts, reader: Some(reader) })
        });
        if started.is_err() {
            self.reader = Some(spare);
        }
        self.started = Some(now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::os::mailbox::Mailbox;
    use crate::os::waker;
    use crate::status::recipe::Recipe;

    /// The seconds of the first minute at which `System` wakes, with a key at the start or without.
    fn ticks(names: &str, is_typed: bool) -> Vec<u64> {
        let (start, (waker, _wakeups)) = (Instant::now(), waker::pair().unwrap());
        let (mut system, mailbox) = (System::new(start), Mailbox::new(waker));
        let mut lanes = BTreeMap::<_, Vec<_>>::new();
        for name in names.split(' ').map(|name| name.parse().unwrap()) {
            if let Some(Recipe::Machine(lane, read)) = Recipe::of(&name) {
                lanes.entry(lane).or_default().push((name, read));
            }
        }
        system.configure(lanes, false);
        if is_typed {
            system.note_typing(start);
        }
        let seconds = std::iter::from_fn(|| {
            let due = system.deadline()?;
            system.start_due(due, mailbox.sender());
            Some((due - start).as_secs())
        });
        seconds.take_while(|&second| second <= 60).collect()
    }

    #[test]
    fn all_values_share_a_tick_that_slows_while_nobody_types() {
        let every = |step, from, to| (from..=to).step_by(step).collect::<Vec<u64>>();
        let all = "cpu load memory net disk uptime";
        assert_eq!(ticks(all, false), every(15, 15, 60));
        assert_eq!(ticks(all, true), [every(2, 2, 30), every(15, 45, 60)].concat());
        assert_eq!(ticks("disk uptime", true), [30, 60]);
        assert_eq!(ticks("host cwd", true), [0; 0]);
    }
}
