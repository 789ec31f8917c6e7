//! Puts ripbar's own cells and the child's output together on the terminal.
//!
//! The child's bytes are forwarded, not redrawn. ripbar's cells lie on top of them: before output
//! that could move or change a covered cell, the child's cells are put back, and afterwards the
//! frame is drawn again, all in one write. Bytes go in, bytes come out and time is passed in.

mod asking;
mod before;
mod cover;
mod draw;
mod floor;
mod forward;
mod frame;
mod kitty;
mod reflow;
mod relayout;
mod stage;

use std::time::{Duration, Instant};

pub use frame::Frame;

use crate::curses::{Layout, Point};
use crate::input::{Context, Modes, Query, Ticket, Visibility};
use crate::output::{Report, Scanner, Screen};
use crate::terminals;
use asking::{Answering, Asked, Purpose};
use stage::Stage;

/// A resize is acted on once the size has held for this long, or has changed for the longest time.
const RESIZE_SETTLE: Duration = Duration::from_millis(30);
const RESIZE_LONGEST: Duration = Duration::from_millis(500);
/// A paint waits this long for the end of the child's synchronized frame.
const FRAME_LIMIT: Duration = Duration::from_millis(300);
/// A paint waits this long for the rest of a cluster.
const CLUSTER_LIMIT: Duration = Duration::from_millis(15);
/// The child counts as quiet after this long.
const QUIET: Duration = Duration::from_millis(60);

/// How the child left, which decides how much of the terminal's state is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaving {
    Suspended,
    Exited,
    /// It had no chance to clean up.
    Killed,
}

pub struct Compositor {
    scanner: Scanner,
    stage: Stage,
    /// The terminal is at the far end of a network, so its answers take longer.
    remote: bool,
    last_ticket: Ticket,
    probe: Option<Ticket>,
    /// The question that tells whether the terminal still had its size when it got the new layout.
    check: Option<Ticket>,
    asked: Option<Asked>,
    answering: Answering,
    /// When the terminal was first and last resized since the layout was last made.
    resized: Option<(Instant, Instant)>,
    /// Since when the terminal has had another size than it was said to.
    disagreeing: Option<Instant>,
    /// Output was pushed while it had to wait.
    backlog: bool,
    last_output: Instant,
    /// When output last went out that may have left the cursor's row.
    last_lines: Instant,
    /// Since when a paint has been waiting for a safe point.
    delayed: Option<Instant>,
}

impl Compositor {
    /// Makes room for the frame below what is on the terminal. `env` looks up a variable.
    pub fn start(frame: Frame, env: impl Fn(&str) -> Option<String>, now: Instant) -> Self {
        let quirks = terminals::detect(&env);
        let mut compositor = Self {
            scanner: Scanner::new(quirks.has_multiplexer_strings),
            stage: Stage::new(frame, quirks),
            remote: env("SSH_CONNECTION").is_some(),
            last_ticket: Ticket::default(),
            probe: None,
            check: None,
            asked: None,
            answering: Answering::Untried,
            resized: None,
            disagreeing: None,
            backlog: false,
            last_output: now,
            last_lines: now,
            delayed: None,
        };
        let probe = compositor.next_ticket();
        compositor.probe = compositor.stage.probe(probe).then_some(probe);
        compositor.resume(now);
        compositor
    }

    /// Takes the terminal again after `leave`. Whatever is on it now is someone else's.
    pub fn resume(&mut self, now: Instant) {
        self.resized = None;
        self.stage.enter(self.stage.wanted_layout());
        self.ask(Purpose::Start, now);
    }

    /// Draws the frame without waiting for the terminal's first answer, if only lines are in it.
    pub fn paint_bars(&mut self) {
        self.stage.paint_bars();
    }

    /// Takes everything of ripbar's off the terminal, and leaves the cursor where the child did.
    pub fn leave(&mut self, how: Leaving, now: Instant) {
        self.asked.take().into_iter().for_each(|asked| self.conclude(asked.purpose, None));
        if self.needs_relayout() && !self.scanner.in_string() {
            self.conclude(Purpose::Relayout, None);
        }
        // No answer could be waited for now.
        self.answering = Answering::Mute;
        while self.backlog {
            self.stage.awaits_width = false;
            self.scan(now);
        }
        if self.scanner.in_string() {
            // CAN ends any string without effect.
            self.stage.out.push(0x18);
            self.scanner = Scanner::new(self.screen().quirks.has_multiplexer_strings);
        }
        self.stage.leave(how);
    }

    /// Takes the child's output.
    pub fn feed(&mut self, bytes: &[u8], now: Instant) {
        self.scanner.push(bytes);
        self.backlog = !(self.may_go_early() && self.stage.defer(&mut self.scanner));
        self.tick(now);
    }

    /// Whether more output should be read. It waits while the screen's state is being settled.
    pub fn accepts_output(&self) -> bool {
        !self.backlog
    }

    /// Whether all output so far has been dealt with, and the layout stands.
    pub fn is_settled(&self) -> bool {
        !self.backlog && (!self.holds_output() || self.may_go_early())
    }

    /// Shows this frame from the next safe point on. Call `tick` afterwards.
    pub fn set_frame(&mut self, frame: Frame) {
        self.stage.set_frame(frame);
    }

    /// Notes that the terminal has changed size, even if it has changed back.
    pub fn terminal_resized(&mut self, now: Instant) {
        self.resized = Some((self.resized.map_or(now, |(first, _)| first), now));
        self.disagreeing = None;
        if let Some(Asked { purpose: Purpose::Measure(cursor), .. }) = self.asked {
            self.stage.repark(cursor);
        }
        if self.asked.is_some_and(|asked| asked.purpose != Purpose::Start) {
            self.asked = None;
        }
    }

    /// Draws everything again, whatever the terminal is thought to show.
    pub fn touch(&mut self) {
        self.stage.damage_all();
    }

    pub fn set_visibility(&mut self, visibility: Visibility) {
        self.stage.screen.modes.set_visibility(visibility);
    }

    /// Does whatever is due.
    pub fn tick(&mut self, now: Instant) {
        let overdue = self.answer_due().is_some_and(|due| due <= now);
        if let Some(asked) = self.asked.take_if(|_| overdue) {
            self.answering = Answering::Mute;
            self.conclude(asked.purpose, None);
        }
        self.stage.awaits_width &=
            self.resized.is_none() && now < self.last_output + self.patience();
        if self.relayout_due().is_some_and(|due| due <= now) {
            self.begin_relayout(now);
        }
        if self.holds_output() {
            return;
        }
        if self.backlog {
            self.scan(now);
        }
        if self.backlog {
            return;
        }
        if now >= self.last_output + QUIET {
            self.while_quiet(now);
        }
        if self.stage.needs_paint() {
            self.delayed.get_or_insert(now);
        }
        if self.paint_due().is_some_and(|due| due <= now) {
            self.stage.paint();
            self.delayed = None;
        }
    }

    /// When `tick` must next be called.
    pub fn deadline(&self) -> Option<Instant> {
        let width = self.stage.awaits_width.then(|| self.last_output + self.patience());
        let waiting = [self.answer_due(), self.relayout_due(), width];
        let chores = self.scanner.holds_string() || self.wants_anchor() || self.stage.in_doubt;
        let running = [self.paint_due(), chores.then(|| self.last_output + QUIET)];
        waiting
            .into_iter()
            .chain(running.into_iter().filter(|_| !self.holds_output()))
            .flatten()
            .min()
    }

    /// The bytes for the terminal. The caller takes them out.
    pub fn output(&mut self) -> &mut Vec<u8> {
        &mut self.stage.out
    }

    /// The requests for the cursor's position in the output so far, in order.
    pub fn take_queries(&mut self) -> Vec<Query> {
        std::mem::take(&mut self.stage.queries)
    }

    pub fn take_reports(&mut self) -> Vec<Report> {
        std::mem::take(&mut self.stage.reports)
    }

    /// What input depends on, as far as the compositor knows it.
    pub fn input_context(&self) -> Context<'static> {
        Context {
            layout: self.layout(),
            cell_pixels: (0, 0),
            origin: self.screen().origin(),
            origin_mode: self.screen().cursor().origin,
            child_modes: self.child_modes(),
            terminal_modes: self.terminal_modes(),
            popup: None,
            bound: &[],
        }
    }

    pub fn child_modes(&self) -> Modes {
        self.screen().modes
    }

    pub fn is_alternate(&self) -> bool {
        self.screen().is_alternate()
    }

    /// Its modes and its layout are always up to date. Its cursor and its cells may not be.
    fn screen(&self) -> &Screen {
        &self.stage.screen
    }

    /// Where the child's cursor is on the terminal.
    pub fn cursor(&mut self) -> Point {
        self.catch_up();
        self.screen().cursor_point()
    }

    /// Whether ripbar's cells must be put aside for the child's output, which makes each write dear.
    pub fn covers(&self) -> bool {
        self.stage.is_guarded()
    }

    /// The child's area as text.
    pub fn capture(&mut self) -> String {
        self.catch_up();
        self.stage.screen.text()
    }

    pub fn layout(&self) -> Layout {
        self.stage.screen.layout()
    }

    pub fn terminal_modes(&self) -> Modes {
        self.stage.terminal_modes
    }

    /// After a panic: what the terminal must still be sent so that none of the child's output is
    /// lost, and the whole screen is the child's.
    pub fn abandon(mut self) -> Vec<u8> {
        self.stage.abandon();
        self.stage.out.extend_from_slice(&self.scanner.buffer()[self.stage.consumed..]);
        self.stage.out
    }

    /// Plain text needs no knowledge of where the cursor is, so it can go before the first answer.
    fn may_go_early(&self) -> bool {
        self.asked.is_some_and(|asked| asked.purpose == Purpose::Start)
            && self.resized.is_none()
            && self.stage.deferred.buffer().len() < forward::MAX_DEFERRED
    }

    /// Before the first answer it is not known where the deferred text went.
    fn catch_up(&mut self) {
        if self.asked.is_none_or(|asked| asked.purpose != Purpose::Start) {
            self.stage.catch_up();
        }
    }

    fn needs_relayout(&self) -> bool {
        self.resized.is_some() || self.stage.wanted_layout() != self.layout()
    }

    fn holds_output(&self) -> bool {
        self.asked.is_some_and(|asked| asked.purpose != Purpose::Anchor)
            || self.stage.awaits_width
            || (self.needs_relayout() && !self.scanner.in_string())
    }

    fn relayout_due(&self) -> Option<Instant> {
        let waits = self.asked.is_some_and(|asked| asked.purpose != Purpose::Anchor);
        (self.needs_relayout() && !waits && !self.scanner.in_string()).then(|| match self.resized {
            Some((first, last)) => (last + RESIZE_SETTLE).min(first + RESIZE_LONGEST),
            None => self.last_output,
        })
    }

    fn paint_due(&self) -> Option<Instant> {
        let since = self.delayed.filter(|_| !self.scanner.in_string())?;
        let screen = &self.stage.screen;
        Some(
            if screen.is_synchronized() || screen.has_unsure_save() && !self.stage.is_mid_frame() {
                since + FRAME_LIMIT
            } else if self.stage.in_cluster
                || self.scanner.buffer().first().is_some_and(|byte| !byte.is_ascii())
            {
                since + CLUSTER_LIMIT
            } else {
                since
            },
        )
    }

    fn wants_anchor(&self) -> bool {
        self.screen().cursor().adrift
            && self.answering != Answering::Mute
            && self.asked.is_none()
            && !self.scanner.in_string()
    }

    fn scan(&mut self, now: Instant) {
        if self.asked.is_some_and(|asked| asked.purpose == Purpose::Anchor) {
            self.asked = None;
        }
        let bytes = self.scanner.buffer();
        if bytes.len() > usize::from(self.layout().child().cols) || bytes.contains(&b'\n') {
            self.last_lines = now;
        }
        self.stage.forward(&mut self.scanner);
        // A terminal that does not answer is not asked, so nothing waits for it.
        while self.answering == Answering::Mute && std::mem::take(&mut self.stage.awaits_row) {
            self.stage.forward(&mut self.scanner);
        }
        let asks = std::mem::take(&mut self.stage.awaits_row);
        if asks {
            self.ask(Purpose::Save, now);
        }
        (self.backlog, self.last_output) = (self.stage.awaits_width || asks, now);
    }

    fn while_quiet(&mut self, now: Instant) {
        if self.scanner.holds_string() {
            self.scanner.release_string();
            self.scan(now);
        }
        if std::mem::take(&mut self.stage.in_doubt) {
            self.stage.damage_all();
        }
        if self.wants_anchor() {
            self.catch_up();
            self.ask(Purpose::Anchor, now);
        }
    }
}

#[cfg(test)]
impl Compositor {
    /// The child's rows and its cursor, as the virtual screen has them.
    pub fn model(&mut self) -> (Vec<crate::output::Row>, crate::output::Cursor) {
        self.catch_up();
        let screen = &mut self.stage.screen;
        let rows = screen.child_rows().map(|row| screen.row(crate::curses::TerminalRow(row)));
        (rows.collect(), screen.cursor().clone())
    }

    /// Overrules what the environment and the probe have told.
    pub fn assume(&mut self, quirks: terminals::Quirks) {
        self.stage.screen.quirks = quirks;
    }

    pub fn disable_fast_path(&mut self) {
        self.stage.rushes = false;
    }
}

#[cfg(test)]
mod tests;
