//! When to survey the foreground job, since nothing signals that it has changed.

use std::time::{Duration, Instant};

/// A survey comes `SOON` after a key or output, but `APART` from the one before. A program can start
/// silently, so one more comes when all has been quiet for `LAST`.
const SOON: Duration = Duration::from_millis(15);
const APART: Duration = Duration::from_millis(150);
const LAST: Duration = Duration::from_millis(400);
/// A quiet command that may start others is watched, less often the longer it has been quiet.
const WATCH_SOONEST: Duration = Duration::from_secs(1);
const WATCH_LATEST: Duration = Duration::from_secs(30);

pub struct Schedule {
    active: Instant,
    surveyed: Instant,
    deadline: Option<Instant>,
    /// When the shell will have been at its prompt for a moment.
    prompted: Option<Instant>,
}

impl Schedule {
    pub fn new(now: Instant) -> Self {
        Self { active: now, surveyed: now, deadline: None, prompted: None }
    }

    pub fn deadline(&self, is_watched: bool) -> Option<Instant> {
        let quiet = self.surveyed.saturating_duration_since(self.active);
        let watch = || self.surveyed + (quiet / 2).clamp(WATCH_SOONEST, WATCH_LATEST);
        self.deadline.into_iter().chain(self.prompted).min().or_else(|| is_watched.then(watch))
    }

    pub fn note_activity(&mut self, now: Instant) {
        self.active = now;
        self.survey_by((now + SOON).max(self.surveyed + APART));
    }

    /// Asks for a survey after a prompt, however recent the last was. Each call puts it off again, so
    /// lines in quick succession are surveyed no more often than other activity, and are not slowed.
    pub fn survey_soon(&mut self, now: Instant) {
        self.prompted = Some(now + SOON);
    }

    pub fn survey_by(&mut self, time: Instant) {
        self.deadline = Some(self.deadline.map_or(time, |due| due.min(time)));
    }

    pub fn note_survey(&mut self, now: Instant) {
        self.surveyed = now;
        self.prompted.take_if(|due| *due <= now);
        self.deadline = Some(self.active + LAST).filter(|&last| last > now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_of_lines_is_surveyed_now_and_then_and_soon_after_its_last() {
        let start = Instant::now();
        let (mut schedule, mut surveys) = (Schedule::new(start), Vec::new());
        for millis in 0..400 {
            let now = start + Duration::from_millis(millis);
            if millis <= 200 && millis % 10 == 0 {
                schedule.note_activity(now);
                schedule.survey_soon(now);
            }
            if schedule.deadline(false).is_some_and(|due| due <= now) {
                schedule.note_survey(now);
                surveys.push(millis);
            }
        }
        assert_eq!(surveys, [150, 215]);
    }
}
