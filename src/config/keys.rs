//! Declares the keys of a table. Reading it, the suggestions for a misspelt key, and the JSON
//! schema all come from that one declaration.

use serde_json::Map;

use super::fields::{Field, Table};
use super::schema::{Schema, of_type};
use super::scope::Scope;

/// Makes a `Keys`. `alerts.rs` is a short example.
///
/// The first line gives the result as it is for an empty table. Each row then has a key's help, its
/// name, perhaps a `Need` in brackets, its type, and after `=>` its effect on the result. The
/// effects of the keys that a table has run from top to bottom. A `?` ends only its own effect, so
/// that one mistake does not hide the next. `..OTHER` takes in the keys of another declaration.
macro_rules! keys {
    (
        $result:ident = $blank:expr, |$table:ident, $field:ident, $scope:ident|
        $(
            $(#[doc = $help:literal])+
            $name:literal $(($need:ident))?: $schema:expr => $effect:expr;
            $(..$other:path => $other_effect:expr;)*
        )+
    ) => {{
        use $crate::config::keys::{Need, Row};
        const ROWS: &[Row] = &[$(
            Row::key($name, concat!($($help),+), [$(Need::$need,)? Need::Optional][0], || $schema),
            $($other.as_row(),)*
        )+];
        Keys::new(ROWS, #[allow(unused_variables)] |$table, $scope| {
            let mut $result = $blank;
            $(
                $table.apply($name, |$field| {
                    let () = $effect;
                    Some(())
                });
                $(let () = $other_effect;)*
            )+
            $result
        })
    }};
}
pub(super) use keys;

/// The effect of a key that `layers/merge.rs` acts on and takes out before the table is read.
pub const BY_MERGE: () = ();

/// Whether a table must have a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// The schema sees one file at a time, so it asks only that the table is not empty.
    InSomeLayer,
    Required,
    Optional,
}

pub struct Key {
    name: &'static str,
    help: &'static str,
    need: Need,
    schema: fn() -> Schema,
}

pub enum Row {
    Key(Key),
    Shared(&'static [Row]),
}

impl Row {
    pub const fn key(
        name: &'static str,
        help: &'static str,
        need: Need,
        schema: fn() -> Schema,
    ) -> Self {
        assert!(!help.trim_ascii().is_empty(), "a key needs help text");
        Self::Key(Key { name, help, need, schema })
    }
}

fn flatten(rows: &'static [Row]) -> Vec<&'static Key> {
    rows.iter().fold(Vec::new(), |mut keys, row| {
        match row {
            Row::Key(key) => keys.push(key),
            Row::Shared(rows) => keys.extend(flatten(rows)),
        }
        keys
    })
}

/// The keys of a table that is read into a `T`.
pub struct Keys<T> {
    rows: &'static [Row],
    effects: fn(&Table, &mut Scope) -> T,
}

impl<T> Keys<T> {
    pub const fn new(rows: &'static [Row], effects: fn(&Table, &mut Scope) -> T) -> Self {
        Self { rows, effects }
    }

    pub const fn as_row(&self) -> Row {
        Row::Shared(self.rows)
    }

    /// The keys' names in the order of their rows, which is the order in which messages list them.
    pub fn names(&self) -> Vec<&'static str> {
        flatten(self.rows).iter().map(|key| key.name).collect()
    }

    /// Reports the keys that the table lacks, and applies those that it has.
    pub fn read(&self, table: &Table, scope: &mut Scope) -> T {
        require(self.rows, table);
        (self.effects)(table, scope)
    }

    /// As `read`, for a field that should be a table of these keys.
    pub fn read_field(&self, field: &Field, scope: &mut Scope) -> Option<T> {
        Some(self.read(&field.table(&self.names())?, scope))
    }

    /// As `read`, for each entry of a `[[list]]`.
    pub fn read_list(&self, field: &Field, scope: &mut Scope) -> Vec<T> {
        field.tables(&self.names()).iter().map(|table| self.read(table, scope)).collect()
    }

    pub fn schema(&self) -> Schema {
        schema(self.rows)
    }
}

fn require(rows: &'static [Row], table: &Table) {
    for need in [Need::InSomeLayer, Need::Required] {
        flatten(rows).iter().filter(|key| key.need == need).for_each(|key| table.require(key.name));
    }
}

fn schema(rows: &'static [Row]) -> Schema {
    let (mut table, mut properties, mut required) = (of_type("object"), Map::new(), Vec::new());
    for key in flatten(rows) {
        properties.insert(key.name.into(), (key.schema)().described(key.help).into());
        match key.need {
            Need::InSomeLayer => table = table.with("minProperties", 1),
            Need::Required => required.push(key.name),
            Need::Optional => {}
        }
    }
    let table = table.with("properties", properties).with("additionalProperties", false);
    if required.is_empty() { table } else { table.with("required", required) }
}
