//! What an ordering can compare: numbers, percentages and durations.

use std::cmp::Ordering;

use crate::config::number::{self, is_numeric};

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
    /// Reads `-0.5`, `61%`, a charging battery's `61%+`, or `1m30s`, also as other locales print
    /// them: `61,5 %` or `%61`.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        match text.strip_suffix('%').or(text.strip_suffix("%+")).or(text.strip_prefix('%')) {
            Some(percent) => number::read_small(percent.trim()).map(Self::Percent),
            None => {
                number::read(text).map(Self::Number).or_else(|| time(text).map(Self::Milliseconds))
            }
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

fn time(mut rest: &str) -> Option<f64> {
    let mut total = None;
    while !rest.is_empty() {
        let (count, after) = rest.split_at(rest.find(|c| !is_numeric(c))?);
        let (after, unit) =
            UNITS.iter().find_map(|(name, unit)| Some((after.strip_prefix(name)?, unit)))?;
        *total.get_or_insert(0.0) += number::read_small(count)? * unit;
        rest = after.trim_start();
    }
    total
}
