//! Keeps the scene's announcements in step with their files, and ends each on time.

use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use nix::poll::{PollFd, PollFlags};

use super::content::Content;
use crate::control::{Announcement, Board};
use crate::os::waker::Waker;
use crate::os::watch::Doorbell;
use crate::os::{RUN_DIRECTORY, alarm_at, wait_readable};
use crate::scene::Announcer;

/// Without an alarm, the clock is read at least this often, since the machine may have slept.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

/// What wakes the session when an announcement ends.
enum Timer {
    Alarm(OwnedFd),
    Deadline(Instant),
}

struct Current {
    announcer: Announcer,
    announcement: Announcement,
    timer: Timer,
}

impl Timer {
    fn until(end: Timestamp, now: Instant) -> Self {
        let left = Timestamp::now().duration_until(end).try_into().unwrap_or(Duration::ZERO);
        alarm_at(end).map_or(Self::Deadline(now + left.min(LONGEST_WAIT)), Self::Alarm)
    }

    fn is_up(&self, may_be_ready: bool, now: Instant) -> bool {
        match self {
            Self::Alarm(alarm) => may_be_ready && wait_readable(alarm.as_fd(), Duration::ZERO),
            Self::Deadline(deadline) => *deadline <= now,
        }
    }
}

pub struct Announcements {
    /// Rings for root's file. A user's `ctl announce` tells of theirs through the socket.
    doorbell: Doorbell,
    current: Vec<Current>,
    /// An announcement has come, changed or gone since the last `attend`.
    has_news: bool,
}

impl Announcements {
    pub fn start(waker: Waker, content: &mut Content, now: Instant) -> Self {
        let doorbell = Doorbell::new(Path::new(RUN_DIRECTORY), waker, now);
        let mut new = Self { doorbell, current: Vec::new(), has_news: false };
        new.read(Announcer::Root, content, now);
        new.read(Announcer::User, content, now);
        new
    }

    pub fn interests(&self) -> impl Iterator<Item = PollFd<'_>> {
        self.current.iter().filter_map(|current| match &current.timer {
            Timer::Alarm(alarm) => Some(PollFd::new(alarm.as_fd(), PollFlags::POLLIN)),
            Timer::Deadline(_) => None,
        })
    }

    pub fn deadline(&self) -> Option<Instant> {
        let ends = self.current.iter().filter_map(|current| match current.timer {
            Timer::Alarm(_) => None,
            Timer::Deadline(deadline) => Some(deadline),
        });
        ends.chain(self.doorbell.deadline()).min()
    }

    /// Follows root's file, and ends what has had its time. `may_be_ready` says that `poll` may have
    /// found an alarm readable. Returns whether what is announced has changed since the last call.
    pub fn attend(&mut self, may_be_ready: bool, content: &mut Content, now: Instant) -> bool {
        if self.doorbell.answer(now) {
            self.read(Announcer::Root, content, now);
        }
        let mut ended = Vec::new();
        for current in self.current.iter_mut().filter(|it| it.timer.is_up(may_be_ready, now)) {
            match current.announcement.end() {
                end if end > Timestamp::now() => current.timer = Timer::until(end, now),
                _ => ended.push(current.announcer),
            }
        }
        ended.into_iter().for_each(|announcer| self.set(announcer, None, content, now));
        std::mem::take(&mut self.has_news)
    }

    /// Shows what an announcer's file holds now.
    pub fn read(&mut self, announcer: Announcer, content: &mut Content, now: Instant) {
        let board = match announcer {
            Announcer::Root => Some(Board::system()),
            Announcer::User => Board::own(),
        };
        self.set(announcer, board.and_then(|board| board.read()), content, now);
    }

    fn set(
        &mut self,
        announcer: Announcer,
        new: Option<Announcement>,
        content: &mut Content,
        now: Instant,
    ) {
        let old = self.current.iter().find(|current| current.announcer == announcer);
        // An announcement that the user has hidden must not return only because it was read again.
        if old.map(|current| &current.announcement) == new.as_ref() {
            return;
        }
        let shown = new.as_ref().map(|new| (new.text(), new.level()));
        self.has_news |= content.edit(now, |scene| scene.announce(announcer, shown));
        self.current.retain(|current| current.announcer != announcer);
        self.current.extend(new.map(|announcement| Current {
            announcer,
            timer: Timer::until(announcement.end(), now),
            announcement,
        }));
    }
}
