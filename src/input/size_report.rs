//! In-band reports of a new size ("Private Mode for In-Band Window Resize Notifications", 2048).
//!
//! The child's size changes some time after the terminal's, and also when a line comes or goes. So
//! the terminal's reports stop here, and the child gets one for each size that it really has.

use std::time::{Duration, Instant};

use super::sequence::Csi;
use crate::curses::{Layout, Size};

/// How long the terminal's report and SIGWINCH wait for each other. A serial line has no signal.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizeReport {
    cells: Size,
    pixel_height: u32,
    pixel_width: u32,
}

impl SizeReport {
    pub(super) fn decode(csi: &Csi) -> Option<Self> {
        if (csi.marker, csi.last, csi.field(0, 0)?) != (0, b't', 48) {
            return None;
        }
        let side = |index| u16::try_from(csi.field(index, 0)?).ok();
        let pixels = |index| csi.field(index, 0).unwrap_or(0);
        let cells = Size::new(side(1)?, side(2)?);
        Some(Self { cells, pixel_height: pixels(3), pixel_width: pixels(4) })
    }

    /// This report for another size in cells, with the pixels scaled to match and the padding kept.
    fn with_cells(self, cells: Size) -> Self {
        let scale = |pixels: u32, old: u16, new: u16| {
            let cell = pixels / u32::from(old.max(1));
            let padding = pixels - cell * u32::from(old);
            cell.saturating_mul(new.into()).saturating_add(padding)
        };
        Self {
            cells,
            pixel_height: scale(self.pixel_height, self.cells.rows, cells.rows),
            pixel_width: scale(self.pixel_width, self.cells.cols, cells.cols),
        }
    }

    fn encode(self) -> Vec<u8> {
        let Self { cells: Size { rows, cols }, pixel_height, pixel_width } = self;
        format!("\x1b[48;{rows};{cols};{pixel_height};{pixel_width}t").into()
    }
}

#[derive(Debug, Default)]
pub struct SizeReporter {
    /// The terminal's last report. A terminal that has sent none lacks the mode.
    latest: Option<SizeReport>,
    /// The size that the child has been told of since `latest` came.
    told: Option<Size>,
    waiting_since: Option<Instant>,
}

impl SizeReporter {
    pub fn note(&mut self, report: SizeReport) {
        *self = Self { latest: Some(report), ..Self::default() };
    }

    /// When `take` must next be called.
    pub fn deadline(&self) -> Option<Instant> {
        Some(self.waiting_since? + PATIENCE)
    }

    /// Returns the report that is due for the child, if any. `layout` must give the present size of
    /// its pseudo-terminal, and `has_mode` says whether it has mode 2048 set.
    pub fn take(&mut self, layout: Layout, has_mode: bool, now: Instant) -> Option<Vec<u8>> {
        let latest = self.latest?;
        if !has_mode && self.told.is_some() {
            *self = Self::default();
            return None;
        }
        if self.told == Some(layout.child()) {
            self.waiting_since = None;
            return None;
        }
        let since = self.waiting_since.take().unwrap_or(now);
        if latest.cells != layout.terminal() && now < since + PATIENCE {
            self.waiting_since = Some(since);
            return None;
        }
        self.told = Some(layout.child());
        Some(latest.with_cells(layout.child()).encode())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curses::{Edge, Rip};

    fn layout(rows: u16) -> Layout {
        Layout::rip(Size::new(rows, 80), &[Rip { edge: Edge::Bottom, rows: 1 }]).0
    }

    fn report(rows: u16) -> SizeReport {
        let pixel_height = u32::from(rows) * 10;
        SizeReport { cells: Size::new(rows, 80), pixel_height, pixel_width: 400 }
    }

    #[test]
    fn one_report_goes_out_whether_the_signal_comes_first_last_or_never() {
        let (mut reporter, now) = (SizeReporter::default(), Instant::now());
        let told = |rows: u16| Some(report(rows).encode());
        assert_eq!(reporter.take(layout(24), true, now), None);
        reporter.note(report(24));
        assert_eq!(reporter.take(layout(24), true, now), told(23));
        assert_eq!(reporter.take(layout(30), true, now), None);
        reporter.note(report(30));
        assert_eq!(reporter.take(layout(30), true, now), told(29));
        reporter.note(report(40));
        assert_eq!(reporter.take(layout(30), true, now), None);
        assert_eq!(reporter.take(layout(40), true, now), told(39));
        assert_eq!((reporter.take(layout(40), true, now), reporter.deadline()), (None, None));
        reporter.note(report(50));
        assert_eq!(reporter.take(layout(40), true, now), None);
        assert_eq!(reporter.take(layout(40), true, reporter.deadline().unwrap()), told(39));
    }

    #[test]
    fn a_child_that_has_reset_the_mode_gets_only_what_was_on_its_way() {
        let (mut reporter, now) = (SizeReporter::default(), Instant::now());
        reporter.note(report(24));
        assert_eq!(reporter.take(layout(24), false, now), Some(report(23).encode()));
        assert_eq!(reporter.take(layout(30), false, now), None);
        assert_eq!(reporter.take(layout(30), true, now + PATIENCE), None);
        assert_eq!(reporter.deadline(), None);
    }
}
