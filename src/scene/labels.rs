//! The soft labels as they stand: which page is up, what verbs have changed, and which keys work.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::label_row::{LabelRow, Shown};
use super::painter::{Lookup, Painter};
use super::text::Text;
use super::verdicts::Verdicts;
use crate::config::{Config, Face, Label, LabelNumber, Labels, Page, StyleChange, Template};
use crate::curses::{Justify, Role, Size, Style, Window};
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

/// The page of the program in the foreground.
#[derive(Clone)]
struct ProgramPage {
    name: String,
    /// The page that `goto` has put in its place, for as long as the program stays.
    detour: Option<String>,
}

#[derive(Clone, Default)]
pub struct LabelState {
    /// None while there is no row of labels.
    config: Option<Rc<Labels>>,
    /// What `label set` has changed, by the label's number and the page that was up at the time.
    edits: BTreeMap<(String, LabelNumber), Edit>,
    /// What verbs have made of the row's style.
    face: Option<Face>,
    is_themed: bool,
    verdicts: Verdicts,
    cleared: bool,
    /// The page that `goto` chose while no program had a page of its own.
    chosen: Option<String>,
    program: Option<ProgramPage>,
    flash: Option<(LabelNumber, Instant)>,
}

impl LabelState {
    pub fn reconfigure(&mut self, config: &Config) {
        let labels = config.labels.clone();
        self.config =
            labels.or_else(|| (!self.edits.is_empty()).then(Labels::default)).map(Rc::new);
        self.is_themed = config.is_themed();
    }

    /// Finds out which labels have a `when` that holds.
    pub fn evaluate(&mut self, lookup: Lookup) {
        let pages = self.config.iter().flat_map(|config| &config.pages);
        let rules = pages.flat_map(|page| &page.labels).map(|label| &label.rules);
        self.verdicts = Verdicts::reach(rules, lookup);
    }

    /// How many rows the labels take, if there are any.
    pub fn rows(&self) -> Option<u16> {
        self.config.as_ref().map(|config| config.format.rows())
    }

    pub fn set_cleared(&mut self, cleared: bool) {
        self.cleared = cleared;
    }

    pub fn takes_clicks(&self) -> bool {
        self.config.is_some() && !self.cleared
    }

    pub fn config(&self) -> Result<&Labels, String> {
        self.config.as_deref().ok_or(
            "the session has no labels: add [labels] to its config, or use `label set`".into(),
        )
    }

    fn page(&self) -> Option<&Page> {
        let pages = &self.config.as_ref()?.pages;
        let named = |name: &String| pages.iter().find(|page| page.name == *name);
        let wanted = match &self.program {
            Some(ProgramPage { name, detour }) => detour.as_ref().and_then(named).or(named(name)),
            None => self.chosen.as_ref().and_then(named),
        };
        wanted.or(pages.first())
    }

    /// Shows the page of a program in the foreground, if any. Returns whether that is a change.
    pub fn follow(&mut self, programs: &[String]) -> bool {
        let pages = self.config.iter().flat_map(|config| &config.pages);
        let page_of = |found: &String| {
            pages.clone().find(|page| page.programs.iter().any(|wanted| is_named(found, wanted)))
        };
        // The last to have started is the one that the user sees, as with git and its pager.
        let page = programs.iter().rev().find_map(page_of).map(|page| page.name.clone());
        let changed = page.as_ref() != self.program.as_ref().map(|program| &program.name);
        if changed {
            self.program = page.map(|name| ProgramPage { name, detour: None });
        }
        changed
    }

    pub fn goto(&mut self, name: &str) -> Result<(), String> {
        let pages = &self.config()?.pages;
        if !pages.iter().any(|page| page.name == name) {
            let names: Vec<&str> = pages.iter().map(|page| page.name.as_str()).collect();
            return Err(format!("no page is named `{name}`: there is {}", names.join(", ")));
        }
        *self.program.as_mut().map_or(&mut self.chosen, |it| &mut it.detour) = Some(name.into());
        Ok(())
    }

    /// Sets a label, as curses' `slk_set` does. It also adds the row of labels if there is none.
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

    /// A label's text, as curses' `slk_label` gives it.
    pub fn get(&self, number: i64, painter: &Painter) -> Result<String, String> {
        let label = self.label(LabelNumber::new(number, &self.config()?.format)?);
        let text = Text::expand(&label.text, &Face::default(), painter).joined().plain();
        Ok(text.trim_matches(' ').into())
    }

    pub fn change_attributes(
        &mut self,
        how: AttributeChange,
        change: &StyleChange,
    ) -> Result<(), String> {
        let face = self.base(self.config()?);
        self.face = Some(match how {
            AttributeChange::On => change.apply(&face, &Face::default()),
            AttributeChange::Off => change.remove_from(face),
            AttributeChange::Set => change.face(),
        });
        Ok(())
    }

    /// The face of a label that has no style of its own.
    fn base(&self, config: &Labels) -> Face {
        let usual = match self.is_themed || config.format.keys {
            true => Face::of(Role::Text, Role::Raised),
            false => Face::reverse(),
        };
        self.face.clone().or(config.style.as_ref().map(StyleChange::face)).unwrap_or(usual)
    }

    /// The first label of this number on the page whose `when` holds.
    fn configured(&self, number: LabelNumber) -> Option<&Label> {
        let mut labels = self.page()?.labels.iter();
        labels.find(|label| label.number == number && self.verdicts.shows(&label.rules))
    }

    fn label(&self, number: LabelNumber) -> Label {
        let page = self.page();
        let mut label = self.configured(number).cloned().unwrap_or(Label::blank(number));
        if let Some(edit) =
            page.and_then(|page| self.edits.get(&(page.name.clone(), number))).cloned()
        {
            label.text = edit.text;
            label.justify = edit.justify.unwrap_or(label.justify);
            label.rules.style = edit.style.unwrap_or(label.rules.style);
        }
        label
    }

    /// A full-screen program keeps its keys, unless the label insists or the page is the program's.
    fn is_live(&self, label: &Label, full_screen: bool) -> bool {
        !full_screen || label.always || self.program.is_some()
    }

    pub fn bound(&self, full_screen: bool) -> impl Iterator<Item = &Label> {
        let labels =
            self.page().filter(|_| !self.cleared).into_iter().flat_map(|page| &page.labels);
        // Of each number, only the first whose `when` holds.
        let mut taken = BTreeSet::new();
        let is_shown =
            move |label: &&Label| self.verdicts.shows(&label.rules) && taken.insert(label.number);
        labels
            .filter(is_shown)
            .filter(move |label| label.action.is_some() && self.is_live(label, full_screen))
    }

    /// The label that a click on this column presses. An empty one takes no clicks.
    pub fn at_column(&self, col: u16, cols: u16, full_screen: bool) -> Option<Label> {
        let format = &self.config.as_ref().filter(|_| !self.cleared)?.format;
        let (number, _) = LabelNumber::all(format)
            .zip(format.places(cols))
            .find(|(_, place)| place.contains(&col))?;
        let label = self.label(number);
        let is_left_out = format.keys && !self.is_live(&label, full_screen);
        (label != Label::blank(number) && !is_left_out).then_some(label)
    }

    /// The column at which a label starts.
    pub fn start_of(&self, wanted: LabelNumber, cols: u16) -> Option<u16> {
        let format = &self.config.as_ref()?.format;
        let mut places = LabelNumber::all(format).zip(format.places(cols));
        places.find(|(number, _)| *number == wanted).map(|(_, place)| place.start)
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

    pub fn draw(&self, cols: u16, full_screen: bool, painter: &Painter) -> Option<Window> {
        let config = self.config.as_ref()?;
        if self.cleared {
            return Some(Window::blank(Size::new(config.format.rows(), cols), Style::default()));
        }
        let shown = LabelNumber::all(&config.format).map(|number| {
            let label = self.label(number);
            let is_pressed = self.flash.is_some_and(|(flashing, _)| flashing == number);
            Shown { is_live: self.is_live(&label, full_screen), is_pressed, label }
        });
        Some(LabelRow::new(&config.format, &self.base(config), cols, painter).draw(shown))
    }
}
