//! `[[line]]` and its segments.

use super::action::{self, ACTIONS, Action};
use super::diagnostic::Mistake;
use super::fields::{Field, Table};
use super::keys::{BY_MERGE, Keys, keys};
use super::rules::{RULES, Rules};
use super::schema::{choice, defined, flag, of_type, template, text};
use super::scope::Scope;
use super::separator::{self, Separator};
use super::{Author, Config, Template, ValueName};
use crate::curses::{Edge, MAX_RIPS, sanitize, text_width};

const EDGES: [(&str, Edge); 2] = [("top", Edge::Top), ("bottom", Edge::Bottom)];

#[derive(Clone, Debug, PartialEq)]
pub struct StatusLine {
    pub name: Option<String>,
    pub author: Author,
    pub edge: Edge,
    pub rules: Rules,
    pub fill: String,
    pub separator: Option<Separator>,
    /// Left, center and right.
    pub parts: [Vec<Segment>; 3],
}

impl StatusLine {
    /// A line whose left part is one template, with the default for everything else.
    pub fn simple(edge: Edge, template: Template) -> Self {
        let parts = [vec![Segment::fixed(template)], Vec::new(), Vec::new()];
        Self {
            name: None,
            author: Author::User,
            edge,
            rules: Rules::default(),
            fill: " ".into(),
            separator: None,
            parts,
        }
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.parts.iter().flatten()
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        let separator = match &self.separator {
            Some(Separator::Text(template)) => Some(template),
            _ => None,
        };
        self.segments().map(|segment| &segment.template).chain(separator)
    }

    /// The values in the line's templates and in its conditions.
    pub fn values(&self) -> impl Iterator<Item = &ValueName> {
        let rules = self.segments().map(|segment| &segment.rules).chain([&self.rules]);
        self.templates().flat_map(Template::values).chain(rules.flat_map(Rules::values))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub template: Template,
    pub rules: Rules,
    /// None for a part that is one template, which is never hidden or dropped.
    pub priority: Option<i64>,
    /// The segment's longest value is cut until it is this narrow, before any segment is dropped.
    pub min_width: Option<u16>,
    /// What a click on the segment does.
    pub action: Option<Action>,
}

impl Segment {
    pub fn fixed(template: Template) -> Self {
        Self { template, rules: Rules::default(), priority: None, min_width: None, action: None }
    }

    fn listed(template: Template) -> Self {
        Self { priority: Some(0), ..Self::fixed(template) }
    }
}

pub const LINE: Keys<StatusLine> = keys! {
    line = StatusLine {
        author: table.author(),
        parts: Default::default(),
        ..StatusLine::simple(Edge::default(), Template::default())
    },
    |table, field, scope|
    /// What `ripbar ctl` and later layers call it.
    "name": text(&["status"]) => line.name = scope.new_name(field, "line");
    /// Where it is ripped off.
    "edge": choice(&EDGES).with("default", "bottom") => line.edge = field.choice(&EDGES)?;
    ..RULES => line.rules = RULES.read(table, scope);
    /// What stands between the parts.
    "fill": text(&[" ", "─"]).with("minLength", 1) => line.fill = fill(field)?;
    /// What stands between two segments that show: a shape, or any template.
    "separator": text(&["powerline", "round", "slant", " | "]) =>
        line.separator = separator::read(field, scope);
    /// The left part: one template, or a list of segments.
    "left": defined("segment").one_or_list() => line.parts[0] = part(field, scope);
    /// The middle part: one template, or a list of segments.
    "center": defined("segment").one_or_list() => line.parts[1] = part(field, scope);
    /// The right part: one template, or a list of segments.
    "right": defined("segment").one_or_list() => line.parts[2] = part(field, scope);
    /// Segments that go after those in the lower layers' `left`.
    "add_left": defined("segment").one_or_list() => BY_MERGE;
    /// Segments that go after those in the lower layers' `center`.
    "add_center": defined("segment").one_or_list() => BY_MERGE;
    /// Segments that go after those in the lower layers' `right`.
    "add_right": defined("segment").one_or_list() => BY_MERGE;
    /// Takes the lower layers' line of this name away.
    "remove": flag(false) => BY_MERGE;
};

pub const SEGMENT: Keys<Segment> = keys! {
    segment = Segment::listed(Template::default()), |table, field, scope|
    /// What the segment shows.
    "text" (Required): template() => segment.template = scope.template(field)?;
    ..RULES => segment.rules = RULES.read(table, scope);
    /// On a narrow line the lowest is dropped first.
    "priority": of_type("integer").with("default", 0) => segment.priority = Some(field.number()?);
    /// The width to which it may be shortened.
    "min_width": of_type("integer").with("minimum", 0).with("examples", [16]) =>
        segment.min_width = field.number();
    ..ACTIONS => segment.action = action::read(table, scope, "segment");
};

/// Reads the lines into a config that already has its labels, since the two share the rows.
pub fn read_all(config: &mut Config, field: &Field, scope: &mut Scope) {
    let tables = field.tables(&LINE.names());
    // The labels take their row first, so they go if the policy's lines need all five.
    if tables.iter().filter(|line| line.author() == Author::Policy).count() >= MAX_RIPS {
        config.labels = None;
    }
    let have_when = tables.iter().map(|line| line.get("when").is_some());
    let room = room_for(have_when, config.labels.is_some());
    tables.iter().zip(1..).skip(room).for_each(|(line, number)| warn_of_no_room(line, number));
    config.lines = tables.iter().map(|table| LINE.read(table, scope)).collect();
}

/// How many lines from the first could ever show, given whether each has a `when`. A line that has
/// one is not always there, so it uses up no row.
pub fn room_for(have_when: impl Iterator<Item = bool>, has_labels: bool) -> usize {
    let mut ripped = usize::from(has_labels);
    let has_room = |has_when: &bool| {
        let has_room = ripped < MAX_RIPS;
        ripped += usize::from(!has_when);
        has_room
    };
    have_when.take_while(has_room).count()
}

fn warn_of_no_room(line: &Table, number: usize) {
    let name = line.get("name").and_then(|name| name.text());
    let name = name.map_or(number.to_string(), |name| format!("`{name}`"));
    let mistake = Mistake::new(format!("line {name} has no effect"));
    line.warn(mistake.hint("only five lines can be ripped off, and the labels count as one"));
}

fn fill(field: &Field) -> Option<String> {
    Some(sanitize(field.text()?))
        .filter(|fill| text_width(fill) > 0)
        .or_else(|| field.fail(r#"the fill has no width: use a character such as " " or "─""#))
}

fn part(field: &Field, scope: &mut Scope) -> Vec<Segment> {
    let of_template = if field.items().is_some() { Segment::listed } else { Segment::fixed };
    let segment = |item: &Field| match item.is_table() {
        true => SEGMENT.read_field(item, scope),
        false => scope.template(item).map(of_template),
    };
    field.one_or_list().iter().filter_map(segment).collect()
}
