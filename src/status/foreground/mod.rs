//! What runs in the foreground and where its work will land, and when a command has ended.

mod command;
mod ending;
mod hooks;
mod invocation;
mod job;
mod kubeconfig;
mod ssh;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::unistd::Pid;

pub use command::ForegroundCommand;
pub use ending::Finished;

use super::{Update, format};
use crate::config::{ValueName, Variable};
use crate::os::mailbox::Sender;
use crate::os::process::Foreground;
use crate::output::Report;
use ending::Endings;
use survey::{Survey, Surveyor, variables_behind};

/// A shell that waits this long after Enter has run the line, if it has no hook to say so.
const LINE_TIME: Duration = Duration::from_millis(100);

/// One look at the foreground.
pub struct Look {
    foreground: Foreground,
    /// The shell whose hooks say that it is running a line.
    busy_shell: Option<Pid>,
    time: Instant,
}

/// What a thread has made of a look.
pub struct Surveyed {
    look: Look,
    survey: Option<Survey>,
    surveyor: Surveyor,
}

/// What a survey has brought.
#[derive(Default)]
pub struct News {
    pub has_changed: bool,
    /// A command has ended, or the shell's variables are others.
    pub is_prompt: bool,
}

/// What is known of the line that the shell was last given.
#[derive(Clone, Copy, Default)]
enum Line {
    #[default]
    None,
    Entered(Instant),
    /// The hooks say that it runs, and will say when it ends.
    Started,
    Finished(Instant),
}

pub struct Tracker {
    names: Vec<ValueName>,
    wants_prompts: bool,
    /// None unless someone wants to hear of them.
    endings: Option<Endings>,
    hooks: Option<hooks::Request>,
    /// None while a thread has it.
    surveyor: Option<Surveyor>,
    next_look: Option<Look>,
    command: Option<ForegroundCommand>,
    texts: BTreeMap<ValueName, String>,
    may_change_silently: bool,
    line: Line,
    /// The group that was last seen at a prompt.
    shell: Option<Pid>,
    busy_shell: Option<Pid>,
    /// When `running` next changes.
    due: Option<Instant>,
}

impl Default for Tracker {
    fn default() -> Self {
        Self {
            names: Vec::new(),
            wants_prompts: false,
            endings: None,
            hooks: None,
            surveyor: Some(Surveyor::default()),
            next_look: None,
            command: None,
            texts: BTreeMap::new(),
            may_change_silently: false,
            line: Line::None,
            shell: None,
            busy_shell: None,
            due: None,
        }
    }
}

impl Tracker {
    pub fn set_hooks_directory(&mut self, directory: PathBuf) {
        self.hooks = Some(hooks::Request::new(directory));
    }

    pub fn configure(&mut self, used: &BTreeSet<ValueName>, wants_prompts: bool) {
        self.names = used.iter().filter(|name| variables_behind(name).is_some()).cloned().collect();
        self.wants_prompts = wants_prompts;
        self.texts.retain(|name, _| used.contains(name));
        if !self.is_wanted() {
            self.command = None;
        }
        if let Some(hooks) = &mut self.hooks {
            let variables = self.names.iter().filter_map(variables_behind).flatten();
            hooks.ask_for(variables.map(String::from).collect());
        }
    }

    pub fn follow_commands(&mut self, is_wanted: bool) {
        self.endings = is_wanted.then(|| self.endings.take().unwrap_or_default());
    }

    pub fn take_finished(&mut self) -> Option<Finished> {
        self.endings.as_mut()?.take()
    }

    fn is_wanted(&self) -> bool {
        self.wants_prompts || self.endings.is_some() || !self.names.is_empty()
    }

    pub fn text(&self, name: &ValueName) -> String {
        match (name, &self.command) {
            (ValueName::Plain(Variable::Command), Some(command)) => command.line().into(),
            (ValueName::Plain(Variable::Running), Some(command)) => {
                format::seconds(command.running(Instant::now()))
            }
            _ => self.texts.get(name).cloned().unwrap_or_default(),
        }
    }

    /// Whether a value in use could change with no input or output to give it away.
    pub fn needs_watching(&self) -> bool {
        self.may_change_silently && !self.names.is_empty()
    }

    pub fn note_enter(&mut self, now: Instant) {
        if matches!(self.line, Line::None | Line::Entered(_)) {
            self.line = Line::Entered(now);
        }
    }

    pub fn observe(&mut self, report: &Report, now: Instant) {
        match report {
            Report::CommandStarted => self.busy_shell = self.shell,
            Report::CommandFinished(_) => self.busy_shell = None,
            _ => {}
        }
        match (report, &mut self.endings) {
            (Report::CommandStarted, Some(endings)) => endings.mark_start(now),
            (Report::CommandFinished(status), Some(endings)) => {
                endings.mark_end(*status, self.command.as_ref(), now)
            }
            _ => {}
        }
        match (report, self.line) {
            (Report::CommandFinished(_), Line::Finished(_)) => {}
            (Report::CommandFinished(_), _) => self.line = Line::Finished(now),
            (Report::CommandStarted, Line::None | Line::Entered(_)) => self.line = Line::Started,
            _ => {}
        }
    }

    pub fn look(&mut self, foreground: &Foreground, time: Instant, sender: &Sender<Update>) {
        if self.is_wanted() {
            let busy_shell = self.busy_shell;
            self.next_look = Some(Look { foreground: foreground.clone(), busy_shell, time });
            self.start_survey(sender);
        }
    }

    fn start_survey(&mut self, sender: &Sender<Update>) {
        let Some(mut surveyor) = self.surveyor.take_if(|_| self.next_look.is_some()) else {
            return;
        };
        let Some(look) = self.next_look.take() else { return };
        let names = self.names.clone();
        let hooks = self.hooks.as_ref().and_then(hooks::Request::directory).map(Path::to_owned);
        let started = sender.spawn(move |_| {
            let survey = surveyor.survey(&look, &names, hooks.as_deref());
            Update::Foreground(Box::new(Surveyed { look, survey, surveyor }))
        });
        if started.is_err() {
            self.surveyor = Some(Surveyor::default());
        }
    }

    pub fn take(&mut self, surveyed: Surveyed, sender: &Sender<Update>) -> News {
        let Surveyed { look, survey, surveyor } = surveyed;
        self.surveyor = Some(surveyor);
        self.start_survey(sender);
        let Some(survey) = survey else {
            self.may_change_silently = true;
            return News::default();
        };
        let is_at_prompt = survey.command_line.is_none();
        if is_at_prompt {
            self.shell = look.foreground.group;
        }
        let seen = survey
            .command_line
            .map(|line| ForegroundCommand::new(look.foreground.group, line, look.time));
        let before = self.command.clone();
        let ended = ForegroundCommand::follow(&mut self.command, seen);
        if let Some(endings) = &mut self.endings {
            ended.iter().for_each(|command| endings.see_end(command, look.time));
            if is_at_prompt {
                endings.see_prompt(survey.is_waiting_at_prompt, look.time);
            }
        }
        let has_new_texts = survey.texts != self.texts;
        let is_line_done = match self.line {
            Line::Entered(time) => survey.is_waiting_at_prompt && time + LINE_TIME <= look.time,
            Line::Finished(time) => time <= look.time,
            Line::None | Line::Started => false,
        };
        let is_prompt = is_line_done || (is_at_prompt && (ended.is_some() || has_new_texts));
        let is_newer =
            matches!(self.line, Line::Entered(at) | Line::Finished(at) if at > look.time);
        if is_prompt && !is_newer {
            self.line = Line::None;
        }
        self.texts = survey.texts;
        self.may_change_silently = survey.may_change_silently;
        News { has_changed: has_new_texts || before != self.command, is_prompt }
    }

    /// Tells whether `running` has changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        let was_due = self.due.is_some_and(|due| due <= now);
        let is_shown = self.names.contains(&ValueName::Plain(Variable::Running));
        let command = self.command.as_ref().filter(|_| is_shown);
        self.due = command.map(|command| now + format::until_next_seconds(command.running(now)));
        was_due
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub fn is_complete(&self) -> bool {
        self.surveyor.is_some()
    }
}
