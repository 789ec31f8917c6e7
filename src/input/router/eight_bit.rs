//! Sequences that start with an 8-bit control, as a terminal's do after S8C1T (xterm's ctlseqs).
//!
//! Each is routed as its 7-bit equivalent, its *twin*, and passed on in the terminal's own
//! spelling. The same bytes occur inside UTF-8 characters, so whatever is not clearly a sequence is
//! left alone.

use super::{Event, Router};
use crate::input::Context;
use crate::input::sequence::{self, BEL, ESC, Sequence};

const DCS: u8 = 0x90;
const CSI: u8 = 0x9b;
const ST: u8 = 0x9c;
const OSC: u8 = 0x9d;
/// The byte before a C1 control that is encoded as UTF-8.
const LEAD: u8 = 0xc2;
/// A C1 control is this much more than the byte after ESC in its 7-bit form.
const SHIFT: u8 = 0x40;
/// A longer string is passed on as if it were typed.
const MAX_LEN: usize = 256;

/// How many continuation bytes the UTF-8 character that is being typed still lacks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Utf8(u8);

impl Utf8 {
    pub fn may_start_control(self, byte: u8) -> bool {
        byte == LEAD || self.0 == 0 && matches!(byte, DCS | CSI | OSC)
    }

    pub fn follow(&mut self, byte: u8) {
        self.0 = match byte {
            0x80..0xc0 => self.0.saturating_sub(1),
            0xc2..0xf5 => byte.leading_ones() as u8 - 1,
            _ => 0,
        };
    }
}

enum Twin {
    /// The 7-bit sequence, and the length of the 8-bit original.
    Whole(Vec<u8>, usize),
    Partial,
    None,
}

/// The 7-bit twin of the sequence that `bytes` start with. `lead` stands before each control.
fn twin(bytes: &[u8], lead: &[u8], context: &Context) -> Twin {
    let (control, body) = match bytes[lead.len()..] {
        [] => return Twin::Partial,
        [control @ (DCS | CSI | OSC), ref body @ ..] => (control, &body[..body.len().min(MAX_LEN)]),
        _ => return Twin::None,
    };
    let mut twin = [&[ESC, control - SHIFT], body].concat();
    let (twin_len, body_len) = match sequence::parse(&twin, context.old_mouse()) {
        (Sequence::Incomplete, _) => return Twin::Partial,
        (Sequence::Csi(csi), _) if csi.params.is_empty() || csi.starts_paste() => {
            return Twin::None;
        }
        (Sequence::Csi(_) | Sequence::OldMouse(_), len) => (len, len - 2),
        (Sequence::StringStart | Sequence::Setting(_), _) => {
            let end = body.iter().take_while(|byte| (0x20..0x7f).contains(*byte)).count();
            let (rest, terminator) = (&body[end..], [lead, &[ST]].concat());
            if rest.starts_with(&terminator) {
                twin.splice(2 + end.., *b"\x1b\\");
                (twin.len(), end + terminator.len())
            } else if rest.starts_with(&[BEL]) {
                (end + 3, end + 1)
            } else if terminator.starts_with(rest) && body.len() < MAX_LEN {
                return Twin::Partial;
            } else {
                return Twin::None;
            }
        }
        _ => return Twin::None,
    };
    twin.truncate(twin_len);
    Twin::Whole(twin, lead.len() + 1 + body_len)
}

fn with_controls(twin: &[u8], lead: &[u8]) -> Vec<u8> {
    let mut parts = twin.split(|&byte| byte == ESC);
    let mut bytes = parts.next().unwrap_or_default().to_vec();
    for (first, rest) in parts.filter_map(<[u8]>::split_first) {
        bytes.extend([lead, &[first.wrapping_add(SHIFT)], rest].concat());
    }
    bytes
}

impl Router {
    /// Routes input that may start with a C1 control. Returns its length, or `None` if incomplete.
    pub(super) fn eight_bit(&mut self, bytes: &[u8], context: &Context) -> Option<usize> {
        let lead: &[u8] = if bytes[0] == LEAD { &[LEAD] } else { &[] };
        let (twin, len) = match twin(bytes, lead, context) {
            Twin::Whole(twin, len) => (twin, len),
            Twin::Partial => return None,
            Twin::None => {
                let sent = std::mem::take(&mut self.sent);
                let len = sent.max(1);
                bytes[..len].iter().for_each(|&byte| self.utf8.follow(byte));
                self.typed(&bytes[sent..len]);
                return Some(len);
            }
        };
        let sent = std::mem::take(&mut self.sent);
        let events = self.route_whole(&twin, context);
        let is_own = matches!(events.first(), Some(Event::Position(..) | Event::Answer(_)));
        if sent > 0 && !is_own {
            self.typed(&bytes[sent.min(len)..len]);
            return Some(len.max(sent));
        }
        self.events.extend(events.into_iter().map(|event| match event {
            Event::Typed(twin) => Event::Typed(with_controls(&twin, lead)),
            Event::Reply(twin) => Event::Reply(with_controls(&twin, lead)),
            other => other,
        }));
        Some(len.max(sent))
    }

    /// Routes one whole sequence, and returns its events apart from those that are already queued.
    fn route_whole(&mut self, mut sequence: &[u8], context: &Context) -> Vec<Event> {
        let earlier = std::mem::take(&mut self.events);
        while !sequence.is_empty() {
            let Some(len) = self.step(sequence, context) else {
                self.typed(sequence);
                break;
            };
            sequence = &sequence[len..];
        }
        std::mem::replace(&mut self.events, earlier)
    }
}
