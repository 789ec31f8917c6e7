//! Does one kind of task on a thread, one at a time. Of those that wait, only the newest counts.

use super::Finding;
use crate::os::mailbox::Sender;
use crate::status::Update;

pub struct Worker<State, Task> {
    work: fn(State, Task) -> Finding,
    /// What one task leaves for the next. None while a thread has it.
    state: Option<State>,
    waiting: Option<Task>,
}

impl<State: Default + Send + 'static, Task: Send + 'static> Worker<State, Task> {
    /// `work` must put the state in its finding, from which it goes to `take_back`.
    pub fn new(work: fn(State, Task) -> Finding) -> Self {
        Self { work, state: Some(State::default()), waiting: None }
    }

    pub fn give(&mut self, task: Task, sender: &Sender<Update>) {
        let Some(state) = self.state.take() else { return self.waiting = Some(task) };
        let work = self.work;
        if sender.spawn(move |_| Update::Foreground(Box::new(work(state, task)))).is_err() {
            self.state = Some(State::default());
        }
    }

    pub fn take_back(&mut self, state: State, sender: &Sender<Update>) {
        self.state = Some(state);
        if let Some(task) = self.waiting.take() {
            self.give(task, sender);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.state.is_some()
    }
}
