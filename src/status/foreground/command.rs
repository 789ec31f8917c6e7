//! The command in the foreground, from when it is first seen until it is gone.

use std::time::{Duration, Instant};

use nix::unistd::Pid;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForegroundCommand {
    /// A shell gives each job a process group, so this tells a command from its repetition.
    group: Option<Pid>,
    line: String,
    since: Instant,
}

impl ForegroundCommand {
    pub fn new(group: Option<Pid>, line: String, since: Instant) -> Self {
        Self { group, line, since }
    }

    pub fn line(&self) -> &str {
        &self.line
    }

    pub fn since(&self) -> Instant {
        self.since
    }

    pub fn running(&self, now: Instant) -> Duration {
        now.saturating_duration_since(self.since)
    }

    /// Brings `current` up to what has been seen, and gives the command that has ended, if any.
    /// One that was suspended has ended too.
    pub fn follow(current: &mut Option<Self>, seen: Option<Self>) -> Option<Self> {
        match (current.as_mut(), seen) {
            (Some(known), Some(seen)) if known.group == seen.group => {
                known.line = seen.line;
                None
            }
            (_, seen) => std::mem::replace(current, seen),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_lasts_as_long_as_its_group_has_the_terminal() {
        let (start, mut current) = (Instant::now(), None);
        let at = |second| start + Duration::from_secs(second);
        let mut see = |second, seen: Option<(i32, &str)>| {
            let seen = seen.map(|(group, line)| {
                ForegroundCommand::new(Some(Pid::from_raw(group)), line.into(), at(second))
            });
            let ended = ForegroundCommand::follow(&mut current, seen)?;
            Some(format!("{} {:?}", ended.line(), ended.running(at(second))))
        };
        assert_eq!(see(1, Some((7, "env make"))), None);
        assert_eq!(see(2, Some((7, "make"))), None);
        assert_eq!(see(5, Some((8, "make"))).as_deref(), Some("make 4s"));
        assert_eq!(see(6, None).as_deref(), Some("make 1s"));
        assert_eq!(see(7, None), None);
    }
}
