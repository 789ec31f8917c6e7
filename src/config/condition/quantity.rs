//! What an ordering can compare: numbers, percentages and durations.

use std::cmp::Ordering;

/// Each unit of time in milliseconds.
const UNITS: [(&str, f64); 5] =
    [("ms", 1.0), ("s", 1e3), ("m", 60e3), ("h", 3600e3), ("d", 86400e3)];

#[derive(Clone, Copy, Debug)]
pub enum Quantity {
    Number(f64),
    Percent(f64),
    Milliseconds(f64),
}

impl Quantity {
    /// Reads `-0.5`, `61%`, a charging battery's `61%+`, or `1m30s`.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        match text.strip_suffix('%').or(text.strip_suffix("%+")) {
            Some(percent) => number(percent.trim_end()).map(Self::Percent),
            None => number(text).map(Self::Number).or_else(|| time(text).map(Self::Milliseconds)),
        }
    }

    /// Beside a duration, a bare number is seconds. A percentage and a duration have no order.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        use Quantity::{Milliseconds, Number, Percent};
        let (one, other) = match (self, other) {
            (Number(one) | Percent(one), Number(other) | Percent(other))
            | (Milliseconds(one), Milliseconds(other)) => (one, other),
            (Milliseconds(one), Number(other)) => (one, other * 1e3),
            (Number(one), Milliseconds(other)) => (one * 1e3, other),
            (Percent(_), Milliseconds(_)) | (Milliseconds(_), Percent(_)) => return None,
        };
        one.partial_cmp(&other)
    }
}

fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

/// Only plain decimals, so that `inf` and a hash such as `12e4` are not numbers.
fn number(text: &str) -> Option<f64> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    text.parse().ok().filter(|_| digits.chars().all(is_numeric))
}

fn time(mut rest: &str) -> Option<f64> {
    let mut total = None;
    while !rest.is_empty() {
        let (count, after) = rest.split_at(rest.find(|c| !is_numeric(c))?);
        let (after, unit) =
            UNITS.iter().find_map(|(name, unit)| Some((after.strip_prefix(name)?, unit)))?;
        *total.get_or_insert(0.0) += number(count)? * unit;
        rest = after.trim_start();
    }
    total
}
