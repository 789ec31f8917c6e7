//! What the terminal must be sent if ripbar is killed, kept in step with what it shows.

use crate::compose::{Compositor, Traces};
use crate::os;

#[derive(Default)]
pub struct Rescue(Option<Traces>);

impl Rescue {
    pub fn follow(&mut self, compositor: &Compositor) {
        let traces = compositor.traces();
        if self.0.replace(traces) != Some(traces) {
            os::rescue::set_sequence(&traces.removal());
        }
    }
}

impl Drop for Rescue {
    /// Without a bar there is nothing of ripbar's to take off the terminal.
    fn drop(&mut self) {
        os::rescue::set_sequence(&[]);
    }
}
