//! Percentages as meters and graphs.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::Value;
use crate::config::{Chart, ValueName, number};
use crate::curses::Role;

const FULL: &str = "█";
const TRACK: &str = "░";
const LEVELS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A number from 0 to 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Percentage(f32);

impl Percentage {
    pub fn new(percent: f32) -> Option<Self> {
        percent.is_finite().then(|| Self(percent.clamp(0.0, 100.0)))
    }

    /// The number before the first `%`, or after it as in Turkish, or else the whole text as a
    /// number.
    pub fn find(text: &str) -> Option<Self> {
        let percent = match text.split_once('%') {
            Some((before, after)) => last_number(before.trim_end()).or_else(|| {
                let digits = after.split(|c| !number::is_numeric(c)).next()?;
                number::read_small(digits.trim_end_matches(['.', ',']))
            }),
            None => number::read_small(text.trim()).or_else(|| text.trim().parse().ok()),
        };
        Self::new(percent? as f32)
    }

    fn of(self, whole: usize) -> usize {
        (self.0 * whole as f32 / 100.0).round() as usize
    }

    pub fn meter(self, width: u8) -> Value {
        let filled = self.of(width.into());
        let mut meter = Value::text(&FULL.repeat(filled));
        meter.push_in_role(TRACK.repeat(usize::from(width) - filled), Role::Muted);
        meter
    }
}

/// The number that a text ends with. Punctuation may run into it, as in `cpu,50` or `done...50`.
fn last_number(text: &str) -> Option<f64> {
    let before = text.trim_end_matches(number::is_numeric);
    let run = &text[before.len()..];
    let follows_word = before.ends_with(char::is_alphabetic);
    let digits = if follows_word { run.trim_start_matches(['.', ',']) } else { run };
    let last_of = |separator| number::read_small(digits.rsplit(separator).next()?);
    let size = number::read_small(digits).or_else(|| last_of(',')).or_else(|| last_of('.'))?;
    // In `10-20` the hyphen is a dash, and no minus sign.
    let is_negative =
        before.strip_suffix('-').is_some_and(|it| !it.ends_with(char::is_alphanumeric));
    Some(if is_negative { -size } else { size })
}

/// The history of each value that has a graph, which is as long as its widest.
#[derive(Default)]
pub struct Graphs(BTreeMap<ValueName, (History, u8)>);

impl Graphs {
    pub fn configure(&mut self, used: &BTreeSet<ValueName>) {
        let mut old = std::mem::take(&mut self.0);
        for name in used {
            if let ValueName::Chart(source, Chart::Graph(width)) = name {
                let kept = || (old.remove(source).unwrap_or_default().0, 0);
                let (_, widest) = self.0.entry((**source).clone()).or_insert_with(kept);
                *widest = (*widest).max(*width);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Reads each graph's value. Returns whether a graph has gained a column.
    pub fn follow(
        &mut self,
        is_tick: bool,
        read: impl Fn(&ValueName) -> Option<Percentage>,
    ) -> bool {
        let mut has_grown = false;
        for (source, (history, width)) in &mut self.0 {
            has_grown |= history.follow(read(source), is_tick, *width);
        }
        has_grown
    }

    pub fn graph(&self, source: &ValueName, width: u8) -> String {
        self.0.get(source).map(|(history, _)| history.graph(width)).unwrap_or_default()
    }
}

/// The recent past of one value.
#[derive(Default)]
struct History {
    /// The newest last. None is a time at which there was no percentage.
    columns: VecDeque<Option<Percentage>>,
    has_grown_since_tick: bool,
}

impl History {
    /// Adds a column for a change, or for a tick that follows none, and keeps the newest `width`.
    fn follow(&mut self, now: Option<Percentage>, is_tick: bool, width: u8) -> bool {
        let is_change = self.columns.back() != Some(&now);
        let grows = is_change || (is_tick && !self.has_grown_since_tick);
        if grows {
            self.columns.push_back(now);
            self.has_grown_since_tick = true;
        }
        if is_tick {
            self.has_grown_since_tick = false;
        }
        self.columns.drain(..self.columns.len().saturating_sub(width.into()));
        grows
    }

    /// The newest `width` columns as text. A graph is empty while its value is.
    fn graph(&self, width: u8) -> String {
        if self.columns.back().is_none_or(Option::is_none) {
            return String::new();
        }
        let level = |column: &Option<Percentage>| {
            column.map_or(' ', |percentage| LEVELS[percentage.of(LEVELS.len() - 1)])
        };
        let newest = self.columns.range(self.columns.len().saturating_sub(width.into())..);
        let levels: String = newest.map(level).collect();
        format!("{levels:>0$}", usize::from(width))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_meter_fills_with_the_percentage_in_a_text() {
        let meter = |text| Percentage::find(text).map(|found| found.meter(4).plain());
        for (text, shown) in [
            ("0%", "░░░░"),
            ("50%+", "██░░"),
            ("step 3: 74.9 % done", "███░"),
            (" 25 ", "█░░░"),
            ("900%", "████"),
            ("95,5%", "████"),
            ("CPU: 74,999\u{202f}%", "███░"),
            ("50,5", "██░░"),
            ("%75,5 dolu", "███░"),
            ("cpu,50%", "██░░"),
            ("1,2,50%", "██░░"),
            ("done...50%", "██░░"),
            ("-50%", "░░░░"),
            ("10-50%", "██░░"),
        ] {
            assert_eq!(meter(text).as_deref(), Some(shown), "{text}");
        }
        assert_eq!(["", "busy", "%", "NaN", "inf"].map(meter), [const { None }; 5]);
    }

    #[test]
    fn a_graph_gains_a_column_for_each_change_or_quiet_tick() {
        let mut history = History::default();
        for (text, is_tick, shown) in [
            ("", false, ""),
            ("0", false, "   ▁"),
            ("0", false, "   ▁"),
            ("0", true, "   ▁"),
            ("0", true, "  ▁▁"),
            ("100", true, " ▁▁█"),
            ("", false, ""),
            ("45", false, "▁█ ▄"),
        ] {
            history.follow(Percentage::find(text), is_tick, 4);
            assert_eq!(history.graph(4), shown);
        }
    }
}
