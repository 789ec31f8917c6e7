//! Serves the socket's clients, and opens and closes the windows that they and actions ask for.

use std::time::Instant;

use nix::sys::signal::Signal;
use zeroize::Zeroize;

use super::Bar;
use crate::control::{self, ClientId, Incoming, Response, Verb};
use crate::scene::Trigger;
use crate::scene::dialog::{Dialog, Outcome, Output};
use crate::session::popup::Popup;
use crate::session::relay::Relay;
use crate::session::windows::{Open, Owner, TOO_LARGE, Waiting};

/// The status of a pop-up that the user has closed, as a shell reports a hang-up.
const HUNG_UP: u8 = 128 + Signal::SIGHUP as u8;

impl Bar {
    pub(super) fn serve(&mut self, relay: &mut Relay, now: Instant) {
        let Some(server) = &mut self.server else { return };
        server.exchange(now);
        while let Some(incoming) = self.server.as_mut().and_then(|server| server.next()) {
            match incoming {
                Incoming::Request(client, verb) => {
                    if let Some(response) = self.obey(&verb, Some(client), relay, now) {
                        self.reply(Some(client), &response);
                    }
                }
                Incoming::Abandoned(client) => {
                    self.windows.abandon(client);
                    self.advance(relay, now);
                }
            }
        }
    }

    /// Shows what has been read for `preview` and `follow`, and ends a preview whose client has gone.
    pub(super) fn attend_preview(&mut self, relay: &Relay, now: Instant) {
        while let Some((client, response)) =
            self.previewer.finish(&mut self.reloader, &mut self.content, now)
        {
            self.survey_foreground(relay, now);
            self.reply(Some(client), &response);
        }
        let is_there = |client| self.server.as_ref().is_some_and(|it| it.is_connected(client));
        if self.previewer.end_unless(is_there, &mut self.content, now) {
            self.survey_foreground(relay, now);
        }
    }

    pub(super) fn reply(&mut self, client: Option<ClientId>, response: &Response) {
        if let (Some(server), Some(client)) = (&mut self.server, client) {
            server.reply(client, response);
        }
    }

    pub(super) fn open_dialog(&mut self, mut open: Box<Open>, relay: &Relay, now: Instant) {
        if self.windows.dialog.is_some() {
            open.has_waited = true;
            return self.windows.queue.push_back(Waiting::Dialog(open));
        }
        // A window waits for the user as a program's prompt does, and so counts as output.
        self.stir(now);
        // Whoever opens a menu from the bar may well type ahead into it.
        let comes_unasked = open.client().is_some();
        self.windows.dialog = Some(open);
        self.foreground.survey_by(now);
        self.draw(relay, now);
        if comes_unasked {
            self.compositor.request_receipt();
        }
    }

    /// Closes the dialog, and hands its outcome to its owner.
    pub(super) fn conclude(&mut self, outcome: Outcome, relay: &mut Relay, now: Instant) {
        let is_secret = self.windows.takes_secret();
        let Some(open) = self.windows.dialog.take() else { return };
        match (open.owner, outcome) {
            (Owner::Client(client, items), outcome) => {
                let mut response = Response { is_secret, ..answer(outcome, &items) };
                self.reply(Some(client), &response);
                response.output.zeroize();
            }
            (Owner::Bar(spot, mut items), Outcome::Chosen(index)) => {
                if let (text, Some(action)) = items.swap_remove(index) {
                    self.perform(Trigger { spot, text, action }, relay, now);
                }
            }
            _ => {}
        }
        self.advance(relay, now);
    }

    /// Closes every window if the terminal is too large to draw on, lest an unseen one take the keys.
    pub(super) fn close_undrawable(&mut self, relay: &mut Relay, now: Instant) {
        if relay.size.cells.is_vast() {
            let refusal = Response::error(TOO_LARGE);
            while let Some(waiting) = self.windows.queue.pop_front() {
                self.reply(waiting.client(), &refusal);
            }
            while self.windows.is_any_open() {
                self.close_window(relay, now);
            }
        }
    }

    /// Opens the windows that have waited. It must be called whenever a window has closed.
    pub(super) fn advance(&mut self, relay: &Relay, now: Instant) {
        // A question that stayed on the screen would have its answer typed at the child.
        self.stir(now);
        while self.windows.dialog.is_none() {
            match self.windows.queue.pop_front() {
                None => break,
                Some(Waiting::Dialog(open)) => self.open_dialog(open, relay, now),
                Some(Waiting::Popup(request, client)) => {
                    if let Some(refusal) = self.obey(&Verb::Popup(request), client, relay, now) {
                        self.reply(client, &refusal);
                    }
                }
            }
        }
        self.follow_popup(now);
        self.foreground.survey_by(now);
        self.content.damage();
    }

    pub(super) fn open_popup(
        &mut self,
        request: control::Popup,
        client: Option<ClientId>,
        relay: &Relay,
        now: Instant,
    ) -> Result<(), String> {
        // A second pop-up cannot wait its turn, since the first one's command may be asking for it.
        if self.windows.popup.is_some() {
            return Err("a pop-up is already open".into());
        }
        if self.windows.dialog.is_some() {
            self.windows.queue.push_back(Waiting::Popup(request, client));
            return Ok(());
        }
        self.survey_foreground(relay, now);
        self.windows.popup = Some(Popup::open(request, client, &self.content, relay, &self.waker)?);
        Ok(())
    }

    pub(super) fn attend_popup(&mut self, relay: &Relay, now: Instant) {
        let Some(popup) = &mut self.windows.popup else { return };
        let is_new = popup.reveal(now);
        if popup.exchange() || is_new {
            self.content.damage();
            self.foreground.note_activity(now);
            self.stir(now);
        }
        match self.windows.popup.as_mut().and_then(Popup::take_end) {
            Some((response, output)) => self.end_popup(response, output, relay, now),
            None if is_new => self.follow_popup(now),
            None => {}
        }
    }

    /// Closes the window that has the keyboard.
    pub(super) fn close_window(&mut self, relay: &mut Relay, now: Instant) {
        match self.windows.dialog {
            Some(_) => self.conclude(Outcome::Cancelled, relay, now),
            None => self.end_popup(Response::exited(HUNG_UP), None, relay, now),
        }
    }

    /// Answers the pop-up's client before unread output is shown, so that no script waits for a key.
    fn end_popup(
        &mut self,
        response: Response,
        output: Option<Output>,
        relay: &Relay,
        now: Instant,
    ) {
        let client = self.windows.popup.take().and_then(|popup| popup.client());
        match &response.error {
            Some(why) if client.is_none() => self.content.notify(why, now),
            _ => self.reply(client, &response),
        }
        if let Some(output) = output {
            self.open_dialog(Open::new(Dialog::Output(output), Owner::Nobody), relay, now);
        }
        self.advance(relay, now);
    }

    /// Gives the labels to the program in the pop-up, or back to the child.
    pub(super) fn follow_popup(&mut self, now: Instant) {
        let popup = self.windows.popup.as_ref().filter(|popup| popup.is_shown());
        self.content.set_popup_programs(popup.map(Popup::programs), now);
    }
}

fn answer(outcome: Outcome, items: &[String]) -> Response {
    let done = Response::exited(0);
    match outcome {
        Outcome::Chosen(index) => {
            Response { output: format!("{}\n", items[index]), choice: Some(index), ..done }
        }
        Outcome::Answered(mut text) => {
            text.push('\n');
            Response { output: std::mem::take(&mut text), ..done }
        }
        Outcome::Confirmed => done,
        Outcome::Cancelled => Response::exited(1),
    }
}
