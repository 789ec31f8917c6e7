use std::fmt;
use std::time::{Duration, Instant};

use crate::compose::{Compositor, Frame, Leaving};
use crate::curses::{Attributes, CopyMode, Edge, Layout, Point, Rip, Size, Style, Window};
use crate::input::{Event, Popup, Router};
use crate::terminals::{self, Reflow};
use crate::testing::emulator::{Terminal, cell_style, cell_text};
use crate::testing::judge::Core;

/// What a bar starts with. The child never prints it.
pub const BAR: char = '¶';

/// Lines at the top and at the bottom.
pub const SHAPES: [(u16, u16); 3] = [(0, 1), (1, 0), (2, 2)];

#[derive(Clone, Debug)]
pub struct Overlay {
    pub text: String,
    pub at: Point,
    pub mode: CopyMode,
}

impl Overlay {
    pub fn new(text: &str, row: u16, col: u16) -> Self {
        Self { text: text.into(), at: Point::new(row, col), mode: CopyMode::Overwrite }
    }
}

/// One step of a session.
#[derive(Clone)]
pub enum Act {
    Feed(Vec<u8>),
    Tick,
    /// Time passes until nothing more is due.
    Pause,
    /// Enough time passes for the terminal to have read everything.
    Idle,
    Show(Option<Overlay>),
    /// The child's new rows and columns.
    Resize(u16, u16),
}

impl fmt::Debug for Act {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Feed(bytes) => write!(f, "b\"{}\"", bytes.escape_ascii()),
            Self::Tick => f.write_str("Tick"),
            Self::Pause => f.write_str("Pause"),
            Self::Idle => f.write_str("Idle"),
            Self::Show(overlay) => write!(f, "Show({overlay:?})"),
            Self::Resize(rows, cols) => write!(f, "Resize({rows}, {cols})"),
        }
    }
}

pub struct Rig<C = Terminal> {
    pub bare: C,
    pub wrapped: C,
    pub compositor: Compositor,
    router: Router,
    now: Instant,
    pub lines: (u16, u16),
    clock: u32,
    /// A width that the child has given both terminals.
    width: Option<u16>,
    partial: Vec<u8>,
    pub overlay: Option<Overlay>,
    pub popup: Option<Popup>,
    pub answers: bool,
    /// How long the terminal takes to read each write.
    pub lag: Duration,
    /// A size that the terminal takes just before it gets the next synchronized update.
    pub overtaking: Option<(u16, u16)>,
    /// Every write to the wrapped terminal.
    pub writes: Vec<Vec<u8>>,
    /// What the child was sent.
    pub replies: Vec<u8>,
}

impl Rig {
    /// A child of this size under these lines, on an empty terminal.
    pub fn new(rows: u16, cols: u16, lines: (u16, u16)) -> Self {
        Self::after("", rows, cols, lines, true)
    }

    /// As `new`, on a terminal that already shows `earlier` and may not answer queries.
    pub fn after(earlier: &str, rows: u16, cols: u16, lines: (u16, u16), answers: bool) -> Self {
        let mut bare = Terminal::new(rows, cols);
        let mut wrapped = Terminal::new(rows + lines.0 + lines.1, cols);
        bare.feed(earlier.as_bytes());
        wrapped.feed(earlier.as_bytes());
        Self::on(bare, wrapped, lines, &[], answers)
    }

    /// Has the compositor take its terminal for the one that this `TERM` names, except in
    /// whether it rewraps and what it does with a deleted row.
    pub fn assume(&mut self, term: &str) {
        let mut quirks = terminals::detect(|name| (name == "TERM").then(|| term.into()));
        quirks.scroll.deleted_first_row = terminals::DeletedFirstRow::Unknown;
        quirks.resize.reflow = Reflow::Rewraps;
        self.compositor.assume(quirks);
    }
}

impl<C: Core> Rig<C> {
    /// A child on any two terminals, whose environment has these variables.
    pub fn on(bare: C, wrapped: C, lines: (u16, u16), env: &[(&str, &str)], answers: bool) -> Self {
        let now = Instant::now();
        let frame = frame(wrapped.size(), lines, 0, None);
        let env = |name: &str| env.iter().rfind(|set| set.0 == name).map(|set| set.1.into());
        let mut rig = Self {
            bare,
            wrapped,
            compositor: Compositor::start(frame, env, now),
            router: Router::default(),
            now,
            lines,
            clock: 0,
            width: None,
            partial: Vec::new(),
            overlay: None,
            popup: None,
            answers,
            lag: Duration::ZERO,
            overtaking: None,
            writes: Vec::new(),
            replies: Vec::new(),
        };
        rig.settle();
        rig
    }

    pub fn layout(&self) -> Layout {
        self.compositor.layout()
    }

    pub fn frame(&self) -> Frame {
        let (rows, cols) = self.wrapped.size();
        let size = (rows, self.width.unwrap_or(cols));
        let mut frame = frame(size, self.lines, self.clock, self.overlay.as_ref());
        frame.popup = self.popup;
        frame
    }

    /// Carries bytes between the compositor and its terminal until both are quiet.
    pub fn exchange(&mut self) {
        loop {
            self.compositor.tick(self.now);
            if let Some(cols) = self.compositor.take_silent_width() {
                self.width = Some(cols);
                self.compositor.terminal_resized(self.now);
                self.compositor.set_frame(self.frame());
            }
            let output = std::mem::take(self.compositor.output());
            if output.is_empty() {
                return;
            }
            self.now += self.lag;
            self.compositor.tick(self.now);
            if let Some((rows, cols)) =
                self.overtaking.take_if(|_| output.starts_with(b"\x1b[?2026h"))
            {
                self.wrapped.resize(rows + self.lines.0 + self.lines.1, cols);
            }
            self.wrapped.feed(&output);
            self.writes.push(output);
            self.compositor
                .take_queries()
                .into_iter()
                .for_each(|query| self.router.expect(query, self.now));
            let context = self.compositor.input_context();
            let replies = Some(self.wrapped.replies()).filter(|_| self.answers).unwrap_or_default();
            for event in self.router.feed(&replies, self.now, &context) {
                match event {
                    Event::Position(ticket, at) => self.compositor.position(ticket, at, self.now),
                    Event::Answer(answer) => self.compositor.answer(answer),
                    Event::Reply(bytes) | Event::Typed(bytes) => self.replies.extend(bytes),
                    other => panic!("{other:?}"),
                }
            }
        }
    }

    pub fn wait(&mut self, time: Duration) {
        self.now += time;
        self.exchange();
    }

    /// Lets time pass until nothing more is due.
    pub fn settle(&mut self) {
        self.exchange();
        for _ in 0..20 {
            let Some(deadline) = self.compositor.deadline() else { return };
            self.wait(deadline.saturating_duration_since(self.now));
        }
        panic!("the compositor never comes to rest");
    }

    pub fn feed(&mut self, bytes: impl AsRef<[u8]>) {
        // Alacritty's parser can drop a character that follows a split one.
        self.partial.extend(bytes.as_ref());
        let unfinished = self.partial.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        let whole: Vec<u8> = self.partial.drain(..self.partial.len() - unfinished).collect();
        self.bare.feed(&whole);
        self.compositor.feed(bytes.as_ref(), self.now);
        self.exchange();
    }

    pub fn redraw(&mut self) {
        self.compositor.set_frame(self.frame());
        self.exchange();
    }

    /// Changes the bars, as a clock would.
    pub fn tick(&mut self) {
        self.clock += 1;
        self.redraw();
    }

    pub fn show(&mut self, overlay: Option<Overlay>) {
        self.overlay = overlay;
        self.redraw();
    }

    /// Resizes both terminals, giving the child's new size.
    pub fn resize(&mut self, rows: u16, cols: u16) {
        self.begin_resize(rows, cols);
        self.settle();
    }

    /// As `resize`, but no time passes.
    pub fn begin_resize(&mut self, rows: u16, cols: u16) {
        self.resize_terminals(rows, cols);
        self.announce_size();
    }

    /// The compositor does not hear of it yet.
    pub fn resize_terminals(&mut self, rows: u16, cols: u16) {
        self.width = None;
        self.bare.resize(rows, cols);
        self.wrapped.resize(rows + self.lines.0 + self.lines.1, cols);
    }

    pub fn announce_size(&mut self) {
        self.compositor.terminal_resized(self.now);
        self.redraw();
    }

    pub fn act(&mut self, act: &Act) {
        match act {
            Act::Feed(bytes) => self.feed(bytes),
            Act::Tick => self.tick(),
            Act::Pause => self.settle(),
            Act::Idle => {
                self.settle();
                self.wait(Duration::from_secs(2));
            }
            Act::Show(overlay) => self.show(overlay.clone()),
            Act::Resize(rows, cols) => self.resize(*rows, *cols),
        }
    }

    /// Tells the compositor of a size that the terminal has already left behind.
    pub fn announce_stale_size(&mut self, rows: u16, cols: u16) {
        let stale = (rows + self.lines.0 + self.lines.1, cols);
        self.compositor.terminal_resized(self.now);
        self.compositor.set_frame(frame(stale, self.lines, self.clock, None));
        (0..4).for_each(|_| self.wait(Duration::from_millis(50)));
    }

    pub fn leave(&mut self, how: Leaving) {
        self.compositor.leave(how, self.now);
        self.wrapped.feed(&std::mem::take(self.compositor.output()));
    }

    /// Takes the terminal again. Its first question goes out with the next exchange.
    pub fn resume(&mut self) {
        self.compositor.resume(self.now);
    }

    pub fn sent(&self) -> String {
        String::from_utf8_lossy(&self.writes.concat()).into_owned()
    }

    /// What the terminal is sent for this output.
    pub fn sent_for(&mut self, output: impl AsRef<[u8]>) -> String {
        self.writes.clear();
        self.feed(output);
        self.sent()
    }

    pub fn sent_for_tick(&mut self) -> String {
        self.writes.clear();
        self.tick();
        self.sent()
    }

    pub fn child_rows(&self) -> std::ops::Range<u16> {
        self.layout().top()..self.layout().top() + self.layout().child().rows
    }
}

/// Alacritty's core tells every cell, the pen and the modes, so these checks allow no difference.
impl Rig {
    /// Checks that the bars are in place, and that there are no others on the screen.
    pub fn check_bars(&mut self) -> Result<(), String> {
        self.settle();
        self.bare.end_update();
        self.wrapped.end_update();
        let frame = self.frame();
        for (row, text) in (0..).zip(self.wrapped.screen()) {
            if self.child_rows().contains(&row) {
                same("a bar in the child's area", false, text.contains(BAR))?;
            } else {
                let expected = format!("«Flags(INVERSE)»{}", frame.window().row_text(row));
                same("a bar", expected.trim_end(), &self.wrapped.describe_row(row.into()))?;
            }
        }
        Ok(())
    }

    /// Checks that the child's area is the bare terminal's screen, with any overlay copied on.
    pub fn check_screen(&mut self) -> Result<(), String> {
        self.check_bars()?;
        let mut bare = self.bare.snapshot(0..self.bare.size().0);
        let mut wrapped = self.wrapped.snapshot(self.child_rows());
        let frame = self.frame();
        for (child_row, row) in (0..).zip(self.child_rows()) {
            if !frame.window().row(row).is_empty() {
                self.check_covered_row(frame.window(), row, child_row)?;
                bare.rows[child_row as usize].clear();
                wrapped.rows[child_row as usize].clear();
            }
        }
        same("the screen", bare, wrapped)
    }

    fn check_covered_row(&self, window: &Window, row: u16, child_row: i32) -> Result<(), String> {
        use alacritty_terminal::term::cell::Flags;
        let covered = |col: u16| window.cell(Point::new(row, col));
        for col in 0..window.size().cols {
            let (under, shown) =
                (self.bare.cell(child_row, col), self.wrapped.cell(row.into(), col));
            let halved = (under.flags.contains(Flags::WIDE_CHAR) && covered(col + 1).is_some())
                || (under.flags.contains(Flags::WIDE_CHAR_SPACER) && covered(col - 1).is_some());
            let expected = match covered(col) {
                Some(cell) if cell.is_right_half() => continue,
                Some(cell) => (cell.text.to_string(), "Flags(BOLD)".into()),
                None if halved => (" ".into(), cell_style(under)),
                None => (cell_text(under), cell_style(under)),
            };
            same(
                &format!("row {row}, column {col}"),
                expected,
                (cell_text(shown), cell_style(shown)),
            )?;
        }
        Ok(())
    }

    /// Checks that the virtual screen holds what the bare terminal does.
    pub fn check_model(&mut self) -> Result<(), String> {
        let (rows, cols) = self.bare.size();
        let mut replay = Terminal::new(rows, cols);
        let (model, cursor) = self.compositor.model();
        for (child_row, row) in (1..).zip(model) {
            for (col, cell) in (1..).zip(row.cells) {
                let mut bytes = format!("\x1b[{child_row};{col}H").into_bytes();
                cell.pen.style.write_sgr(&mut bytes);
                cell.pen.write_link(&mut bytes);
                bytes.extend(if cell.text.is_empty() && !cell.right_half {
                    b"\x1b[X"
                } else {
                    cell.text.as_bytes()
                });
                replay.feed(&bytes);
            }
        }
        same(
            "the virtual screen",
            self.bare.snapshot(0..rows).rows,
            replay.snapshot(0..rows).rows,
        )?;
        same("the virtual cursor", self.bare.cursor(), (cursor.row.0, cursor.col))
    }

    /// Ends the session, and checks that history and screen hold what the bare terminal's do.
    pub fn check_history(&mut self) -> Result<(), String> {
        self.feed("\x1b[?1049l");
        self.settle();
        self.leave(Leaving::Exited);
        same("history", self.bare.transcript(), self.wrapped.transcript())
    }

    pub fn check(&mut self) -> Result<(), String> {
        self.check_screen()?;
        self.check_model()?;
        self.show(None);
        self.check_screen()?;
        self.check_history()
    }

    pub fn check_script(&mut self, script: &[Act]) -> Result<(), String> {
        script.iter().for_each(|act| self.act(act));
        self.check()
    }

    #[track_caller]
    pub fn assert_as_bare(&mut self) {
        if let Err(difference) = self.check() {
            panic!("with lines {:?}: {difference}", self.lines);
        }
    }
}

pub fn same<T: PartialEq + std::fmt::Debug>(
    what: &str,
    expected: T,
    found: T,
) -> Result<(), String> {
    if expected == found {
        return Ok(());
    }
    let (expected, found) = (format!("{expected:#?}"), format!("{found:#?}"));
    let first = expected
        .lines()
        .zip(found.lines())
        .position(|(a, b)| a != b)
        .unwrap_or(0)
        .saturating_sub(3);
    let excerpt = |text: &str| text.lines().skip(first).take(14).collect::<Vec<_>>().join("\n");
    Err(format!(
        "{what} differs from line {first}\nexpected:\n{}\nfound:\n{}",
        excerpt(&expected),
        excerpt(&found)
    ))
}

fn frame(
    (rows, cols): (u16, u16),
    lines: (u16, u16),
    clock: u32,
    overlay: Option<&Overlay>,
) -> Frame {
    let rips = |edge, count: u16| vec![Rip { edge, rows: 1 }; count.into()];
    let (layout, places) = Layout::rip(
        Size::new(rows, cols),
        &[rips(Edge::Top, lines.0), rips(Edge::Bottom, lines.1)].concat(),
    );
    let mut frame = Frame::new(layout);
    // A piece of a bar must never pass for part of a numbered line.
    let lower = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10).unwrap()).unwrap();
    let clock = String::from_iter(clock.to_string().chars().map(lower));
    let style = |attributes| Style { attributes, ..Style::default() };
    for row in places {
        let mut bar = Window::blank(Size::new(1, cols), style(Attributes::REVERSE));
        bar.put_str(Point::default(), &format!("{BAR}{clock}"), style(Attributes::REVERSE));
        bar.put_str(Point::new(0, cols - 1), &BAR.to_string(), style(Attributes::REVERSE));
        frame.draw_ripped(row, &bar);
    }
    if let Some(overlay) = overlay {
        let mut source = Window::transparent(layout.child());
        for (row, line) in (0..).zip(overlay.text.lines()) {
            source.put_str(Point::new(row, 0), line, style(Attributes::BOLD));
        }
        let mut window = Window::transparent(layout.child());
        let _ = window.copy_overlap(&source, Point::default(), overlay.at, overlay.mode);
        frame.draw_over_child(&window);
    }
    frame
}
