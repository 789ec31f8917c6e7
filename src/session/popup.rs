//! A command on a pseudo-terminal and a virtual screen of its own, in a floating window.

use std::io;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use nix::poll::PollFd;

use super::content::Content;
use super::relay::{Inbox, MAX_QUEUED_INPUT, Relay, flush, interest};
use crate::config::Anchor;
use crate::control::{self, ClientId, Response};
use crate::curses::{Layout, Point, Rect, Size};
use crate::input::{self, Key};
use crate::os::job::Job;
use crate::os::mailbox::Mailbox;
use crate::os::pty::{Pty, run_on};
use crate::os::terminal::WindowSize;
use crate::os::waker::Waker;
use crate::os::{describe, process};
use crate::output::Emulator;
use crate::scene::dialog::Output;
use crate::scene::{Border, Chrome, Placed, anchor_point};
use crate::status::Launch;

/// Closes a pop-up or a dialog. Few programs use Ctrl-Q, since it is VSTART in termios(3).
pub static CLOSE_KEY: LazyLock<Key> = LazyLock::new(|| Key::control(0x11));
const CLOSE_HINTS: &[&str] = &["Ctrl-Q closes", "^Q"];
/// A pop-up stays hidden for this long, so that a quick command does not flash the large window.
const REVEAL_TIME: Duration = Duration::from_millis(80);
/// How often output is read once the command has ended. A job that it has left may never stop.
const LAST_READS: usize = 64;

/// How much of the screen the user is known to have seen.
enum Seen {
    /// A key was typed to a program that takes single keys, or its line is not yet echoed.
    All,
    UpToLineEnd,
    /// Up to a last line that has this text.
    Text(String),
}

/// How far a pop-up is on its way to the screen.
enum Stage {
    HiddenUntil(Instant),
    /// The next frame will show it.
    Revealed,
    /// Where on the terminal the last frame had its screen and its close button.
    Drawn {
        focus: input::Popup,
        button: Option<Rect>,
    },
}

/// Dropping a pop-up hangs its command up, and kills what has not ended a moment later.
pub struct Popup {
    pty: Pty,
    _job: Job,
    emulator: Emulator,
    inbox: Inbox,
    input: Vec<u8>,
    ended: Mailbox<io::Result<u8>>,
    title: String,
    program: String,
    wanted: Option<Size>,
    seen: Seen,
    /// The client that waits for the command. None if an action opened the pop-up.
    client: Option<ClientId>,
    stage: Stage,
}

/// The size inside the border: what was asked for, or four fifths of the area, as far as it fits.
fn inner_size(wanted: Option<Size>, area: Size) -> Size {
    let wanted = wanted.unwrap_or(Size::new(area.rows - area.rows / 5, area.cols - area.cols / 5));
    let room = Border::room_in(area);
    Size::new(wanted.rows.min(room.rows).max(1), wanted.cols.min(room.cols).max(1))
}

impl Popup {
    pub fn open(
        request: control::Popup,
        client: Option<ClientId>,
        content: &Content,
        relay: &Relay,
        waker: &Waker,
    ) -> Result<Self, String> {
        let control::Popup { size, title, command: words } = request;
        let wanted = size.map(|pair| pair.unsigned()).transpose()?;
        let wanted = wanted.map(|(rows, cols)| Size::new(rows, cols));
        if wanted.is_some_and(|size| size.rows == 0 || size.cols == 0) {
            return Err("a pop-up needs at least one row and one column".into());
        }
        let program = words.first().ok_or("the pop-up has no command")?.clone();
        let is_script = words.len() == 3 && words == Launch::shell_words(&words[2]);
        let title = title.unwrap_or_else(|| words[if is_script { 2 } else { 0 }..].join(" "));
        let size = inner_size(wanted, content.scene().layout(relay.size.cells).child());
        let failed = |error| format!("cannot open a pop-up: {}", describe(&error));
        let pty = Pty::open(relay.size.part(size), relay.terminal.saved_modes()).map_err(failed)?;
        let (slave, mut launch) = (pty.slave().map_err(failed)?, content.launch());
        if client.is_some() {
            super::capture::withhold(content.scene().config(), &mut launch);
        }
        let (ended, (job, handle)) = (Mailbox::new(waker.clone()), Job::new());
        let run = move |_: &_| {
            let mut command = launch.command(&words);
            command.env_remove("LINES").env_remove("COLUMNS");
            run_on(&slave, command, &handle)
        };
        ended.sender().spawn(run).map_err(failed)?;
        Ok(Self {
            pty,
            _job: job,
            emulator: Emulator::new(size),
            inbox: Inbox::new(),
            input: Vec::new(),
            ended,
            title: Border::clean_title(&title),
            program,
            wanted,
            seen: Seen::Text(String::new()),
            client,
            stage: Stage::HiddenUntil(Instant::now() + REVEAL_TIME),
        })
    }

    pub fn client(&self) -> Option<ClientId> {
        self.client
    }

    pub fn takes_input(&self) -> bool {
        self.input.len() < MAX_QUEUED_INPUT
    }

    /// When a pop-up that is still hidden is to show.
    pub fn deadline(&self) -> Option<Instant> {
        if let Stage::HiddenUntil(time) = self.stage { Some(time) } else { None }
    }

    pub fn is_shown(&self) -> bool {
        self.deadline().is_none()
    }

    /// Shows a hidden pop-up whose time has come. Returns whether it did.
    pub fn reveal(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|time| time <= now);
        if is_due {
            self.stage = Stage::Revealed;
        }
        is_due
    }

    pub fn focus(&self) -> Option<input::Popup> {
        if let Stage::Drawn { focus, .. } = self.stage { Some(focus) } else { None }
    }

    pub fn interest(&self) -> PollFd<'_> {
        interest(self.pty.file(), true, &self.input)
    }

    pub fn has_button_at(&self, at: Point) -> bool {
        matches!(self.stage, Stage::Drawn { button: Some(button), .. } if button.contains(at))
    }

    /// The names of the processes in the pop-up's foreground.
    pub fn programs(&self) -> Vec<String> {
        self.pty.foreground().map(|foreground| foreground.programs).unwrap_or_default()
    }

    pub fn asks_for_password(&self) -> bool {
        self.pty.asks_for_password()
    }

    pub fn type_bytes(&mut self, bytes: &[u8]) {
        self.seen = if self.pty.reads_lines() { Seen::UpToLineEnd } else { Seen::All };
        self.send(bytes);
    }

    fn send(&mut self, bytes: &[u8]) {
        self.input.extend_from_slice(bytes);
        flush(&mut self.input, self.pty.file());
    }

    /// Moves bytes to and from the command. Returns whether it has printed anything.
    pub fn exchange(&mut self) -> bool {
        self.inbox.fill(self.pty.file(), true);
        let (mut bytes, mut replies) = (self.inbox.take(), Vec::new());
        let has_output = !bytes.is_empty();
        if let (Seen::UpToLineEnd, Some(end)) = (&self.seen, memchr::memchr(b'\n', bytes)) {
            self.emulator.feed(&bytes[..=end], &mut replies);
            self.seen = Seen::Text(self.emulator.last_line());
            bytes = &bytes[end + 1..];
        }
        self.emulator.feed(bytes, &mut replies);
        // A program that asks and never reads must not grow the queue.
        self.send(if self.input.len() < MAX_QUEUED_INPUT / 2 { &replies } else { &[] });
        has_output
    }

    /// Once the command has ended: the answer for its client, and any output that may be unread.
    pub fn take_end(&mut self) -> Option<(Response, Option<Output>)> {
        let status = match self.ended.take()? {
            Ok(status) => status,
            Err(error) => {
                let (status, why) = process::spawn_failure(&self.program, &error);
                return Some((Response { status: Some(status), ..Response::error(why) }, None));
            }
        };
        let _is_endless = (0..LAST_READS).all(|_| self.exchange());
        let text = self.emulator.last_line();
        let is_unread = matches!(&self.seen, Seen::Text(seen) if *seen != text);
        let output = Output::new(self.title.clone(), status, self.emulator.window());
        Some((Response::exited(status), output.filter(|_| is_unread)))
    }

    /// Sizes the pop-up for this layout, and draws it unless it is still hidden.
    pub fn draw(
        &mut self,
        layout: Layout,
        terminal: WindowSize,
        has_mouse: bool,
        chrome: &Chrome,
    ) -> Option<Placed> {
        let size = inner_size(self.wanted, layout.child());
        if size != self.emulator.size() {
            self.emulator.resize(size);
        }
        self.pty.resize(terminal.part(size));
        if !self.is_shown() {
            return None;
        }
        let modes = self.emulator.modes();
        let has_button = has_mouse || modes.tracking.is_some();
        let border =
            Border { title: &self.title, hints: CLOSE_HINTS, has_button, ..Border::default() };
        let window = border.around(&self.emulator.window(), chrome);
        let at = anchor_point(Anchor::Center, window.size(), layout.child());
        let placed = Placed { window, at };
        let cell = |row, col| placed.on_terminal(Point::new(row, col), layout);
        let cursor = self.emulator.cursor();
        let focus = input::Popup {
            area: Rect { min: cell(1, 1), max: cell(size.rows, size.cols) },
            cursor: cell(cursor.row + 1, cursor.col + 1),
            modes,
        };
        let button = border.button(size.cols);
        let button =
            button.map(|cols| Rect { min: cell(0, cols.start), max: cell(0, cols.end - 1) });
        self.stage = Stage::Drawn { focus, button };
        Some(placed)
    }
}
