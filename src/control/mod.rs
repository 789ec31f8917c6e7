//! The control socket: its verbs, its JSON-lines protocol, and both of its ends.

mod announcement;
mod client;
pub mod directory;
mod protocol;
mod server;
mod verb;
mod words;

pub use announcement::{Announcement, Board};
pub use client::{Connection, is_live};
pub use directory::SOCKET_VARIABLE;
#[cfg(any(test, fuzzing))]
pub use protocol::decode_request;
pub use protocol::{MAX_MENU_BYTES, MAX_REQUEST, Response, SessionInfo};
pub use server::{ClientId, Incoming, Server};
pub use verb::{
    Announce, BarVerb, LabelVerb, LabelsVerb, LineVerb, OverlayVerb, Popup, Show, Verb,
    check_action, parse_words,
};
