//! `[session] idle_stop`: the bar falls silent while nobody types and the child prints nothing.
//!
//! sshd's `ChannelTimeout` counts any byte as activity, so a clock would keep a login open for ever.
//! While the bar is stopped, verbs and reloads still change the scene, and nothing draws it.

use std::time::Instant;

use jiff::Timestamp;

use super::Bar;
use crate::status::system_zone;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Running,
    /// Values stand still, and a last frame is on its way to the terminal.
    Stopping,
    Stopped,
}

pub struct Idleness {
    phase: Phase,
    /// When the last key or output came.
    since: Instant,
}

impl Idleness {
    pub fn new(now: Instant) -> Self {
        Self { phase: Phase::Running, since: now }
    }

    /// Whether values are kept current.
    pub fn is_running(&self) -> bool {
        self.phase == Phase::Running
    }

    /// Whether anything of ripbar's may be sent to the terminal.
    pub fn may_write(&self) -> bool {
        self.phase != Phase::Stopped
    }
}

impl Bar {
    /// Notes a key, output, or something as good as those, and starts a stopped bar again.
    pub fn stir(&mut self, now: Instant) {
        self.idleness.since = now;
        if !self.idleness.is_running() {
            self.run_again(now);
        }
    }

    fn run_again(&mut self, now: Instant) {
        self.idleness.phase = Phase::Running;
        self.content.edit(now, |scene| scene.set_paused(None));
        self.foreground.check_by(now);
    }

    /// From when the session counts as idle, unless something happens first.
    pub(super) fn idle_from(&self) -> Option<Instant> {
        Some(self.idleness.since + self.content.scene().config().session.idle_stop()?)
    }

    /// Stops the bar if its time has come, and starts it again if a reload has moved that time.
    pub(super) fn follow_idleness(&mut self, now: Instant) {
        let is_idle = self.idle_from().is_some_and(|from| from <= now);
        // An announcement is the one thing that is worth a frame in an idle session.
        let has_news = self.announcements.take_news();
        match self.idleness.phase {
            Phase::Running if is_idle => {
                let time = Timestamp::now().to_zoned_datetime(system_zone());
                let time = jiff::fmt::strtime::format("%H:%M", &time).unwrap_or_default();
                self.content.edit(now, |scene| scene.set_paused(Some(time)));
                self.content.end_streams(now);
                self.idleness.phase = Phase::Stopping;
            }
            Phase::Running => {}
            _ if !is_idle => self.run_again(now),
            _ if has_news => {
                self.content.edit(now, |scene| scene.expire(now));
                self.idleness.phase = Phase::Stopping;
            }
            Phase::Stopping | Phase::Stopped => {}
        }
    }

    /// Falls silent once the last frame is out and the compositor waits for nothing.
    pub(super) fn finish_stopping(&mut self) {
        if self.idleness.phase == Phase::Stopping
            && self.content.frame_due().is_none()
            && self.compositor.deadline().is_none()
        {
            self.idleness.phase = Phase::Stopped;
        }
    }
}
