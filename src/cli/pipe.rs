//! `ripbar ctl pipe`: keeps a variable at the newest line of standard input.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::messages::{FAILURE, fail};
use crate::control::{Connection, Response, Verb};
use crate::os::{describe, is_transient, wait_readable};
use crate::status::{Lines, Value};

/// Lines are sent no more often than this. They are read as fast as they come.
const PAUSE: Duration = Duration::from_millis(20);
/// The most bytes that a variable can hold.
const MAX_VALUE: usize = 2048;

/// The sessions that still listen. Each unsets the variable when its connection closes.
struct Sessions {
    connections: Vec<Connection>,
    status: u8,
}

impl Sessions {
    fn send(&mut self, verb: &Verb) {
        self.connections.retain_mut(|connection| {
            let failure = connection.send(verb).and_then(Response::into_result).err();
            failure.map(|why| self.status = fail(FAILURE, why)).is_none()
        });
    }
}

pub fn run(sockets: &[PathBuf], name: &str) -> u8 {
    let mut status = 0;
    let open =
        |socket: &PathBuf| Connection::open(socket).map_err(|why| status = fail(FAILURE, why));
    let connections = sockets.iter().flat_map(open).collect();
    let mut sessions = Sessions { connections, status };
    sessions.send(&Verb::Pipe { name: name.into() });
    match follow_input(&mut sessions, name) {
        Ok(()) => sessions.status,
        Err(error) => fail(FAILURE, format!("cannot read the input: {}", describe(&error))),
    }
}

fn follow_input(sessions: &mut Sessions, name: &str) -> io::Result<()> {
    // The input is unbuffered, since `poll` cannot see bytes that wait in a buffer.
    let mut input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (mut lines, mut buffer, mut next_send) = (Lines::default(), vec![0; 65536], Instant::now());
    while !sessions.connections.is_empty() {
        let pause = next_send.saturating_duration_since(Instant::now());
        if let Some(line) = pause.is_zero().then(|| lines.take_newest()).flatten() {
            let mut value = Value::from_output(&line).plain();
            value.truncate(value.floor_char_boundary(MAX_VALUE));
            sessions.send(&Verb::Set { name: name.into(), value });
            next_send = Instant::now() + PAUSE;
        } else if wait_readable(input.as_fd(), if lines.has_news() { pause } else { Duration::MAX })
        {
            match input.read(&mut buffer) {
                Ok(0) => break,
                Ok(len) => lines.push(&buffer[..len]),
                Err(error) if is_transient(&error) => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}
