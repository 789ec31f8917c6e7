//! The limits that confine a container: cgroups(7), and Linux's admin-guide/cgroup-v2.rst.
//!
//! A limit may be on any group above the process's own. Inside a container the groups above the
//! container's do not show, and its own is at the top.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::text;
use crate::os::readings::Share;

/// Finding the limits takes dozens of files, and they seldom change.
const KEEP: Duration = Duration::from_secs(120);
/// Version 1 writes the lack of a limit as a number above this.
const UNLIMITED: u64 = 1 << 62;

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// The tightest limit of a kind, and the directory that tells what is used under it.
struct Limit<T> {
    amount: T,
    directory: PathBuf,
    version: Version,
}

pub struct Limits {
    memory: Option<Limit<u64>>,
    swap: Option<Limit<u64>>,
    processors: Option<Limit<f64>>,
}

struct Cgroups {
    mount: PathBuf,
    /// The text of `/proc/self/cgroup`.
    membership: String,
}

/// The processors' time that a group may use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quota {
    pub processors: f64,
    pub used: Option<Duration>,
}

fn number(directory: &Path, file: &str) -> Option<u64> {
    text(directory.join(file))?.trim().parse().ok()
}

fn statistic(directory: &Path, file: &str, name: &str) -> Option<u64> {
    let table = text(directory.join(file))?;
    table.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
}

/// Version 1 counts memory and swap space together.
fn swapped(directory: &Path, file: &str) -> Option<u64> {
    let both = number(directory, &format!("memory.memsw.{file}")).filter(|&it| it < UNLIMITED)?;
    Some(both.saturating_sub(number(directory, &format!("memory.{file}"))?))
}

impl Limits {
    pub fn own() -> Arc<Self> {
        static KNOWN: Mutex<Option<(Instant, Arc<Limits>)>> = Mutex::new(None);
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|(found, _)| found.elapsed() >= KEEP);
        let (_, limits) = known.get_or_insert_with(|| {
            let membership = text("/proc/self/cgroup").unwrap_or_default();
            let groups = Cgroups { mount: "/sys/fs/cgroup".into(), membership };
            (Instant::now(), Arc::new(groups.limits()))
        });
        limits.clone()
    }

    /// Bytes in use. Files that are merely cached do not count.
    pub fn memory(&self) -> Option<Share> {
        let Limit { amount, directory, version } = self.memory.as_ref()?;
        let [usage, cached] = match version {
            Version::One => ["memory.usage_in_bytes", "total_inactive_file"],
            Version::Two => ["memory.current", "inactive_file"],
        };
        let cached = statistic(directory, "memory.stat", cached).unwrap_or(0);
        Some(Share { part: number(directory, usage)?.saturating_sub(cached), whole: *amount })
    }

    pub fn swap(&self) -> Option<Share> {
        let Limit { amount, directory, version } = self.swap.as_ref()?;
        let part = match version {
            Version::One => swapped(directory, "usage_in_bytes"),
            Version::Two => number(directory, "memory.swap.current"),
        };
        Some(Share { part: part?, whole: *amount })
    }

    pub fn quota(&self) -> Option<Quota> {
        let Limit { amount, directory, version } = self.processors.as_ref()?;
        let used = match version {
            Version::One => number(directory, "cpuacct.usage").map(Duration::from_nanos),
            Version::Two => {
                statistic(directory, "cpu.stat", "usage_usec").map(Duration::from_micros)
            }
        };
        Some(Quota { processors: *amount, used })
    }
}

impl Cgroups {
    /// The process's group and those above it, as relative paths. Version 2 has no controller.
    fn groups(&self, controller: &str) -> impl Iterator<Item = &Path> {
        let own = self.membership.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == controller).then_some(path)
        });
        let own = own.map(|path| Path::new(path.trim_start_matches('/')));
        let is_visible = |path: &&Path| !path.components().any(|part| part == Component::ParentDir);
        own.filter(is_visible).unwrap_or(Path::new("")).ancestors()
    }

    fn directories(&self, controller: &str) -> impl Iterator<Item = PathBuf> {
        self.groups(controller).map(move |group| self.mount.join(controller).join(group))
    }

    fn limits(&self) -> Limits {
        let memory = |directory: &Path| number(directory, "memory.limit_in_bytes");
        Limits {
            memory: self.bytes(|it| memory(it).filter(|&bytes| bytes < UNLIMITED), "memory.max"),
            swap: self.bytes(|it| swapped(it, "limit_in_bytes"), "memory.swap.max"),
            processors: self.processors(),
        }
    }

    fn bytes(&self, v1: impl Fn(&Path) -> Option<u64>, v2_file: &str) -> Option<Limit<u64>> {
        let v1 = self.directories("memory").filter_map(|directory| {
            Some(Limit { amount: v1(&directory)?, directory, version: Version::One })
        });
        let v2 = self.directories("").filter_map(|directory| {
            Some(Limit { amount: number(&directory, v2_file)?, directory, version: Version::Two })
        });
        v1.chain(v2).min_by_key(|limit| limit.amount)
    }

    fn processors(&self) -> Option<Limit<f64>> {
        let v1 = self.groups("cpu").filter_map(|group| {
            let directory = self.mount.join("cpu").join(group);
            let allowed = number(&directory, "cpu.cfs_quota_us")?;
            Some(Limit {
                amount: allowed as f64 / number(&directory, "cpu.cfs_period_us")? as f64,
                directory: self.mount.join("cpuacct").join(group),
                version: Version::One,
            })
        });
        let v2 = self.directories("").filter_map(|directory| {
            let limit = text(directory.join("cpu.max"))?;
            let (allowed, period) = limit.trim().split_once(' ')?;
            let amount = allowed.parse::<f64>().ok()? / period.parse::<f64>().ok()?;
            Some(Limit { amount, directory, version: Version::Two })
        });
        v1.chain(v2).min_by(|a, b| a.amount.total_cmp(&b.amount))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::directory_with;

    const NONE: &str = "9223372036854771712";

    fn limits(membership: &str, files: &[(&str, &str)]) -> (Option<Share>, Option<Share>, Quota) {
        let mount = directory_with(files);
        let groups = Cgroups { mount: mount.path().into(), membership: membership.into() };
        let limits = groups.limits();
        (limits.memory(), limits.swap(), limits.quota().unwrap())
    }

    fn expected() -> (Option<Share>, Option<Share>, Quota) {
        let quota = Quota { processors: 1.5, used: Some(Duration::from_secs(7)) };
        (Some(Share { part: 500, whole: 1000 }), Some(Share { part: 50, whole: 200 }), quota)
    }

    #[test]
    fn version_2_gives_the_tightest_limit_above_the_process() {
        let files = [
            ("pod/memory.max", "1000\n"),
            ("pod/memory.current", "800\n"),
            ("pod/memory.stat", "active_file 9\ninactive_file 300\n"),
            ("pod/memory.swap.max", "200\n"),
            ("pod/memory.swap.current", "50\n"),
            ("pod/cpu.max", "400000 100000\n"),
            ("pod/box/memory.max", "4000\n"),
            ("pod/box/memory.current", "10\n"),
            ("pod/box/cpu.max", "150000 100000\n"),
            ("pod/box/cpu.stat", "usage_usec 7000000\n"),
            ("pod/box/job/memory.max", "max\n"),
            ("pod/box/job/cpu.max", "max 100000\n"),
        ];
        assert_eq!(limits("0::/pod/box/job\n", &files), expected());
    }

    #[test]
    fn version_1_is_found_at_the_top_of_a_containers_mount() {
        let files = [
            ("memory/memory.limit_in_bytes", "1000\n"),
            ("memory/memory.usage_in_bytes", "800\n"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 300\n"),
            ("memory/memory.memsw.limit_in_bytes", "1200\n"),
            ("memory/memory.memsw.usage_in_bytes", "850\n"),
            ("memory/docker/memory.limit_in_bytes", NONE),
            ("memory/docker/memory.usage_in_bytes", "1\n"),
            ("memory/docker/memory.memsw.limit_in_bytes", NONE),
            ("memory/docker/memory.memsw.usage_in_bytes", "1\n"),
            ("cpu/cpu.cfs_quota_us", "75000\n"),
            ("cpu/cpu.cfs_period_us", "50000\n"),
            ("cpu/docker/cpu.cfs_quota_us", "-1\n"),
            ("cpuacct/cpuacct.usage", "7000000000\n"),
        ];
        assert_eq!(limits("4:memory:/docker/1f\n2:cpu,cpuacct:/docker/1f\n", &files), expected());
    }
}
