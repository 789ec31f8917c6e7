//! `time` and `elapsed`, which wake the session only when what they show changes.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::format;
use crate::config::{ValueName, Variable};

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

pub struct Clock {
    started: Instant,
    shows_elapsed: bool,
    /// How often the time that is shown changes, if any is.
    step: Option<Duration>,
    zone: Option<TimeZone>,
    due: Option<Instant>,
}

impl Clock {
    pub fn new(now: Instant) -> Self {
        Self { started: now, shows_elapsed: false, step: None, zone: None, due: None }
    }

    pub fn configure(&mut self, used: &BTreeSet<ValueName>, now: Instant) {
        self.shows_elapsed = used.contains(&ValueName::Plain(Variable::Elapsed));
        self.step = used
            .iter()
            .filter_map(
                |name| if let ValueName::Time(format) = name { Some(step(format)) } else { None },
            )
            .min();
        if self.step.is_some() {
            self.zone.get_or_insert_with(system_zone);
        }
        self.schedule(now, Timestamp::now());
    }

    pub fn time(&self, format: &str) -> String {
        show(
            format,
            &Timestamp::now().to_zoned_datetime(self.zone.clone().unwrap_or(TimeZone::UTC)),
        )
    }

    pub fn elapsed(&self) -> String {
        format::minutes(self.started.elapsed())
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub fn tick(&mut self, now: Instant) -> bool {
        let is_due = self.due.is_some_and(|due| due <= now);
        if is_due {
            self.schedule(Instant::now(), Timestamp::now());
        }
        is_due
    }

    fn schedule(&mut self, now: Instant, wall: Timestamp) {
        let until_next = |passed: Duration, step: Duration| {
            now + step - Duration::from_nanos((passed.as_nanos() % step.as_nanos()) as u64)
        };
        let time = self.step.map(|step| until_next(wall.as_duration().unsigned_abs(), step));
        let elapsed = self.shows_elapsed.then(|| until_next(now - self.started, MINUTE));
        self.due = time.into_iter().chain(elapsed).min();
    }
}

/// Reads the zone's own file where it can. Looking a zone up by name first lists every zone
/// there is, which takes milliseconds and memory.
fn system_zone() -> TimeZone {
    let name = std::env::var("TZ").ok();
    let path = match name.as_deref().map(|name| name.trim_start_matches(':')) {
        Some(name) => std::path::Path::new("/usr/share/zoneinfo").join(name),
        None => "/etc/localtime".into(),
    };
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
}
