//! What only tests may see of the compositor, or do to it.

use crate::compose::Compositor;

use crate::output::{Cursor, Fact, Row};
use crate::terminals::Quirks;

impl Compositor {
    pub fn is_in_childs_update(&self) -> bool {
        self.tty.model().is_synchronized()
    }

    /// The child's rows and its cursor, as the virtual screen has them.
    pub fn model(&mut self) -> (Vec<Row>, Cursor) {
        self.asker.catch_up(&mut self.tty);
        let contents = self.tty.contents(false);
        (contents.rows, contents.cursor)
    }

    /// Overrules what the environment and the probe have told.
    pub fn assume(&mut self, quirks: Quirks) {
        self.tty.note(Fact::Identified(&quirks));
    }

    pub fn assume_also(&mut self, change: impl FnOnce(&mut Quirks)) {
        let mut quirks = self.quirks();
        change(&mut quirks);
        self.assume(quirks);
    }

    pub fn quirks(&self) -> Quirks {
        *self.tty.screen().quirks()
    }

    pub fn disable_fast_path(&mut self) {
        self.forwarder.disable_fast_path();
    }
}
