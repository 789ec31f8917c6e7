//! Shows a bare terminal and a wrapped one to a reader, with equal rows next to each other.

use unicode_width::UnicodeWidthStr;

use super::view::{Row, View};

/// How many rows are skipped at most in search of the next two that are equal.
const REACH: usize = 60;

pub fn side_by_side(bare: &View, wrapped: &View) -> String {
    let (left, right): (Vec<_>, Vec<_>) = (bare.rows().collect(), wrapped.rows().collect());
    let mut table = vec![("bare".to_owned(), ' ', "wrapped".to_owned())];
    for (ours, theirs) in align(&left, &right) {
        let (one, other) = (ours.map(|at| left[at]), theirs.map(|at| right[at]));
        let sign = if one == other { '│' } else { '≠' };
        table.push((caption(bare, ours), sign, caption(wrapped, theirs)));
        if let Some((one, other)) = one.zip(other)
            && one.text() == other.text()
            && one.describe() != other.describe()
        {
            table.push((String::new(), sign, format!("bare:    {}", one.describe())));
            table.push((String::new(), sign, format!("wrapped: {}", other.describe())));
        }
    }
    let width = table.iter().map(|(left, ..)| left.width()).max().unwrap_or(0);
    let line = |(left, sign, right): &(String, char, String)| {
        format!("{left}{} {sign} {right}\n", " ".repeat(width - left.width()))
    };
    table.iter().map(line).collect()
}

/// A row with its number on the screen, which is negative in history, its wrap and its cursor.
fn caption(view: &View, index: Option<usize>) -> String {
    let Some(index) = index else { return String::new() };
    let row = view.rows().nth(index).unwrap();
    let number = index as i64 - view.history().len() as i64;
    let (cursor_row, col) = view.cursor();
    let cursor = if number == i64::from(cursor_row) { format!(" ◂{col}") } else { String::new() };
    format!("{number:4} {}{}{cursor}", row.text(), if row.wraps() { "↩" } else { "" })
}

/// Which row of each side goes on each line.
fn align(left: &[&Row], right: &[&Row]) -> Vec<(Option<usize>, Option<usize>)> {
    let (mut pairs, mut ours, mut theirs) = (Vec::new(), 0, 0);
    while ours < left.len() || theirs < right.len() {
        let meet = |&(one, other): &(usize, usize)| {
            let rows = left.get(ours + one).zip(right.get(theirs + other));
            rows.is_some_and(|(a, b)| a.text() == b.text())
        };
        let mut skips = (0..REACH).flat_map(|sum| (0..=sum).map(move |one| (one, sum - one)));
        let (one, other) = skips.find(meet).filter(|&skip| skip != (0, 0)).unwrap_or((1, 1));
        let index =
            |start, step, count, len| Some(start + step).filter(|&at| step < count && at < len);
        pairs.extend((0..one.max(other)).map(|step| {
            (index(ours, step, one, left.len()), index(theirs, step, other, right.len()))
        }));
        (ours, theirs) = (ours + one, theirs + other);
    }
    pairs
}
