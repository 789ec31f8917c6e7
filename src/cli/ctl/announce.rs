//! `ripbar ctl announce`, which needs no session to be running.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::cli::messages::{BAD_USAGE, FAILURE, fail};
use crate::control::{Announce, Board, Connection, SOCKET_VARIABLE, Verb, directory};
use crate::os::account;
use crate::os::process::{Process, variable_in};

pub fn run(request: &Announce) -> u8 {
    let announcement = match request.announcement() {
        Ok(announcement) => announcement,
        Err(why) => return fail(BAD_USAGE, why),
    };
    let put_on = |board: Board| match &announcement {
        Some(announcement) => board.post(announcement),
        None => board.clear(),
    };
    let outcome = match Board::own() {
        Some(board) => put_on(board).map(|()| tell_own_sessions()),
        // Every session watches root's file, so root connects to nothing.
        None if account::uid() == 0 => put_on(Board::system()),
        None => Err("there is nowhere to keep the announcement: HOME names no directory".into()),
    };
    outcome.map_or_else(|why| fail(FAILURE, why), |()| 0)
}

/// Has each of the user's sessions read the file. No answer is waited for, so a suspended session
/// holds nothing up, and finds the request when it goes on.
fn tell_own_sessions() {
    // A cron job lacks the variables that lead to the sockets, so the sessions' children are asked.
    let named_by = |process: Process| {
        variable_in(&process.first_environment()?, SOCKET_VARIABLE).map(PathBuf::from)
    };
    let named = Process::all().filter(|process| process.is_peer()).filter_map(named_by);
    let sockets: BTreeSet<PathBuf> = directory::sessions().into_iter().chain(named).collect();
    for connection in sockets.iter().filter_map(|socket| Connection::open(socket).ok()) {
        connection.send_and_leave(&Verb::Announce(Announce::default()));
    }
}
