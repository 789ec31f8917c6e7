//! The soft labels as they stand: which page is up, what verbs have changed, and which keys work.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::text::{Lookup, Text};
use crate::config::{Label, LabelNumber, Labels, Page, StyleChange, Template};
use crate::curses::{Attributes, Justify, Point, Size, Style, Window};
use crate::input::Key;
use crate::os::process::is_named;

const FLASH: Duration = Duration::from_millis(150);
const MAX_TEXT_CHARS: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub enum AttributeChange {
    On,
    Off,
    Set,
}

#[derive(Clone, Default)]
struct Edit {
    text: Template,
    justify: Option<Justify>,
    style: Option<StyleChange>,
}

#[derive(Clone, Default)]
pub struct LabelState {
    /// None while there is no row of labels.
    config: Option<Rc<Labels>>,
    /// By the name of the page that was up when each was made.
    edits: BTreeMap<(String, LabelNumber), Edit>,
    style: Option<Style>,
    pub cleared: bool,
    /// The page of the program in the foreground.
    program_page: Option<String>,
    /// The page chosen with no such program there, and the one chosen over that program's.
    chosen: Option<String>,
    detour: Option<String>,
    flash: Option<(LabelNumber, Instant)>,
}

impl LabelState {
    pub fn new(config: Option<Labels>) -> Self {
        Self { config: config.map(Rc::new), ..Self::default() }
    }

    pub fn reconfigure(&mut self, config: Option<Labels>) {
        self.config =
            config.or_else(|| (!self.edits.is_empty()).then(Labels::default)).map(Rc::new);
    }

    /// How many rows the labels take, if there are any.
    pub fn rows(&self) -> Option<u16> {
        self.config.as_ref().map(|config| config.format.rows())
    }

    pub fn wants_clicks(&self) -> bool {
        self.config.as_ref().is_some_and(|config| config.mouse) && !self.cleared
    }

    pub fn config(&self) -> Result<&Labels, String> {
        self.config.as_deref().ok_or(
            "the session has no labels: add [labels] to its config, or use `label set`".into(),
        )
    }

    fn page(&self) -> Option<&Page> {
        let pages = &self.config.as_ref()?.pages;
        let names = if self.program_page.is_some() {
            [&self.detour, &self.program_page]
        } else {
            [&self.chosen, &None]
        };
        names
            .into_iter()
            .flatten()
            .find_map(|name| pages.iter().find(|page| page.name == *name))
            .or(pages.first())
    }

    /// Shows the page of a program in the foreground, and tells whether that changed anything.
    pub fn follow(&mut self, programs: &[String]) -> bool {
        let pages = self.config.iter().flat_map(|config| &config.pages);
        let page_of = |found: &String| {
            pages.clone().find(|page| page.programs.iter().any(|wanted| is_named(found, wanted)))
        };
        // The last to have started is the one that the user is looking at, as with git and its pager.
        let page = programs.iter().rev().find_map(page_of).map(|page| page.name.clone());
        let changed = page != self.program_page;
        if changed {
            (self.program_page, self.detour) = (page, None);
        }
        changed
    }

    pub fn goto(&mut self, name: &str) -> Result<(), String> {
        let pages = &self.config()?.pages;
        if !pages.iter().any(|page| page.name == name) {
            let names: Vec<&str> = pages.iter().map(|page| page.name.as_str()).collect();
            return Err(format!("no page is named `{name}`: there is {}", names.join(", ")));
        }
        *if self.program_page.is_some() { &mut self.detour } else { &mut self.chosen } =
            Some(name.into());
        Ok(())
    }

    /// `slk_set`. It brings the row if there is none.
    pub fn set(
        &mut self,
        number: i64,
        text: &str,
        justify: Option<Justify>,
        style: Option<StyleChange>,
    ) -> Result<(), String> {
        let config = self.config.clone().unwrap_or_default();
        let number = LabelNumber::new(number, &config.format)?;
        self.config = Some(config);
        let page = self.page().map(|page| page.name.clone()).unwrap_or_default();
        let edit = self.edits.entry((page, number)).or_default();
        edit.text = Template::literal(&text.chars().take(MAX_TEXT_CHARS).collect::<String>());
        (edit.justify, edit.style) = (justify.or(edit.justify), style.or(edit.style.take()));
        Ok(())
    }

    /// `slk_label`.
    pub fn get(&self, number: i64, lookup: Lookup) -> Result<String, String> {
        let label = self.label(LabelNumber::new(number, &self.config()?.format)?);
        Ok(Text::expand(&label.text, Style::default(), lookup)
            .joined()
            .plain()
            .trim_matches(' ')
            .into())
    }

    pub fn change_attributes(
        &mut self,
        how: AttributeChange,
        change: &StyleChange,
    ) -> Result<(), String> {
        let style = self.style.unwrap_or(self.config()?.style.style());
        self.style = Some(match how {
            AttributeChange::On => change.apply(style, Style::default()),
            AttributeChange::Off => change.remove_from(style),
            AttributeChange::Set => change.style(),
        });
        Ok(())
    }

    fn label(&self, number: LabelNumber) -> Label {
        let page = self.page();
        let configured =
            page.and_then(|page| page.labels.iter().find(|label| label.number == number));
        let mut label = configured.cloned().unwrap_or(Label::blank(number));
        if let Some(edit) =
            page.and_then(|page| self.edits.get(&(page.name.clone(), number))).cloned()
        {
            label.text = edit.text;
            (label.justify, label.style) =
                (edit.justify.unwrap_or(label.justify), edit.style.unwrap_or(label.style));
        }
        label
    }

    /// A full-screen program keeps its keys, unless the label insists or the page is the program's.
    fn is_live(&self, label: &Label, full_screen: bool) -> bool {
        !full_screen || label.always || self.program_page.is_some()
    }

    fn bound(&self, full_screen: bool) -> impl Iterator<Item = &Label> {
        let labels =
            self.page().filter(|_| !self.cleared).into_iter().flat_map(|page| &page.labels);
        labels.filter(move |label| label.action.is_some() && self.is_live(label, full_screen))
    }

    pub fn bound_keys(&self, full_screen: bool) -> Vec<Key> {
        self.bound(full_screen).map(|label| label.key).collect()
    }

    pub fn with_key(&self, key: Key, full_screen: bool) -> Option<Label> {
        self.bound(full_screen).find(|label| label.key == key).cloned()
    }

    /// The label that a click on this column presses. An empty one takes no clicks.
    pub fn at_column(&self, col: u16, cols: u16) -> Option<Label> {
        let format = &self.config.as_ref().filter(|_| !self.cleared)?.format;
        let (number, _) = LabelNumber::all(format)
            .zip(format.places(cols))
            .find(|(_, place)| place.contains(&col))?;
        Some(self.label(number)).filter(|label| *label != Label::blank(number))
    }

    pub fn flash(&mut self, number: LabelNumber, now: Instant) {
        self.flash = Some((number, now + FLASH));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.flash.map(|(_, until)| until)
    }

    pub fn expire(&mut self, now: Instant) {
        self.flash.take_if(|(_, until)| *until <= now);
    }

    pub fn draw(&self, cols: u16, full_screen: bool, lookup: Lookup) -> Option<Window> {
        let config = self.config.as_ref()?;
        let (format, base) = (&config.format, self.style.unwrap_or(config.style.style()));
        let mut window = Window::blank(Size::new(format.rows(), cols), Style::default());
        if self.cleared {
            return Some(window);
        }
        if format.index {
            window.put_str(Point::default(), &"─".repeat(cols.into()), Style::default());
        }
        for (number, place) in LabelNumber::all(format).zip(format.places(cols)) {
            let (label, width) = (self.label(number), place.end - place.start);
            let mut style = label.style.apply(base, base);
            style.attributes.set(
                Attributes::DIM,
                style.attributes.contains(Attributes::DIM) || !self.is_live(&label, full_screen),
            );
            if self.flash.is_some_and(|(flashing, _)| flashing == number) {
                style.attributes ^= Attributes::REVERSE;
                style.attributes |= Attributes::BOLD;
            }
            let mut text = Text::expand(&label.text, style, lookup).joined();
            text.trim_start();
            text.truncate(width.into());
            let row = format.rows() - 1;
            window.put_str(Point::new(row, place.start), &" ".repeat(width.into()), style);
            text.draw(
                &mut window,
                Point::new(
                    row,
                    place.start.saturating_add(label.justify.indent(text.width() as u16, width)),
                ),
            );
            if format.index {
                let name = if label.key == number.default_key() {
                    format!("F{number}")
                } else {
                    label.key.short_name()
                };
                window.put_str(
                    Point::new(0, place.start),
                    crate::curses::cut(&name, width.into()),
                    Style::default(),
                );
            }
        }
        Some(window)
    }
}
