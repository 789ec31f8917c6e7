//! The client's end of the socket.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

use super::protocol::{MAX_REQUEST, Response, encode_request};
use super::verb::Verb;
use crate::os::{account, describe, is_transient};

/// A session answers at once unless it is suspended.
const TIMEOUT: Duration = Duration::from_secs(5);

pub struct Connection(BufReader<UnixStream>);

/// Whether a session of this user's listens on the socket.
pub fn is_live(socket: &Path) -> bool {
    Connection::open(socket).is_ok()
}

fn explain(error: io::Error) -> String {
    if is_transient(&error) {
        "the session does not answer: it may be suspended".into()
    } else {
        describe(&error)
    }
}

impl Connection {
    pub fn open(socket: &Path) -> Result<Self, String> {
        let stream = UnixStream::connect(socket)
            .map_err(|error| format!("no session at {}: {}", socket.display(), describe(&error)))?;
        if account::peer_uid(&stream) != Some(account::uid()) {
            return Err(format!("the session at {} is another user's", socket.display()));
        }
        stream.set_write_timeout(Some(TIMEOUT)).map_err(explain)?;
        Ok(Self(BufReader::new(stream)))
    }

    /// Sends a verb whose answer does not matter. A session serves a client that has gone.
    pub fn send_and_leave(mut self, verb: &Verb) {
        let _ = self.0.get_mut().write_all(&encode_request(verb));
    }

    pub fn send(&mut self, verb: &Verb) -> Result<Response, String> {
        let request = encode_request(verb);
        if request.len() > MAX_REQUEST {
            return Err(format!("the request is too large: {MAX_REQUEST} bytes is the most"));
        }
        let patience = (!verb.opens_window()).then_some(TIMEOUT);
        self.0.get_ref().set_read_timeout(patience).map_err(explain)?;
        // A session that refuses a client says why and closes, so read that even if the write fails.
        let written = self.0.get_mut().write_all(&request);
        let mut line = String::new();
        match self.0.read_line(&mut line) {
            Ok(1..) => serde_json::from_str(&line)
                .map_err(|error| format!("the session's answer cannot be read: {error}")),
            Ok(0) => Err(written.err().map_or("the session has ended".into(), explain)),
            Err(error) => Err(explain(error)),
        }
    }
}
