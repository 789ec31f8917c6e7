//! Soft labels, after curs_slk(3X): where each one stands, and how its text is justified in it.

use std::ops::Range;
use std::str::FromStr;

/// One label for each of F1 to F24.
pub const MAX_LABELS: usize = 24;

/// The columns that curses' labels need: 8 of width 8 or 12 of width 5, with blanks between them.
const CURSES_COLUMNS: u16 = 71;
const WIDEST_LABEL: u16 = 8;
/// The widest label that also holds its key's name and two blanks.
const WIDEST_WITH_KEY: u16 = 13;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Justify {
    #[default]
    Left,
    Center,
    Right,
}

impl FromStr for Justify {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.trim().to_lowercase().as_str() {
            "left" | "0" => Ok(Self::Left),
            "center" | "centre" | "1" => Ok(Self::Center),
            "right" | "2" => Ok(Self::Right),
            _ => Err(format!("unknown justification `{name}`: use left, center, right, or 0 to 2")),
        }
    }
}

impl Justify {
    /// How many blanks go before text of `used` columns. Centring puts the odd one after it.
    pub fn indent(self, used: u16, width: u16) -> u16 {
        match self {
            Self::Left => 0,
            Self::Center => width.saturating_sub(used) / 2,
            Self::Right => width.saturating_sub(used),
        }
    }
}

/// How many labels stand in each group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups(Vec<u16>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelFormat {
    pub groups: Groups,
    /// A row of key names stands above the labels.
    pub index: bool,
    /// Each label starts with the name of its key.
    pub keys: bool,
    /// The labels grow to share the width.
    pub stretch: bool,
}

impl Default for LabelFormat {
    fn default() -> Self {
        Self { groups: Groups(vec![3, 2, 3]), index: false, keys: false, stretch: false }
    }
}

impl FromStr for LabelFormat {
    type Err = String;

    /// Reads groups such as `3-2-3`, or one of `slk_init`'s formats 0 to 3.
    fn from_str(name: &str) -> Result<Self, String> {
        let (groups, index) = match name.trim() {
            "0" => ("3-2-3", false),
            "1" => ("4-4", false),
            "2" => ("4-4-4", false),
            "3" => ("4-4-4", true),
            groups => (groups, false),
        };
        let sizes = groups
            .split('-')
            .map(|size| size.trim().parse::<u8>().ok().filter(|&size| size > 0).map(u16::from));
        let sizes: Vec<u16> = sizes.collect::<Option<_>>().ok_or_else(|| {
            format!("unknown layout `{name}`: use groups such as \"3-2-3\" or \"5-5\", or curses' 0 to 3")
        })?;
        let format = Self { groups: Groups(sizes), index, ..Self::default() };
        match format.count() {
            count if count > MAX_LABELS => {
                Err(format!("layout `{name}` has {count} labels, and {MAX_LABELS} is the most"))
            }
            _ => Ok(format),
        }
    }
}

impl LabelFormat {
    pub fn count(&self) -> usize {
        self.groups.0.iter().copied().map(usize::from).sum()
    }

    pub fn rows(&self) -> u16 {
        1 + u16::from(self.index)
    }

    /// The columns of each label on a terminal `cols` wide. Below `CURSES_COLUMNS` the labels
    /// narrow evenly, and with no room for the blanks between them they touch.
    pub fn places(&self, cols: u16) -> Vec<Range<u16>> {
        let (count, gaps) = (self.count() as u16, self.groups.0.len() as u16 - 1);
        if self.keys {
            // The key names separate the labels, so no blanks are needed between them.
            let used = if self.stretch { cols } else { cols.min(count * WIDEST_WITH_KEY) };
            let edge = |index| (u32::from(used) * u32::from(index) / u32::from(count)) as u16;
            return (0..count).map(|index| edge(index)..edge(index + 1)).collect();
        }
        let widest = |cols: u16| cols.saturating_sub(count - 1) / count;
        let mut width = widest(cols.min(CURSES_COLUMNS)).min(WIDEST_LABEL);
        if self.stretch {
            width = width.max(widest(cols.saturating_sub(gaps)));
        }
        let (width, apart) = (width.max(1), width.min(1));
        let spare = cols.saturating_sub(count * width + (count - 1 - gaps) * apart);
        let gap = spare.checked_div(gaps).unwrap_or(0);
        let mut places = Vec::new();
        let mut col = 0u16;
        for &size in &self.groups.0 {
            for member in 1..=size {
                places.push(col..col.saturating_add(width));
                col = col.saturating_add(width + if member == size { gap } else { apart });
            }
        }
        places
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn starts(layout: &str, cols: u16) -> Vec<u16> {
        layout
            .parse::<LabelFormat>()
            .unwrap()
            .places(cols)
            .iter()
            .map(|place| place.start)
            .collect()
    }

    #[test]
    fn labels_stand_where_curses_puts_them() {
        assert_eq!(starts("0", 80), [0, 9, 18, 31, 40, 53, 62, 71]);
        assert_eq!(starts("4-4", 80), [0, 9, 18, 27, 45, 54, 63, 72]);
        assert_eq!(starts("3", 80), [0, 6, 12, 18, 28, 34, 40, 46, 56, 62, 68, 74]);
    }

    #[test]
    fn labels_narrow_evenly_and_all_stay_visible() {
        for layout in ["0", "1", "2", "5-5", "6", "1-1-1-1-1"] {
            for stretch in [false, true] {
                let format = LabelFormat { stretch, ..layout.parse().unwrap() };
                for cols in format.count() as u16..200 {
                    let places = format.places(cols);
                    assert!(
                        places
                            .iter()
                            .all(|place| place.len() == places[0].len() && place.end <= cols)
                    );
                    assert!(places.windows(2).all(|pair| pair[0].end <= pair[1].start));
                }
            }
        }
    }

    #[test]
    fn stretched_labels_share_the_width() {
        let format = LabelFormat { stretch: true, ..LabelFormat::default() };
        assert_eq!(format.places(161).last(), Some(&(142..161)));
    }
}
