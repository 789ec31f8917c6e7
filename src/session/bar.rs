//! Everything that ripbar adds to a plain relay, and when each part gets its turn.

use std::time::{Duration, Instant};

use nix::poll::PollFd;

use super::popup::Popup;
use super::reload::Reloader;
use super::wires::{MAX_QUEUED_INPUT, Wires};
use crate::compose::{Compositor, Frame, Leaving};
use crate::config::{Choice, Diagnostics};
use crate::control::{SOCKET_VARIABLE, Server};
use crate::curses::Palette;
use crate::input::{Key, Router};
use crate::os::waker::Waker;
use crate::os::watch::Watch;
use crate::output::Report;
use crate::scene::{Scene, View};
use crate::status::Status;
use crate::terminals::{self, Keymap};

/// The foreground is looked at this soon after something happens, and no more often than the
/// second time. A program can start silently, so there is a last look once all is quiet.
const LOOK_SOON: Duration = Duration::from_millis(15);
const LOOK_APART: Duration = Duration::from_millis(150);
const LOOK_LAST: Duration = Duration::from_millis(400);
/// At the end, an answer is waited for until this long after its question. One that came later
/// would show at the next prompt. Only a terminal that never answers ever costs the whole time.
const LAST_ANSWER: Duration = Duration::from_millis(1500);
/// A frame is drawn at once, and the next no sooner than this.
const FRAME_TIME: Duration = Duration::from_millis(12);

pub struct Parts {
    pub scene: Scene,
    pub server: Option<Server>,
    pub waker: Waker,
    pub choice: Choice,
    pub watch: Option<Watch>,
    pub warnings: Diagnostics,
    /// The child's command line.
    pub words: Vec<String>,
}

pub struct Bar {
    pub compositor: Compositor,
    pub router: Router,
    pub scene: Scene,
    pub status: Status,
    pub server: Option<Server>,
    pub reloader: Reloader,
    pub popup: Option<Popup>,
    pub waker: Waker,
    pub words: Vec<String>,
    pub keymap: Keymap,
    /// The keys that labels take as things stand.
    pub bound: Vec<Key>,
    /// The frame no longer shows the scene.
    pub stale: bool,
    palette: Palette,
    full_screen: bool,
    drawn: Instant,
    active: Instant,
    looked: Instant,
    next_look: Option<Instant>,
    /// When the status or the scene next needs attention.
    chores_due: Option<Instant>,
}

fn env(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

impl Bar {
    pub fn start(parts: Parts, wires: &mut Wires) -> Self {
        let Parts { mut scene, server, waker, choice, watch, warnings, words } = parts;
        let (now, palette) = (Instant::now(), Palette::detect(env));
        let mut status = Status::new(waker.clone(), now);
        // An outer session's socket must not stand in for one that could not be made.
        status.extra_env.push((
            SOCKET_VARIABLE.into(),
            server.as_ref().map(|server| server.path().into()).unwrap_or_default(),
        ));
        status.configure(scene.used_values(), &scene.config().commands, &scene.scripts(), now);
        if !warnings.is_empty() {
            scene.notify(&warnings.notice(), None, now);
        }
        let mut bar = Self {
            compositor: Compositor::start(Frame::new(scene.layout(wires.size.cells)), env, now),
            router: Router::default(),
            scene,
            status,
            server,
            reloader: Reloader::start(choice, watch, waker.clone()),
            popup: None,
            waker,
            words,
            keymap: terminals::detect(env).keymap,
            bound: Vec::new(),
            stale: true,
            palette,
            full_screen: false,
            drawn: now,
            active: now,
            looked: now,
            next_look: None,
            chores_due: Some(now),
        };
        // The questions go out first, so that the terminal answers while the rest is done.
        bar.collect(wires, now);
        wires.write_terminal();
        bar.look(wires, now);
        bar.draw(wires, now);
        bar.compositor.paint_bars();
        bar.collect(wires, now);
        bar
    }

    pub fn accepts_output(&self) -> bool {
        self.compositor.accepts_output()
    }

    pub fn covers(&self) -> bool {
        self.compositor.covers()
    }

    pub fn is_settled(&self) -> bool {
        self.compositor.is_settled()
    }

    pub fn interests<'a>(&'a self, fds: &mut Vec<PollFd<'a>>) {
        self.server.iter().for_each(|server| server.interests(fds));
        fds.extend(self.popup.as_ref().map(Popup::interest));
    }

    /// Nothing is drawn for a terminal that is behind, so then drawing has no deadline.
    pub fn deadline(&self, can_draw: bool) -> Option<Instant> {
        let drawing = [self.compositor.deadline(), self.stale.then(|| self.drawn + FRAME_TIME)];
        let others = [self.router.deadline(), self.next_look, self.chores_due];
        others.into_iter().chain(drawing.into_iter().filter(|_| can_draw)).flatten().min()
    }

    pub fn take_output(&mut self, wires: &mut Wires, now: Instant) {
        self.compositor.feed(wires.from_child.take(), now);
        // The bytes go out before anything else is done about them.
        self.take_bytes(wires);
        wires.write_terminal();
        self.note_activity(now);
        self.collect(wires, now);
    }

    /// Does whatever is due, after the bytes of this turn have been passed on.
    pub fn attend(&mut self, wires: &mut Wires, woken: bool, others_ready: bool, now: Instant) {
        if self.router.deadline().is_some() {
            let events = self.router.expire(now);
            self.dispatch(events, wires, now);
        }
        if self.next_look.is_some_and(|due| due <= now) {
            self.look(wires, now);
        }
        if others_ready {
            self.serve(wires, now);
        }
        if woken || others_ready {
            self.attend_popup(now);
            self.attend_reloads(now);
        }
        if woken || self.chores_due.is_some_and(|due| due <= now) {
            self.do_chores(wires, now);
        }
        wires.popup_is_full =
            self.popup.as_ref().map(|popup| popup.input.len() >= MAX_QUEUED_INPUT);
        if wires.is_clear() {
            if self.stale && now >= self.drawn + FRAME_TIME {
                self.draw(wires, now);
            }
            self.compositor.tick(now);
            self.collect(wires, now);
        }
    }

    fn do_chores(&mut self, wires: &Wires, now: Instant) {
        self.status.columns = wires.size.cells.cols;
        self.stale |= self.status.tick(now, self.scene.vars()) | self.scene.expire(now);
        for failure in self.status.take_failures() {
            self.notify(&failure, now);
        }
        self.chores_due = self.status.deadline().into_iter().chain(self.scene.deadline()).min();
    }

    /// Notes that the scene has changed, and with it perhaps the keys and what is due.
    pub fn changed(&mut self, now: Instant) {
        (self.stale, self.chores_due) = (true, Some(now));
        self.bound = if self.popup.is_some() {
            Vec::new()
        } else {
            self.scene.labels.bound_keys(self.full_screen)
        };
    }

    /// As `changed`, where other values may be in use now.
    pub fn reconfigured(&mut self, now: Instant) {
        self.status.configure(
            self.scene.used_values(),
            &self.scene.config().commands,
            &self.scene.scripts(),
            now,
        );
        self.next_look = Some(now);
        self.changed(now);
    }

    pub fn notify(&mut self, text: &str, now: Instant) {
        self.scene.notify(text, None, now);
        self.changed(now);
    }

    pub fn is_full_screen(&self) -> bool {
        self.full_screen
    }

    pub fn note_activity(&mut self, now: Instant) {
        let soon = (now + LOOK_SOON).max(self.looked + LOOK_APART);
        (self.active, self.next_look) =
            (now, Some(self.next_look.map_or(soon, |due| due.min(soon))));
    }

    /// Finds out which program is in the foreground, and in which directory.
    pub fn look(&mut self, wires: &Wires, now: Instant) {
        if let Some(foreground) = wires.child.foreground(&wires.pty)
            && self.status.set_foreground(foreground, now)
                | self.scene.labels.follow(self.status.programs())
        {
            self.changed(now);
        }
        self.looked = now;
        self.next_look = Some(self.active + LOOK_LAST).filter(|&last| last > now);
    }

    fn draw(&mut self, wires: &Wires, now: Instant) {
        #[cfg(debug_assertions)]
        assert!(
            !self.scene.vars().contains_key("ripbar-test-panic"),
            "a test asked for this panic"
        );
        let layout = self.scene.layout(wires.size.cells);
        let popup = self.popup.as_mut().map(|popup| popup.draw(layout, wires.size));
        let values = |name: &_, vars: &_| self.status.value(name, vars);
        let view = View { values: &values, full_screen: self.full_screen, palette: self.palette };
        let mut frame = self.scene.frame(
            wires.size.cells,
            &view,
            popup.as_ref().map(|drawn| (&drawn.window, drawn.at)),
        );
        frame.popup = popup.map(|drawn| drawn.focus);
        self.compositor.set_frame(frame);
        (self.stale, self.drawn) = (false, now);
    }

    fn take_bytes(&mut self, wires: &mut Wires) {
        let output = self.compositor.output();
        if wires.to_terminal.is_empty() {
            std::mem::swap(&mut wires.to_terminal, output);
        } else {
            wires.to_terminal.append(output);
        }
    }

    /// Takes what the compositor has produced, and keeps the child's size in step with its layout.
    pub fn collect(&mut self, wires: &mut Wires, now: Instant) {
        self.take_bytes(wires);
        self.compositor.take_queries().into_iter().for_each(|query| self.router.expect(query, now));
        for report in self.compositor.take_reports() {
            if matches!(report, Report::Directory { .. }) {
                self.next_look =
                    Some(now + LOOK_SOON).min(self.next_look).or(Some(now + LOOK_SOON));
            }
            self.stale |= self.status.observe(report, now);
        }
        let (layout, full_screen) = (self.compositor.layout(), self.compositor.is_alternate());
        if layout.terminal() == wires.size.cells {
            wires.pty.resize(wires.size.part(layout.child()));
        }
        if full_screen != std::mem::replace(&mut self.full_screen, full_screen) {
            self.look(wires, now);
            self.changed(now);
        }
    }

    pub fn resized(&mut self, wires: &Wires, now: Instant) {
        self.compositor.terminal_resized(now);
        self.draw(wires, now);
    }

    pub fn leave(&mut self, how: Leaving, wires: &mut Wires) {
        let now = Instant::now();
        self.compositor.leave(how, now);
        self.collect(wires, now);
    }

    pub fn resume(&mut self, wires: &mut Wires) {
        let now = Instant::now();
        // Whatever the terminal still owed has gone to the shell.
        self.router = Router::default();
        self.draw(wires, now);
        self.compositor.resume(now);
        self.compositor.paint_bars();
        self.collect(wires, now);
    }

    /// How much longer an answer from the terminal is worth waiting for.
    pub fn answer_wait(&self) -> Option<Duration> {
        let until = self.router.unanswered_since()? + LAST_ANSWER;
        until.checked_duration_since(Instant::now())
    }

    /// After a panic: the bytes that the terminal must still be sent.
    pub fn into_wreckage(self) -> Vec<u8> {
        self.compositor.abandon()
    }
}
