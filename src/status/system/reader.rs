//! Reads the machine's values and words them. It runs on a thread, since any of it may hang.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::updates::Updates;
use crate::config::{ValueName, Variable};
use crate::os::machine;
use crate::os::metrics::{self, ProcessorMeter, Share, Traffic};
use crate::status::format;

/// A rate needs two readings, and the first two are this far apart.
const FIRST_SPAN: Duration = Duration::from_millis(200);

type Texts = Vec<(ValueName, String)>;

/// What one round of readings leaves for the next.
#[derive(Default)]
pub struct Reader {
    processors: ProcessorMeter,
    traffic: Option<Traffic>,
    updates: Updates,
}

impl Reader {
    /// If a rate has to be waited for, `early` gets the other values first.
    pub fn read(&mut self, names: &[ValueName], early: impl FnOnce(Texts)) -> Texts {
        let rates = |reader: &Self| (reader.processors.has_started(), reader.traffic.is_some());
        let known = rates(self);
        let texts = self.round(names);
        if rates(self) == known {
            return texts;
        }
        early(texts);
        std::thread::sleep(FIRST_SPAN);
        self.round(names)
    }

    fn round(&mut self, names: &[ValueName]) -> Texts {
        let read = |name: &ValueName| {
            let text = match name {
                ValueName::Plain(variable) => self.plain(*variable),
                ValueName::Disk(path) => metrics::disk(&from_home(path)).map(percent),
                _ => None,
            };
            (name.clone(), text.unwrap_or_default())
        };
        names.iter().map(read).collect()
    }

    fn plain(&mut self, variable: Variable) -> Option<String> {
        Some(match variable {
            Variable::Battery => {
                let charge = machine::battery()?;
                format!("{}%{}", charge.percent, if charge.is_charging { "+" } else { "" })
            }
            Variable::Cpu => percent(self.processors.busy()?),
            Variable::Cpus => ((metrics::processors()? * 100.0).round() / 100.0).to_string(),
            Variable::Disk => percent(metrics::disk(Path::new("/"))?),
            Variable::Ip => machine::address()?.to_string(),
            Variable::Load => format!("{:.2}", metrics::load()?),
            Variable::Memory => percent(metrics::memory()?),
            Variable::Net => {
                let now = Traffic::now()?;
                let [received, sent] =
                    now.rates_since(self.traffic.replace(now)?).map(format::bytes);
                format!("↓{received} ↑{sent}")
            }
            Variable::Os => machine::system_name()?,
            Variable::Raid => machine::raid()?,
            Variable::RebootRequired => {
                machine::reboot_required().then_some("reboot required")?.into()
            }
            Variable::Swap => percent(metrics::swap()?),
            Variable::Temperature => format!("{:.0}", machine::temperature()?),
            Variable::Updates => format::count(self.updates.count()?),
            Variable::Uptime => format::minutes(metrics::uptime()?),
            Variable::Users => machine::login_count()?.to_string(),
            _ => return None,
        })
    }
}

fn percent(share: Share) -> String {
    format::percent(share.part, share.whole)
}

fn from_home(path: &Path) -> PathBuf {
    let expanded =
        path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    expanded.unwrap_or(path.into())
}
