//! Puts ripbar's own cells and the child's output together on the terminal.
//!
//! The child's bytes are forwarded, not redrawn. ripbar's cells lie on top of them: before output
//! that could move or change a covered cell, the child's cells are put back, and afterwards the
//! frame is drawn again, all in one write. Bytes go in, bytes come out and time is passed in.

mod asking;
mod cover;
mod due;
mod forward;
mod frame;
mod hazard;
mod leave;
mod measuring;
mod modes;
mod pace;
mod perform;
mod receipt;
mod reflow;
mod resize;
mod rows;
mod shift;
mod snapshot;
mod traces;
mod tty;
mod view;

use std::time::{Duration, Instant};

pub use frame::Frame;
pub use leave::Leaving;
pub use traces::Traces;

use crate::curses::{Layout, Point};
use crate::input::{Context, Modes, Query, Ticket, Visibility};
use crate::output::{Fact, Protocol, Report, Scanner, Sink};
use crate::terminals::{Answer, Clues};
use asking::{Asker, Purpose};
use cover::{Cover, Damage, Presence};
use due::Phase;
use forward::{Backlog, Forwarder};
use pace::Pace;
use receipt::Receipt;
use resize::Resizes;
use tty::Tty;
use view::View;

/// The child counts as quiet after this long.
const QUIET: Duration = Duration::from_millis(60);

/// Schedules forwarding, questions to the terminal, relayouts and paints.
pub struct Compositor {
    scanner: Scanner,
    tty: Tty,
    cover: Cover,
    forwarder: Forwarder,
    asker: Asker,
    resizes: Resizes,
    receipt: Receipt,
    pace: Pace,
    view: View,
    last_output: Instant,
    /// When output last went out that may have left the cursor's row.
    last_lines: Instant,
    /// When a ZMODEM transfer last showed that it is alive.
    last_transfer: Instant,
    /// How many bytes the child has written since it was last quiet.
    burst: u32,
    /// Since when a paint has been waiting for a safe point.
    delayed: Option<Instant>,
}

impl Compositor {
    /// Makes room for the frame below what is on the terminal. `env` looks up a variable.
    pub fn start(frame: Frame, env: impl Fn(&str) -> Option<String>, now: Instant) -> Self {
        let clues = Clues::new(&env);
        let quirks = clues.quirks();
        let mut tty = Tty::new(frame.layout(), quirks);
        let mut compositor = Self {
            scanner: Scanner::new(quirks.has_multiplexer_strings),
            asker: Asker::start(&mut tty, clues, env("SSH_CONNECTION").is_some()),
            tty,
            cover: Cover::new(frame),
            forwarder: Forwarder::default(),
            resizes: Resizes::default(),
            receipt: Receipt::default(),
            pace: Pace::new(now),
            view: View::default(),
            last_output: now,
            last_lines: now,
            last_transfer: now,
            burst: 0,
            delayed: None,
        };
        compositor.asker.follow_appearance(compositor.cover.frame().follows_appearance);
        compositor.resume(now);
        compositor
    }

    /// Takes the terminal again after `leave`. Whatever is on it now is foreign.
    pub fn resume(&mut self, now: Instant) {
        self.resizes = Resizes::default();
        self.cover.set_presence(Presence::On);
        self.cover.enter(&mut self.tty, self.cover.frame().layout());
        // Focus reports go on first, so that a report which this brings arrives before the answer.
        if self.cover.frame().wants_focus {
            self.tty.wire.set_modes(Modes { focus_reports: true, ..self.tty.wire.modes() });
        }
        self.asker.ask(&mut self.tty, Purpose::Start, now);
    }

    /// Draws the frame without waiting for the terminal's first answer. That is skipped if the
    /// frame has overlays, which need the cursor's row, or colours that depend on the background.
    pub fn paint_bars(&mut self) {
        if !self.cover.has_overlays() && !self.cover.frame().follows_appearance {
            self.cover.paint(&mut self.tty);
        }
        self.tty.step_back();
    }

    /// Takes everything of ripbar's off the terminal, and leaves the cursor where the child did.
    pub fn leave(&mut self, how: Leaving, now: Instant) {
        // There is no time left to wait for an answer.
        self.give_up(now);
        while self.awaits_relayout() || !self.accepts_output() {
            if self.awaits_relayout() {
                self.relayout(None, now);
            } else {
                self.forward(now);
            }
        }
        if self.scanner.in_string() {
            self.tty.wire.put(self.scanner.terminator());
            self.scanner = Scanner::new(self.tty.screen().quirks().has_multiplexer_strings);
        }
        self.view.release(&mut self.tty);
        leave::leave(&mut self.tty, &mut self.cover, how);
    }

    /// After a panic, returns the bytes that give the child the whole screen, followed by any of
    /// its output that was not yet forwarded.
    pub fn abandon(mut self) -> Vec<u8> {
        let handback = leave::abandon(self.tty, &mut self.cover, self.view);
        [&handback, self.forwarder.unsent(&self.scanner)].concat()
    }

    /// Takes the child's output.
    pub fn feed(&mut self, bytes: &[u8], now: Instant) {
        let early = self.may_go_early();
        self.pace.note_output(bytes.len(), now);
        self.scanner.push(bytes);
        self.forwarder.receive(&mut self.scanner, &mut self.tty, early);
        self.tick(now);
    }

    /// Whether to read more of the child's output. False while earlier output is held back.
    pub fn accepts_output(&self) -> bool {
        self.forwarder.backlog().is_none()
    }

    /// Whether all output so far has been dealt with, and the layout stands.
    pub fn is_settled(&self) -> bool {
        self.phase() == Phase::Idle || self.accepts_output() && self.may_go_early()
    }

    /// Whether the output so far ends inside a control string, where nothing may be inserted.
    pub fn is_in_string(&self) -> bool {
        self.scanner.in_string()
    }

    /// Whether a ZMODEM transfer is running, so that input is data and not keys.
    pub fn is_in_transfer(&self) -> bool {
        self.scanner.protocol() == Some(Protocol::Zmodem)
    }

    pub fn set_cell_height(&mut self, pixels: u16) {
        self.tty.note(Fact::CellHeight(pixels));
    }

    /// Shows this frame from the next safe point on. Call `tick` afterwards.
    pub fn set_frame(&mut self, frame: Frame) {
        self.resizes.note_size(frame.layout().terminal());
        self.asker.follow_appearance(frame.follows_appearance);
        self.cover.set_frame(frame);
    }

    /// Marks the next paint with a cursor report, to tell the keys typed before it from later ones.
    pub fn request_receipt(&mut self) {
        self.receipt.request();
    }

    /// Whether keys that arrive now were typed before the paint of `request_receipt` showed.
    pub fn awaits_receipt(&self, now: Instant) -> bool {
        self.receipt.is_awaited(now)
    }

    pub fn notification(&self) -> crate::terminals::Notification {
        self.tty.screen().quirks().notification
    }

    /// Takes the cursor report that answers one of ripbar's own queries. Call `tick` afterwards.
    pub fn position(&mut self, ticket: Ticket, at: Point, now: Instant) {
        self.receipt.take_answer(ticket);
        if self.asker.is_failed_check(&self.tty, ticket, at) {
            self.resizes.expect_news(now);
        }
        let had_strings = self.tty.screen().quirks().has_multiplexer_strings;
        let answered = self.asker.take_answer(&mut self.tty, ticket, at, now);
        let has_strings = self.tty.screen().quirks().has_multiplexer_strings;
        if has_strings != had_strings
            && let Some(rest) = self.scanner.rest().map(<[u8]>::to_vec)
        {
            self.scanner = Scanner::new(has_strings);
            self.scanner.push(&rest);
        }
        match answered {
            Some(Purpose::Measure(cursor)) => self.measured(cursor, at, now),
            Some(purpose) => {
                asking::locate(&mut self.tty, purpose, at, self.forwarder.take_moved_by_image())
            }
            None => {}
        }
    }

    /// Takes what the terminal says about itself. It has effect at the `position` that follows.
    pub fn answer(&mut self, answer: Answer) {
        self.asker.note(answer);
    }

    /// Notes that the terminal's colours may have changed. Call `tick` afterwards.
    pub fn scheme_changed(&mut self) {
        self.asker.outdate_background();
    }

    /// Marks the whole frame as damaged, so that the next paint draws all of it again.
    pub fn touch(&mut self) {
        self.cover.damage(Damage::all());
    }

    pub fn set_visibility(&mut self, visibility: Visibility) {
        self.tty.note(Fact::Visibility(visibility));
    }

    /// Runs whatever is due at `now`: time-outs, a relayout, held output, questions and a paint.
    pub fn tick(&mut self, now: Instant) {
        self.time_out(now);
        match self.phase() {
            Phase::AwaitsAnswer | Phase::AwaitsRelayout | Phase::AwaitsWidth => return,
            Phase::Forwarding => self.forward(now),
            Phase::Idle => {}
        }
        if self.accepts_output() {
            self.while_idle(now);
            self.paint_if_due(now);
        }
    }

    /// The bytes for the terminal. The caller takes them out.
    pub fn output(&mut self) -> &mut Vec<u8> {
        self.tty.wire.bytes()
    }

    /// The requests for the cursor's position in the output so far, in order.
    pub fn take_queries(&mut self) -> Vec<Query> {
        self.tty.wire.take_queries()
    }

    /// A width that the child has set with DECCOLM, on a terminal that sends no SIGWINCH for it.
    /// The caller treats it as a resize.
    pub fn take_silent_width(&mut self) -> Option<u16> {
        self.forwarder.take_silent_width()
    }

    pub fn take_reports(&mut self) -> Vec<Report> {
        self.forwarder.take_reports()
    }

    /// The layout and modes by which input is translated. The caller fills in the cell's size, the
    /// pop-up and the bound keys.
    pub fn input_context(&self) -> Context<'static> {
        Context {
            layout: self.layout(),
            cell_pixels: (0, 0),
            origin: self.tty.screen().origin(),
            origin_mode: self.tty.screen().cursor().origin,
            child_modes: self.child_modes(),
            terminal_modes: self.terminal_modes(),
            popup: None,
            bound: &[],
            follows_appearance: self.cover.frame().follows_appearance,
        }
    }

    pub fn child_modes(&self) -> Modes {
        self.tty.model().modes()
    }

    pub fn terminal_modes(&self) -> Modes {
        self.tty.wire.modes()
    }

    pub fn is_alternate(&self) -> bool {
        self.tty.screen().is_alternate()
    }

    /// What would have to be undone if ripbar were killed now.
    pub fn traces(&self) -> Traces {
        Traces::of(&self.tty, self.view)
    }

    pub fn layout(&self) -> Layout {
        self.tty.screen().ripped_layout()
    }

    /// Where the child's cursor is on the terminal.
    pub fn cursor(&mut self) -> Point {
        self.asker.catch_up(&mut self.tty);
        let cursor = self.tty.screen().cursor();
        Point::new(self.layout().place(cursor.row).0, cursor.col)
    }

    /// The child's area as text.
    pub fn capture(&mut self) -> String {
        self.asker.catch_up(&mut self.tty);
        self.tty.screen().child_rows().map(|row| self.tty.row(row).text() + "\n").collect()
    }

    /// Whether each write is costly, because ripbar's cells are taken off and drawn again around
    /// it.
    pub fn covers(&self) -> bool {
        (self.tty.is_covered() || self.tty.is_lowered()) && !self.pace.is_flood()
    }

    /// Ends each wait whose time is up.
    fn time_out(&mut self, now: Instant) {
        if is_due(self.answer_due(), now) {
            self.give_up(now);
        }
        if is_due(self.transfer_due(), now) && self.accepts_output() {
            self.scanner.lapse();
            forward::regain(&mut self.tty, &mut self.cover);
        }
        if self.resizes.first().is_some() || is_due(self.width_due(), now) {
            self.forwarder.stop_awaiting_width();
        }
        if is_due(self.relayout_due(), now) {
            self.begin_relayout(now);
        }
    }

    fn forward(&mut self, now: Instant) {
        if self.asker.purpose() == Some(Purpose::Locate) {
            self.asker.cancel();
        }
        let bytes = self.scanner.buffer();
        if bytes.len() > usize::from(self.layout().child().cols) || bytes.contains(&b'\n') {
            self.last_lines = now;
        }
        if !self.is_in_transfer() || bytes.contains(&0x18) {
            self.last_transfer = now;
        }
        let earlier = if now < self.last_output + QUIET { self.burst } else { 0 };
        self.burst = earlier.saturating_add(bytes.len() as u32);
        self.last_output = now;
        let in_flood = self.pace.is_flood();
        if in_flood {
            self.forwarder.make_way_for_flood(&self.scanner, &mut self.tty, &mut self.cover);
        }
        self.view.release(&mut self.tty);
        self.forwarder.forward(&mut self.scanner, &mut self.tty, &mut self.cover, in_flood);
        while self.forwarder.backlog() == Some(Backlog::AwaitsRow) {
            if !self.asker.is_mute() {
                return self.asker.ask(&mut self.tty, Purpose::Save, now);
            }
            // A terminal that does not answer is not asked, so nothing waits for it.
            self.forwarder.forward(&mut self.scanner, &mut self.tty, &mut self.cover, false);
        }
    }

    fn paint_if_due(&mut self, now: Instant) {
        if self.cover.needs_paint(&self.tty) || self.receipt.is_wanted() {
            self.delayed.get_or_insert(now);
        }
        if !is_due(self.paint_due(), now) {
            return;
        }
        // Only a model that has caught up can tell whether this is a safe point.
        self.tty.catch_up();
        // Forwarding may just have ended a string that held up a relayout. The frame is then for
        // the new layout, and must wait for it.
        if self.awaits_relayout() {
            return;
        }
        if is_due(self.paint_due(), now) && self.wants_wrap() {
            self.tty.wire.end_update();
            self.asker.ask(&mut self.tty, Purpose::Locate, now);
        }
        if is_due(self.paint_due(), now) {
            let (layout, returns) =
                (self.tty.layout(), self.cover.presence() == Presence::Returning);
            self.paint(returns, now);
            self.delayed = None;
            self.pace.note_paint();
            // The paint has shifted the rows, so the cursor report on its way would be stale.
            if self.tty.layout() != layout && self.asker.purpose() == Some(Purpose::Locate) {
                self.asker.cancel();
            }
        }
    }

    fn while_idle(&mut self, now: Instant) {
        if self.resizes.end_hold(now) && self.cover.presence() == Presence::Off {
            self.cover.set_presence(Presence::Returning);
        }
        if !self.scanner.in_string() {
            self.asker.ask_background(&mut self.tty);
        }
        if now < self.last_output + QUIET {
            return;
        }
        if self.scanner.holds_string() {
            self.scanner.release_string();
            self.forward(now);
        }
        self.cover.act_on_suspicion();
        if self.wants_view() {
            self.view.hold(&mut self.tty);
        }
        if self.wants_cursor() {
            self.tty.catch_up();
            self.asker.ask(&mut self.tty, Purpose::Locate, now);
        }
    }
}

fn is_due(due: Option<Instant>, now: Instant) -> bool {
    due.is_some_and(|due| due <= now)
}

#[cfg(test)]
mod tests;
