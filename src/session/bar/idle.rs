//! `[session] idle_stop`: the bar falls silent while nobody types and the child prints nothing.
//!
//! `ChannelTimeout` in sshd_config(5) closes an inactive login, which a clock would keep open.
//! While the bar is stopped, verbs and reloads still change the scene, and nothing draws it.

use std::time::Instant;

use jiff::Timestamp;

use crate::compose::Compositor;
use crate::session::content::Content;
use crate::session::foreground::Schedule;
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

    /// Starts the idle time anew, and a stopped bar again.
    pub fn stir(&mut self, content: &mut Content, foreground: &mut Schedule, now: Instant) {
        self.since = now;
        if !self.is_running() {
            self.run_again(content, foreground, now);
        }
    }

    fn run_again(&mut self, content: &mut Content, foreground: &mut Schedule, now: Instant) {
        self.phase = Phase::Running;
        content.edit(now, |scene| scene.set_paused(None));
        foreground.survey_by(now);
    }

    fn idle_from(&self, content: &Content) -> Option<Instant> {
        Some(self.since + content.scene().config().session.idle_stop()?)
    }

    /// When a running bar stops, unless it is stirred first.
    pub fn deadline(&self, content: &Content) -> Option<Instant> {
        self.idle_from(content).filter(|_| self.is_running())
    }

    /// Stops the bar if its time has come, and starts it again if a reload has moved that time.
    /// `has_news` says that an announcement has changed, which is worth a frame even when idle.
    pub fn follow(
        &mut self,
        has_news: bool,
        content: &mut Content,
        foreground: &mut Schedule,
        now: Instant,
    ) {
        let is_idle = self.idle_from(content).is_some_and(|from| from <= now);
        match self.phase {
            Phase::Running if is_idle => {
                let time = Timestamp::now().to_zoned_datetime(system_zone());
                let time = jiff::fmt::strtime::format("%H:%M", &time).unwrap_or_default();
                content.edit(now, |scene| scene.set_paused(Some(time)));
                content.end_streams(now);
                self.phase = Phase::Stopping;
            }
            Phase::Running => {}
            _ if !is_idle => self.run_again(content, foreground, now),
            _ if has_news => {
                content.edit(now, |scene| scene.expire(now));
                self.phase = Phase::Stopping;
            }
            Phase::Stopping | Phase::Stopped => {}
        }
    }

    /// Falls silent once the last frame is out and the compositor waits for nothing.
    pub fn finish_stopping(&mut self, content: &Content, compositor: &Compositor) {
        if self.phase == Phase::Stopping
            && content.frame_due().is_none()
            && compositor.deadline().is_none()
        {
            self.phase = Phase::Stopped;
        }
    }
}
