//! A timer that goes by the wall clock.

use std::os::fd::OwnedFd;

use jiff::Timestamp;
use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

/// A descriptor that is readable from that moment on. Unlike the timeout of `poll`, it counts the
/// time that the machine sleeps, and follows when the clock is set (timerfd_create(2)).
pub fn alarm_at(moment: Timestamp) -> Option<OwnedFd> {
    let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_CLOEXEC).ok()?;
    let time = TimeSpec::from_duration(moment.as_duration().unsigned_abs());
    timer.set(Expiration::OneShot(time), TimerSetTimeFlags::TFD_TIMER_ABSTIME).ok()?;
    Some(timer.into())
}
