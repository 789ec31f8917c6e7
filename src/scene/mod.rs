//! What ripbar shows: the config, with everything that control verbs and keys have changed.
//!
//! The changes are kept apart from the config, which is why they survive a reload.

mod announcement;
mod border;
mod chrome;
pub mod dialog;
mod drawing;
mod label_row;
mod labels;
mod line;
mod notice;
mod overlay;
mod painter;
mod pause;
mod separator;
mod target;
mod text;
mod verdicts;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use announcement::Announcer;
pub use border::Border;
pub use chrome::Chrome;
pub use labels::{AttributeChange, LabelState};
pub use overlay::{Sheet, anchor_point};
pub use target::{Beside, MenuActions, Placed, Spot, Target, Trigger};

use crate::config::{
    Action, Alerts, Author, Config, Face, Label, Level, MAX_VARS, StatusLine, ValueName, Variable,
    check_name, check_var, room_for,
};
use crate::curses::{MAX_RIPS, Size};
use crate::status::{Value, Vars};
use crate::terminals::{Abilities, Appearance};
use announcement::Announcements;
use notice::Notices;
use painter::{Lookup, Painter};
use verdicts::Verdicts;

const MAX_OVERLAYS: usize = 128;

/// The state of the session that decides what is shown.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub values: &'a dyn Fn(&ValueName, &Vars) -> Value,
    /// The child is on the alternate screen.
    pub full_screen: bool,
    pub abilities: Abilities,
}

/// An overlay that a verb has shown.
#[derive(Clone)]
struct Shown {
    name: String,
    sheet: Rc<Sheet>,
    face: Face,
    until: Option<Instant>,
}

#[derive(Clone, Default)]
pub struct Scene {
    config: Rc<Config>,
    appearance: Appearance,
    /// Which of the lines' conditions hold.
    verdicts: Verdicts,
    /// What `--set` and verbs have set.
    set_vars: Vars,
    /// `set_vars` laid over the config's `[vars]`.
    vars: Vars,
    added_lines: Vec<StatusLine>,
    /// The names of the config's lines and overlays that verbs have taken away.
    removed_lines: BTreeSet<String>,
    hidden_overlays: BTreeSet<String>,
    pub labels: LabelState,
    /// From the lowest to the highest.
    overlays: Vec<Shown>,
    notices: Notices,
    announcements: Announcements,
    /// The time of day at which `idle_stop` stopped the bar, while it is stopped.
    paused: Option<String>,
    /// The program has the rows of the lines and the labels.
    is_hidden: bool,
}

impl Scene {
    pub fn new(config: Config, vars: Vars) -> Self {
        let mut scene = Self { set_vars: vars, ..Self::default() };
        scene.reconfigure(config);
        scene
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn reconfigure(&mut self, config: Config) {
        self.labels.reconfigure(&config);
        self.vars = config.vars.clone().into_iter().chain(self.set_vars.clone()).collect();
        self.config = Rc::new(config);
    }

    /// Whether the theme depends on the terminal being light or dark.
    pub fn follows_appearance(&self) -> bool {
        self.config.themes.is_some_and(|themes| themes.dark != themes.light)
    }

    /// Whether anything depends on the terminal's window having the focus.
    pub fn follows_focus(&self) -> bool {
        self.config.alerts != Alerts::default()
    }

    pub fn set_appearance(&mut self, appearance: Appearance) {
        self.appearance = appearance;
    }

    fn painter<'a>(&'a self, lookup: Lookup<'a>, abilities: Abilities) -> Painter<'a> {
        let themes = self.config.themes.unwrap_or_default();
        let theme = if self.appearance == Appearance::Dark { themes.dark } else { themes.light };
        Painter::new(lookup, &self.config.colors, theme, abilities)
    }

    /// Finds out which lines and labels show. The layout and the bound keys go by the last call.
    pub fn evaluate(&mut self, values: &dyn Fn(&ValueName, &Vars) -> Value) {
        let lookup = |name: &ValueName| values(name, &self.vars);
        self.verdicts = Verdicts::reach(self.config.lines.iter().map(|line| &line.rules), &lookup);
        self.labels.evaluate(&lookup);
    }

    pub fn is_hidden(&self) -> bool {
        self.is_hidden
    }

    pub fn set_hidden(&mut self, is_hidden: bool) {
        self.is_hidden = is_hidden;
    }

    /// The labels whose keys work. While the bar is hidden, only those that can bring it back do.
    pub fn bound_labels(&self, full_screen: bool) -> impl Iterator<Item = &Label> {
        let acts_on_bar = |label: &Label| label.action.as_ref().is_some_and(|it| is_ctl(it, "bar"));
        self.labels.bound(full_screen).filter(move |label| !self.is_hidden || acts_on_bar(label))
    }

    pub fn vars(&self) -> &Vars {
        &self.vars
    }

    pub fn set_var(&mut self, name: &str, value: &str) -> Result<(), String> {
        check_var(name, value)?;
        if self.set_vars.len() >= MAX_VARS && !self.set_vars.contains_key(name) {
            return Err(format!("the session already has {MAX_VARS} variables, which is the most"));
        }
        self.set_vars.insert(name.into(), value.into());
        self.vars.insert(name.into(), value.into());
        Ok(())
    }

    /// Removes a variable, or puts it back to its value in `[vars]` if it has one there.
    pub fn unset_var(&mut self, name: &str) {
        self.set_vars.remove(name);
        match self.config.vars.get(name) {
            Some(default) => self.vars.insert(name.into(), default.clone()),
            None => self.vars.remove(name),
        };
    }

    /// Every line in the order in which it was ripped off, including any that do not show.
    fn lines(&self) -> impl Iterator<Item = &StatusLine> {
        let is_kept = |line: &&StatusLine| {
            line.author == Author::Policy
                || line.name.as_ref().is_none_or(|name| !self.removed_lines.contains(name))
        };
        let kept = self.config.lines.iter().filter(is_kept);
        let is_new = |added: &&StatusLine| !kept.clone().any(|line| line.name == added.name);
        let configured = kept.clone().map(|line| {
            let added = self.added_lines.iter().find(|added| added.name == line.name);
            added.filter(|_| line.author == Author::User).unwrap_or(line)
        });
        configured.chain(self.added_lines.iter().filter(is_new)).collect::<Vec<_>>().into_iter()
    }

    /// The lines that show, each with its place among all lines. A hidden bar keeps only the policy's.
    fn shown_lines(&self) -> impl Iterator<Item = (usize, &StatusLine)> {
        let is_wanted = |line: &StatusLine| !self.is_hidden || line.author == Author::Policy;
        self.lines()
            .enumerate()
            .filter(move |(_, it)| is_wanted(it) && self.verdicts.shows(&it.rules))
    }

    fn check_line_is_own(&self, name: &str) -> Result<(), String> {
        let line = self.config.lines.iter().find(|line| line.name.as_deref() == Some(name));
        check_is_own("line", name, line.map(|line| line.author))
    }

    fn check_overlay_is_own(&self, name: &str) -> Result<(), String> {
        let overlay = self.config.overlays.iter().find(|it| it.name.as_deref() == Some(name));
        check_is_own("overlay", name, overlay.map(|overlay| overlay.author))
    }

    /// Refuses a further line if the most are ripped off already.
    pub fn check_room(&self) -> Result<(), String> {
        let why = "five lines are ripped off already, which is the most (the labels count as one)";
        let rips = self.lines().count() + usize::from(self.labels.rows().is_some());
        if rips < MAX_RIPS { Ok(()) } else { Err(why.into()) }
    }

    /// Adds a named line, or replaces the line of that name.
    pub fn add_line(&mut self, line: StatusLine) -> Result<(), String> {
        let name = line.name.as_deref().unwrap_or_default();
        check_name(name).and_then(|()| self.check_line_is_own(name))?;
        line.templates().try_for_each(|template| self.config.check_template(template))?;
        if !self.lines().any(|other| other.name == line.name) {
            self.check_room()?;
        }
        match self.added_lines.iter_mut().find(|added| added.name == line.name) {
            Some(added) => *added = line,
            None => self.added_lines.push(line),
        }
        Ok(())
    }

    pub fn remove_line(&mut self, name: &str) -> Result<(), String> {
        self.check_line_is_own(name)?;
        let is_named = |line: &StatusLine| line.name.as_deref() == Some(name);
        if !self.lines().any(is_named) {
            return Err(format!("no line is named `{name}`"));
        }
        self.added_lines.retain(|line| !is_named(line));
        if self.config.lines.iter().any(is_named) {
            self.removed_lines.insert(name.into());
        }
        Ok(())
    }

    fn configured_overlays(&self) -> impl Iterator<Item = &crate::config::Overlay> {
        let is_replaced = |name: &String| self.overlays.iter().any(|shown| shown.name == *name);
        let is_gone = move |name: &String| self.hidden_overlays.contains(name) || is_replaced(name);
        self.config
            .overlays
            .iter()
            .filter(move |it| it.author == Author::Policy || !it.name.as_ref().is_some_and(is_gone))
    }

    /// Shows an overlay above all others, in place of any of the same name.
    pub fn show_overlay(
        &mut self,
        name: &str,
        sheet: Sheet,
        face: Face,
        until: Option<Instant>,
        area: Size,
    ) -> Result<(), String> {
        check_name(name).and_then(|()| self.check_overlay_is_own(name))?;
        sheet.target(area).map_err(|error| error.to_string())?;
        if self.overlays.iter().filter(|shown| shown.name != name).count() >= MAX_OVERLAYS {
            return Err(format!("{MAX_OVERLAYS} overlays are shown already, which is the most"));
        }
        self.overlays.retain(|shown| shown.name != name);
        self.overlays.push(Shown { name: name.into(), sheet: Rc::new(sheet), face, until });
        Ok(())
    }

    pub fn hide_overlay(&mut self, name: &str) -> Result<(), String> {
        self.check_overlay_is_own(name)?;
        let shown = self.overlays.len();
        self.overlays.retain(|shown| shown.name != name);
        let is_configured =
            self.config.overlays.iter().any(|overlay| overlay.name.as_deref() == Some(name));
        if (is_configured && self.hidden_overlays.insert(name.into()))
            || self.overlays.len() < shown
            || (name == announcement::OVERLAY_NAME && self.announcements.hide())
        {
            return Ok(());
        }
        Err(format!("no overlay named `{name}` is shown"))
    }

    pub fn notify(&mut self, text: &str, level: Level, time: Option<Duration>, now: Instant) {
        self.notices.add(text, level, time, now);
    }

    /// Takes down the notice with this text before its time.
    pub fn retract(&mut self, text: &str) {
        self.notices.remove(text);
    }

    /// Shows root's announcement or the user's, or none. Returns whether that changes what is shown.
    pub fn announce(&mut self, announcer: Announcer, shown: Option<(&str, Level)>) -> bool {
        self.announcements.set(announcer, shown)
    }

    /// Marks the figures as not current since a time of day, or with none as current.
    pub fn set_paused(&mut self, since: Option<String>) {
        self.paused = since;
    }

    /// When something next goes away by itself.
    pub fn deadline(&self) -> Option<Instant> {
        let overlays = self.overlays.iter().filter_map(|shown| shown.until);
        overlays.chain(self.notices.deadline()).chain(self.labels.deadline()).min()
    }

    /// Takes away what has had its time. Returns whether there was any such thing.
    pub fn expire(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|deadline| deadline <= now);
        if is_due {
            self.overlays.retain(|shown| shown.until.is_none_or(|until| until > now));
            self.notices.expire(now);
            self.labels.expire(now);
        }
        is_due
    }

    /// The values that could be shown now, or decide what is. The host's name gives a colour.
    pub fn used_values(&self) -> BTreeSet<ValueName> {
        let have_when = self.lines().map(|line| line.rules.when.is_some());
        let lines = self.lines().take(room_for(have_when, self.labels.rows().is_some()));
        let labels = self.config.all_labels().map(|label| (&label.text, &label.rules));
        let overlays = self.configured_overlays().map(|overlay| (&overlay.text, &overlay.rules));
        let menus = self.config.menus.iter();
        let items =
            menus.clone().flat_map(|menu| &menu.items).map(|item| (&item.text, &item.rules));
        let titles = menus.filter_map(|menu| menu.title.as_ref()).flat_map(|title| title.values());
        let others = labels
            .chain(overlays)
            .chain(items)
            .flat_map(|(text, rules)| text.values().chain(rules.values()));
        let used = lines.flat_map(StatusLine::values).chain(others).chain(titles).cloned();
        used.chain([ValueName::Plain(Variable::Host)]).collect()
    }

    /// The values that decide which lines show.
    pub fn layout_values(&self) -> BTreeSet<ValueName> {
        let conditions = self.lines().filter_map(|line| line.rules.when.as_ref());
        conditions.flat_map(|when| when.values()).cloned().collect()
    }

    /// The shell commands that actions can start.
    pub fn scripts(&self) -> Vec<&str> {
        self.config.all_actions().filter_map(Action::script).collect()
    }
}

fn is_ctl(action: &Action, verb: &str) -> bool {
    matches!(action, Action::Ctl(words) if words.first().is_some_and(|first| first == verb))
}

/// Refuses a verb that would replace or remove what the policy shows.
fn check_is_own(what: &str, name: &str, author: Option<Author>) -> Result<(), String> {
    match author {
        Some(Author::Policy) => {
            Err(format!("the {what} `{name}` is set in /etc/ripbar/policy.d, and stays"))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests;
