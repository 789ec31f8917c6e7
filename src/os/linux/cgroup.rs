//! The limits of Linux's control groups, versions 1 and 2, which is how containers are confined.
//!
//! A limit may be on any group above the process's own. Inside a container the groups above the
//! container's do not show, and its own is at the top.

use std::fs::read_to_string;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use crate::os::metrics::Share;

pub struct Cgroups {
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
    read_to_string(directory.join(file)).ok()?.trim().parse().ok()
}

fn statistic(directory: &Path, file: &str, name: &str) -> Option<u64> {
    let table = read_to_string(directory.join(file)).ok()?;
    table.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
}

impl Cgroups {
    pub fn own() -> Self {
        let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
        Self { mount: "/sys/fs/cgroup".into(), membership }
    }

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

    /// Bytes in use under the tightest limit. Files that are merely cached do not count.
    pub fn memory(&self) -> Option<Share> {
        let read = |directory: PathBuf, [limit, usage, cached]: [&str; 3]| {
            let whole = number(&directory, limit)?;
            let cached = statistic(&directory, "memory.stat", cached).unwrap_or(0);
            Some(Share { part: number(&directory, usage)?.saturating_sub(cached), whole })
        };
        let v1 = ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"];
        let v2 = ["memory.max", "memory.current", "inactive_file"];
        let v1 = self.directories("memory").filter_map(|directory| read(directory, v1));
        let v2 = self.directories("").filter_map(|directory| read(directory, v2));
        v1.chain(v2).min_by_key(|share| share.whole)
    }

    pub fn swap(&self) -> Option<Share> {
        // Version 1 counts memory and swap space together.
        let v1 = self.directories("memory").filter_map(|directory| {
            let swapped = |file: &str| {
                let both = number(&directory, &format!("memory.memsw.{file}"))?;
                Some(both.saturating_sub(number(&directory, &format!("memory.{file}"))?))
            };
            let is_limited = number(&directory, "memory.memsw.limit_in_bytes")? < 1 << 62;
            is_limited.then_some(Share {
                part: swapped("usage_in_bytes")?,
                whole: swapped("limit_in_bytes")?,
            })
        });
        let v2 = self.directories("").filter_map(|directory| {
            let whole = number(&directory, "memory.swap.max")?;
            Some(Share { part: number(&directory, "memory.swap.current")?, whole })
        });
        v1.chain(v2).min_by_key(|share| share.whole)
    }

    pub fn quota(&self) -> Option<Quota> {
        let v1 = self.groups("cpu").filter_map(|group| {
            let directory = self.mount.join("cpu").join(group);
            let allowed = number(&directory, "cpu.cfs_quota_us")?;
            let used = number(&self.mount.join("cpuacct").join(group), "cpuacct.usage");
            Some(Quota {
                processors: allowed as f64 / number(&directory, "cpu.cfs_period_us")? as f64,
                used: used.map(Duration::from_nanos),
            })
        });
        let v2 = self.directories("").filter_map(|directory| {
            let limit = read_to_string(directory.join("cpu.max")).ok()?;
            let (allowed, period) = limit.trim().split_once(' ')?;
            Some(Quota {
                processors: allowed.parse::<f64>().ok()? / period.parse::<f64>().ok()?,
                used: statistic(&directory, "cpu.stat", "usage_usec").map(Duration::from_micros),
            })
        });
        v1.chain(v2).min_by(|a, b| a.processors.total_cmp(&b.processors))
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
        (groups.memory(), groups.swap(), groups.quota().unwrap())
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
