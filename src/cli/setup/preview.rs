//! The bar of this terminal, which shows each look while it is being chosen.

use std::path::PathBuf;

use crate::config::{Preset, Theme};
use crate::control::{Connection, SOCKET_VARIABLE, Verb};

/// Dropping it gives the session its own config back.
pub struct Preview(Connection);

impl Preview {
    pub fn open() -> Result<Self, String> {
        let socket = std::env::var_os(SOCKET_VARIABLE).ok_or("the session has no socket")?;
        Connection::open(&PathBuf::from(socket)).map(Self)
    }

    pub fn show(&mut self, preset: Preset, theme: Theme) -> Result<(), String> {
        let verb = Verb::Use { preset: Some(preset), theme: Some(theme) };
        self.0.send(&verb)?.error.map_or(Ok(()), Err)
    }

    /// Ends the trial in favour of a config that has just been written. That is read first, so
    /// that the old look does not show in between.
    pub fn give_way(mut self) {
        let _ = self.0.send(&Verb::Reload);
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        let _ = self.0.send(&Verb::Use { preset: None, theme: None });
    }
}
