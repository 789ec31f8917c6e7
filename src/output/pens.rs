//! The table that gives each pen in use a number.
//!
//! An image in half blocks has a new pen for every cell, so adding one must be cheap. Lookup goes
//! only through a cache of recent pens, so the same pen may have several numbers.

use std::rc::Rc;

use slab::Slab;

use super::pen::{Extras, Pen};
use crate::curses::{Color, Style};

/// The slots in each of the two caches, `Pens::recent` and `Pens::changes`.
const RECENT: usize = 1024;

/// The fewest pens at which the table is swept. `Pens::sweep` raises the threshold as needed.
const MIN_SWEEP: usize = 2048;

/// The number of a pen. It fits in a 24-bit colour, and the default pen has only the number 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct PenId(pub u32);

/// A cache key: all of a pen but its link's target, or for a `Change` a pen's number and an SGR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Key(u64, u64);

impl Key {
    #[inline(always)]
    fn of(pen: &Pen) -> Self {
        let Style { fg, bg, underline_color, attributes } = pen.style;
        let Extras { protection, charset, has_unknown_sgr, has_unknown_link } = pen.extras;
        let flags = u64::from(charset.unwrap_or(0)) << 8
            | (protection as u64) << 3
            | u64::from(has_unknown_sgr) << 2
            | u64::from(has_unknown_link) << 1
            | u64::from(pen.link.is_some());
        let rest = u64::from(attributes.bits()) << 16 | flags;
        Self(pack(fg) << 32 | pack(bg), pack(underline_color) << 32 | rest)
    }

    #[inline(always)]
    fn slot(self) -> usize {
        let mixed =
            self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ self.1.wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
        (mixed >> (64 - RECENT.ilog2())) as usize
    }
}

#[inline(always)]
fn pack(color: Color) -> u64 {
    u64::from(match color {
        Color::Default => 0,
        Color::Named(n) => u32::from_le_bytes([1, n, 0, 0]),
        Color::Indexed(n) => u32::from_le_bytes([2, n, 0, 0]),
        Color::Rgb(r, g, b) => u32::from_le_bytes([3, r, g, b]),
    })
}

/// The bytes of a short SGR and the pen that it is applied to, as a key for caching the result.
#[derive(Clone, Copy)]
pub struct Change(Key);

impl Change {
    /// The most bytes that the SGR's parameters can have, including the `m`.
    pub const LONGEST: usize = 12;

    /// The key for applying the first `len` bytes of `params` to `pen`. They need not be checked:
    /// only parsed SGRs are cached, so any other bytes miss.
    #[inline(always)]
    pub fn of(pen: PenId, params: &[u8; 16], len: usize) -> Self {
        const MASKS: [u128; Change::LONGEST + 1] = {
            let (mut masks, mut len) = ([0; _], 0);
            while len < masks.len() {
                masks[len] = (1 << (8 * len)) - 1;
                len += 1;
            }
            masks
        };
        let bytes = u128::from_le_bytes(*params) & MASKS[len];
        Self(Key(bytes as u64, (bytes >> 64) as u64 | u64::from(pen.0) << 32))
    }
}

#[derive(Debug)]
pub struct Pens {
    pens: Slab<Pen>,
    /// A cache of pens: the last one whose key hashed to each slot. It is allocated on first use.
    recent: Vec<(Key, PenId)>,
    /// A cache of the pen that each `Change` led to, so that a flood need not parse its SGRs again.
    changes: Vec<(Key, PenId)>,
    sweep_at: usize,
}

impl Default for Pens {
    fn default() -> Self {
        let pens = Slab::from_iter([(0, Pen::default())]);
        Self { pens, recent: Vec::new(), changes: Vec::new(), sweep_at: MIN_SWEEP }
    }
}

impl Pens {
    #[inline(always)]
    pub fn get(&self, id: PenId) -> &Pen {
        self.pens.get(id.0 as usize).unwrap_or_else(|| &self.pens[0])
    }

    #[inline(always)]
    pub fn intern(&mut self, pen: &Pen) -> PenId {
        let key = Key::of(pen);
        if key == Key::default() {
            return PenId::default();
        }
        if self.recent.is_empty() {
            self.recent = vec![Default::default(); RECENT];
        }
        let (found, id) = self.recent[key.slot()];
        let has_link = |link| self.get(id).link.as_ref().is_some_and(|own| Rc::ptr_eq(own, link));
        if found == key && pen.link.as_ref().is_none_or(has_link) {
            return id;
        }
        let id = PenId(self.pens.insert(Pen { link: pen.link.clone(), ..*pen }) as u32);
        self.recent[key.slot()] = (key, id);
        id
    }

    #[inline(always)]
    pub fn after(&self, Change(key): Change) -> Option<PenId> {
        let found = |slot| self.changes.get(slot).filter(|entry: &&(Key, _)| entry.0 == key);
        match found(key.slot()) {
            Some(entry) => Some(entry.1),
            None => Some(found(key.slot() ^ 1)?.1),
        }
    }

    /// Caches that a change leads to `id`. The slot's old entry moves to the neighbouring slot, so
    /// that two changes which collide do not keep evicting each other.
    pub fn remember(&mut self, Change(key): Change, id: PenId) {
        self.changes.resize(RECENT, Default::default());
        let old = std::mem::replace(&mut self.changes[key.slot()], (key, id));
        if old.0 != key && old.0 != Key::default() {
            self.changes[key.slot() ^ 1] = old;
        }
    }

    pub fn forget_changes(&mut self) {
        self.changes.clear();
    }

    #[inline(always)]
    pub fn wants_sweep(&self) -> bool {
        self.pens.len() >= self.sweep_at
    }

    /// Frees every pen that `mark` does not name.
    pub fn sweep(&mut self, mark: impl FnOnce(&mut LivePens)) {
        let mut live = LivePens { marks: vec![false; self.pens.capacity()], visits: 0 };
        live.add(PenId::default());
        mark(&mut live);
        self.pens.retain(|index, _| live.marks[index]);
        self.recent.fill(Default::default());
        self.forget_changes();
        // The last term keeps sweeps rare on a huge screen, where each one is slow.
        self.sweep_at = MIN_SWEEP.max(self.pens.len() * 2).max(live.visits / 8);
    }
}

/// The pens that a sweep is to keep.
pub struct LivePens {
    marks: Vec<bool>,
    visits: usize,
}

impl LivePens {
    #[inline(always)]
    pub fn add(&mut self, id: PenId) {
        self.visits += 1;
        if let Some(mark) = self.marks.get_mut(id.0 as usize) {
            *mark = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pen(n: u32) -> Pen {
        let [r, g, b, _] = (n / 3).to_le_bytes();
        let link = (!n.is_multiple_of(3)).then(|| n.to_string().as_bytes().into());
        Pen { link, ..Style { fg: Color::Rgb(r, g, b), ..Style::default() }.into() }
    }

    #[test]
    fn a_number_stands_for_its_pen_until_a_sweep_that_does_not_name_it() {
        let (mut pens, mut kept) = (Pens::default(), Vec::new());
        for n in (0..20_000).chain(0..20_000) {
            if pens.wants_sweep() {
                pens.sweep(|live| kept.iter().for_each(|(id, _)| live.add(*id)));
            }
            let id = pens.intern(&pen(n));
            assert_eq!(*pens.get(id), pen(n));
            kept.extend(n.is_multiple_of(100).then_some((id, n)));
        }
        assert!(kept.iter().all(|&(id, n)| *pens.get(id) == pen(n)));
        assert!(pens.pens.len() <= MIN_SWEEP);
    }
}
