//! Tells once of each line of commands that has ended.
//!
//! A shell's marks give the exact time and the status. Without them, a line lasts from its first
//! command that is seen until the prompt is back.

use std::time::{Duration, Instant};

use super::{ForegroundCommand, LINE_TIME};

#[derive(Clone, Debug, PartialEq, Eq, getset::CopyGetters)]
pub struct Finished {
    line: String,
    /// None unless the shell reports it.
    #[getset(get_copy = "pub")]
    status: Option<i32>,
    #[getset(get_copy = "pub")]
    duration: Duration,
}

impl Finished {
    /// The command that took longest, as safe text. It is empty if none was seen, as for a builtin.
    pub fn line(&self) -> &str {
        &self.line
    }
}

/// Who will say that the line has ended.
#[derive(Clone, Copy, Default)]
enum Witness {
    #[default]
    Looks,
    Marks(Instant),
    /// A shell has waited for keys since the mark, so it may be an inner one that makes none.
    Either(Instant),
}

#[derive(Default)]
pub struct Endings {
    witness: Witness,
    first_seen: Option<Instant>,
    longest: Option<(Duration, String)>,
    /// A command that began before this has been told of.
    told: Option<Instant>,
    finished: Option<Finished>,
}

impl Endings {
    pub fn mark_start(&mut self, now: Instant) {
        self.witness = Witness::Marks(now);
        self.first_seen = None;
        self.longest = None;
    }

    /// `running` is what the last look found, which need not be gone: it may be ssh.
    pub fn mark_end(
        &mut self,
        status: Option<i32>,
        running: Option<&ForegroundCommand>,
        now: Instant,
    ) {
        if let Witness::Marks(start) | Witness::Either(start) = self.witness {
            running.into_iter().for_each(|command| self.weigh(command, now));
            self.finish(start, status, now);
        }
    }

    pub fn see_end(&mut self, command: &ForegroundCommand, time: Instant) {
        if self.told.is_none_or(|told| told < command.since()) {
            self.first_seen.get_or_insert(command.since());
            self.weigh(command, time);
        }
    }

    pub fn see_prompt(&mut self, is_waiting: bool, time: Instant) {
        match (self.witness, self.first_seen) {
            (Witness::Marks(start), None) if is_waiting && start + LINE_TIME <= time => {
                self.witness = Witness::Either(start)
            }
            (Witness::Looks | Witness::Either(_), Some(start)) => self.finish(start, None, time),
            _ => {}
        }
    }

    fn weigh(&mut self, command: &ForegroundCommand, end: Instant) {
        self.longest = self.longest.take().max(Some((command.running(end), command.line().into())));
    }

    fn finish(&mut self, start: Instant, status: Option<i32>, end: Instant) {
        let line = crate::curses::sanitize(&self.longest.take().unwrap_or_default().1);
        let finished = Finished { line, status, duration: end.saturating_duration_since(start) };
        *self = Self { told: Some(end), finished: Some(finished), ..Self::default() };
    }

    pub fn take(&mut self) -> Option<Finished> {
        self.finished.take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is a second: `C` and `D` are marks, `$` is a prompt, and any other a command.
    fn told(script: &str) -> Vec<String> {
        let (start, mut endings, mut running) = (Instant::now(), Endings::default(), None);
        let step = |(second, word): (usize, &str)| {
            let now = start + Duration::from_secs(second as u64);
            match word {
                "C" => endings.mark_start(now),
                "D" => endings.mark_end(Some(7), running.as_ref(), now),
                _ => {
                    let group = nix::unistd::Pid::from_raw(word.len() as i32);
                    let seen = ForegroundCommand::new(Some(group), word.into(), now);
                    let seen = (word != "$").then_some(seen);
                    if let Some(ended) = ForegroundCommand::follow(&mut running, seen) {
                        endings.see_end(&ended, now);
                    }
                    if word == "$" {
                        endings.see_prompt(true, now);
                    }
                }
            }
            let finished = endings.take()?;
            Some(format!("{} {:?} {:?}", finished.line(), finished.status(), finished.duration()))
        };
        script.split(' ').enumerate().filter_map(step).collect()
    }

    #[test]
    fn a_line_is_told_of_once_whichever_sign_comes_first() {
        for (script, expected) in [
            ("$ make make ls $ $", &["make None 3s"][..]),
            ("C make make D $", &["make Some(7) 3s"]),
            ("C make make ls $ D $", &["make Some(7) 5s"]),
            ("C $ $ D", &[" Some(7) 3s"]),
            ("C $ make $ ls $ D", &["make None 1s", "ls None 1s"]),
            ("C ssh C ssh D ssh D $", &["ssh Some(7) 2s"]),
        ] {
            assert_eq!(told(script), expected, "{script}");
        }
    }
}
