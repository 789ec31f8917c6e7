//! Reads the config again when it is saved, or when asked to. The reading is done on a thread.

use std::time::{Duration, Instant};

use super::bar::Bar;
use crate::config::{Choice, Diagnostics, Loaded};
use crate::control::{ClientId, Response};
use crate::os::describe;
use crate::os::mailbox::Mailbox;
use crate::os::waker::Waker;
use crate::os::watch::Watch;

/// Long enough to read a diagnostic.
const ERROR_TIME: Duration = Duration::from_secs(8);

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
}

impl Bar {
    pub fn attend_reloads(&mut self, now: Instant) {
        while let Some((outcome, client)) = self.reloader.mailbox.take() {
            let (complaint, response) = match outcome {
                Ok(Loaded { config, warnings }) => {
                    self.scene.reconfigure(config);
                    ((!warnings.is_empty()).then(|| warnings.notice()), Response::ok())
                }
                Err(problems) => (Some(problems.notice()), Response::error(problems.summary())),
            };
            self.reloader.complaint.take().iter().for_each(|old| self.scene.retract(old));
            complaint.iter().for_each(|text| self.scene.notify(text, Some(ERROR_TIME), now));
            self.reloader.complaint = complaint;
            self.reconfigured(now);
            client.into_iter().for_each(|client| self.reply(client, &response));
        }
    }
}
