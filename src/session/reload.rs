//! Reads the config again when it is saved, or when asked to. The reading is done on a thread.
//! A preset or a theme that is being tried lies over whatever was read last.

use std::time::{Duration, Instant};

use super::content::Content;
use crate::config::{Config, Diagnostics, Level, Loaded, Loader, Preset, Theme};
use crate::control::{ClientId, Response};
use crate::os::describe;
use crate::os::mailbox::Mailbox;
use crate::os::waker::Waker;
use crate::os::watch::Watch;

/// How long a reload's error shows: long enough to read a diagnostic.
const ERROR_TIME: Duration = Duration::from_secs(8);
/// An error at the start shows for longer, since nobody may be watching a new window yet.
const START_ERROR_TIME: Duration = Duration::from_secs(20);

const STILL_TRYING: &str = "a look is being tried over the config: `ripbar ctl use` ends that";

/// The outcome of a reading, and the client that waits for it.
type Outcome = (Result<Loaded, Diagnostics>, Option<ClientId>);

/// A look that is being tried.
struct Trial {
    preset: Option<Preset>,
    theme: Option<Theme>,
    /// The config to go back to.
    own: Config,
}

pub struct Reloader {
    trial: Option<Trial>,
    loader: Loader,
    mailbox: Mailbox<Outcome>,
    /// The notice about the last reading, which the next one takes down.
    complaint: Option<String>,
}

impl Reloader {
    pub fn start(loader: Loader, watch: Option<Watch>, waker: Waker) -> Self {
        let mailbox = Mailbox::new(waker);
        if let Some(mut watch) = watch {
            let loader = loader.clone();
            // Without the thread, `ctl reload` still works.
            let _ = mailbox.sender().spawn(move |sender| {
                loop {
                    watch.wait();
                    let (outcome, watchlist) = loader.reload();
                    watch.follow(watchlist);
                    if !sender.send((outcome, None)) {
                        // The session follows another file now, and nobody reads this.
                        return (Err(Diagnostics::default()), None);
                    }
                }
            });
        }
        Self { trial: None, loader, mailbox, complaint: None }
    }

    pub fn request(&self, client: Option<ClientId>) -> Result<(), String> {
        let loader = self.loader.clone();
        let read = move |_: &_| (loader.reload().0, client);
        self.mailbox.sender().spawn(read).map_err(|error| describe(&error))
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
                match self.trial.take() {
                    Some(trial) => {
                        // Whoever has saved the config expects to see it, and is told why not.
                        content
                            .edit(now, |scene| scene.notify(STILL_TRYING, Level::Info, None, now));
                        self.show(Trial { own: config, ..trial }, content, now);
                    }
                    None => content.set_config(config, now),
                }
                let is_whole = !warnings.has_errors();
                let response =
                    if is_whole { Response::ok() } else { Response::error(warnings.summary()) };
                (warnings, response)
            }
            Err(problems) => (problems.clone(), Response::error(problems.summary())),
        };
        self.complain(&problems, "config not reloaded", Some(ERROR_TIME), content, now);
        Some((client, response))
    }

    /// Makes way for the reloader of another file, which has been read. Any trial ends.
    pub fn give_way(&mut self, next: Self, loaded: Loaded, content: &mut Content, now: Instant) {
        *self = Self { complaint: self.complaint.take(), ..next };
        content.edit(now, |scene| scene.retract(STILL_TRYING));
        content.set_config(loaded.config, now);
        self.report_start(&loaded.warnings, content, now);
    }

    /// Lays a preset or a theme over what is being tried already. With neither, the trial ends.
    pub fn try_look(
        &mut self,
        preset: Option<Preset>,
        theme: Option<Theme>,
        content: &mut Content,
        now: Instant,
    ) {
        content.edit(now, |scene| scene.retract(STILL_TRYING));
        if preset.is_none() && theme.is_none() {
            self.trial.take().into_iter().for_each(|trial| content.set_config(trial.own, now));
            return;
        }
        let before = self.trial.as_ref();
        let trial = Trial {
            preset: preset.or(before.and_then(|trial| trial.preset)),
            theme: theme.or(before.and_then(|trial| trial.theme)),
            own: before.map_or(content.own_config(), |trial| &trial.own).clone(),
        };
        self.show(trial, content, now);
    }

    /// Shows a trial, with no thread since presets are in the binary. `[vars]` describes the machine
    /// and not the look, so it stays. So does `[session]`, lest a verb lift `capture = false`.
    fn show(&mut self, trial: Trial, content: &mut Content, now: Instant) {
        let tried = trial.preset.map(|preset| self.loader.with_preset(preset).config);
        let config = tried.unwrap_or_else(|| trial.own.clone());
        let themes = trial.theme.map(Into::into).or(config.themes);
        let (vars, session) = (trial.own.vars.clone(), trial.own.session);
        content.set_config(Config { themes, vars, session, ..config }, now);
        self.trial = Some(trial);
    }

    /// Shows what was wrong with the config at the start.
    pub fn report_start(&mut self, problems: &Diagnostics, content: &mut Content, now: Instant) {
        let heading = match self.loader.is_default() {
            true => "config not loaded, so this is the default preset",
            false => "a part of the config is left out",
        };
        let time = problems.has_errors().then_some(START_ERROR_TIME);
        self.complain(problems, heading, time, content, now);
    }

    /// Replaces the notice about the last reading. `heading` starts it if there are errors.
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
            let (heading, level) = match problems.has_errors() {
                true => (heading, Level::Alert),
                false => ("config warning", Level::Warn),
            };
            let text = self.complaint.insert(format!("{heading}: {}", problems.notice()));
            content.edit(now, |scene| scene.notify(text, level, time, now));
        }
    }
}
