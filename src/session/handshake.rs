//! Finding out whether there is a terminal at the other end, before anything is drawn on it.
//!
//! A script that logs in has a pseudo-terminal too, and reads every byte. It gets one question.

use std::io::Write;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use memchr::memmem;
use nix::poll::PollFlags;

use super::relay::{FLOOD_READ, Inbox, MAX_QUEUED_INPUT};
use crate::curses::{Point, Size};
use crate::input::{find_answer, find_position};
use crate::os::terminal::{Terminal, has_size};
use crate::os::{typeahead, wait_for, wait_readable};
use crate::terminals::{Clues, PROBE};

/// Asks for a cursor position report (CPR in console_codes(4)). It has no `$`, `#` or `>`, which a
/// script would take for a prompt. The questions that tell terminals apart do, so they come later.
const QUESTION: &[u8] = b"\x1b[6n";
/// Asks for the same report from the last cell, which tells the terminal's size.
const SIZE_QUESTION: &[u8] = b"\x1b7\x1b[999;999H\x1b[6n\x1b8";
/// How long the child's start waits. pexpect's `pxssh` gives up on a prompt after about a second.
const PATIENCE: Duration = Duration::from_millis(600);
/// A terminal that has answered once is waited for this long.
const LONG_PATIENCE: Duration = Duration::from_secs(2);
/// How long after the child's start a late answer is still taken for one.
const LAST_CHANCE: Duration = Duration::from_secs(10);

/// Returns whether the terminal answers in time, and asks one that does for its size if the system
/// does not know that. Whatever else comes is added to `keys`.
pub fn ask(terminal: &mut Terminal, keys: &mut Vec<u8>) -> bool {
    let answers = exchange(terminal, QUESTION, PATIENCE, keys).is_some();
    if !answers {
        // The child is told the size that it would be told without ripbar.
        terminal.assume_size(Size::default());
    } else if !has_size()
        && let Some(corner) = exchange(terminal, SIZE_QUESTION, LONG_PATIENCE, keys)
        && corner.row > 0
        && corner.col > 0
    {
        terminal.assume_size(Size::new(corner.row + 1, corner.col + 1));
    }
    answers
}

/// Asks the terminal on standard output what a session would. Returns whether it answers.
pub fn survey_terminal(clues: &mut Clues) -> bool {
    let Ok(mut terminal) = Terminal::open() else { return false };
    let Ok(mut keys) = terminal.make_raw() else { return false };
    let seen = keys.len();
    let topics: Vec<u8> =
        clues.topics().iter().flat_map(|topic| topic.question()).copied().collect();
    // Whatever the terminal prints of the questions is erased.
    let question = [b"\x1b7", &topics[..], b"\x1b8\x1b[K", PROBE, QUESTION, b"\x1b[r\x1b8"];
    let position = exchange(&terminal, &question.concat(), LONG_PATIENCE, &mut keys);
    for &topic in clues.topics() {
        if let Some((range, answer)) = find_answer(&keys[seen..], topic) {
            keys.drain(seen + range.start..seen + range.end);
            clues.note(answer);
        }
    }
    if let Some(at) = position {
        clues.note_probe(at);
        clues.complete();
    }
    terminal.restore();
    typeahead::give_back(terminal.file(), &mut keys, seen);
    position.is_some()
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
        if let Some((range, position)) = find_position(keys) {
            keys.drain(range);
            return Some(position);
        }
    }
    None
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
        // A read from a flood can end inside a sequence, and so hide a switch of screens.
        self.is_plain &= bytes.len() < FLOOD_READ
            && !screens.iter().any(|screen| memmem::find(bytes, screen.as_bytes()).is_some());
    }

    /// Takes the answer out of the input, and returns whether a bar can start. Returns none while
    /// the question stays open.
    pub fn settle(&self, input: &mut Inbox, now: Instant) -> Option<bool> {
        if now >= self.until {
            return Some(false);
        }
        input.remove(find_position(input.bytes())?.0);
        Some(self.is_plain)
    }
}
