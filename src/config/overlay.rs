//! `[[overlay]]`.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::fields::{Field, spellings};
use super::keys::{BY_MERGE, Keys, keys};
use super::rules::{RULES, Rules};
use super::schema::{choice, flag, of_type, template, text};
use super::{Author, Template};
use crate::curses::{CopyMode, Point};

const MODES: [(&str, CopyMode); 2] =
    [("overlay", CopyMode::Overlay), ("overwrite", CopyMode::Overwrite)];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Anchor {
    TopLeft,
    #[value(alias = "top-center")]
    Top,
    TopRight,
    #[value(alias = "center-left")]
    Left,
    #[default]
    #[value(alias = "centre")]
    Center,
    #[value(alias = "center-right")]
    Right,
    BottomLeft,
    #[value(alias = "bottom-center")]
    Bottom,
    BottomRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Anchored(Anchor),
    At(Point),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Overlay {
    pub name: Option<String>,
    pub author: Author,
    pub text: Template,
    pub place: Place,
    pub mode: CopyMode,
    pub border: bool,
    pub rules: Rules,
}

pub const OVERLAY: Keys<Overlay> = keys! {
    overlay = Overlay {
        name: None,
        author: table.author(),
        text: Template::default(),
        place: Place::Anchored(Anchor::default()),
        mode: CopyMode::default(),
        border: false,
        rules: Rules::default(),
    },
    |table, field, scope|
    /// What `ripbar ctl` and later layers call it.
    "name": text(&["mark"]) => overlay.name = scope.new_name(field, "overlay");
    /// What the overlay shows.
    "text" (InSomeLayer): template() => overlay.text = scope.template(field)?;
    ..PLACE => overlay.place = PLACE.read(table, scope).unwrap_or(overlay.place);
    /// With overlay, blanks let the program show through.
    "mode": choice(&MODES).with("default", "overwrite") => overlay.mode = field.choice(&MODES)?;
    /// It has a box around it.
    "border": flag(false) => overlay.border = field.flag()?;
    ..RULES => overlay.rules = RULES.read(table, scope);
    /// Takes the lower layers' overlay of this name away.
    "remove": flag(false) => BY_MERGE;
};

/// The keys of which an overlay has at most one.
pub const PLACE: Keys<Option<Place>> = keys! {
    place = None, |table, field, scope|
    /// Where it stays as the terminal is resized.
    "anchor": choice(&spellings::<Anchor>()).with("default", "center") =>
        place = field.choice(&spellings()).map(Place::Anchored);
    /// [row, column] in the program's area, from 0, in place of an anchor.
    "at": of_type("integer").between(0, u16::MAX.into()).with("examples", [0])
        .list().with("minItems", 2).with("maxItems", 2) =>
        place = point(field, place).map(Place::At);
};

fn point(field: &Field, anchored: Option<Place>) -> Option<Point> {
    match field.items().as_deref() {
        _ if anchored.is_some() => field.fail("the overlay has both `anchor` and `at`: keep one"),
        Some([row, col]) => Some(Point::new(row.number()?, col.number()?)),
        _ => field.fail("`at` is not a place: write `at = [ROW, COLUMN]`"),
    }
}
