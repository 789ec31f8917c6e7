//! What becomes of the terminal's input: typing, replies, and the keys and clicks of labels.

use std::time::Instant;

use super::bar::Bar;
use super::wires::Wires;
use crate::config::{Action, Label};
use crate::control::{Verb, parse_words};
use crate::curses::TerminalRow;
use crate::input::{Context, Event};
use crate::status::Launch;

impl Bar {
    fn decode(&mut self, wires: &mut Wires, now: Instant) -> Vec<Event> {
        let context = Context {
            cell_pixels: wires.size.cell_pixels(),
            popup: self.popup.as_ref().and_then(|popup| popup.focus),
            bound: &self.bound,
            ..self.compositor.input_context()
        };
        let events = self.router.feed(wires.from_terminal.bytes(), now, &context);
        wires.from_terminal.take();
        events
    }

    pub fn route_input(&mut self, wires: &mut Wires, now: Instant) {
        loop {
            let events = self.decode(wires, now);
            self.dispatch(events, wires, now);
            if !self.router.is_interrupted() {
                break;
            }
        }
    }

    /// Takes ripbar's answers out of the input when the bars are already gone.
    pub fn route_last_input(&mut self, wires: &mut Wires) {
        let bound = std::mem::take(&mut self.bound);
        for event in self.decode(wires, Instant::now()) {
            if let Event::Typed(bytes) | Event::Reply(bytes) = event {
                wires.to_child.extend(bytes);
            }
        }
        self.bound = bound;
    }

    pub fn dispatch(&mut self, events: Vec<Event>, wires: &mut Wires, now: Instant) {
        for event in events {
            match event {
                Event::Typed(bytes) => self.type_bytes(&bytes, wires, now),
                Event::Reply(bytes) => wires.to_child.extend(bytes),
                Event::Position(ticket, at) => self.compositor.position(ticket, at, now),
                Event::Key(key) => {
                    // The key is meant for what is in the foreground now, not at the last look.
                    self.look(wires, now);
                    match self
                        .scene
                        .labels
                        .with_key(key, self.is_full_screen())
                        .filter(|_| self.popup.is_none())
                    {
                        Some(label) => self.press(label, wires, now),
                        None => self.type_bytes(
                            &key.encode(&self.compositor.terminal_modes(), self.keymap),
                            wires,
                            now,
                        ),
                    }
                }
                Event::Click(at) => {
                    let on_labels = self.scene.is_label_row(wires.size.cells, TerminalRow(at.row));
                    if let Some(label) = self
                        .scene
                        .labels
                        .at_column(at.col, wires.size.cells.cols)
                        .filter(|_| on_labels)
                    {
                        self.press(label, wires, now);
                    }
                }
            }
        }
    }

    fn type_bytes(&mut self, bytes: &[u8], wires: &mut Wires, now: Instant) {
        match &mut self.popup {
            Some(popup) => popup.send(bytes),
            None => wires.to_child.extend_from_slice(bytes),
        }
        self.note_activity(now);
    }

    fn press(&mut self, label: Label, wires: &mut Wires, now: Instant) {
        self.scene.labels.flash(label.number, now);
        let verb = match label.action {
            None => {
                self.type_bytes(
                    &label.key.encode(&self.compositor.child_modes(), self.keymap),
                    wires,
                    now,
                );
                Ok(None)
            }
            Some(Action::Send(text)) => {
                self.type_bytes(text.as_bytes(), wires, now);
                Ok(None)
            }
            Some(Action::Run(script)) => {
                self.status.run(&script, self.scene.vars());
                Ok(None)
            }
            Some(Action::Goto(page)) => self.scene.labels.goto(&page).map(|()| None),
            Some(Action::Popup(script)) => {
                Ok(Some(Verb::Popup { size: None, command: Launch::shell_words(&script) }))
            }
            Some(Action::Ctl(words)) => parse_words(&words).map(Some),
        };
        let failure = match verb {
            Ok(verb) => verb.and_then(|verb| self.obey(verb, None, wires, now)?.error),
            Err(why) => Some(why),
        };
        if let Some(why) = failure {
            self.notify(&format!("label {}: {why}", label.number), now);
        }
        self.changed(now);
    }
}
