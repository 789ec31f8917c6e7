//! Sends a verb to sessions, and shows what they answer.

use std::path::PathBuf;

use super::{FAILURE, fail, print};
use crate::control::{Connection, Response, Verb, directory};

/// Gives the worst exit status. `place` words where in a batch a failed verb stood.
pub fn send(sockets: &[PathBuf], verb: &Verb, place: impl Fn(usize) -> String) -> u8 {
    let to_one = |socket: &PathBuf| {
        let response = Connection::open(socket)
            .and_then(|mut connection| connection.send(verb))
            .unwrap_or_else(Response::error);
        let Some(why) = response.error else {
            return print(response.output).max(response.status.unwrap_or(0));
        };
        let is_older =
            matches!(verb, Verb::Format { .. }) && why.contains("unknown variant `format`");
        let why = if is_older {
            "the session is of an earlier release, which has no `format`".into()
        } else {
            why
        };
        let session = if sockets.len() > 1 {
            format!("session {}: ", directory::id_of(socket))
        } else {
            String::new()
        };
        fail(
            response.status.unwrap_or(FAILURE),
            format!("{session}{}{why}", response.index.map(&place).unwrap_or_default()),
        )
    };
    sockets.iter().map(to_one).max().unwrap_or(0)
}
