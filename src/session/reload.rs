//! Reads the config again when it is saved, or when asked to. The reading is done on a thread.

use std::time::{Duration, Instant};

use super::content::Content;
use crate::config::{Choice, Diagnostics, Level, Loaded};
use crate::control::{ClientId, Response};
use crate::os::describe;
use crate::os::mailbox::Mailbox;
use crate::os::waker::Waker;
use crate::os::watch::Watch;

/// Long enough to read a diagnostic.
const ERROR_TIME: Duration = Duration::from_secs(8);
/// A window that has just opened may not be looked at yet.
const START_ERROR_TIME: Duration = Duration::from_secs(20);

/// The outcome of a reading, and the client that waits for it.
type Outcome = (Result<Loaded, Diagnostics>, Option<ClientId>);

pub struct Reloader {
    choice: Choice,
    mailbox: Mailbox<Outcome>,
    /// The notice about the last reading, which the next one takes down.
    complaint: Option<String>,
}

impl Reloader {
    pub fn start(choice: Choice, watch: Option<Watch>, waker: Waker) -> Self {
        let mailbox = Mailbox::new(waker);
        if let Some(mut watch) = watch {
            let choice = choice.clone();
            // Without the thread, `ctl reload` still works.
            let _ = mailbox.sender().spawn(move |sender| {
                loop {
                    watch.wait();
                    sender.send((choice.load(), None));
                }
            });
        }
        Self { choice, mailbox, complaint: None }
    }

    pub fn request(&self, client: Option<ClientId>) -> Result<(), String> {
        let choice = self.choice.clone();
        self.mailbox
            .sender()
            .spawn(move |_| (choice.load(), client))
            .map_err(|error| describe(&error))
    }

    /// Applies a reading that has finished, and gives the answer for whoever asked for it.
    pub fn finish(
        &mut self,
        content: &mut Content,
        now: Instant,
    ) -> Option<(Option<ClientId>, Response)> {
        let (outcome, client) = self.mailbox.take()?;
        let (problems, response) = match outcome {
            Ok(Loaded { config, warnings }) => {
                content.edit(now, |scene| scene.reconfigure(config));
                content.reconfigure(now);
                (warnings, Response::ok())
            }
            Err(problems) => (problems.clone(), Response::error(problems.summary())),
        };
        let heading = if problems.has_errors() { "config not reloaded" } else { "config warning" };
        self.complain(&problems, heading, Some(ERROR_TIME), content, now);
        Some((client, response))
    }

    /// Shows what was wrong with the config at the start.
    pub fn report_start(&mut self, problems: &Diagnostics, content: &mut Content, now: Instant) {
        if problems.has_errors() {
            let heading = "config not loaded, so this is the default preset";
            self.complain(problems, heading, Some(START_ERROR_TIME), content, now);
        } else {
            self.complain(problems, "config warning", None, content, now);
        }
    }

    fn complain(
        &mut self,
        problems: &Diagnostics,
        heading: &str,
        time: Option<Duration>,
        content: &mut Content,
        now: Instant,
    ) {
        if let Some(old) = self.complaint.take() {
            content.edit(now, |scene| scene.retract(&old));
        }
        if !problems.is_empty() {
            let text = self.complaint.insert(format!("{heading}: {}", problems.notice()));
            let level = if problems.has_errors() { Level::Alert } else { Level::Warn };
            content.edit(now, |scene| scene.notify(text, level, time, now));
        }
    }
}
