//! One program on one judge, which is only looked at when nothing more is going to happen.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

use nix::sys::stat::Mode;
use nix::sys::termios::{FlowArg, tcflow};
use serde_json::{Value, json};

use crate::processes::{Activity, Thread, terminal_of};
use crate::support::judge::{AnyCore, Core, Decor, Hint, Judge, Layout, View};
use crate::support::{Home, LIMIT, Pane};

const OVERLAY: &str = "[NOTICE]";

/// What is run: a command, after others that run outside ripbar.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    pub earlier: &'static str,
    pub command: &'static str,
}

pub struct Window {
    pane: Pane<AnyCore>,
    home: Home,
    /// A bare terminal has none.
    layout: Option<Layout>,
    /// The number that the lines show.
    tick: u32,
}

/// Whose timers are waited for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timers {
    All,
    /// Only those of the programs inside ripbar.
    Programs,
}

impl Timers {
    fn is_busy(self, thread: &Thread) -> bool {
        let may_be_timed = self == Self::Programs && thread.is_ripbars();
        thread.activity() > if may_be_timed { Activity::Timed } else { Activity::Blocked }
    }
}

fn config(layout: Layout) -> String {
    let line =
        |edge| format!("[[line]]\nedge = '{edge}'\nleft = 'BAR {{var.tick}}'\nright = 'END'\n");
    let overlay = format!("[[overlay]]\ntext = '{OVERLAY}'\nanchor = 'bottom-right'\n");
    let (top, bottom) = layout.lines();
    line("top").repeat(top.into())
        + &line("bottom").repeat(bottom.into())
        + &overlay.repeat(layout.has_overlay().into())
}

fn ripped_rows(layout: Option<Layout>) -> u16 {
    layout.map(Layout::lines).map_or(0, |(top, bottom)| top + bottom)
}

impl Window {
    /// Starts a program that has 23 rows of 80 columns, under ripbar if there is a layout.
    pub fn open(
        mut home: Home,
        (judge, hint): (&Judge, Hint),
        layout: Option<Layout>,
        program: Program,
    ) -> Self {
        home.env
            .extend(judge.environment(hint).into_iter().map(|(name, text)| (name, text.into())));
        layout.into_iter().for_each(|layout| _ = home.configure(config(layout)));
        // While output waits, ripbar gives a terminal little time for its first answer. So that a
        // busy machine makes no difference, the program is held at a gate until that has come.
        nix::unistd::mkfifo(&home.path("gate"), Mode::S_IRWXU).unwrap();
        let gated = format!(": <gate; exec {}", program.command);
        let wrapper = if layout.is_some() { "ripbar --set tick=0" } else { "" };
        // The last line shows what the next program would find.
        let script = format!(
            "{}\n{wrapper} sh -c {}\necho '<9999>'",
            program.earlier,
            shell_words::quote(&gated)
        );
        let rows = 23 + ripped_rows(layout);
        let pane =
            Pane::on(judge.open(rows, 80), home.command("sh").args(["-c", &script]), rows, 80);
        let mut window = Self { pane, home, layout, tick: 0 };
        window.rest();
        let gate = window.home.path("gate");
        window.gather(|_| drop(File::options().read(true).write(true).open(gate).unwrap()));
        window.rest();
        window
    }

    pub fn home(&self) -> &Home {
        &self.home
    }

    pub fn send(&mut self, keys: &str) {
        self.gather(|pane| pane.send(keys));
        self.rest();
    }

    /// As `send`, but ripbar reads the output as it comes.
    pub fn send_ungathered(&mut self, keys: &str) {
        self.pane.send(keys);
        self.rest();
    }

    /// Gives the program each of these sizes as soon as it has dealt with the last.
    pub fn drag(&mut self, sizes: &[(u16, u16)]) {
        for &(rows, cols) in sizes {
            self.pane.resize(rows + ripped_rows(self.layout), cols);
            self.pane.wait_until("the program to get its new size", |pane| {
                let all = Thread::tree(pane.pid()).unwrap_or_default();
                let mut programs = all.iter().filter(|thread| !thread.is_ripbars());
                programs.any(|thread| thread.terminal_size() == Some((rows, cols)))
            });
            self.settle(Timers::Programs);
        }
        self.rest();
    }

    /// Takes the terminal through these sizes, and tells the program only of the last.
    pub fn flick(&mut self, sizes: &[(u16, u16)]) {
        let (unheard, last) = sizes.split_at(sizes.len() - 1);
        for &(rows, cols) in unheard {
            self.pane.term.resize(rows + ripped_rows(self.layout), cols);
        }
        self.drag(last);
    }

    /// Changes what the lines show, as a clock would.
    pub fn tick(&mut self) {
        self.tick += 1;
        let request = json!({ "verb": "set", "name": "tick", "value": self.tick.to_string() });
        assert_eq!(control(&self.home, request).expect("ripbar has gone")["ok"], true);
        self.rest();
    }

    /// Ends the program with these keys.
    pub fn close(&mut self, keys: &str) {
        self.gather(|pane| pane.send(keys));
        assert_eq!(self.pane.finish(), 0);
    }

    /// Has the terminal take bytes that the program never wrote.
    pub fn spoil(&mut self, bytes: &str) {
        self.pane.term.feed(bytes.as_bytes());
    }

    pub fn view(&mut self) -> View {
        self.pane.term.view()
    }

    pub fn decor(&self) -> Decor {
        let mut decor = Decor::default();
        let Some(layout) = self.layout else { return decor };
        let ((rows, cols), (top, bottom)) = (self.pane.term.size(), layout.lines());
        let left = format!("BAR {}", self.tick);
        let text = format!("{left}{:>1$}", "END", usize::from(cols) - left.len());
        (0..top).chain(rows - bottom..rows).for_each(|row| decor.line(row, &text));
        if layout.has_overlay() {
            decor.overlay(rows - bottom - 1, cols - OVERLAY.len() as u16, OVERLAY);
        }
        decor
    }

    /// Has ripbar get all the output that `cause` leads to in one read. Otherwise the scheduler
    /// would decide where it is cut, and with that some verdicts. ripbar does not read its child
    /// while a paint waits for the terminal, so the terminal is stopped and a paint asked for.
    fn gather(&mut self, cause: impl FnOnce(&mut Pane<AnyCore>)) {
        if self.layout.is_none() {
            return cause(&mut self.pane);
        }
        let terminal = terminal_of(self.pane.pid()).expect("the session has ended");
        tcflow(&terminal, FlowArg::TCOOFF).unwrap();
        self.tick();
        cause(&mut self.pane);
        self.settle(Timers::Programs);
        tcflow(&terminal, FlowArg::TCOON).unwrap();
    }

    /// Waits until no process has anything to do, now or later.
    fn rest(&mut self) {
        self.settle(Timers::All);
    }

    /// Waits until two looks in a row find that nothing has happened and nothing is on its way.
    fn settle(&mut self, timers: Timers) {
        let (home, mut last) = (&self.home, Look::Changing);
        self.pane.wait_until("every program to come to rest", |pane| {
            // Looking at one thread is much cheaper than looking at all.
            if matches!(&last, Look::Busy(thread) if thread.again().is_some_and(|now| timers.is_busy(&now))) {
                return false;
            }
            let before = std::mem::replace(&mut last, look(pane, home, timers).unwrap_or_else(|busy| busy));
            matches!(last, Look::Calm { .. }) && last == before
        });
    }
}

#[derive(PartialEq)]
enum Look {
    Busy(Thread),
    Changing,
    /// With a measure of all that has happened so far.
    Calm {
        programs: Vec<Thread>,
        received: usize,
    },
}

fn look(pane: &mut Pane<AnyCore>, home: &Home, timers: Timers) -> Result<Look, Look> {
    let pid = pane.pid();
    let calm = || {
        let all = Thread::tree(pid).ok_or(Look::Changing)?;
        let busy = all.iter().find(|thread| timers.is_busy(thread)).cloned();
        busy.map_or(Ok(all), |thread| Err(Look::Busy(thread)))
    };
    calm()?;
    // To answer, ripbar polls its child's terminal, which brings in any output that is on its way.
    control(home, json!({ "verb": "list" }));
    // It needs a moment to go back to sleep.
    pane.pump(2);
    calm()?.iter().for_each(Thread::deliver_input);
    let mut programs = calm()?;
    programs.retain(|thread| !thread.is_ripbars());
    Ok(if pane.pump(0) {
        Look::Changing
    } else {
        Look::Calm { programs, received: pane.received.len() }
    })
}

/// Sends a request to the session, if there is one, and gives the response.
fn control(home: &Home, mut request: Value) -> Option<Value> {
    let mut stream = UnixStream::connect(home.sockets().pop()?).ok()?;
    stream.set_read_timeout(Some(LIMIT)).unwrap();
    request["version"] = 1.into();
    stream.write_all(format!("{request}\n").as_bytes()).ok()?;
    serde_json::from_str(&BufReader::new(stream).lines().next()?.ok()?).ok()
}
