//! A command on a pseudo-terminal and a virtual screen of its own, in a floating window.

use std::io;
use std::time::Instant;

use nix::poll::PollFd;

use super::content::Content;
use super::relay::{Inbox, MAX_QUEUED_INPUT, Relay, flush, interest};
use crate::config::Anchor;
use crate::control::{ClientId, Pair, Response};
use crate::curses::{ChildRow, Layout, Point, Rect, Size, Style, Window, sanitize};
use crate::input;
use crate::os::mailbox::Mailbox;
use crate::os::pty::{Pty, run_on};
use crate::os::terminal::WindowSize;
use crate::os::waker::Waker;
use crate::os::{describe, process};
use crate::output::Emulator;
use crate::scene::anchor_point;
use crate::status::Launch;

/// Dropping it hangs its command up.
#[derive(getset::CopyGetters)]
pub struct Popup {
    pty: Pty,
    emulator: Emulator,
    inbox: Inbox,
    input: Vec<u8>,
    ended: Mailbox<io::Result<u8>>,
    title: String,
    program: String,
    wanted: Option<Size>,
    /// The client that waits for it. None if a label opened it.
    #[getset(get_copy = "pub")]
    client: Option<ClientId>,
    /// Where it was last drawn.
    #[getset(get_copy = "pub")]
    focus: Option<input::Popup>,
}

/// The size inside the border.
fn inner_size(wanted: Option<Size>, area: Size) -> Size {
    let side = |wanted: Option<u16>, area: u16| {
        wanted.unwrap_or(area - area / 5).min(area.saturating_sub(2)).max(1)
    };
    Size::new(
        side(wanted.map(|size| size.rows), area.rows),
        side(wanted.map(|size| size.cols), area.cols),
    )
}

impl Popup {
    pub fn open(
        words: Vec<String>,
        wanted: Option<Pair>,
        client: Option<ClientId>,
        content: &Content,
        relay: &Relay,
        waker: &Waker,
    ) -> Result<Self, String> {
        let wanted =
            wanted.map(Pair::unsigned).transpose()?.map(|(rows, cols)| Size::new(rows, cols));
        if wanted.is_some_and(|size| size.rows == 0 || size.cols == 0) {
            return Err("a pop-up needs at least one row and one column".into());
        }
        let program = words.first().ok_or("the pop-up has no command")?.clone();
        let is_script = words.len() == 3 && words == Launch::shell_words(&words[2]);
        let title = format!(" {} ", sanitize(&words[if is_script { 2 } else { 0 }..].join(" ")));
        let size = inner_size(wanted, content.scene().layout(relay.size.cells).child());
        let failed = |error| format!("cannot open a pop-up: {}", describe(&error));
        let pty = Pty::open(relay.size.part(size), relay.terminal.saved_modes()).map_err(failed)?;
        let (slave, launch) = (pty.slave().map_err(failed)?, content.launch());
        let ended = Mailbox::new(waker.clone());
        let run = move |_: &_| {
            let mut command = launch.command(&words);
            command.env_remove("LINES").env_remove("COLUMNS");
            run_on(&slave, command)
        };
        ended.sender().spawn(run).map_err(failed)?;
        let (emulator, inbox, input) = (Emulator::new(size), Inbox::new(), Vec::new());
        Ok(Self { pty, emulator, inbox, input, ended, title, program, wanted, client, focus: None })
    }

    pub fn is_full(&self) -> bool {
        self.input.len() >= MAX_QUEUED_INPUT
    }

    pub fn interest(&self) -> PollFd<'_> {
        interest(self.pty.file(), true, &self.input)
    }

    pub fn send(&mut self, bytes: &[u8]) {
        self.input.extend_from_slice(bytes);
        flush(&mut self.input, self.pty.file());
    }

    /// Moves bytes both ways. Once the command has ended, it gives the answer for the client.
    pub fn attend(&mut self, content: &mut Content, now: Instant) -> Option<Response> {
        let outcome = self.ended.take();
        self.inbox.fill(self.pty.file(), true);
        let (bytes, mut replies) = (self.inbox.take(), Vec::new());
        if !bytes.is_empty() || outcome.is_some() {
            content.damage();
        }
        self.emulator.feed(bytes, &mut replies);
        // A program that asks and never reads must not grow the queue.
        self.send(if self.input.len() < MAX_QUEUED_INPUT / 2 { &replies } else { &[] });
        let response = match outcome? {
            Ok(status) => Response { status: Some(status), ..Response::ok() },
            Err(error) => {
                let (status, why) = process::spawn_failure(&self.program, &error);
                Response { status: Some(status), ..Response::error(why) }
            }
        };
        // A label's pop-up has nobody to hear its status, and one that could not start only blinks.
        if self.client.is_none() && matches!(response.status, Some(126 | 127)) {
            content.notify(&response.error.clone().unwrap_or(self.emulator.last_line()), now);
        }
        Some(response)
    }

    /// Sizes it for this layout, and gives its window and that one's corner in the child's area.
    pub fn draw(&mut self, layout: Layout, terminal: WindowSize, frame: Style) -> (Window, Point) {
        let size = inner_size(self.wanted, layout.child());
        if size != self.emulator.size() {
            self.emulator.resize(size);
        }
        self.pty.resize(terminal.part(size));
        let window = self.emulator.window().boxed(&self.title, frame);
        let at = anchor_point(Anchor::Center, window.size(), layout.child());
        let on_terminal = |point: Point| {
            Point::new(
                layout.place(ChildRow(at.row + 1 + point.row)).0,
                (at.col + 1 + point.col).min(layout.child().cols - 1),
            )
        };
        let area = Rect {
            min: on_terminal(Point::default()),
            max: on_terminal(Point::new(size.rows - 1, size.cols - 1)),
        };
        self.focus = Some(input::Popup {
            area,
            cursor: on_terminal(self.emulator.cursor()),
            modes: self.emulator.modes(),
        });
        (window, at)
    }
}
