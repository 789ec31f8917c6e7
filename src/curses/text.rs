//! Measuring and cutting text, and making text from outside safe to show.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// The columns that one grapheme cluster takes in a window: 0, 1 or 2.
pub fn cluster_width(cluster: &str) -> u16 {
    match cluster.as_bytes() {
        [b' '..=b'~'] => 1,
        _ if cluster.chars().any(is_unsafe) => 0,
        _ => cluster.width().min(2) as u16,
    }
}

pub fn text_width(text: &str) -> usize {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.len();
    }
    text.graphemes(true).map(|cluster| usize::from(cluster_width(cluster))).sum()
}

/// The longest start of `text` that fits in `cols` columns and ends between clusters.
pub fn cut(text: &str, cols: usize) -> &str {
    let mut used = 0;
    let crossing = text.grapheme_indices(true).find(|(_, cluster)| {
        used += usize::from(cluster_width(cluster));
        used > cols
    });
    &text[..crossing.map_or(text.len(), |(at, _)| at)]
}

/// Whether `c` is a control, a bidirectional formatting character or a line or paragraph separator.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` as one line that cannot act on a terminal. Tabs and newlines become blanks.
pub fn sanitize(text: &str) -> String {
    text.chars()
        .map(|c| if matches!(c, '\t' | '\n') { ' ' } else { c })
        .filter(|&c| !is_unsafe(c))
        .collect()
}
