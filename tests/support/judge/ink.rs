//! A terminal's text without its blanks, by which a loss is told from a mere difference.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::Row;

/// Every character but the blanks, so that a line that was broken in two reads as it did.
pub fn ink<'a>(rows: impl IntoIterator<Item = &'a Row>) -> String {
    rows.into_iter().flat_map(Row::characters).filter(|&c| c != ' ').collect()
}

/// The numbers such as `<7>` in a text.
pub fn numbers(text: &str) -> Vec<u32> {
    text.split('<').skip(1).filter_map(|rest| rest.split_once('>')?.0.parse().ok()).collect()
}

/// Whether the bare terminal's numbers are all there, in order and no more often, leaving aside
/// those that are `spared`. Where it has none, each of its characters must be there in order.
pub fn is_kept(bare: &[Row], wrapped: &[Row], spared: &BTreeSet<u32>) -> bool {
    let bare = ink(bare);
    let mut expected = numbers(&bare);
    if expected.is_empty() {
        return is_subsequence(bare.chars(), ink(wrapped).chars());
    }
    let mut found = numbers(&without_copies(wrapped));
    expected.retain(|number| !spared.contains(number));
    found.retain(|number| !spared.contains(number));
    let allowed = counts(&expected);
    let is_rare = |(number, count)| count <= *allowed.get(&number).unwrap_or(&1);
    is_subsequence(expected.iter(), found.iter()) && counts(&found).into_iter().all(is_rare)
}

/// The ink without what ripbar has left between the rows of a line: whole bars, and rows that hold
/// nothing but pieces of a bar or an overlay. Such a piece inside a number still spoils that.
fn without_copies(wrapped: &[Row]) -> String {
    static BAR: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"¶\n?[₀-₉][₀-₉\n]*¶|BAR[0-9\n]+E\n?N\n?D").unwrap());
    let rows = Vec::from_iter(wrapped.iter().map(|row| ink([row]))).join("\n");
    let is_copy = |row: &&str| row.chars().all(|c| matches!(c, '¶' | '₀'..='₉' | '#'));
    BAR.replace_all(&rows, "\n").lines().filter(|row| !is_copy(row)).collect()
}

pub fn counts<T: Copy + Ord>(items: &[T]) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.iter().for_each(|&item| *counts.entry(item).or_default() += 1);
    counts
}

fn is_subsequence<I: Iterator<Item: PartialEq>>(mut part: I, mut whole: I) -> bool {
    part.all(|wanted| whole.any(|item| item == wanted))
}
