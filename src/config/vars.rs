//! `[vars]`: what `{var.NAME}` is until `--set` or a verb says otherwise.

use std::collections::BTreeMap;

use super::check_name;
use super::fields::Field;
use super::schema::{Schema, word};

pub type Vars = BTreeMap<String, String>;

pub const MAX_VARS: usize = 512;
const MAX_VAR_BYTES: usize = 2048;

/// Checks a variable's name and the size of its value, wherever it is set from.
pub fn check_var(name: &str, value: &str) -> Result<(), String> {
    check_name(name)?;
    match value.len() {
        ..=MAX_VAR_BYTES => Ok(()),
        bytes => Err(format!("the value has {bytes} bytes, and {MAX_VAR_BYTES} is the most")),
    }
}

pub fn schema() -> Schema {
    word(&["staging"]).described("A value.").by_name().with("maxProperties", MAX_VARS)
}

pub fn read(table: &Field) -> Vars {
    let var = |field: &Field| {
        let value = field.word()?;
        field.check(check_var(field.name, &value)).map(|()| (field.name.into(), value))
    };
    table.entries_up_to(MAX_VARS).iter().filter_map(var).collect()
}
