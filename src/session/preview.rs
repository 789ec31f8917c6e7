//! What `ripbar setup` asks of a session: to show a config that is not saved yet, and then to follow
//! the file that is. Both are read on a thread.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::content::{Content, Samples};
use super::reload::Reloader;
use crate::config::{Choice, Config, IfBroken, Loaded, Loader, Theme, ValueName};
use crate::control::{ClientId, Response};
use crate::os::describe;
use crate::os::mailbox::Mailbox;
use crate::os::waker::Waker;
use crate::os::watch::{Watch, Watchlist};

/// Gives the session's command line with this file in place of its config, preset and theme. So the
/// lines of `--top` and `--bottom` stay, and so does a login's policy.
pub type ChooseFile = Box<dyn Fn(&Path) -> Choice>;

enum Reading {
    Draft(Config, Samples),
    File(Loader, Loaded, Watchlist),
}

pub struct Previewer {
    choose_file: ChooseFile,
    waker: Waker,
    mailbox: Mailbox<(ClientId, Result<Reading, String>)>,
    /// The client whose draft is shown.
    client: Option<ClientId>,
}

impl Previewer {
    pub fn new(choose_file: ChooseFile, waker: Waker) -> Self {
        Self { choose_file, mailbox: Mailbox::new(waker.clone()), waker, client: None }
    }

    /// Starts to read the config that a file would give if it held this text.
    pub fn preview(
        &self,
        client: ClientId,
        path: PathBuf,
        text: String,
        theme: Option<Theme>,
        values: &BTreeMap<String, String>,
    ) -> Result<(), String> {
        let sample = |(name, text): (&String, &String)| {
            name.parse::<ValueName>().map(|name| (name, text.clone())).map_err(|it| it.to_string())
        };
        let samples = values.iter().map(sample).collect::<Result<_, _>>()?;
        self.read(client, &path.clone(), move |choice| {
            let loaded = choice.with_theme(theme).load_as_if(&path, &text);
            Ok(Reading::Draft(loaded.map_err(|problems| problems.summary())?.config, samples))
        })
    }

    /// Starts to read a file that is to be the session's config.
    pub fn follow(&self, client: ClientId, path: PathBuf) -> Result<(), String> {
        self.read(client, &path.clone(), move |choice| {
            if !path.is_file() {
                return Err(format!("{} is not a regular file", path.display()));
            }
            let (loader, loaded, watchlist) =
                Loader::start(choice, IfBroken::Fail).map_err(|problems| problems.summary())?;
            Ok(Reading::File(loader, loaded, watchlist))
        })
    }

    fn read(
        &self,
        client: ClientId,
        path: &Path,
        work: impl FnOnce(Choice) -> Result<Reading, String> + Send + 'static,
    ) -> Result<(), String> {
        if !path.is_absolute() {
            return Err(format!("{} is not an absolute path", path.display()));
        }
        let choice = (self.choose_file)(path);
        self.mailbox.sender().spawn(move |_| (client, work(choice))).map_err(|it| describe(&it))
    }

    /// Applies a reading that has finished, and gives the answer for whoever asked for it.
    pub fn finish(
        &mut self,
        reloader: &mut Reloader,
        content: &mut Content,
        now: Instant,
    ) -> Option<(ClientId, Response)> {
        let (client, reading) = self.mailbox.take()?;
        match reading {
            Ok(Reading::Draft(config, samples)) => {
                self.client = Some(client);
                content.start_preview(config, samples, now);
            }
            Ok(Reading::File(loader, loaded, watchlist)) => {
                let next = Reloader::start(loader, Watch::new(watchlist), self.waker.clone());
                reloader.give_way(next, loaded, content, now);
                self.end_unless(|shown| shown != client, content, now);
            }
            Err(why) => return Some((client, Response::error(why))),
        }
        Some((client, Response::ok()))
    }

    /// Ends the preview unless `keeps_it` holds for its client, since sample values must not be left
    /// standing. Returns whether it has ended one.
    pub fn end_unless(
        &mut self,
        keeps_it: impl FnOnce(ClientId) -> bool,
        content: &mut Content,
        now: Instant,
    ) -> bool {
        self.client.take_if(|client| !keeps_it(*client)).map(|_| content.end_preview(now)).is_some()
    }
}
