//! Every exported variable, as a shell's report has them where all are asked for. Each shell
//! prints them in the way that is quickest for it.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::Value;

use super::{Variables, declared, listed};

/// Whether a field of a report is the hook's own, and no variable.
pub fn is_remark(name: &OsStr) -> bool {
    name.as_bytes().starts_with(b":")
}

/// Takes the dump of all variables out of a report's fields. None if it has no readable one.
pub fn take(fields: &mut Variables) -> Option<Variables> {
    if fields.remove(OsStr::new(":all")).is_some() {
        let (remarks, all) = std::mem::take(fields).into_iter().partition(|it| is_remark(&it.0));
        *fields = remarks;
        return Some(all);
    }
    match [":declared", ":listed", ":json"].map(|name| fields.remove(OsStr::new(name)).flatten()) {
        [Some(text), ..] => Some(declared::parse(text.as_bytes())),
        [_, Some(text), _] => Some(listed::parse(text.as_bytes())),
        [.., text] => from_json(text?.as_bytes()),
    }
}

/// Nushell's `$env`. Programs get its text, numbers and booleans, and `PATH` with colons.
fn from_json(text: &[u8]) -> Option<Variables> {
    let pairs: BTreeMap<String, Value> = serde_json::from_slice(text).ok()?;
    let export = |(name, value): (String, Value)| {
        let text = match value {
            Value::String(text) => text,
            Value::Number(_) | Value::Bool(_) => value.to_string(),
            Value::Array(parts) if name == "PATH" => {
                parts.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(":")
            }
            _ => return None,
        };
        (!text.contains('\0')).then(|| (name.into(), Some(text.into())))
    };
    Some(pairs.into_iter().filter_map(export).collect())
}
