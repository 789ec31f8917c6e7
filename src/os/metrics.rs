//! The machine's health, from Linux's `/proc` and `/sys`. Elsewhere these give nothing.

use std::fs::read_to_string;
use std::path::Path;
use std::time::Duration;

fn first_number(path: &str) -> Option<f64> {
    read_to_string(path).ok()?.split_whitespace().next()?.parse().ok()
}

fn numbers(text: &str) -> Vec<u64> {
    text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

/// The one-minute load average.
pub fn load() -> Option<f64> {
    first_number("/proc/loadavg")
}

pub fn uptime() -> Option<Duration> {
    Duration::try_from_secs_f64(first_number("/proc/uptime")?).ok()
}

/// Busy ticks and all ticks since boot, over every processor.
pub fn cpu_ticks() -> Option<[u64; 2]> {
    let ticks = numbers(read_to_string("/proc/stat").ok()?.lines().next()?);
    // The fields after the eighth count guests, whose time the first two already hold.
    let all: u64 = ticks.iter().take(8).sum();
    Some([all.checked_sub(ticks.get(3)? + ticks.get(4)?)?, all])
}

/// Memory that is not available, and all memory.
pub fn memory() -> Option<[u64; 2]> {
    let info = read_to_string("/proc/meminfo").ok()?;
    let field = |name| numbers(info.lines().find(|line| line.starts_with(name))?).first().copied();
    Some([field("MemTotal:")?.saturating_sub(field("MemAvailable:")?), field("MemTotal:")?])
}

/// Used and usable blocks of the root file system, as `df` counts them.
pub fn root_disk() -> Option<[u64; 2]> {
    let stats = nix::sys::statvfs::statvfs("/").ok()?;
    let used = stats.blocks().saturating_sub(stats.blocks_free());
    #[allow(clippy::useless_conversion, reason = "block counts have 32 bits on some targets")]
    Some([used, used + stats.blocks_available()].map(u64::from))
}

/// Bytes received and sent. Where there are physical interfaces only those count, because
/// bridges and tunnels carry the same traffic again.
pub fn network_bytes() -> Option<[u64; 2]> {
    let table = read_to_string("/proc/net/dev").ok()?;
    let interfaces = table
        .lines()
        .filter_map(|line| line.split_once(':'))
        .map(|(name, counts)| (name.trim(), numbers(counts)));
    let (physical, others): (Vec<_>, Vec<_>) = interfaces
        .filter(|(name, counts)| *name != "lo" && counts.len() > 8)
        .partition(|(name, _)| Path::new("/sys/class/net").join(name).join("device").exists());
    let counted = if physical.is_empty() { others } else { physical };
    Some([0, 8].map(|field| counted.iter().map(|(_, counts)| counts[field]).sum()))
}

/// The charge of the machine's own batteries in percent, and whether one is charging.
pub fn battery() -> Option<(u32, bool)> {
    battery_in(Path::new("/sys/class/power_supply"))
}

fn battery_in(supplies: &Path) -> Option<(u32, bool)> {
    let batteries = supplies.read_dir().ok()?.flatten().filter_map(|supply| {
        let field =
            |name| read_to_string(supply.path().join(name)).unwrap_or_default().trim().to_owned();
        // The scope of a mouse's or a headset's battery is "Device".
        let is_own = field("type") == "Battery" && field("scope") != "Device";
        Some((
            field("capacity").parse::<u8>().ok().filter(|_| is_own)?,
            field("status") == "Charging",
        ))
    });
    let (count, sum, charging) = batteries.fold((0, 0, false), |(n, sum, any), (level, on)| {
        (n + 1, sum + u32::from(level), any || on)
    });
    Some((sum.checked_div(count)?, charging))
}

/// Debian and its relatives, and SUSE, leave a file when an update needs a reboot.
pub fn reboot_required() -> bool {
    ["/run/reboot-required", "/run/reboot-needed"].iter().any(|path| Path::new(path).exists())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_machines_own_batteries_count() {
        let root = tempfile::tempdir().unwrap();
        assert_eq!(battery_in(root.path()), None);
        for (name, fields) in [
            ("BAT0", ["Battery", "System", "80", "Charging"]),
            ("BAT1", ["Battery", "System", "40", "Full"]),
            ("mouse", ["Battery", "Device", "5", "Discharging"]),
            ("AC", ["Mains", "", "", ""]),
        ] {
            std::fs::create_dir(root.path().join(name)).unwrap();
            for (file, text) in ["type", "scope", "capacity", "status"].iter().zip(fields) {
                std::fs::write(root.path().join(name).join(file), format!("{text}\n")).unwrap();
            }
        }
        assert_eq!(battery_in(root.path()), Some((60, true)));
    }
}
