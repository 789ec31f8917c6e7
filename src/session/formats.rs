//! The `ctl format` requests that wait for their values.

use std::time::{Duration, Instant};

use super::capture;
use super::content::Content;
use crate::config::{Piece, Template, ValueName};
use crate::control::{ClientId, Response};

/// How long values are waited for before they are left empty. A client gives up after five seconds.
const PATIENCE: Duration = Duration::from_secs(3);

struct Format {
    client: ClientId,
    template: Template,
    until: Instant,
}

#[derive(Default)]
pub struct Formats(Vec<Format>);

impl Formats {
    /// Queues a request and has its values computed, unless its template cannot be filled in.
    pub fn add(
        &mut self,
        client: ClientId,
        text: &str,
        content: &mut Content,
        now: Instant,
    ) -> Result<(), String> {
        let template = text.parse::<Template>().map_err(|mistake| mistake.to_string())?;
        capture::check_template(content.scene().config(), &template)?;
        let commands = &content.scene().config().commands;
        for name in template.values() {
            if let ValueName::Command(name) = name
                && !commands.iter().any(|command| command.name == *name)
            {
                return Err(format!("no command is named `{name}`"));
            }
        }
        self.0.push(Format { client, template, until: now + PATIENCE });
        self.ask(content, now);
        Ok(())
    }

    fn ask(&self, content: &mut Content, now: Instant) {
        let values = self.0.iter().flat_map(|format| format.template.values());
        content.set_asked_values(values.cloned().collect(), now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.first().map(|format| format.until)
    }

    /// The answers to the requests whose values are there, or whose time is up.
    pub fn finish(&mut self, content: &mut Content, now: Instant) -> Vec<(ClientId, Response)> {
        let is_done = |format: &mut Format| {
            format.until <= now || content.status().has_computed(format.template.values())
        };
        let fill = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Style(_) => String::new(),
            Piece::Value(name) => content.status().value(name, content.scene().vars()).plain(),
        };
        let answer = |format: Format| {
            let text: String = format.template.pieces().iter().map(fill).collect();
            (format.client, Response::printing(text + "\n"))
        };
        let answers: Vec<_> = self.0.extract_if(.., is_done).map(answer).collect();
        if !answers.is_empty() {
            self.ask(content, now);
        }
        answers
    }
}
