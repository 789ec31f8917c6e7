//! Decides whether a reply or an unsolicited report is for ripbar, the child or a pop-up.

use super::{Event, Router};
use crate::input::sequence::Csi;
use crate::input::{Context, Query, SizeReport, reply};

/// Focus in and out (xterm's mode 1004), and a dark or a light scheme (Contour's mode 2031).
const UNSOLICITED: [&[u8]; 4] = [b"\x1b[I", b"\x1b[O", b"\x1b[?997;1n", b"\x1b[?997;2n"];

/// Whether the bytes of an `Event::Typed` hold no key. Reports that only the program with the
/// keyboard has asked for travel that way too.
pub fn is_only_reports(mut bytes: &[u8]) -> bool {
    while let Some(rest) = UNSOLICITED.iter().find_map(|report| bytes.strip_prefix(*report)) {
        bytes = rest;
    }
    bytes.is_empty()
}

impl Router {
    /// Routes a control sequence that may be a report. Returns the bytes for the child, which are
    /// empty if the report is not the child's, or `None` if it is no report.
    pub(super) fn report(
        &mut self,
        csi: &Csi,
        bytes: &[u8],
        unsent: &[u8],
        context: &Context,
    ) -> Option<Vec<u8>> {
        // A position report looks like F3 with modifiers, so it counts only while one is awaited.
        if let Some(at) = reply::position(csi) {
            return match self.awaited.take_position()? {
                Query::Own(ticket) => {
                    self.events.push(Event::Position(ticket, at));
                    Some(Vec::new())
                }
                Query::Child { origin } => {
                    reply::translate_position(csi, context.layout, origin).or(Some(bytes.to_vec()))
                }
                Query::About(_) => None,
            };
        }
        if let Some(report) = SizeReport::decode(csi) {
            // If the start of the report has already been passed on, the rest must follow.
            if unsent.len() < bytes.len() {
                return Some(bytes.to_vec());
            }
            self.events.push(Event::Resized(report));
            return Some(Vec::new());
        }
        let is_childs = match (csi.marker, csi.last) {
            (b'?', b'n') if csi.field(0, 0) == Some(997) => self.scheme_report(unsent, context),
            (0, b'I' | b'O') if csi.params.is_empty() => self.focus_report(csi, unsent, context)?,
            _ if reply::is_reply(csi) => {
                return reply::translate(csi, context).or(Some(bytes.to_vec()));
            }
            _ => return None,
        };
        // If the start of the report has already been passed on, the rest must follow.
        Some(if is_childs || unsent.len() < bytes.len() { bytes.to_vec() } else { Vec::new() })
    }

    /// Hands a focus report to ripbar and to a pop-up, if they asked. Returns whether the child
    /// gets it too, or `None` if it is to be treated as typed input.
    fn focus_report(&mut self, csi: &Csi, unsent: &[u8], context: &Context) -> Option<bool> {
        if self.follows_focus {
            self.events.push(Event::Focus(csi.last == b'I'));
        } else if !context.terminal_modes.focus_reports
            || (context.popup.is_none() && context.child_modes.focus_reports)
        {
            return None;
        }
        if context.popup.is_some_and(|popup| popup.modes.focus_reports) {
            self.typed(unsent);
        }
        Some(context.child_modes.focus_reports)
    }

    /// Hands a colour scheme report to ripbar and to a pop-up, if they asked. Returns whether the
    /// child gets it too.
    fn scheme_report(&mut self, unsent: &[u8], context: &Context) -> bool {
        let is_for_popup = context.popup.is_some_and(|popup| popup.modes.scheme_reports);
        if is_for_popup {
            self.typed(unsent);
        }
        if context.follows_appearance {
            self.events.push(Event::SchemeChanged);
        }
        let is_asked = self.requests.take_scheme_question();
        let is_for_another = is_for_popup || context.follows_appearance;
        is_asked || context.child_modes.scheme_reports || !is_for_another
    }
}
