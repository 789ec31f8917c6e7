//! A core that is not asked what another of its kind has already answered.
//!
//! A script sends the same bytes to the bare terminal under every layout, and most often the same
//! to the wrapped one with a hint and without. What a core says depends only on what it was sent.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{AnyCore, Core, Judge, View};

#[derive(Hash)]
enum Request {
    Feed(Vec<u8>),
    Resize(u16, u16),
}

/// Stands for a judge, its first size, and every request since.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Past(u64);

impl Past {
    fn of(events: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        events.hash(&mut hasher);
        Self(hasher.finish())
    }
}

thread_local! {
    static REPLIES: RefCell<HashMap<Past, Vec<u8>>> = RefCell::default();
    static VIEWS: RefCell<HashMap<Past, View>> = RefCell::default();
}

pub struct Remembered {
    judge: &'static Judge,
    /// It is opened for the first thing that is not known, and then gets what it has missed.
    core: Option<AnyCore>,
    missed: Vec<Request>,
    past: Past,
    first_size: (u16, u16),
    size: (u16, u16),
    replies: Vec<u8>,
}

impl Remembered {
    pub fn open(judge: &'static Judge, rows: u16, cols: u16) -> Self {
        let (size, past) = ((rows, cols), Past::of((judge.name(), rows, cols)));
        let (missed, replies) = (Vec::new(), Vec::new());
        Self { judge, core: None, missed, past, first_size: size, size, replies }
    }

    /// Brings the real core up to date, and gives it with its replies to the last request.
    fn catch_up(&mut self) -> (&mut AnyCore, Vec<u8>) {
        let (judge, (rows, cols)) = (self.judge, self.first_size);
        let (core, mut replies) =
            (self.core.get_or_insert_with(|| judge.open(rows, cols)), Vec::new());
        for request in self.missed.drain(..) {
            match request {
                Request::Feed(bytes) => core.feed(&bytes),
                Request::Resize(rows, cols) => core.resize(rows, cols),
            }
            replies = core.replies();
        }
        (core, replies)
    }

    fn send(&mut self, request: Request) {
        let past = Past::of((self.past, &request));
        self.past = past;
        self.missed.push(request);
        let replies = REPLIES.with_borrow(|known| known.get(&past).cloned()).unwrap_or_else(|| {
            let replies = self.catch_up().1;
            REPLIES.with_borrow_mut(|known| known.insert(past, replies.clone()));
            replies
        });
        self.replies.extend(replies);
    }
}

impl Core for Remembered {
    fn feed(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.send(Request::Feed(bytes.into()));
        }
    }

    fn replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies)
    }

    fn resize(&mut self, rows: u16, cols: u16) {
        self.size = (rows, cols);
        self.send(Request::Resize(rows, cols));
    }

    fn size(&self) -> (u16, u16) {
        self.size
    }

    fn view(&mut self) -> View {
        VIEWS.with_borrow(|known| known.get(&self.past).cloned()).unwrap_or_else(|| {
            let view = self.catch_up().0.view();
            VIEWS.with_borrow_mut(|known| known.insert(self.past, view.clone()));
            view
        })
    }
}
