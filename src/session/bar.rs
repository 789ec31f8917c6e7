//! Everything that ripbar adds to a plain relay, and when each part gets its turn.

mod actions;
mod idle;
mod requests;
mod typing;
pub mod verbs;

use std::time::{Duration, Instant};

use nix::poll::PollFd;

use super::alerts::Alerter;
use super::announcements::Announcements;
use super::content::Content;
use super::directory_reports::DirectoryReporter;
use super::foreground::Schedule;
use super::formats::Formats;
use super::popup::Popup;
use super::preview::{ChooseFile, Previewer};
use super::relay::Relay;
use super::reload::Reloader;
use super::rescue::Rescue;
use super::windows::Windows;
use crate::compose::{Compositor, Leaving};
use crate::config::{Diagnostics, Loader};
use crate::control::{SOCKET_VARIABLE, Server};
use crate::input::{Router, SizeReporter};
use crate::os::waker::Waker;
use crate::os::watch::Watch;
use crate::output::Report;
use crate::scene::Scene;
use crate::shell::{Finished, Group, Secrets};
use crate::status::Status;
use crate::terminals::{self, Abilities, Keymap};
use idle::Idleness;

/// When ripbar leaves, an answer is waited for until this long after its question, or it would
/// show at the next prompt. Only a terminal that never answers costs the whole time.
const LAST_ANSWER: Duration = Duration::from_millis(1500);

/// Names this program to commands and actions, in case it is not on their `PATH`.
const BINARY_VARIABLE: &str = "RIPBAR_BINARY";

/// What a bar is made from. It is gathered before the child starts.
pub struct Parts {
    pub scene: Scene,
    pub status: Status,
    pub waker: Waker,
    pub loader: Loader,
    pub watch: Option<Watch>,
    pub choose_file: ChooseFile,
    pub problems: Diagnostics,
    /// The child's command line.
    pub words: Vec<String>,
    /// The terminal is told of each directory that the child enters.
    pub reports_directory: bool,
}

pub struct Bar {
    compositor: Compositor,
    router: Router,
    size_reporter: SizeReporter,
    keymap: Keymap,
    content: Content,
    foreground: Schedule,
    directories: Option<DirectoryReporter>,
    server: Option<Server>,
    reloader: Reloader,
    previewer: Previewer,
    windows: Windows,
    alerter: Alerter,
    announcements: Announcements,
    idleness: Idleness,
    /// At the last survey, the child's terminal or a window was set up for a password.
    is_asked_secret: bool,
    formats: Formats,
    started: Instant,
    rescue: Rescue,
    waker: Waker,
    words: Vec<String>,
}

fn env(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

impl Bar {
    pub fn start(parts: Parts, server: Option<Server>, relay: &mut Relay) -> Self {
        let Parts { scene, mut status, waker, .. } = parts;
        let now = Instant::now();
        // An outer session's socket must not stand in for one that could not be made.
        let socket = server.as_ref().map(|server| server.path().into()).unwrap_or_default();
        status.extra_env.push((SOCKET_VARIABLE.into(), socket));
        let binary = std::env::current_exe().unwrap_or("ripbar".into());
        status.extra_env.push((BINARY_VARIABLE.into(), binary.into()));
        if let Some(server) = &server {
            status.set_socket(server.path());
        }
        let frame = scene.blank_frame(scene.layout(relay.size.cells));
        let mut content = Content::new(scene, status, Abilities::detect(env), now);
        let mut bar = Self {
            compositor: Compositor::start(frame, env, now),
            router: Router::default(),
            size_reporter: SizeReporter::default(),
            keymap: terminals::detect(env).keymap,
            announcements: Announcements::start(waker.clone(), &mut content, now),
            idleness: Idleness::new(now),
            content,
            foreground: Schedule::new(now),
            directories: parts.reports_directory.then(DirectoryReporter::default),
            server,
            reloader: Reloader::start(parts.loader, parts.watch, waker.clone()),
            previewer: Previewer::new(parts.choose_file, waker.clone()),
            windows: Windows::default(),
            alerter: Alerter::default(),
            is_asked_secret: false,
            formats: Formats::default(),
            started: now,
            rescue: Rescue::default(),
            waker,
            words: parts.words,
        };
        // The questions go out first, so that the terminal answers while the rest is done.
        bar.collect(relay, now);
        relay.write_terminal();
        bar.reloader.report_start(&parts.problems, &mut bar.content, now);
        bar.survey_foreground(relay, now);
        bar.draw(relay, now);
        bar.compositor.paint_bars();
        bar.collect(relay, now);
        bar
    }

    pub fn compositor(&self) -> &Compositor {
        &self.compositor
    }

    pub fn interests<'a>(&'a self, fds: &mut Vec<PollFd<'a>>) {
        if let Some(server) = &self.server {
            server.interests(fds);
        }
        fds.extend(self.windows.popup.as_ref().map(Popup::interest));
        fds.extend(self.announcements.interests());
    }

    /// Whether whatever has the keyboard has room for more input. A dialog always has.
    pub fn takes_input(&self, relay: &Relay) -> bool {
        let Windows { dialog, popup, .. } = &self.windows;
        dialog.is_some() || popup.as_ref().map_or(relay.child_takes_input(), Popup::takes_input)
    }

    /// Notes a key, output, or something as good as those, which starts a stopped bar again.
    pub fn stir(&mut self, now: Instant) {
        self.idleness.stir(&mut self.content, &mut self.foreground, now);
    }

    /// Nothing is drawn for a terminal that is behind, so then drawing has no deadline.
    pub fn deadline(&self, can_draw: bool) -> Option<Instant> {
        let drawing = [self.compositor.deadline(), self.content.frame_due()];
        let drawing = drawing.into_iter().chain([self.size_reporter.deadline()]);
        let others = [
            self.router.deadline(),
            self.next_survey(),
            self.content.deadline().filter(|_| self.computes_values()),
            self.popup_due(),
            self.formats.deadline(),
            self.announcements.deadline(),
            self.idleness.deadline(&self.content),
        ];
        let can_draw = can_draw && self.idleness.may_write();
        others.into_iter().chain(drawing.filter(|_| can_draw)).flatten().min()
    }

    pub fn take_output(&mut self, relay: &mut Relay, now: Instant) {
        self.compositor.set_cell_height(relay.size.cell_pixels().0);
        self.router.follow_output(relay.from_child.bytes(), &self.compositor.input_context());
        self.compositor.feed(relay.from_child.take(), now);
        // The bytes go out before anything else is done about them.
        self.rescue.follow(&self.compositor);
        relay.queue_output(self.compositor.output());
        relay.write_terminal();
        self.foreground.note_activity(now);
        self.stir(now);
        self.collect(relay, now);
    }

    /// Does whatever is due, after the bytes of this turn have been passed on. `woken` says that a
    /// thread or a signal has rung, and `others_ready` that one of the bar's `interests` is ready.
    pub fn attend(&mut self, relay: &mut Relay, woken: bool, others_ready: bool, now: Instant) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        if self.router.deadline().is_some() {
            let events = self.router.expire(now);
            self.dispatch(events, relay, now);
        }
        if is_due(self.next_survey()) {
            self.survey_foreground(relay, now);
        }
        if others_ready {
            self.serve(relay, now);
        }
        if woken || others_ready || is_due(self.popup_due()) {
            self.attend_popup(relay, now);
            while let Some((client, response)) = self.reloader.finish(&mut self.content, now) {
                self.foreground.survey_by(now);
                self.reply(client, &response);
            }
            self.attend_preview(relay, now);
        }
        let has_news = self.announcements.attend(others_ready, &mut self.content, now);
        self.idleness.follow(has_news, &mut self.content, &mut self.foreground, now);
        let computes_values = self.computes_values();
        if computes_values && (woken || is_due(self.content.deadline())) {
            self.content.tick(relay.size.cells.cols, now);
            self.follow_asker(now);
        }
        for (client, response) in self.formats.finish(&mut self.content, now) {
            self.reply(Some(client), &response);
        }
        // In a stopped bar, the commands that a `ctl format` has started end with its answer.
        if computes_values && !self.computes_values() {
            self.content.end_streams(now);
        }
        if relay.is_clear() && self.idleness.may_write() {
            if is_due(self.content.frame_due()) {
                self.draw(relay, now);
            }
            self.compositor.tick(now);
            self.collect(relay, now);
            self.alert(relay, now);
            if let (Some(reporter), false) = (&mut self.directories, self.compositor.is_in_string())
            {
                reporter
                    .follow(self.content.status().unreported_directory(), &mut relay.to_terminal);
            }
            self.idleness.finish_stopping(&self.content, &self.compositor);
        }
    }

    /// Whether values are read and commands run. In a stopped bar only `ctl format` needs them.
    fn computes_values(&self) -> bool {
        self.idleness.is_running() || self.formats.deadline().is_some()
    }

    fn popup_due(&self) -> Option<Instant> {
        self.windows.popup.as_ref()?.deadline()
    }

    fn next_survey(&self) -> Option<Instant> {
        let due = self.foreground.deadline(self.content.status().needs_watching());
        due.filter(|_| self.idleness.is_running())
    }

    /// Finds out which program is in the foreground, and in which directory.
    fn survey_foreground(&mut self, relay: &Relay, now: Instant) {
        if let Some(foreground) = relay.child.foreground(&relay.pty) {
            self.content.set_foreground(foreground, now);
        }
        self.follow_popup(now);
        self.is_asked_secret = self.content.scene().config().alerts.waiting
            && (relay.pty.asks_for_password()
                || self.windows.takes_secret()
                || self.windows.popup.as_ref().is_some_and(Popup::asks_for_password));
        self.follow_asker(now);
        self.foreground.note_survey(now);
    }

    /// Tells the alerter who asks for a password. A tmux pane is heard of only after the survey.
    fn follow_asker(&mut self, now: Instant) {
        let in_pane = self.content.status().pane_asks_for_password();
        let asks =
            self.is_asked_secret || (in_pane && self.content.scene().config().alerts.waiting);
        // The newest process is the one that asks, as with git and its ssh.
        let asker = asks.then(|| self.content.programs().last().cloned().unwrap_or_default());
        let asker =
            asker.map(|name| if self.windows.takes_secret() { String::new() } else { name });
        self.alerter.set_asker(asker.as_deref(), &mut self.content, now);
    }

    fn draw(&mut self, relay: &Relay, now: Instant) {
        self.content.evaluate();
        let (size, is_bar_live) = (relay.size, self.is_bar_live());
        let Self { content, windows, .. } = self;
        let (layout, has_mouse) =
            (content.scene().layout(size.cells), content.scene().config().mouse);
        let popup = windows.popup.as_mut().and_then(|popup| {
            content.with_chrome(|chrome| popup.draw(layout, size, has_mouse, chrome))
        });
        let mut frame = content.frame(size.cells, popup.as_ref(), now);
        match &mut windows.dialog {
            Some(open) => {
                let placed = open.draw(layout, content);
                content.draw_on_top(&mut frame, &placed);
                frame.wants_clicks &= is_bar_live;
            }
            None => frame.wants_clicks |= has_mouse && popup.is_some(),
        }
        frame.popup = windows.focus();
        self.compositor.set_frame(frame);
    }

    /// Takes what the compositor has produced, and keeps the child's size in step with its layout.
    fn collect(&mut self, relay: &mut Relay, now: Instant) {
        if let Some(cols) = self.compositor.take_silent_width() {
            relay.size.cells.cols = cols;
            self.resized(relay, now);
        }
        relay.queue_output(self.compositor.output());
        self.compositor.take_queries().into_iter().for_each(|query| self.router.expect(query, now));
        let reports = self.compositor.take_reports();
        let is_prompt =
            |it: &Report| matches!(it, Report::Directory { .. } | Report::CommandFinished(_));
        if reports.iter().any(is_prompt) {
            self.foreground.survey_soon(now);
        }
        if !reports.is_empty() {
            let holder = relay.pty.living_holder().map(|group| Group::new(group.as_raw()));
            self.content.observe(reports, holder, now);
        }
        self.rescue.follow(&self.compositor);
        self.resize_child(relay, now);
        if self.content.set_full_screen(self.compositor.is_alternate(), now) {
            self.survey_foreground(relay, now);
        }
    }

    /// Resizes the child to the layout, and only then sends it the resize report that it may await.
    fn resize_child(&mut self, relay: &mut Relay, now: Instant) {
        let layout = self.compositor.layout();
        if layout.terminal() == relay.size.cells {
            relay.pty.resize(relay.size.part(layout.child()));
        }
        let has_mode = self.compositor.child_modes().resize_reports;
        let report = self.size_reporter.take(layout, has_mode, now);
        relay.to_child.extend(report.unwrap_or_default());
    }

    /// Raises the alert for a command that has ended, and sends whatever the desktop is to be told.
    fn alert(&mut self, relay: &mut Relay, now: Instant) {
        for ended in self.content.take_finished() {
            self.alerter.finished(&ended, &mut self.content, now);
        }
        if !self.compositor.is_in_string() {
            self.alerter.send(self.compositor.notification(), &mut relay.to_terminal);
        }
    }

    /// Raises the alert for the child, which may itself be a long command. `leave` sends it.
    pub fn child_ended(&mut self, status: u8) {
        let (now, mut secrets) = (Instant::now(), Secrets::default());
        for (name, value) in std::env::vars_os() {
            secrets.learn(&name.to_string_lossy(), &value.to_string_lossy());
        }
        let line = secrets.mask(&shell_words::join(&self.words));
        let ended = Finished::new(line, Some(status.into()), now - self.started);
        self.alerter.finished(&ended, &mut self.content, now);
    }

    pub fn resized(&mut self, relay: &mut Relay, now: Instant) {
        self.stir(now);
        self.compositor.terminal_resized(now);
        self.close_undrawable(relay, now);
        self.draw(relay, now);
    }

    pub fn leave(&mut self, how: Leaving, relay: &mut Relay) {
        let now = Instant::now();
        self.compositor.leave(how, now);
        self.collect(relay, now);
        self.alert(relay, now);
    }

    pub fn resume(&mut self, relay: &mut Relay) {
        let now = Instant::now();
        self.stir(now);
        // Whatever the terminal still owed has gone to the shell.
        self.router = Router::default();
        self.alerter.set_focus(true, &mut self.content, now);
        self.close_undrawable(relay, now);
        self.draw(relay, now);
        self.compositor.resume(now);
        self.compositor.paint_bars();
        self.collect(relay, now);
    }

    /// How much longer an answer from the terminal is worth waiting for.
    pub fn answer_wait(&self) -> Option<Duration> {
        let until = self.router.unanswered_since()? + LAST_ANSWER;
        until.checked_duration_since(Instant::now())
    }

    /// After a panic: the bytes that the terminal must still be sent.
    pub fn abandon(self) -> Vec<u8> {
        self.compositor.abandon()
    }
}
