//! Passing over the lines of a flood that will have scrolled away before anything reads them.

use super::Barrier;
use crate::output::csi::Parsed;
use crate::output::model::screen::Screen;
use crate::output::{Csi, plain};

/// Skips the whole lines of `bytes` that will scroll away, and applies only their last pen and
/// link. Returns the length skipped, and how many of `bytes` are plain.
#[inline(never)]
pub fn skip_lines(screen: &mut Screen, bytes: &[u8], barrier: Barrier) -> (usize, usize) {
    let (cols, cursor) = (screen.size().cols, screen.cursor());
    let wrap_at = screen.carriage.autowraps().then_some(cols.into());
    let survey = plain::survey(bytes, screen.child_rows().end.into(), wrap_at);
    let lines = &bytes[..survey.skippable];
    // Inside margins, lines that may wrap are not skipped: a wrap in doubt makes every row foreign,
    // even those outside the region, which never scroll away.
    let heeds_wraps = barrier == Barrier::Wraps || !screen.carriage.has_full_margins();
    let start = cursor.col.saturating_add(cursor.col_doubt);
    if lines.is_empty() || heeds_wraps && plain::may_wrap(lines, start, cols) {
        return (0, survey.plain);
    }
    let mut csi = Csi::default();
    for start in plain::deciding_sgr(if survey.has_sgr { lines } else { &[] }) {
        if matches!(csi.parse(lines, start + 2), Parsed::Complete(_)) {
            screen.select_graphics(&csi);
        }
    }
    if survey.has_links
        && let Some(link) = plain::last_link(lines)
    {
        screen.carriage.set_link(link, true);
    }
    if screen.quirks().save.follows_text.is_some() && screen.feeds_history() {
        // A saved cursor moves by a screenful at most, so wrapped rows need not be counted.
        screen.offscreen.deepen_history(memchr::memchr_iter(b'\n', lines).count() as u32);
    }
    screen.carriage.step_to_col(0, false);
    screen.carriage.doubt_column(0);
    (lines.len(), survey.plain)
}
