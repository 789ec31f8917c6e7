//! The session's end of the socket. Nothing here ever waits for a client.

use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use zeroize::Zeroize;

use super::directory;
use super::protocol::{MAX_MENU_BYTES, MAX_MENU_ITEMS, MAX_REQUEST, Response, decode_request};
use super::verb::Verb;
use crate::config::check_name;
use crate::os::{account, is_transient, private, wait_for};

const MAX_CLIENTS: usize = 128;
/// When every place is taken, a client that has been silent for this long gives up its own.
const IDLE_LIMIT: Duration = Duration::from_secs(10);
/// How many requests of one client are served before the terminal has its turn.
const REQUESTS_PER_TURN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientId(u64);

pub enum Incoming {
    /// A request must be answered with `reply`, and the client's next one waits until it is.
    Request(ClientId, Verb),
    /// A client has gone while it waited for an answer.
    Abandoned(ClientId),
}

/// Whether the session owes a client an answer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// It does not, so the client's next request may be served.
    Ready,
    Waiting,
    /// The client closed its connection while it waited.
    Abandoned,
}

struct Client {
    id: ClientId,
    stream: UnixStream,
    received: Vec<u8>,
    unsent: Vec<u8>,
    turn: Turn,
    /// The client will send no more, though it may still be listening.
    finished: bool,
    active: Instant,
    served: usize,
    /// The items so far of a menu that comes in several requests.
    items: Vec<String>,
    /// A secret has been in `unsent`.
    had_secret: bool,
}

/// Dropping the server removes its socket.
pub struct Server {
    listener: UnixListener,
    path: PathBuf,
    clients: Vec<Client>,
    last_id: u64,
    /// The variables that last only as long as a client does.
    pipes: Vec<(ClientId, String)>,
}

impl Server {
    /// Listens in the first private directory that is usable, if any is.
    pub fn open() -> Option<Self> {
        private::candidates().into_iter().find_map(|place| Self::open_in(&place))
    }

    fn open_in(place: &Path) -> Option<Self> {
        private::prepare(place).then(|| directory::sweep(place))?;
        // Containers that share a directory can have the same process id.
        let pid = std::process::id();
        let ids = [pid.to_string()].into_iter().chain((2..10).map(|n| format!("{pid}-{n}")));
        ids.map(|id| directory::socket_path(place, &id)).find_map(|path| {
            let again =
                || directory::remove_if_stale(&path).then(|| UnixListener::bind(&path).ok())?;
            let listener = UnixListener::bind(&path).ok().or_else(again)?;
            let server =
                Self { listener, path, clients: Vec::new(), last_id: 0, pipes: Vec::new() };
            server.listener.set_nonblocking(true).ok().map(|()| server)
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn interests<'a>(&'a self, fds: &mut Vec<PollFd<'a>>) {
        fds.push(PollFd::new(self.listener.as_fd(), PollFlags::POLLIN));
        fds.extend(self.clients.iter().map(Client::interest));
    }

    /// Accepts, reads and writes whatever is ready.
    pub fn exchange(&mut self, now: Instant) {
        for _ in 0..MAX_CLIENTS {
            let Ok((stream, _)) = self.listener.accept() else { break };
            self.admit(stream, now);
        }
        self.clients.iter_mut().for_each(|client| client.exchange(now));
    }

    fn admit(&mut self, stream: UnixStream, now: Instant) {
        if self.clients.len() >= MAX_CLIENTS {
            self.clients.iter_mut().for_each(|client| client.exchange(now));
            self.clients.retain(|client| {
                let is_piping = self.pipes.iter().any(|(id, _)| *id == client.id);
                let is_idle = now >= client.active + IDLE_LIMIT && !is_piping;
                client.turn != Turn::Ready || !(client.is_done() || is_idle)
            });
        }
        let refusal = match account::peer_uid(&stream) {
            _ if stream.set_nonblocking(true).is_err() => return,
            uid if uid != Some(account::uid()) => "this session is another user's".into(),
            _ if self.clients.len() >= MAX_CLIENTS => {
                format!("the session already has {MAX_CLIENTS} clients, which is the most")
            }
            _ => {
                self.last_id += 1;
                return self.clients.push(Client::new(ClientId(self.last_id), stream, now));
            }
        };
        Client::new(ClientId(0), stream, now).reply(&Response::error(refusal));
    }

    /// The next thing that a client has done, until this turn's share has been given out.
    pub fn next(&mut self) -> Option<Incoming> {
        if let Some(index) = self.clients.iter().position(|it| it.turn == Turn::Abandoned) {
            return Some(Incoming::Abandoned(self.clients.remove(index).id));
        }
        loop {
            self.clients.retain(|client| !client.is_done());
            if let Some(unset) = self.end_pipe() {
                return Some(unset);
            }
            let request =
                self.clients.iter_mut().find_map(|client| Some((client.id, client.request()?)));
            match request {
                Some((id, verb)) => return Some(Incoming::Request(id, verb)),
                None if self.clients.iter().any(Client::is_done) => {}
                None => return None,
            }
        }
    }

    /// Ties a variable to a client: it is unset when the client goes.
    pub fn start_pipe(&mut self, id: ClientId, name: &str) -> Result<(), String> {
        check_name(name)?;
        if self.pipes.len() >= MAX_CLIENTS {
            return Err(format!("the session already has {MAX_CLIENTS} pipes, which is the most"));
        }
        self.pipes.push((id, name.into()));
        Ok(())
    }

    /// An `unset` for the variable of a pipe whose client has gone, unless another pipe keeps it.
    fn end_pipe(&mut self) -> Option<Incoming> {
        loop {
            let ended = self.pipes.iter().position(|(id, _)| !self.is_connected(*id))?;
            let (id, name) = self.pipes.remove(ended);
            if self.pipes.iter().all(|(_, other)| *other != name) {
                return Some(Incoming::Request(id, Verb::Unset { name }));
            }
        }
    }

    pub fn is_connected(&self, id: ClientId) -> bool {
        self.clients.iter().any(|client| client.id == id)
    }

    pub fn reply(&mut self, id: ClientId, response: &Response) {
        if let Some(client) = self.clients.iter_mut().find(|client| client.id == id) {
            client.reply(response);
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

impl Client {
    fn new(id: ClientId, stream: UnixStream, active: Instant) -> Self {
        Self {
            id,
            stream,
            received: Vec::new(),
            unsent: Vec::new(),
            turn: Turn::Ready,
            finished: false,
            active,
            served: 0,
            items: Vec::new(),
            had_secret: false,
        }
    }

    /// Where the first request ends. The last may lack its newline.
    fn line_end(&self) -> Option<usize> {
        let last = (self.finished && !self.received.is_empty()).then_some(self.received.len());
        memchr::memchr(b'\n', &self.received).map(|at| at + 1).or(last)
    }

    /// Whether the answer to each request that was served has been sent whole.
    fn is_answered(&self) -> bool {
        self.turn == Turn::Ready && self.unsent.is_empty()
    }

    fn wants_bytes(&self) -> bool {
        self.is_answered() && !self.finished && self.line_end().is_none()
    }

    fn is_done(&self) -> bool {
        self.is_answered() && self.finished && self.line_end().is_none()
    }

    /// A client with a request in hand asks to write, which brings the loop straight back to it.
    fn interest(&self) -> PollFd<'_> {
        let events = match self.turn {
            Turn::Ready if self.wants_bytes() => PollFlags::POLLIN,
            Turn::Ready => PollFlags::POLLOUT,
            Turn::Waiting | Turn::Abandoned => PollFlags::empty(),
        };
        PollFd::new(self.stream.as_fd(), events)
    }

    fn exchange(&mut self, now: Instant) {
        self.served = 0;
        self.flush();
        // poll(2) reports a hang-up even if no event is asked for.
        let has_hung_up = || wait_for(self.stream.as_fd(), PollFlags::empty(), Duration::ZERO);
        if self.turn == Turn::Waiting && has_hung_up() {
            self.turn = Turn::Abandoned;
        } else if self.wants_bytes() {
            let (before, room) = (self.received.len(), MAX_REQUEST - self.received.len());
            match (&self.stream).take(room as u64).read_to_end(&mut self.received) {
                Err(error) if is_transient(&error) => {}
                Ok(len) if len == room && self.line_end().is_none() => {
                    let why = format!("the request is too large: {MAX_REQUEST} bytes is the most");
                    self.reply(&Response::error(why));
                    (self.received, self.finished) = (Vec::new(), true);
                }
                Ok(len) if len == room => {}
                _ => self.finished = true,
            }
            if self.received.len() > before {
                self.active = now;
            }
        }
    }

    fn request(&mut self) -> Option<Verb> {
        while self.is_answered() && self.served < REQUESTS_PER_TURN {
            let line: Vec<u8> = self.received.drain(..self.line_end()?).collect();
            self.served += 1;
            match decode_request(&line).and_then(|verb| self.gather_menu(verb)) {
                Ok(Verb::Menu { more: true, .. }) => self.reply(&Response::ok()),
                Ok(verb) => {
                    self.turn = Turn::Waiting;
                    return Some(verb);
                }
                Err(_) if line.trim_ascii().is_empty() => {}
                Err(why) => self.reply(&Response::error(why)),
            }
        }
        None
    }

    /// Keeps a menu's items until its last request, which then has them all.
    fn gather_menu(&mut self, mut verb: Verb) -> Result<Verb, String> {
        if let Verb::Menu { items, more, .. } = &mut verb {
            let mut all = std::mem::take(&mut self.items);
            all.append(items);
            let bytes: usize = all.iter().map(String::len).sum();
            if all.len() > MAX_MENU_ITEMS || bytes > MAX_MENU_BYTES {
                return Err(format!(
                    "the menu is too large: {MAX_MENU_ITEMS} items or {MAX_MENU_BYTES} bytes is the most"
                ));
            }
            *if *more { &mut self.items } else { items } = all;
        }
        Ok(verb)
    }

    fn reply(&mut self, response: &Response) {
        self.turn = Turn::Ready;
        self.had_secret |= response.is_secret;
        response.write_line(&mut self.unsent);
        self.flush();
    }

    /// A client that has gone still has its requests served, so one need not wait for answers.
    fn flush(&mut self) {
        if !self.unsent.is_empty() {
            match self.stream.write(&self.unsent) {
                Ok(len) => drop(self.unsent.drain(..len)),
                Err(error) if is_transient(&error) => {}
                Err(_) => self.unsent.clear(),
            }
            if self.had_secret {
                self.unsent.spare_capacity_mut().zeroize();
            }
        }
    }
}
