//! What ripbar shows: the config, with everything that control verbs and keys have changed.
//!
//! The changes are kept apart from the config, which is why they survive a reload.

mod labels;
mod line;
mod notice;
mod overlay;
mod text;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use labels::{AttributeChange, LabelState};
pub use overlay::{Sheet, anchor_point};

use crate::compose::Frame;
use crate::config::{Action, Config, Label, Line, ValueName, check_name};
use crate::curses::{CopyMode, Edge, Layout, MAX_RIPS, Point, Rip, Size, TerminalRow, Window};
use crate::status::{Value, Vars};
use crate::terminals::Abilities;
use notice::Notices;
use text::Text;

const MAX_VARS: usize = 512;
const MAX_VAR_BYTES: usize = 2048;
const MAX_OVERLAYS: usize = 128;

/// The state of the session that decides what is shown.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub values: &'a dyn Fn(&ValueName, &Vars) -> Value,
    /// The child is on the alternate screen.
    pub full_screen: bool,
    pub abilities: Abilities,
}

#[derive(Clone)]
pub struct Scene {
    config: Rc<Config>,
    vars: Vars,
    added_lines: Vec<Line>,
    /// The names of the config's lines and overlays that verbs have taken away.
    removed_lines: BTreeSet<String>,
    hidden_overlays: BTreeSet<String>,
    pub labels: LabelState,
    /// From the lowest to the highest, each with the time at which it goes.
    overlays: Vec<(String, Rc<Sheet>, Option<Instant>)>,
    notices: Notices,
}

impl Scene {
    pub fn new(config: Config, vars: Vars) -> Self {
        Self {
            labels: LabelState::new(config.labels.clone()),
            config: Rc::new(config),
            vars,
            added_lines: Vec::new(),
            removed_lines: BTreeSet::new(),
            hidden_overlays: BTreeSet::new(),
            overlays: Vec::new(),
            notices: Notices::default(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn reconfigure(&mut self, config: Config) {
        self.labels.reconfigure(config.labels.clone());
        self.config = Rc::new(config);
    }

    pub fn vars(&self) -> &Vars {
        &self.vars
    }

    pub fn set_var(&mut self, name: &str, value: &str) -> Result<(), String> {
        check_name(name)?;
        if value.len() > MAX_VAR_BYTES {
            return Err(format!(
                "the value has {} bytes, and {MAX_VAR_BYTES} is the most",
                value.len()
            ));
        }
        if self.vars.len() >= MAX_VARS && !self.vars.contains_key(name) {
            return Err(format!("the session already has {MAX_VARS} variables, which is the most"));
        }
        self.vars.insert(name.into(), value.into());
        Ok(())
    }

    pub fn unset_var(&mut self, name: &str) {
        self.vars.remove(name);
    }

    /// Every line in the order in which it was ripped off, including any that there is no room for.
    fn lines(&self) -> impl Iterator<Item = &Line> {
        let is_kept =
            |line: &&Line| line.name.as_ref().is_none_or(|name| !self.removed_lines.contains(name));
        let configured = self
            .config
            .lines
            .iter()
            .filter(is_kept)
            .map(|line| self.added_line(line).unwrap_or(line));
        let is_new = |added: &&Line| {
            !self.config.lines.iter().filter(is_kept).any(|line| line.name == added.name)
        };
        configured.chain(self.added_lines.iter().filter(is_new)).collect::<Vec<_>>().into_iter()
    }

    /// The added line that takes the place of this one.
    fn added_line(&self, line: &Line) -> Option<&Line> {
        self.added_lines.iter().find(|added| added.name == line.name)
    }

    /// Tells why no further line can be ripped off, if none can.
    pub fn check_room(&self) -> Result<(), String> {
        match self.rips().len() {
            MAX_RIPS.. => Err(
                "five lines are ripped off already, which is the most (the labels count as one)"
                    .into(),
            ),
            _ => Ok(()),
        }
    }

    /// Adds a named line, or replaces the line of that name.
    pub fn add_line(&mut self, line: Line) -> Result<(), String> {
        check_name(line.name.as_deref().unwrap_or_default())?;
        line.parts
            .iter()
            .flatten()
            .try_for_each(|segment| self.config.check_commands(&segment.template))?;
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
        let is_named = |line: &Line| line.name.as_deref() == Some(name);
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
        let is_replaced = |name: &String| self.overlays.iter().any(|(other, ..)| other == name);
        let is_gone = move |name: &String| self.hidden_overlays.contains(name) || is_replaced(name);
        self.config
            .overlays
            .iter()
            .filter(move |overlay| !overlay.name.as_ref().is_some_and(is_gone))
    }

    /// Shows an overlay above all others, in place of any of the same name.
    pub fn show_overlay(
        &mut self,
        name: &str,
        sheet: Sheet,
        until: Option<Instant>,
        area: Size,
    ) -> Result<(), String> {
        check_name(name)?;
        sheet.copy_onto(&mut Window::transparent(area)).map_err(|error| error.to_string())?;
        if self.overlays.iter().filter(|(other, ..)| other != name).count() >= MAX_OVERLAYS {
            return Err(format!("{MAX_OVERLAYS} overlays are shown already, which is the most"));
        }
        self.overlays.retain(|(other, ..)| other != name);
        self.overlays.push((name.into(), Rc::new(sheet), until));
        Ok(())
    }

    pub fn hide_overlay(&mut self, name: &str) -> Result<(), String> {
        let shown = self.overlays.len();
        self.overlays.retain(|(other, ..)| other != name);
        let is_configured =
            self.config.overlays.iter().any(|overlay| overlay.name.as_deref() == Some(name));
        if (is_configured && self.hidden_overlays.insert(name.into()))
            || self.overlays.len() < shown
        {
            return Ok(());
        }
        Err(format!("no overlay named `{name}` is shown"))
    }

    pub fn notify(&mut self, text: &str, time: Option<Duration>, now: Instant) {
        self.notices.add(text, time, now);
    }

    /// Takes down a notice before its time.
    pub fn retract(&mut self, text: &str) {
        self.notices.remove(text);
    }

    /// When something next goes away by itself.
    pub fn deadline(&self) -> Option<Instant> {
        let overlays = self.overlays.iter().filter_map(|(_, _, until)| *until);
        overlays.chain(self.notices.deadline()).chain(self.labels.deadline()).min()
    }

    /// Takes away what has had its time, and tells whether anything had.
    pub fn expire(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|deadline| deadline <= now);
        if is_due {
            self.overlays.retain(|(_, _, until)| until.is_none_or(|until| until > now));
            self.notices.expire(now);
            self.labels.expire(now);
        }
        is_due
    }

    /// The values that could be shown now.
    pub fn used_values(&self) -> BTreeSet<ValueName> {
        let lines = self.lines().take(MAX_RIPS - usize::from(self.labels.rows().is_some()));
        let segments =
            lines.flat_map(|line| line.parts.iter().flatten()).map(|segment| &segment.template);
        let labels = self.config.all_labels().map(|label| &label.text);
        let templates =
            segments.chain(labels).chain(self.configured_overlays().map(|overlay| &overlay.text));
        templates.flat_map(|template| template.values()).cloned().collect()
    }

    /// The shell commands that labels can start.
    pub fn scripts(&self) -> Vec<&str> {
        let scripts = self.config.all_labels().filter_map(|label| match &label.action {
            Some(Action::Run(script) | Action::Popup(script)) => Some(script.as_str()),
            _ => None,
        });
        scripts.collect()
    }

    /// The labels come first, so they are the lowest row and the last to be handed back.
    fn rips(&self) -> Vec<Rip> {
        let labels = self.labels.rows().map(|rows| Rip { edge: Edge::Bottom, rows });
        labels
            .into_iter()
            .chain(self.lines().map(|line| Rip { edge: line.edge, rows: 1 }))
            .collect()
    }

    pub fn layout(&self, terminal: Size) -> Layout {
        Layout::rip(terminal, &self.rips()).0
    }

    /// The label that is drawn at a point of the terminal.
    pub fn label_at(&self, terminal: Size, at: Point) -> Option<Label> {
        let first =
            self.labels.rows().and(Layout::rip(terminal, &self.rips()).1.first().copied())?;
        self.labels.at_column(at.col, terminal.cols).filter(|_| TerminalRow(at.row) >= first)
    }

    /// Draws everything. `popup` lies above the overlays and below the notices.
    pub fn frame(&self, terminal: Size, view: &View, popup: Option<(&Window, Point)>) -> Frame {
        let (layout, rows) = Layout::rip(terminal, &self.rips());
        let lookup = |name: &ValueName| (view.values)(name, &self.vars);
        let fit = |mut window: Window| {
            view.abilities.fit_colors(&mut window);
            window
        };
        let mut frame = Frame::new(layout);
        let labels = self.labels.draw(terminal.cols, view.full_screen, &lookup);
        frame.wants_clicks = self.labels.wants_clicks() && !rows.is_empty();
        let lines = self.lines().map(|line| line::draw(line, terminal.cols, &lookup));
        for (row, window) in rows.into_iter().zip(labels.into_iter().chain(lines)) {
            frame.draw_ripped(row, &view.abilities.fit_text(fit(window)));
        }
        let mut layer = Window::transparent(layout.child());
        for overlay in self.configured_overlays() {
            let (style, mode) = (overlay.style.style(), overlay.mode);
            let text = Text::expand(&overlay.text, style, &lookup);
            if let Ok(sheet) = Sheet::new(&text, style, overlay.border, overlay.place, mode) {
                sheet.draw(&mut layer);
            }
        }
        self.overlays.iter().for_each(|(_, sheet, _)| sheet.draw(&mut layer));
        let mut layer = fit(layer);
        if let Some((window, at)) = popup {
            // It was sized for this area, and is clipped for a moment if that has just shrunk.
            let _ = layer.copy_overlap(window, Point::default(), at, CopyMode::Overwrite);
        }
        self.notices.draw(&mut layer);
        frame.draw_over_child(&view.abilities.fit_text(layer));
        frame
    }
}

#[cfg(test)]
mod tests;
