//! Splitting a sequence that changes modes into steps, so that the fence sees one at a time.

use super::tty::Tty;
use crate::output::{Mode, Op, Part};
use crate::terminals::{Quirks, SoftReset};

/// An operation, with the bytes that stand for it.
pub type Step = (Op, Vec<u8>);

/// The mode numbers in a `CSI ?` sequence, read from its bytes since a `Csi` holds only so many.
fn numbers(bytes: &[u8]) -> Vec<u16> {
    let list = String::from_utf8_lossy(bytes.get(3..bytes.len() - 1).unwrap_or_default());
    list.split(';').map(|number| number.parse().unwrap_or(0)).collect()
}

fn spell(op: Op) -> Step {
    let ending = |on| if on { 'h' } else { 'l' };
    let text = match op {
        Op::Mode(mode, on) => format!("\x1b[?{}{}", u16::from(mode), ending(on)),
        Op::InsertMode(on) => format!("\x1b[4{}", ending(on)),
        _ => String::new(),
    };
    (op, text.into())
}

/// A DECSET or DECRST as one step for each mode. If any mode needs care, each step is spelled
/// separately. Otherwise the first carries the original bytes.
pub fn set(bytes: &[u8], on: bool) -> Vec<Step> {
    let modes: Vec<Mode> = numbers(bytes).into_iter().map(Mode::from).collect();
    let together = modes.len() == 1 || !modes.iter().any(|mode| mode.needs_care());
    let step = |(index, mode)| match Op::Mode(mode, on) {
        op if !together => spell(op),
        op => (op, if index == 0 { bytes.to_vec() } else { Vec::new() }),
    };
    modes.into_iter().enumerate().map(step).collect()
}

/// DECSC and ED 2: what setting mode 1049 on the alternate screen does for `SavesAndClears`.
pub fn reenter() -> Vec<Step> {
    vec![(Op::SaveCursor, b"\x1b7".into()), (Op::EraseDisplay(Part::All), b"\x1b[2J".into())]
}

/// The steps of an XTRESTORE. The terminal gets it without the modes that need care, and then every
/// change spelled out, so that it agrees with the model whatever it made of the sequence.
pub fn restore(tty: &Tty, csi: &crate::output::Csi, bytes: &[u8]) -> Vec<Step> {
    let mut harmless = numbers(bytes);
    let count = harmless.len();
    harmless.retain(|&number| !Mode::from(number).needs_care());
    let list: Vec<String> = harmless.iter().map(u16::to_string).collect();
    let rest = match harmless.len() {
        0 => Vec::new(),
        len if len == count => bytes.to_vec(),
        _ => format!("\x1b[?{}r", list.join(";")).into(),
    };
    let changes = tty.model().restored_modes(csi).into_iter().map(spell);
    [(Op::ReadModes, rest)].into_iter().chain(changes).collect()
}

/// Whether this terminal leaves the alternate screen at `op`, which the model would not.
pub fn must_leave_first(op: Op, quirks: &Quirks) -> bool {
    op == Op::SoftReset && quirks.modes.soft_reset == SoftReset::AlsoLeavesAlternate
}

/// Leaves the alternate screen, and then does `op`.
pub fn leave_for(op: Op, bytes: &[u8]) -> Vec<Step> {
    vec![(Op::Mode(Mode::Alternate, false), b"\x1b[?47l".into()), (op, bytes.into())]
}
