//! Reads the machine's values on a thread, since any reading may hang.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::updates::Updates;
use crate::config::ValueName;
use crate::os::metrics::{self, ProcessorMeter, Share, Traffic};
use crate::status::format;

/// A rate needs two readings, and the first two are this far apart.
const FIRST_SPAN: Duration = Duration::from_millis(200);

type Texts = Vec<(ValueName, String)>;
pub type Read = fn(&mut Reader) -> Option<String>;

/// Values that one thread reads together. What may take long has a lane to itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lane {
    /// Read at every tick.
    #[default]
    Quick,
    /// Read every `SLOW_TICK`, as the lanes below are.
    Slow,
    Updates,
    Disk(PathBuf),
}

/// What one round of a lane's readings leaves for the next.
#[derive(Default)]
pub struct Reader {
    lane: Lane,
    processors: ProcessorMeter,
    traffic: Option<Traffic>,
    updates: Updates,
}

impl Reader {
    pub fn new(lane: Lane) -> Self {
        Self { lane, ..Self::default() }
    }

    /// Reads one round. If a rate has to be waited for, `early` gets the other values first.
    pub fn read(&mut self, values: &[(ValueName, Read)], early: impl FnOnce(Texts)) -> Texts {
        let rates = |reader: &Self| (reader.processors.has_started(), reader.traffic.is_some());
        let known = rates(self);
        let texts = self.round(values);
        if rates(self) == known {
            return texts;
        }
        early(texts);
        std::thread::sleep(FIRST_SPAN);
        self.round(values)
    }

    fn round(&mut self, values: &[(ValueName, Read)]) -> Texts {
        values.iter().map(|(name, read)| (name.clone(), read(self).unwrap_or_default())).collect()
    }

    pub fn cpu(&mut self) -> Option<String> {
        self.processors.busy().map(percent)
    }

    pub fn disk(&mut self) -> Option<String> {
        let Lane::Disk(path) = &self.lane else { return None };
        metrics::disk(&from_home(path)).map(percent)
    }

    pub fn net(&mut self) -> Option<String> {
        let now = Traffic::now()?;
        let [received, sent] = now.rates_since(self.traffic.replace(now)?).map(format::bytes);
        Some(format!("↓{received} ↑{sent}"))
    }

    pub fn updates(&mut self) -> Option<String> {
        self.updates.count().map(format::count)
    }
}

pub fn percent(share: Share) -> String {
    format::percent(share.part, share.whole)
}

fn from_home(path: &Path) -> PathBuf {
    let expanded =
        path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    expanded.unwrap_or(path.into())
}
