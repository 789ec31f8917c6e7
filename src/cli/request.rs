//! Reads a verb's input, sends the verb to sessions, and shows what they answer.

use std::io::Read;
use std::path::PathBuf;

use super::messages::{FAILURE, fail, print};
use crate::control::{Connection, Response, Verb, directory};
use crate::os::describe;

/// Reads at most `limit` bytes of standard input. `what` names them in an error.
pub fn read_input(limit: usize, what: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = std::io::stdin().take(limit as u64).read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| format!("cannot read the {what}: {}", describe(&error)))
}

/// Returns the worst exit status. `place` turns the index of a batch's failed verb into a prefix.
pub fn send(sockets: &[PathBuf], verb: &Verb, place: impl Fn(usize) -> String) -> u8 {
    let to_one = |socket: &PathBuf| {
        let response = Connection::open(socket)
            .and_then(|mut connection| connection.send(verb))
            .unwrap_or_else(Response::error);
        let Some(mut why) = response.error else {
            return print(response.output).max(response.status.unwrap_or(0));
        };
        if matches!(verb, Verb::Format { .. }) && why.contains("unknown variant `format`") {
            why = "the session is of an earlier release, which has no `format`".into();
        }
        why.insert_str(0, &response.index.map(&place).unwrap_or_default());
        if sockets.len() > 1 {
            why = format!("session {}: {why}", directory::id_of(socket));
        }
        fail(response.status.unwrap_or(FAILURE), why)
    };
    sockets.iter().map(to_one).max().unwrap_or(0)
}
