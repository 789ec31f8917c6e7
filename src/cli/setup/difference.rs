//! What a change to a config takes out and puts in, for the user to agree to.

use std::collections::HashMap;

/// More lines than these would push the rest off the screen.
const MAX_LINES: usize = 8;

/// The lines that only the old text has, and then those that only the new one has.
pub fn between(old: &str, new: &str) -> String {
    [("-", old, new), ("+", new, old)].into_iter().flat_map(one_side).collect()
}

fn one_side((sign, text, other): (&str, &str, &str)) -> Vec<String> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    other.lines().for_each(|line| *counts.entry(line).or_default() += 1);
    let mut lines = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        match counts.get_mut(line) {
            Some(count @ 1..) => *count -= 1,
            _ => lines.push(format!("{sign} {line}\n")),
        }
    }
    match lines.len() {
        ..=MAX_LINES => {}
        count if sign == "-" => lines = vec![format!("- ({count} lines)\n")],
        count => {
            lines.truncate(MAX_LINES - 1);
            lines.push(format!("+ ({} more lines)\n", count - lines.len()));
        }
    }
    lines
}
