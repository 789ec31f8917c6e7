//! Private modes saved by XTSAVE, and pens pushed by XTPUSHSGR (both in xterm's ctlseqs).

use std::collections::BTreeMap;

use super::Model;

use crate::output::{Csi, Mode, Op, Pen};
use crate::terminals::ModeSaving;

/// The depth of xterm's stack of pens (ctlseqs, XTPUSHSGR).
const MAX_PENS: usize = 10;

/// The private modes that `Modes` holds, and autowrap. An XTSAVE with no parameters saves the first
/// `SAVED_TOGETHER` (kitty's "Miscellaneous protocol extensions").
const FOLLOWED: [u16; 17] =
    [1, 7, 25, 9, 1000, 1002, 1003, 1004, 1005, 1006, 1015, 1016, 2004, 2031, 2048, 12, 66];
const SAVED_TOGETHER: usize = 15;

#[derive(Default)]
pub struct Saved {
    modes: BTreeMap<u16, bool>,
    inserts: bool,
    pens: Vec<Pen>,
}

impl Model {
    /// Whether a private mode is set, or `None` if the model does not follow it.
    fn is_set(&self, number: u16) -> Option<bool> {
        Some(match number.into() {
            Mode::Origin => self.screen.cursor().origin,
            Mode::Autowrap => self.screen.carriage.autowraps(),
            Mode::Allow132 => self.allow_132,
            Mode::SideMargins => self.allow_side_margins,
            Mode::ReverseWrap => self.screen.carriage.reverse_wraps().plain,
            Mode::ExtendedReverseWrap => self.screen.carriage.reverse_wraps().extended,
            Mode::TabWrap => self.tab_wraps,
            Mode::Alternate | Mode::AlternateCleared | Mode::AlternateSaved => {
                self.screen.is_alternate()
            }
            _ if FOLLOWED.contains(&number) => self.modes.is_set(number),
            _ => return None,
        })
    }

    /// The modes that an XTSAVE or XTRESTORE applies to, and whether they are kitty's default set.
    fn named_modes<'a>(&self, csi: &'a Csi) -> (&'a [u16], bool) {
        match (csi.params(), self.screen.quirks().modes.saving) {
            (_, ModeSaving::None) | ([0], ModeSaving::ByNumber) => (&[], false),
            ([0], _) => (&FOLLOWED[..SAVED_TOGETHER], true),
            (numbers, _) => (numbers, false),
        }
    }

    pub(super) fn save_modes(&mut self, csi: &Csi) {
        let (numbers, is_all) = self.named_modes(csi);
        for &number in numbers {
            if let Some(on) = self.is_set(number) {
                self.saved.modes.insert(number, on);
            }
        }
        if is_all {
            self.saved.inserts = self.printer.inserts();
        }
    }

    /// The mode changes that an XTRESTORE makes, among the modes that the model follows. Resets
    /// come first, because resetting one mouse mode can end another.
    pub fn restored_modes(&self, csi: &Csi) -> Vec<Op> {
        let (numbers, is_all) = self.named_modes(csi);
        let restores_default = self.screen.quirks().modes.restores_unsaved;
        let change = |&number: &u16| {
            let default = restores_default.then_some(matches!(number, 7 | 25));
            let on = self.saved.modes.get(&number).copied().or(default)?;
            let homes = Mode::from(number) == Mode::Origin;
            (self.is_set(number)? != on || homes).then_some(Op::Mode(number.into(), on))
        };
        let mut ops: Vec<Op> = numbers.iter().filter_map(change).collect();
        ops.sort_by_key(|op| matches!(op, Op::Mode(_, true)));
        if is_all && self.saved.inserts != self.printer.inserts() {
            ops.push(Op::InsertMode(self.saved.inserts));
        }
        ops
    }

    /// XTPUSHSGR. Parameters select some attributes only. That is not followed, so the saved pen is
    /// marked as inexact.
    pub(super) fn push_pen(&mut self, csi: &Csi) {
        let mut pen = self.screen.cursor().pen.clone();
        pen.extras.has_unknown_sgr |= csi.params() != [0];
        if self.saved.pens.len() < MAX_PENS {
            self.saved.pens.push(pen);
        }
    }

    pub(super) fn pop_pen(&mut self) {
        let Some(saved) = self.saved.pens.pop() else { return };
        let is_sure = self.screen.quirks().support.has_pen_stack == Some(true);
        let pen = &self.screen.cursor().pen;
        let may_differ = pen.style != saved.style || pen.extras.has_unknown_sgr;
        let has_unknown_sgr = saved.extras.has_unknown_sgr || (may_differ && !is_sure);
        self.screen.carriage.set_style(saved.style, has_unknown_sgr);
    }
}
