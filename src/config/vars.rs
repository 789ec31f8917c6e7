//! `[vars]`: what `{var.NAME}` is until `--set` or a verb says otherwise.

use std::collections::BTreeMap;

use super::check_name;
use super::fields::{Field, Table};

pub type Vars = BTreeMap<String, String>;

pub const MAX_VARS: usize = 512;
const MAX_VAR_BYTES: usize = 2048;

/// Tells why a variable cannot have this name or this value, if it cannot.
pub fn check_var(name: &str, value: &str) -> Result<(), String> {
    check_name(name)?;
    match value.len() {
        ..=MAX_VAR_BYTES => Ok(()),
        bytes => Err(format!("the value has {bytes} bytes, and {MAX_VAR_BYTES} is the most")),
    }
}

pub(super) fn read(root: &Table) -> Vars {
    let fields = match root.get("vars") {
        Some(field) if field.is_table() => field.entries(),
        Some(field) => field.wrong_type("a table headed `[vars]`").unwrap_or_default(),
        None => Vec::new(),
    };
    if let Some(extra) = fields.get(MAX_VARS) {
        extra.fail::<()>(format!("[vars] has more than {MAX_VARS} entries: remove some"));
    }
    let var = |field: &Field| {
        let value = field.word()?;
        field.check(check_var(field.name, &value)).map(|()| (field.name.into(), value))
    };
    fields.iter().filter_map(var).collect()
}
