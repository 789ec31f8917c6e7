//! Where keys and clicks go: to the child, a window, or the action of a label or a segment.

use std::time::Instant;

use zeroize::Zeroize;

use super::Bar;
use crate::config::{Action, Label};
use crate::curses::Point;
use crate::input::{Context, Event, Key, is_only_reports};
use crate::scene::{Spot, Trigger};
use crate::session::popup::CLOSE_KEY;
use crate::session::relay::Relay;
use crate::terminals::Answer;

/// Whether a person is behind an event. The terminal sends its replies and reports by itself.
fn is_users_doing(event: &Event) -> bool {
    match event {
        Event::Typed(bytes) => !is_only_reports(bytes),
        Event::Key(_) | Event::Click(_) | Event::Resized(_) => true,
        Event::Reply(_)
        | Event::Position(..)
        | Event::Answer(_)
        | Event::SchemeChanged
        | Event::Focus(_) => false,
    }
}

impl Bar {
    pub fn route_input(&mut self, relay: &mut Relay, now: Instant) {
        if self.compositor.is_in_transfer() {
            self.stir(now);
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
            match event {
                // The rest of a secret must not turn up at the next prompt.
                Event::Typed(_) if self.windows.takes_secret() => {}
                Event::Typed(bytes) | Event::Reply(bytes) => relay.to_child.extend(bytes),
                _ => {}
            }
        }
    }

    /// Whether labels and segments work. They do not while a script waits for an answer.
    pub(super) fn is_bar_live(&self) -> bool {
        self.windows.dialog.as_ref().is_none_or(|open| open.client().is_none())
            && self.windows.popup.as_ref().is_none_or(|popup| popup.is_shown())
    }

    fn decode(&mut self, relay: &mut Relay, takes_keys: bool, now: Instant) -> Vec<Event> {
        let takes_keys = takes_keys && !relay.size.cells.is_vast();
        let labels = if takes_keys && self.is_bar_live() { self.content.bound_keys() } else { &[] };
        let has_window = takes_keys && self.windows.is_any_open();
        let with_close_key = has_window.then(|| [labels, &[*CLOSE_KEY]].concat());
        let context = Context {
            cell_pixels: relay.size.cell_pixels(),
            popup: self.windows.focus(),
            bound: with_close_key.as_deref().unwrap_or(labels),
            ..self.compositor.input_context()
        };
        self.router.set_follows_focus(self.content.scene().follows_focus());
        self.router.set_is_discreet(self.windows.takes_secret());
        let events = self.router.feed(relay.from_terminal.bytes(), now, &context);
        if self.windows.takes_secret() {
            relay.from_terminal.put(&vec![0; relay.from_terminal.bytes().len()]);
        }
        relay.from_terminal.take();
        events
    }

    pub(super) fn dispatch(&mut self, events: Vec<Event>, relay: &mut Relay, now: Instant) {
        for event in events {
            if is_users_doing(&event) {
                self.stir(now);
            }
            match event {
                Event::Typed(mut bytes) => {
                    let is_secret = self.windows.takes_secret();
                    self.type_bytes(&bytes, relay, now);
                    if is_secret {
                        bytes.zeroize();
                    }
                }
                Event::Reply(bytes) => relay.to_child.extend(bytes),
                Event::Position(ticket, at) => self.compositor.position(ticket, at, now),
                // The theme may change, and the first paint follows on this answer.
                Event::Answer(Answer::Background(Some(appearance))) => {
                    self.content.edit(now, |scene| scene.set_appearance(appearance));
                    self.draw(relay, now);
                }
                Event::Answer(answer) => self.compositor.answer(answer),
                Event::SchemeChanged => self.compositor.scheme_changed(),
                Event::Focus(is_in) => self.alerter.set_focus(is_in, &mut self.content, now),
                Event::Resized(report) => {
                    self.size_reporter.note(report);
                    self.resize_child(relay, now);
                }
                Event::Key(key) => self.key(key, relay, now),
                Event::Click(at) => self.click(at, relay, now),
            }
        }
    }

    /// Whether a script's dialog is open, and input that comes now was typed before it showed.
    fn is_early(&self, now: Instant) -> bool {
        self.windows.dialog.as_ref().is_some_and(|open| open.client().is_some())
            && self.compositor.awaits_receipt(now)
    }

    fn type_bytes(&mut self, mut bytes: &[u8], relay: &mut Relay, now: Instant) {
        while !bytes.is_empty() {
            let is_early = self.is_early(now);
            match &mut self.windows.dialog {
                Some(open) if is_early && open.has_waited => return,
                Some(open) if !is_early => {
                    self.content.damage();
                    let Some(outcome) = open.type_bytes(&mut bytes) else { return };
                    // People follow a `y` with Enter.
                    if open.client().is_some() && matches!(bytes, b"\r" | b"\n") {
                        bytes = &[];
                    }
                    self.conclude(outcome, relay, now);
                }
                _ => return self.type_to_program(bytes, relay, now),
            }
        }
    }

    pub(super) fn type_to_program(&mut self, bytes: &[u8], relay: &mut Relay, now: Instant) {
        match &mut self.windows.popup {
            Some(popup) => popup.type_bytes(bytes),
            None => {
                relay.to_child.extend_from_slice(bytes);
                self.content.note_typing(bytes, now);
            }
        }
        self.foreground.note_activity(now);
    }

    fn key(&mut self, key: Key, relay: &mut Relay, now: Instant) {
        if key == *CLOSE_KEY && self.windows.is_any_open() {
            return self.close_window(relay, now);
        }
        // The key is meant for what is in the foreground now, not at the last survey.
        self.survey_foreground(relay, now);
        match self.content.label_with(key).filter(|_| self.is_bar_live()) {
            Some(label) => self.press(label, relay, now),
            None => {
                let bytes = key.encode(&self.compositor.terminal_modes(), self.keymap);
                self.type_bytes(&bytes, relay, now);
            }
        }
    }

    /// Handles a click that falls outside the program or the window that has the mouse.
    fn click(&mut self, at: Point, relay: &mut Relay, now: Instant) {
        let is_live = self.is_bar_live();
        if let Some(label) = self.content.label_at(relay.size.cells, at).filter(|_| is_live) {
            self.press(label, relay, now);
        } else if let Some(trigger) = self.content.trigger_at(at).filter(|_| is_live) {
            self.activate(trigger, relay, now);
        } else {
            let closes = match (&self.windows.dialog, &self.windows.popup) {
                (Some(open), _) => open.closes_on_click() && !self.is_early(now),
                (None, popup) => popup.as_ref().is_some_and(|popup| popup.has_button_at(at)),
            };
            if closes {
                self.close_window(relay, now);
            }
        }
    }

    fn press(&mut self, label: Label, relay: &mut Relay, now: Instant) {
        self.content.edit(now, |scene| scene.labels.flash(label.number, now));
        let action = label.action.unwrap_or_else(|| {
            let popup = self.windows.popup.as_ref().and_then(|popup| popup.focus());
            let modes = popup.map_or(self.compositor.child_modes(), |focus| focus.modes);
            Action::Send(String::from_utf8_lossy(&label.key.encode(&modes, self.keymap)).into())
        });
        let text = self.content.label_text(label.number);
        self.activate(Trigger { spot: Spot::Label(label.number), text, action }, relay, now);
    }

    /// Performs a label's or a segment's action in place of an open menu. If the menu was its own,
    /// it only closes that.
    fn activate(&mut self, trigger: Trigger, relay: &mut Relay, now: Instant) {
        let closed = self.windows.dialog.take();
        if closed.is_none_or(|open| open.spot() != Some(trigger.spot)) {
            self.perform(trigger, relay, now);
        }
        self.advance(relay, now);
    }
}
