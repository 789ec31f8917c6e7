//! Finding out whether there is a terminal at the other end, before anything is drawn on it.
//!
//! A script that logs in has a pseudo-terminal too, and reads every byte. It gets one question.

use std::io::Write;
use std::ops::Range;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use memchr::memmem;
use nix::poll::PollFlags;

use super::relay::{FLOOD_READ, Inbox, MAX_QUEUED_INPUT};
use crate::curses::{Point, Size};
use crate::os::terminal::Terminal;
use crate::os::{typeahead, wait_for, wait_readable};
use crate::terminals::PROBE;

/// Asks where the cursor is. It has no `$` or `#`, which a script would take for a prompt.
const QUESTION: &[u8] = b"\x1b[6n";
/// The same from the last cell, which tells the size.
const SIZE_QUESTION: &[u8] = b"\x1b7\x1b[999;999H\x1b[6n\x1b8";
/// How long the child's start waits. pexpect's `pxssh` gives up on a prompt after about a second.
const PATIENCE: Duration = Duration::from_millis(600);
/// A terminal that has answered once is waited for this long.
const LONG_PATIENCE: Duration = Duration::from_secs(2);
/// After this, nothing that arrives is taken for the answer.
const LAST_CHANCE: Duration = Duration::from_secs(10);

/// Asks, and tells whether an answer came in time. Whatever else came is added to `keys`.
pub fn ask(terminal: &Terminal, keys: &mut Vec<u8>) -> bool {
    exchange(terminal, QUESTION, PATIENCE, keys).is_some()
}

/// The size of a terminal that answers, for where the system does not know it.
pub fn measure(terminal: &Terminal, keys: &mut Vec<u8>) -> Option<Size> {
    let corner = exchange(terminal, SIZE_QUESTION, LONG_PATIENCE, keys)?;
    (corner.row > 0 && corner.col > 0).then(|| Size::new(corner.row + 1, corner.col + 1))
}

/// Where the probe leaves the cursor of the terminal on standard output, if it answers.
pub fn probe_terminal() -> Option<Point> {
    let mut terminal = Terminal::open().ok()?;
    let mut keys = terminal.make_raw().ok()?;
    let (seen, question) = (keys.len(), [b"\x1b7", PROBE, QUESTION, b"\x1b[r\x1b8"].concat());
    let answer = exchange(&terminal, &question, LONG_PATIENCE, &mut keys);
    terminal.restore();
    typeahead::give_back(terminal.file(), &mut keys, seen);
    answer
}

fn exchange(
    terminal: &Terminal,
    question: &[u8],
    patience: Duration,
    keys: &mut Vec<u8>,
) -> Option<Point> {
    let (mut file, until, mut inbox) = (terminal.file(), Instant::now() + patience, Inbox::new());
    wait_for(file.as_fd(), PollFlags::POLLOUT, patience);
    file.write_all(question).ok()?;
    while keys.len() < MAX_QUEUED_INPUT {
        wait_readable(file.as_fd(), until.checked_duration_since(Instant::now())?);
        if !inbox.fill(file, false) {
            break;
        }
        keys.extend(inbox.take());
        if let Some((range, position)) = find_answer(keys) {
            keys.drain(range);
            return Some(position);
        }
    }
    None
}

/// Where the first report of the cursor's position stands, and the point that it names.
fn find_answer(input: &[u8]) -> Option<(Range<usize>, Point)> {
    memmem::find_iter(input, b"\x1b[").find_map(|start| {
        let rest = &input[start + 2..];
        let len = rest.iter().position(|&byte| !byte.is_ascii_digit() && byte != b';')?;
        let (row, col) = str::from_utf8(&rest[..len]).ok()?.split_once(';')?;
        let from_one = |text: &str| text.parse().ok().map(|number: u16| number.saturating_sub(1));
        let position = Point::new(from_one(row)?, from_one(col)?);
        (rest[len] == b'R').then_some((start..start + len + 3, position))
    })
}

/// A question that is still open while the child runs, as it can be on a slow link.
pub struct Unanswered {
    until: Instant,
    /// The child has done nothing that a bar which starts now would need to have seen.
    is_plain: bool,
}

impl Unanswered {
    pub fn new(now: Instant) -> Self {
        Self { until: now + LAST_CHANCE, is_plain: true }
    }

    pub fn note_output(&mut self, bytes: &[u8]) {
        let screens = ["\x1b[?1049h", "\x1b[?1047h", "\x1b[?47h"];
        // A flood can stop anywhere in a sequence.
        self.is_plain &= bytes.len() < FLOOD_READ
            && !screens.iter().any(|screen| memmem::find(bytes, screen.as_bytes()).is_some());
    }

    pub fn has_expired(&self, now: Instant) -> bool {
        now >= self.until
    }

    /// Takes the answer out of the input if it is there, and then tells whether a bar can start.
    pub fn take_answer(&self, input: &mut Inbox) -> Option<bool> {
        input.remove(find_answer(input.bytes())?.0);
        Some(self.is_plain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_report_is_an_answer() {
        let found = find_answer(b"a\x1b[A\x1b[1;5C\x1b[12;80Rb\x1b[1;1R");
        assert_eq!(found, Some((10..18, Point::new(11, 79))));
        for input in ["\x1b[12;80", "\x1b[12R", "\x1b[1;2;3R", "\x1b[6n", "12;80R"] {
            assert_eq!(find_answer(input.as_bytes()), None, "{input:?}");
        }
    }
}
