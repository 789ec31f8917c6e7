//! Asking the terminal what it is and where its cursor is, and keeping track of its answers.

use std::time::{Duration, Instant};

use super::tty::Tty;
use crate::curses::{Layout, Point, Size};
use crate::input::{Encoding, Ticket};
use crate::output::{Csi, Fact, Op, Sink};
use crate::terminals::{Answer, Clues, PROBE, PROBE_SIZE, Topic};

/// How long the child's output waits for an answer from a local terminal, and from one over ssh.
const PATIENCE: Duration = Duration::from_millis(250);
const REMOTE_PATIENCE: Duration = Duration::from_secs(1);
/// The wait if the last question was answered, or if no output is held up. It is long because
/// without an answer an overlay can push the screen into history, or be left there itself.
const LONG_PATIENCE: Duration = Duration::from_secs(2);
/// How long a terminal may buffer output before it parses it.
const PARSE_DELAY: Duration = Duration::from_millis(20);

/// Why the terminal was asked for its cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Start,
    Relayout,
    /// The second answer of a relayout: the terminal's last cell. Holds the first, the cursor.
    Measure(Point),
    /// Finding a cursor whose row is in doubt. The child's output does not wait for the answer.
    Locate,
    /// Finding a cursor that an image has moved and the child has just saved.
    Save,
}

/// What became of the last question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Answering {
    #[default]
    Untried,
    Answered,
    Mute,
}

#[derive(Clone, Copy, Debug)]
struct Question {
    ticket: Ticket,
    purpose: Purpose,
    asked: Instant,
}

/// The progress of the questions that identify the terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Survey {
    #[default]
    Unasked,
    /// They have been sent. All their answers are in once this cursor report is.
    EndsWith(Ticket),
}

/// Whether ripbar follows the terminal's background colour, and whether it has to ask again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Background {
    #[default]
    Ignored,
    Outdated,
    Asked,
}

#[derive(Default)]
pub struct Asker {
    background: Background,
    /// The terminal's size when it was last asked for its pixels.
    pixels_asked_at: Option<Size>,
    clues: Clues,
    survey: Survey,
    /// The terminal is at the far end of a network, so its answers take longer.
    remote: bool,
    last_ticket: Ticket,
    probe: Option<Ticket>,
    /// The open `check_size` question.
    check: Option<Ticket>,
    open: Option<Question>,
    answering: Answering,
    /// How long the last answer took.
    round_trip: Duration,
}

impl Asker {
    /// Sends `PROBE`, if the terminal is large enough. The other questions go with the first `ask`.
    pub fn start(tty: &mut Tty, clues: Clues, remote: bool) -> Self {
        let mut asker = Self { clues, remote, ..Self::default() };
        let size = tty.layout().terminal();
        let ticket = asker.next_ticket();
        if size.rows >= PROBE_SIZE.rows && size.cols >= PROBE_SIZE.cols {
            tty.brush().put(PROBE);
            tty.wire.ask(ticket);
            asker.probe = Some(ticket);
        }
        asker
    }

    /// Why the open question was asked.
    pub fn purpose(&self) -> Option<Purpose> {
        self.open.map(|question| question.purpose)
    }

    pub fn holds_output(&self) -> bool {
        self.purpose().is_some_and(|purpose| purpose != Purpose::Locate)
    }

    pub fn is_mute(&self) -> bool {
        self.answering == Answering::Mute
    }

    /// How long an answer from this terminal is worth waiting for.
    pub fn patience(&self) -> Duration {
        if self.remote { REMOTE_PATIENCE } else { PATIENCE }
    }

    /// How long a write may take to be parsed, with the trip back. A resize that is signalled
    /// within this time may have happened before the terminal read the write.
    pub fn delay(&self) -> Duration {
        if self.is_mute() { self.patience() } else { 2 * self.round_trip + PARSE_DELAY }
    }

    /// When the open question times out. `holds_nothing` says that no output is waiting for it.
    pub fn due(&self, holds_nothing: bool) -> Option<Instant> {
        let patient = self.answering == Answering::Answered || holds_nothing;
        Some(self.open?.asked + if patient { LONG_PATIENCE } else { self.patience() })
    }

    /// Drops the open question, whose answer would be out of date.
    pub fn cancel(&mut self) {
        self.open = None;
    }

    /// Drops any open question and returns its purpose. The terminal counts as mute until it
    /// answers again.
    pub fn give_up(&mut self) -> Option<Purpose> {
        self.answering = Answering::Mute;
        self.open.take().map(|question| question.purpose)
    }

    /// Asks where the child's cursor is. For a relayout it asks where the terminal's cursor is,
    /// whoever holds it, and for the size.
    pub fn ask(&mut self, tty: &mut Tty, purpose: Purpose, now: Instant) {
        let ticket = self.next_ticket();
        self.open = Some(Question { ticket, purpose, asked: now });
        if purpose == Purpose::Start {
            self.outdate_background();
            let mut topics = Vec::new();
            if self.survey == Survey::Unasked {
                self.survey = Survey::EndsWith(ticket);
                topics.extend(self.clues.topics());
            }
            topics.extend(self.take_background_question(tty));
            ask_out_of_sight(tty, &topics);
        }
        if purpose == Purpose::Relayout {
            tty.wire.ask(ticket);
            tty.ask_corner(self.next_ticket());
        } else {
            tty.restore_margin();
            tty.step_back();
            tty.wire.ask(ticket);
        }
    }

    /// Starts or stops keeping up with whether the terminal is light or dark.
    pub fn follow_appearance(&mut self, follows: bool) {
        self.background = match self.background {
            _ if !follows || !self.clues.may_ask() => Background::Ignored,
            Background::Ignored => Background::Outdated,
            followed => followed,
        };
    }

    pub fn outdate_background(&mut self) {
        if self.background == Background::Asked {
            self.background = Background::Outdated;
        }
    }

    /// Asks for the background colour and the size in pixels, if those are needed and outdated.
    /// Nothing waits for the answers.
    pub fn ask_background(&mut self, tty: &mut Tty) {
        let (background, pixels) =
            (self.take_background_question(tty), self.take_pixel_questions(tty));
        if background.is_some() || !pixels.is_empty() {
            background.iter().chain(pixels).for_each(|&topic| tty.wire.ask_about(topic));
            tty.wire.ask(self.next_ticket());
        }
    }

    /// Mode 1016 reports the mouse in pixels, so shifting a report by rows needs a cell's height. A
    /// serial line, a container or an ssh client may leave that out of the window's size.
    fn take_pixel_questions(&mut self, tty: &mut Tty) -> &'static [Topic] {
        let is_needed = tty.wire.modes().encoding == Some(Encoding::Pixels)
            && tty.model().cell_height() == 0
            && self.clues.may_ask();
        let size = is_needed.then(|| tty.layout().terminal());
        let is_outdated = std::mem::replace(&mut self.pixels_asked_at, size) != size;
        // The later answer wins, so the cell's size goes last: unlike the area's, it has no
        // padding.
        if is_needed && is_outdated { &[Topic::AreaPixels, Topic::CellPixels] } else { &[] }
    }

    fn take_background_question(&mut self, tty: &mut Tty) -> Option<Topic> {
        if self.background != Background::Outdated {
            return None;
        }
        self.background = Background::Asked;
        // Reports of the colour scheme are switched on first, so that no change is missed. If that
        // itself brings a report, it arrives before the last answer that ripbar waits for.
        tty.wire.set_modes(tty.wire.modes().with_scheme_reports(true));
        Some(Topic::Background)
    }

    /// Asks for the size again, to learn whether it still held when the terminal read the output.
    pub fn check_size(&mut self, tty: &mut Tty) {
        let ticket = self.next_ticket();
        tty.ask_corner(ticket);
        self.check = Some(ticket);
    }

    /// Whether `at` answers `check_size`, and shows a size other than the layout's.
    pub fn is_failed_check(&self, tty: &Tty, ticket: Ticket, at: Point) -> bool {
        self.check == Some(ticket) && !is_corner(at, tty.layout())
    }

    /// Applies deferred output to the model, unless the cursor's starting row is still unknown.
    pub fn catch_up(&self, tty: &mut Tty) {
        if self.purpose() != Some(Purpose::Start) {
            tty.catch_up();
        }
    }

    fn next_ticket(&mut self) -> Ticket {
        self.last_ticket.0 = self.last_ticket.0.wrapping_add(1);
        self.last_ticket
    }

    pub fn note(&mut self, answer: Answer) {
        self.clues.note(answer);
    }

    /// Takes a cursor report. Returns the open question's purpose if the report completes it.
    pub fn take_answer(
        &mut self,
        tty: &mut Tty,
        ticket: Ticket,
        at: Point,
        now: Instant,
    ) -> Option<Purpose> {
        self.answering = Answering::Answered;
        if self.probe == Some(ticket) {
            self.clues.note_probe(at);
        }
        if self.survey == Survey::EndsWith(ticket) {
            self.clues.complete();
            tty.note(Fact::Identified(&self.clues.quirks()));
        }
        if self.is_failed_check(tty, ticket, at) {
            self.catch_up(tty);
            tty.note(Fact::LostTrack);
        }
        let question = self.open.take_if(|question| question.ticket == ticket)?;
        self.round_trip = now.saturating_duration_since(question.asked);
        if question.purpose == Purpose::Relayout {
            let (purpose, ticket) = (Purpose::Measure(at), Ticket(ticket.0.wrapping_add(1)));
            self.open = Some(Question { ticket, purpose, ..question });
        }
        self.open.is_none().then_some(question.purpose)
    }
}

/// An old terminal may print a query that it does not understand. So the queries are written on a
/// row of one of ripbar's lines, if there is one, and that row is then erased.
fn ask_out_of_sight(tty: &mut Tty, topics: &[Topic]) {
    let layout = tty.layout();
    let bottom = (layout.bottom() > 0).then(|| layout.terminal().rows - 1);
    let row = bottom.or((layout.top() > 0).then_some(0)).filter(|_| !topics.is_empty());
    if let Some(row) = row {
        tty.plain_brush().goto_row(row);
    }
    topics.iter().for_each(|&topic| tty.wire.ask_about(topic));
    if row.is_some() {
        tty.plain_brush().put(b"\r\x1b[K");
    }
}

pub fn is_corner(at: Point, layout: Layout) -> bool {
    at == Point::new(layout.terminal().rows - 1, layout.terminal().cols - 1)
}

/// Corrects the model's cursor to `at`, where the terminal has reported it.
pub fn locate(tty: &mut Tty, purpose: Purpose, mut at: Point, moved_by_image: bool) {
    if tty.screen().carriage.may_have_wrapped_unseen() {
        if let Some(doubt) = tty.screen().column_doubt_at(at) {
            return tty.note(Fact::ColumnDoubt(doubt));
        }
        tty.note(Fact::LostTrack);
    }
    let cursor = tty.screen().cursor();
    // At a pending wrap, kitty reports the cursor where the next character will go.
    if cursor.pending_wrap && cursor.col_doubt == 0 && at.col == 0 {
        at = Point::new(at.row.saturating_sub(1), cursor.col);
    }
    tty.note(Fact::Located(at));
    // An image can leave the cursor on a bottom line if the bottom margin was not lifted. With no
    // image, a cursor there means that the terminal has grown, and it must not be moved.
    let bars = tty.screen().child_rows().end..tty.layout().terminal().rows;
    if moved_by_image && bars.contains(&at.row) {
        tty.place_cursor();
    }
    if purpose == Purpose::Save {
        tty.note(Fact::Imitated(Op::SaveCursor, &Csi::default()));
    }
}
