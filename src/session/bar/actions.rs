//! What each action of a label, a segment or a menu's item does.

use std::time::Instant;

use super::Bar;
use crate::config::Action;
use crate::control::{self, Verb, parse_words};
use crate::scene::dialog::Dialog;
use crate::scene::{Spot, Trigger};
use crate::session::relay::Relay;
use crate::session::windows::{Open, Owner};
use crate::status::Launch;

impl Bar {
    /// Performs an action. A failure becomes a notice, since no client waits for an answer.
    pub(super) fn perform(&mut self, trigger: Trigger, relay: &mut Relay, now: Instant) {
        let Trigger { spot, text, action } = trigger;
        let mut obey = |mut verb| {
            if let (Verb::Popup(popup), false) = (&mut verb, text.is_empty()) {
                popup.title.get_or_insert_with(|| text.clone());
            }
            self.obey(&verb, None, relay, now).and_then(|it| it.error).map_or(Ok(()), Err)
        };
        let outcome = match action {
            Action::Send(keys) => return self.type_to_program(keys.as_bytes(), relay, now),
            Action::Run(script) => {
                self.survey_foreground(relay, now);
                return self.content.run(&script);
            }
            Action::Goto(page) => self.content.edit(now, |scene| scene.labels.goto(&page)),
            Action::Menu(name) => self.content.menu(&name, &text).map(|(menu, items)| {
                self.open_dialog(Open::new(Dialog::Menu(menu), Owner::Bar(spot, items)), relay, now)
            }),
            Action::Popup(script) => {
                let command = Launch::shell_words(&script);
                obey(Verb::Popup(control::Popup { size: None, title: None, command }))
            }
            Action::Ctl(words) => parse_words(&words).and_then(obey),
        };
        if let Err(why) = outcome {
            let name =
                if let Spot::Label(number) = spot { format!("label {number}") } else { text };
            self.content.notify(&format!("{name}: {why}"), now);
        }
    }
}
