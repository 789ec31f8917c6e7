//! Everything that ripbar adds to a plain relay, and when each part gets its turn.

use std::time::{Duration, Instant};

use nix::poll::PollFd;

use super::announcer::Announcer;
use super::content::Content;
use super::foreground::Schedule;
use super::popup::Popup;
use super::relay::Relay;
use super::reload::Reloader;
use super::rescue::Rescue;
use super::verbs;
use crate::compose::{Compositor, Frame, Leaving};
use crate::config::{Action, Choice, Diagnostics, Label};
use crate::control::directory;
use crate::control::{ClientId, Incoming, Response, SOCKET_VARIABLE, Server, Verb, parse_words};
use crate::input::{Context, Event, Router, SizeReporter};
use crate::os::waker::Waker;
use crate::os::watch::Watch;
use crate::output::Report;
use crate::scene::Scene;
use crate::status::{Launch, Status};
use crate::terminals::{self, Abilities, Keymap};

/// At the end, an answer is waited for until this long after its question. One that came later
/// would show at the next prompt. Only a terminal that never answers ever costs the whole time.
const LAST_ANSWER: Duration = Duration::from_millis(1500);

pub struct Parts {
    pub scene: Scene,
    pub waker: Waker,
    pub choice: Choice,
    pub watch: Option<Watch>,
    pub problems: Diagnostics,
    /// The child's command line.
    pub words: Vec<String>,
    /// The terminal is told of each directory that the child enters.
    pub announces_directory: bool,
}

#[derive(getset::Getters)]
pub struct Bar {
    #[getset(get = "pub")]
    compositor: Compositor,
    router: Router,
    size_reporter: SizeReporter,
    keymap: Keymap,
    content: Content,
    foreground: Schedule,
    announcer: Option<Announcer>,
    server: Option<Server>,
    reloader: Reloader,
    popup: Option<Popup>,
    rescue: Rescue,
    waker: Waker,
    words: Vec<String>,
}

fn env(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

impl Bar {
    pub fn start(parts: Parts, server: Option<Server>, relay: &mut Relay) -> Self {
        let Parts { scene, waker, choice, watch, problems, words, announces_directory } = parts;
        let now = Instant::now();
        let mut status = Status::new(waker.clone(), now);
        // An outer session's socket must not stand in for one that could not be made.
        let socket = server.as_ref().map(|server| server.path().into()).unwrap_or_default();
        status.extra_env.push((SOCKET_VARIABLE.into(), socket));
        if let Some(server) = &server {
            status.set_hooks_directory(directory::for_hooks(server.path()));
        }
        let mut bar = Self {
            compositor: Compositor::start(Frame::new(scene.layout(relay.size.cells)), env, now),
            router: Router::default(),
            size_reporter: SizeReporter::default(),
            keymap: terminals::detect(env).keymap,
            content: Content::new(scene, status, Abilities::detect(env), now),
            foreground: Schedule::new(now),
            announcer: announces_directory.then(Announcer::default),
            server,
            reloader: Reloader::start(choice, watch, waker.clone()),
            popup: None,
            rescue: Rescue::default(),
            waker,
            words,
        };
        // The questions go out first, so that the terminal answers while the rest is done.
        bar.collect(relay, now);
        relay.write_terminal();
        bar.reloader.report_start(&problems, &mut bar.content, now);
        bar.look(relay, now);
        bar.draw(relay, now);
        bar.compositor.paint_bars();
        bar.collect(relay, now);
        bar
    }

    pub fn interests<'a>(&'a self, fds: &mut Vec<PollFd<'a>>) {
        if let Some(server) = &self.server {
            server.interests(fds);
        }
        fds.extend(self.popup.as_ref().map(Popup::interest));
    }

    /// Whether the pop-up, if one has the keyboard, is behind with its input.
    pub fn popup_is_full(&self) -> Option<bool> {
        self.popup.as_ref().map(Popup::is_full)
    }

    /// Nothing is drawn for a terminal that is behind, so then drawing has no deadline.
    pub fn deadline(&self, can_draw: bool) -> Option<Instant> {
        let drawing = [self.compositor.deadline(), self.content.frame_due()];
        let drawing = drawing.into_iter().chain([self.size_reporter.deadline()]);
        let others = [self.router.deadline(), self.next_look(), self.content.deadline()];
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
        self.collect(relay, now);
    }

    /// Does whatever is due, after the bytes of this turn have been passed on.
    pub fn attend(&mut self, relay: &mut Relay, woken: bool, others_ready: bool, now: Instant) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        if self.router.deadline().is_some() {
            let events = self.router.expire(now);
            self.dispatch(events, relay, now);
        }
        if is_due(self.next_look()) {
            self.look(relay, now);
        }
        if others_ready {
            self.serve(relay, now);
        }
        if woken || others_ready {
            self.attend_popup(now);
            while let Some((client, response)) = self.reloader.finish(&mut self.content, now) {
                self.foreground.look_by(now);
                self.reply(client, &response);
            }
        }
        if woken || is_due(self.content.deadline()) {
            self.content.tick(relay.size.cells.cols, now);
        }
        if relay.is_clear() {
            if is_due(self.content.frame_due()) {
                self.draw(relay, now);
            }
            self.compositor.tick(now);
            self.collect(relay, now);
            if let Some(announcer) =
                self.announcer.as_mut().filter(|_| !self.compositor.is_in_string())
            {
                announcer
                    .follow(self.content.status().unreported_directory(), &mut relay.to_terminal);
            }
        }
    }

    fn next_look(&self) -> Option<Instant> {
        self.foreground.deadline(self.content.status().needs_watching())
    }

    /// Finds out which program is in the foreground, and in which directory.
    fn look(&mut self, relay: &Relay, now: Instant) {
        if let Some(foreground) = relay.child.foreground(&relay.pty) {
            self.content.set_foreground(foreground, now);
        }
        self.foreground.looked(now);
    }

    fn draw(&mut self, relay: &Relay, now: Instant) {
        self.content.evaluate();
        let layout = self.content.scene().layout(relay.size.cells);
        let popup = self.popup.as_mut();
        let popup = popup.map(|popup| popup.draw(layout, relay.size, self.content.frame_style()));
        let window = popup.as_ref().map(|(window, at)| (window, *at));
        let mut frame = self.content.frame(relay.size.cells, window, now);
        frame.popup = self.popup.as_ref().and_then(Popup::focus);
        self.compositor.set_frame(frame);
    }

    /// Takes what the compositor has produced, and keeps the child's size in step with its layout.
    fn collect(&mut self, relay: &mut Relay, now: Instant) {
        relay.queue_output(self.compositor.output());
        self.compositor.take_queries().into_iter().for_each(|query| self.router.expect(query, now));
        for report in self.compositor.take_reports() {
            if matches!(report, Report::Directory { .. } | Report::CommandFinished(_)) {
                self.foreground.look_soon(now);
            }
            self.content.observe(report, now);
        }
        self.rescue.follow(&self.compositor);
        self.resize_child(relay, now);
        if self.content.set_full_screen(self.compositor.is_alternate(), now) {
            self.look(relay, now);
        }
    }

    /// Gives the child the size that the layout does, and only then the report that it may await.
    fn resize_child(&mut self, relay: &mut Relay, now: Instant) {
        let layout = self.compositor.layout();
        if layout.terminal() == relay.size.cells {
            relay.pty.resize(relay.size.part(layout.child()));
        }
        let has_mode = self.compositor.child_modes().resize_reports;
        let report = self.size_reporter.take(layout, has_mode, now);
        relay.to_child.extend(report.unwrap_or_default());
    }

    fn decode(&mut self, relay: &mut Relay, takes_keys: bool, now: Instant) -> Vec<Event> {
        let context = Context {
            cell_pixels: relay.size.cell_pixels(),
            popup: self.popup.as_ref().and_then(Popup::focus),
            bound: if takes_keys && self.popup.is_none() { self.content.bound_keys() } else { &[] },
            ..self.compositor.input_context()
        };
        let events = self.router.feed(relay.from_terminal.bytes(), now, &context);
        relay.from_terminal.take();
        events
    }

    pub fn route_input(&mut self, relay: &mut Relay, now: Instant) {
        if self.compositor.is_in_transfer() {
            return relay.pass_input();
        }
        loop {
            let events = self.decode(relay, true, now);
            self.dispatch(events, relay, now);
            if !self.router.is_interrupted() {
                break;
            }
        }
    }

    /// Takes ripbar's answers out of the input when the bars are already gone.
    pub fn route_last_input(&mut self, relay: &mut Relay) {
        for event in self.decode(relay, false, Instant::now()) {
            if let Event::Typed(bytes) | Event::Reply(bytes) = event {
                relay.to_child.extend(bytes);
            }
        }
    }

    fn dispatch(&mut self, events: Vec<Event>, relay: &mut Relay, now: Instant) {
        for event in events {
            match event {
                Event::Typed(bytes) => self.type_bytes(&bytes, relay, now),
                Event::Reply(bytes) => relay.to_child.extend(bytes),
                Event::Position(ticket, at) => self.compositor.position(ticket, at, now),
                Event::Answer(answer) => self.compositor.answer(answer),
                Event::SchemeChanged => self.compositor.scheme_changed(),
                Event::Resized(report) => {
                    self.size_reporter.note(report);
                    self.resize_child(relay, now);
                }
                Event::Key(key) => {
                    // The key is meant for what is in the foreground now, not at the last look.
                    self.look(relay, now);
                    let bytes = key.encode(&self.compositor.terminal_modes(), self.keymap);
                    match self.content.label_with(key).filter(|_| self.popup.is_none()) {
                        Some(label) => self.press(label, relay, now),
                        None => self.type_bytes(&bytes, relay, now),
                    }
                }
                Event::Click(at) => {
                    if let Some(label) = self.content.label_at(relay.size.cells, at) {
                        self.press(label, relay, now);
                    }
                }
            }
        }
    }

    fn type_bytes(&mut self, bytes: &[u8], relay: &mut Relay, now: Instant) {
        match &mut self.popup {
            Some(popup) => popup.send(bytes),
            None => relay.to_child.extend_from_slice(bytes),
        }
        self.content.note_typing(bytes, now);
        self.foreground.note_activity(now);
    }

    fn press(&mut self, label: Label, relay: &mut Relay, now: Instant) {
        self.content.edit(now, |scene| scene.labels.flash(label.number, now));
        let verb = match label.action {
            None => {
                let bytes = label.key.encode(&self.compositor.child_modes(), self.keymap);
                return self.type_bytes(&bytes, relay, now);
            }
            Some(Action::Send(text)) => return self.type_bytes(text.as_bytes(), relay, now),
            Some(Action::Run(script)) => return self.content.run(&script),
            Some(Action::Goto(page)) => {
                self.content.edit(now, |scene| scene.labels.goto(&page)).map(|()| None)
            }
            Some(Action::Popup(script)) => {
                Ok(Some(Verb::Popup { size: None, command: Launch::shell_words(&script) }))
            }
            Some(Action::Ctl(words)) => parse_words(&words).map(Some),
            Some(Action::Menu(name)) => Err(format!("the menu `{name}` cannot be opened")),
        };
        let failure = verb.map_or_else(Some, |verb| self.obey(verb?, None, relay, now)?.error);
        if let Some(why) = failure {
            self.content.notify(&format!("label {}: {why}", label.number), now);
        }
    }

    fn serve(&mut self, relay: &mut Relay, now: Instant) {
        let Some(server) = &mut self.server else { return };
        server.exchange(now);
        while let Some(incoming) = self.server.as_mut().and_then(|server| server.next()) {
            match incoming {
                Incoming::Request(client, verb) => {
                    if let Some(response) = self.obey(verb, Some(client), relay, now) {
                        self.reply(Some(client), &response);
                    }
                }
                Incoming::Abandoned(client) => {
                    self.popup.take_if(|popup| popup.client() == Some(client));
                    self.content.damage();
                }
            }
        }
    }

    fn reply(&mut self, client: Option<ClientId>, response: &Response) {
        if let (Some(server), Some(client)) = (&mut self.server, client) {
            server.reply(client, response);
        }
    }

    /// Gives the answer, or none if that comes later.
    fn obey(
        &mut self,
        verb: Verb,
        client: Option<ClientId>,
        relay: &Relay,
        now: Instant,
    ) -> Option<Response> {
        match verb {
            Verb::List { .. } => Some(verbs::describe(self.server.as_ref(), &self.words)),
            Verb::Popup { .. } if self.popup.is_some() => {
                Some(Response::error("a pop-up is already open"))
            }
            Verb::Popup { size, command } => {
                self.look(relay, now);
                self.content.damage();
                let opened = Popup::open(command, size, client, &self.content, relay, &self.waker);
                opened.map(|popup| self.popup = Some(popup)).err().map(Response::error)
            }
            Verb::Reload => self.reloader.request(client).err().map(Response::error),
            Verb::Use { preset, theme } => {
                let tried = self.reloader.try_look(preset, theme, &mut self.content, now);
                self.look(relay, now);
                Some(tried.map(|()| String::new()).into())
            }
            Verb::Batch { verbs } => Some(self.apply(&verbs, relay, now)),
            verb => Some(Response { index: None, ..self.apply(&[verb], relay, now) }),
        }
    }

    fn apply(&mut self, frame: &[Verb], relay: &Relay, now: Instant) -> Response {
        if frame.iter().any(|verb| matches!(verb, Verb::Label(_) | Verb::Labels(_))) {
            self.look(relay, now);
        }
        let response =
            verbs::apply(frame, &mut self.content, &mut self.compositor, relay.size.cells, now);
        if frame.iter().any(|verb| matches!(verb, Verb::Line(_) | Verb::Overlay(_))) {
            self.content.reconfigure(now);
            self.foreground.look_by(now);
        }
        response
    }

    fn attend_popup(&mut self, now: Instant) {
        let Some(popup) = &mut self.popup else { return };
        if let Some(response) = popup.attend(&mut self.content, now) {
            let client = self.popup.take().and_then(|popup| popup.client());
            self.reply(client, &response);
        }
    }

    pub fn resized(&mut self, relay: &Relay, now: Instant) {
        self.compositor.terminal_resized(now);
        self.draw(relay, now);
    }

    pub fn leave(&mut self, how: Leaving, relay: &mut Relay) {
        let now = Instant::now();
        self.compositor.leave(how, now);
        self.collect(relay, now);
    }

    pub fn resume(&mut self, relay: &mut Relay) {
        let now = Instant::now();
        // Whatever the terminal still owed has gone to the shell.
        self.router = Router::default();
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
