//! What a terminal can do at a resize, before ripbar has written a byte, that nothing can undo.

use std::collections::{BTreeMap, BTreeSet};

use crate::testing::judge::{Judge, Row, View, counts, ink, is_kept, numbers};

/// Characters of the overlays in random runs, which the child never prints.
const OVERLAY_INK: [char; 7] = ['#', 'X', 'Y', 'Z', 'O', 'V', 'R'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// An overlay has gone into history in place of what it covered, which is a part of the lines
    /// that have these numbers. With them is any number that the end of history cuts in two, since
    /// that is the only place where the text can be added again.
    CoveredInHistory(BTreeSet<u32>),
    /// The taller terminal has itself destroyed these numbers and characters, and the bare one has
    /// not. libvterm keeps only one row of whichever line no longer fits.
    Destroyed(BTreeSet<u32>, BTreeMap<char, usize>),
    /// Because of a line, more or fewer rows are in history than on the bare terminal. So the child
    /// finds other text where it goes back to.
    Displaced,
    /// The bare terminal has itself destroyed text, or parted the cursor from its place in that,
    /// and the taller one has not done the same.
    BareDisturbed,
    /// Both terminals have parted the cursor from this place in the text alike, and ripbar may take
    /// that back, which nothing does for the bare one.
    BareLeftUnmended(Place),
    /// Because of a line, the taller terminal has moved the text from under its cursor, which now
    /// has this many characters above its line.
    CursorParted(usize),
    /// The child is inside a synchronized update, which this terminal reads only when it ends.
    Unread,
}

/// How many characters come before the cursor's line, and how many cells of that before the cursor.
type Place = (usize, usize);

/// The two terminals at one moment.
pub struct Pair {
    pub bare: View,
    pub wrapped: View,
    pub cols: usize,
}

/// The child's characters on a terminal, and the cursor's place among them.
struct Text {
    characters: BTreeMap<char, usize>,
    cursor: Place,
}

/// What a resize has done to a `Text`.
#[derive(Default, PartialEq)]
struct Disturbance {
    lost: BTreeMap<char, usize>,
    cursor_move: (usize, usize),
}

impl Text {
    fn of(view: &View, cols: usize) -> Self {
        let childs = |rows: &[&Row]| {
            let is_childs = |c: &char| !OVERLAY_INK.contains(c) && !matches!(c, '¶' | '₀'..='₉');
            Vec::from_iter(ink(rows.iter().copied()).chars().filter(is_childs))
        };
        let (rows, (row, col)) = (Vec::from_iter(view.rows()), view.cursor());
        let above = &rows[..view.history().len() + usize::from(row)];
        let own = above.iter().rev().take_while(|row| row.wraps()).count();
        let cursor = (childs(&above[..above.len() - own]).len(), own * cols + usize::from(col));
        Self { characters: counts(&childs(&rows)), cursor }
    }

    fn since(&self, before: &Self) -> Disturbance {
        let lost = before.characters.iter().filter_map(|(&c, &count)| {
            let left = self.characters.get(&c).copied().unwrap_or(0);
            (left < count).then(|| (c, count - left))
        });
        let (now, then) = (self.cursor, before.cursor);
        let cursor_move = (now.0.wrapping_sub(then.0), now.1.wrapping_sub(then.1));
        Disturbance { lost: lost.collect(), cursor_move }
    }
}

impl Pair {
    /// Whether the wrapped terminal has each character as often as the bare one, and each number in
    /// order and no more often, but for those that these causes name.
    pub fn is_kept_but_for(&self, causes: &[Cause]) -> bool {
        let (mut spared, mut lost) = (BTreeSet::new(), &BTreeMap::new());
        for cause in causes {
            match cause {
                Cause::CoveredInHistory(numbers) => spared.extend(numbers),
                Cause::Destroyed(numbers, characters) => {
                    spared.extend(numbers);
                    lost = characters;
                }
                _ => {}
            }
        }
        let [bare, wrapped]: [Vec<Row>; 2] =
            [&self.bare, &self.wrapped].map(|view| view.rows().cloned().collect());
        let (expected, found) = (ink(&bare), ink(&wrapped));
        let left = |c| found.matches(c).count() + lost.get(&c).unwrap_or(&0);
        expected.chars().all(|c| expected.matches(c).count() <= left(c))
            && (numbers(&expected).is_empty() || is_kept(&bare, &wrapped, &spared))
    }

    /// Whether the two cursors are in the same column of rows that read alike.
    pub fn has_cursors_alike(&self) -> bool {
        let place = |view: &View| {
            let (row, col) = view.cursor();
            (view.screen()[usize::from(row)].text(), col)
        };
        place(&self.bare) == place(&self.wrapped)
    }

    pub fn wrapped_cursor(&self) -> Place {
        Text::of(&self.wrapped, self.cols).cursor
    }

    fn overlays_in_history(&self) -> usize {
        self.wrapped.history().iter().map(|row| row.text().matches(OVERLAY_INK).count()).sum()
    }

    fn extra_history(&self) -> usize {
        self.wrapped.history().len().wrapping_sub(self.bare.history().len())
    }

    /// The numbers in those of the bare terminal's lines that an overlay lies on.
    fn covered_lines(&self) -> BTreeSet<u32> {
        let clear = self.lines(&self.wrapped).filter(|line| !line.contains(OVERLAY_INK));
        let clear = BTreeSet::from_iter(clear.flat_map(|line| numbers(&line)));
        let lines = self.lines(&self.bare).map(|line| numbers(&line));
        lines.filter(|line| line.iter().any(|number| !clear.contains(number))).flatten().collect()
    }

    /// The number, if any, that starts in the wrapped terminal's history and ends on its screen.
    fn cut_number(&self) -> Option<u32> {
        let (history, all) = (ink(self.wrapped.history()), ink(self.wrapped.rows()));
        let start = history.rfind('<').filter(|&start| !history[start..].contains('>'))?;
        numbers(&all[start..]).first().copied()
    }

    /// The ink of each line.
    fn lines(&self, view: &View) -> impl Iterator<Item = String> {
        let rows = Vec::from_iter(view.rows());
        let lines = rows.split_inclusive(|row| !row.wraps() && !self.is_full(row));
        Vec::from_iter(lines.map(|line| ink(line.iter().copied()))).into_iter()
    }

    /// Where a terminal tells no wraps, only this shows that a line may go on.
    fn is_full(&self, row: &Row) -> bool {
        row.text().chars().count() == self.cols
    }

    fn disturbances(&self, before: &Self) -> [Disturbance; 2] {
        [(&self.bare, &before.bare), (&self.wrapped, &before.wrapped)]
            .map(|(now, then)| Text::of(now, self.cols).since(&Text::of(then, before.cols)))
    }
}

impl Cause {
    /// Judges by the terminals alone, just before and just after they were resized.
    pub fn of_resize(before: &Pair, after: &Pair) -> Vec<Self> {
        let has_overlay = after.overlays_in_history() > before.overlays_in_history();
        let [bare, wrapped] = after.disturbances(before);
        let is_disturbed = bare != Disturbance::default();
        let is_parted = wrapped.cursor_move != bare.cursor_move;
        let lines = || before.covered_lines().into_iter().chain(after.cut_number()).collect();
        let shown = |view: &View| BTreeSet::from_iter(numbers(&ink(view.rows())));
        let gone = || &shown(&before.wrapped) - &shown(&after.wrapped);
        let has_destroyed = wrapped.lost.iter().any(|(c, count)| bare.lost.get(c) < Some(count));
        let place = || Text::of(&before.bare, before.cols).cursor;
        [
            has_overlay.then(|| Self::CoveredInHistory(lines())),
            has_destroyed.then(|| Self::Destroyed(gone(), wrapped.lost.clone())),
            (is_disturbed && bare != wrapped).then_some(Self::BareDisturbed),
            (is_disturbed && bare == wrapped).then(|| Self::BareLeftUnmended(place())),
            is_parted.then(|| Self::CursorParted(after.wrapped_cursor().0)),
            (after.extra_history() != before.extra_history()).then_some(Self::Displaced),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

/// Whether a terminal leaves a synchronized update unread until it ends.
pub fn defers_updates(judge: &'static Judge) -> bool {
    let mut core = judge.open_remembered(2, 4);
    core.feed(b"\x1b[?2026h\0x");
    ink(core.view().rows()).is_empty()
}
