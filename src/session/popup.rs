//! A command on a pseudo-terminal and a virtual screen of its own, in a floating window.

use std::io;
use std::time::Instant;

use nix::poll::PollFd;

use super::bar::Bar;
use super::wires::{Inbox, MAX_QUEUED_INPUT, Wires, flush, interest};
use crate::config::Anchor;
use crate::control::{ClientId, Response};
use crate::curses::{ChildRow, Layout, Point, Rect, Size, Style, Window, sanitize};
use crate::input;
use crate::os::mailbox::Mailbox;
use crate::os::pty::{Pty, run_on};
use crate::os::terminal::WindowSize;
use crate::os::{describe, process};
use crate::output::Emulator;
use crate::scene::anchor_point;
use crate::status::Launch;

/// Dropping it hangs its command up.
pub struct Popup {
    pty: Pty,
    emulator: Emulator,
    inbox: Inbox,
    pub input: Vec<u8>,
    ended: Mailbox<io::Result<u8>>,
    title: String,
    program: String,
    wanted: Option<Size>,
    /// The client that waits for it. None if a label opened it.
    pub client: Option<ClientId>,
    /// Where it was last drawn.
    pub focus: Option<input::Popup>,
}

pub struct Drawn {
    pub window: Window,
    /// Its corner in the child's area.
    pub at: Point,
    pub focus: input::Popup,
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
    pub fn interest(&self) -> PollFd<'_> {
        interest(self.pty.file(), true, &self.input)
    }

    pub fn send(&mut self, bytes: &[u8]) {
        self.input.extend_from_slice(bytes);
        flush(&mut self.input, self.pty.file());
    }

    /// Moves bytes both ways, and tells whether its screen may have changed.
    fn exchange(&mut self) -> bool {
        self.inbox.fill(self.pty.file(), true);
        let (bytes, mut replies) = (self.inbox.take(), Vec::new());
        let changed = !bytes.is_empty();
        self.emulator.feed(bytes, &mut replies);
        // A program that asks and never reads must not grow the queue.
        self.send(if self.input.len() < MAX_QUEUED_INPUT / 2 { &replies } else { &[] });
        changed
    }

    /// Sizes it for this layout, and draws it.
    pub fn draw(&mut self, layout: Layout, terminal: WindowSize) -> Drawn {
        let size = inner_size(self.wanted, layout.child());
        if size != self.emulator.size() {
            self.emulator.resize(size);
        }
        self.pty.resize(terminal.part(size));
        let window = self.emulator.window().boxed(&self.title, Style::default());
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
        let focus = input::Popup {
            area,
            cursor: on_terminal(self.emulator.cursor()),
            modes: self.emulator.modes(),
        };
        self.focus = Some(focus);
        Drawn { window, at, focus }
    }
}

impl Bar {
    pub fn open_popup(
        &mut self,
        words: Vec<String>,
        wanted: Option<Size>,
        client: Option<ClientId>,
        wires: &mut Wires,
        now: Instant,
    ) -> Result<(), String> {
        if self.popup.is_some() {
            return Err("a pop-up is already open".into());
        }
        if wanted.is_some_and(|size| size.rows == 0 || size.cols == 0) {
            return Err("a pop-up needs at least one row and one column".into());
        }
        let program = words.first().ok_or("the pop-up has no command")?.clone();
        let is_script = words.len() == 3 && words == Launch::shell_words(&words[2]);
        let title = format!(" {} ", sanitize(&words[if is_script { 2 } else { 0 }..].join(" ")));
        self.look(wires, now);
        let size = inner_size(wanted, self.scene.layout(wires.size.cells).child());
        let failed = |error| format!("cannot open a pop-up: {}", describe(&error));
        let pty = Pty::open(wires.size.part(size), wires.terminal.saved_modes()).map_err(failed)?;
        let (slave, launch) = (pty.slave().map_err(failed)?, self.status.launch(self.scene.vars()));
        let ended = Mailbox::new(self.waker.clone());
        let run = move |_: &_| {
            let mut command = launch.command(&words);
            command.env_remove("LINES").env_remove("COLUMNS");
            run_on(&slave, command)
        };
        ended.sender().spawn(run).map_err(failed)?;
        let (emulator, inbox, input) = (Emulator::new(size), Inbox::new(), Vec::new());
        self.popup = Some(Popup {
            pty,
            emulator,
            inbox,
            input,
            ended,
            title,
            program,
            wanted,
            client,
            focus: None,
        });
        self.changed(now);
        Ok(())
    }

    pub fn attend_popup(&mut self, now: Instant) {
        let Some(popup) = &mut self.popup else { return };
        let outcome = popup.ended.take();
        self.stale |= popup.exchange();
        let (Some(outcome), client) = (outcome, popup.client) else { return };
        let response = match outcome {
            Ok(status) => Response { status: Some(status), ..Response::ok() },
            Err(error) => {
                let (status, why) = process::spawn_failure(&popup.program, &error);
                Response { status: Some(status), ..Response::error(why) }
            }
        };
        // A label's pop-up has nobody to hear its status, and one that could not start only blinks.
        let last_words = popup.emulator.last_line();
        match client {
            Some(client) => self.reply(client, &response),
            None if matches!(response.status, Some(126 | 127)) => {
                self.notify(&response.error.unwrap_or(last_words), now)
            }
            None => {}
        }
        self.popup = None;
        self.changed(now);
    }
}
