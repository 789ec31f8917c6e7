//! `time` and `elapsed`, which wake the session only when what they show changes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::format;
use crate::config::{ValueName, Variable};
use crate::os::watch::Stamp;

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

pub struct Clock {
    started: Instant,
    shows_elapsed: bool,
    /// How often the time that is shown changes, if any is.
    step: Option<Duration>,
    zone: Option<(TimeZone, Option<Stamp>)>,
    /// Which step of the wall clock is shown.
    shown: Option<i64>,
    due: Option<Instant>,
}

impl Clock {
    pub fn new(now: Instant) -> Self {
        Self { started: now, shows_elapsed: false, step: None, zone: None, shown: None, due: None }
    }

    pub fn configure(&mut self, used: &BTreeSet<ValueName>, now: Instant) {
        self.shows_elapsed = used.contains(&ValueName::Plain(Variable::Elapsed));
        self.step = used
            .iter()
            .filter_map(
                |name| if let ValueName::Time(format) = name { Some(step(format)) } else { None },
            )
            .min();
        self.follow_zone();
        self.schedule(now, Timestamp::now());
    }

    pub fn time(&self, format: &str) -> String {
        let zone = self.zone.as_ref().map_or(TimeZone::UTC, |(zone, _)| zone.clone());
        show(format, &Timestamp::now().to_zoned_datetime(zone))
    }

    pub fn elapsed(&self) -> String {
        format::minutes(self.started.elapsed())
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// Returns whether the time shown may have changed. The session's timers stand still while the
    /// machine sleeps and do not notice when the time is set, so the wall clock is asked too.
    pub fn tick(&mut self, now: Instant, wall: Timestamp) -> bool {
        let has_moved = self.follow_zone();
        let is_due = self.due.is_some_and(|due| due <= now) || self.shown != self.step_at(wall);
        if is_due {
            self.schedule(now, wall);
        }
        is_due || has_moved
    }

    /// Reads the zone's file again if it has changed, and returns whether it had.
    fn follow_zone(&mut self) -> bool {
        let Some(path) = self.step.map(|_| zone_file()) else { return false };
        let stamp = Stamp::of(&path);
        let is_new = self.zone.as_ref().is_none_or(|(_, known)| *known != stamp);
        if is_new {
            self.zone = Some((read_zone(&path), stamp));
        }
        is_new
    }

    fn step_at(&self, wall: Timestamp) -> Option<i64> {
        self.step.map(|step| wall.as_second().div_euclid(step.as_secs() as i64))
    }

    fn schedule(&mut self, now: Instant, wall: Timestamp) {
        self.shown = self.step_at(wall);
        let until_next = |passed: Duration, step: Duration| {
            now + step - Duration::from_nanos((passed.as_nanos() % step.as_nanos()) as u64)
        };
        let time = self.step.map(|step| until_next(wall.as_duration().unsigned_abs(), step));
        let elapsed = self.shows_elapsed.then(|| until_next(now - self.started, MINUTE));
        self.due = time.into_iter().chain(elapsed).min();
    }
}

fn zone_file() -> PathBuf {
    match std::env::var("TZ") {
        Ok(name) => Path::new("/usr/share/zoneinfo").join(name.trim_start_matches(':')),
        Err(_) => "/etc/localtime".into(),
    }
}

/// The zone that local times are in.
pub fn system_zone() -> TimeZone {
    read_zone(&zone_file())
}

/// Reads the zone's own file where it can. Looking a zone up by name first lists every zone
/// there is, which takes milliseconds and memory.
fn read_zone(path: &Path) -> TimeZone {
    let from_file = || {
        let target = path.canonicalize().ok().filter(|target| target.is_file())?;
        let name = target.to_str()?.rsplit("zoneinfo/").next()?;
        TimeZone::tzif(name, &std::fs::read(&target).ok()?).ok()
    };
    from_file().unwrap_or_else(TimeZone::system)
}

fn show(format: &str, time: &ZonedDateTime) -> String {
    jiff::fmt::strtime::format(format, time).unwrap_or_default()
}

/// How often a format's result changes, found by trying it.
fn step(format: &str) -> Duration {
    let at = |seconds| {
        show(format, &(Timestamp::UNIX_EPOCH + SECOND * seconds).to_zoned_datetime(TimeZone::UTC))
    };
    if at(0) == at(1) { MINUTE } else { SECOND }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_wakes_when_it_changes_and_no_sooner() {
        let (now, wall) = (Instant::now(), "2030-01-01T10:20:45.25Z".parse().unwrap());
        for (formats, wait) in [
            (&["%H:%M", "%F"][..], Some(14_750)),
            (&["%R", "%T"], Some(750)),
            (&["%s"], Some(750)),
            (&[], None),
        ] {
            let mut clock = Clock::new(now);
            clock.configure(
                &formats.iter().map(|format| ValueName::Time((*format).into())).collect(),
                now,
            );
            clock.schedule(now, wall);
            assert_eq!(clock.deadline(), wait.map(|ms| now + Duration::from_millis(ms)));
        }
    }

    #[test]
    fn a_clock_is_right_at_once_after_sleep() {
        let (now, mut clock) = (Instant::now(), Clock::new(Instant::now()));
        let wall = |time| format!("2030-01-01T{time}Z").parse().unwrap();
        clock.configure(&[ValueName::Time("%R".into())].into(), now);
        clock.schedule(now, wall("10:20:05"));
        assert!(!clock.tick(now + SECOND, wall("10:20:06")));
        assert!(clock.tick(now + SECOND * 2, wall("18:00:50")));
        assert_eq!(clock.deadline(), Some(now + SECOND * 12));
    }
}
