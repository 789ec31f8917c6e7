//! Batteries, temperatures and arrays, from Linux's `/sys` and `/proc`.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use super::entries;
use crate::os::readings::Charge;

/// The sensors and thermal zones that are a processor's.
const PROCESSOR_SENSORS: [&str; 6] = ["coretemp", "k10temp", "zenpower", "cpu", "x86_pkg", "soc"];

fn field(directory: &Path, name: &str) -> String {
    read_to_string(directory.join(name)).unwrap_or_default().trim().to_owned()
}

/// The charge of the machine's own batteries together (Linux's power/power_supply_class.rst).
pub fn battery() -> Option<Charge> {
    battery_in(Path::new("/sys/class/power_supply"))
}

fn battery_in(supplies: &Path) -> Option<Charge> {
    let number = |supply: &Path, name: &str| field(supply, name).parse::<f64>().ok();
    // The scope of a mouse's or a headset's battery is "Device".
    let is_own = |supply: &PathBuf| {
        field(supply, "type") == "Battery"
            && field(supply, "scope") != "Device"
            && field(supply, "present") != "0"
    };
    let batteries: Vec<PathBuf> = entries(supplies).filter(is_own).collect();
    let level = |supply: &Path| {
        let ratio = |now, full| Some(100.0 * number(supply, now)? / number(supply, full)?);
        let level = ratio("energy_now", "energy_full").or(ratio("charge_now", "charge_full"));
        level.filter(|level| level.is_finite()).or(number(supply, "capacity"))
    };
    // A battery's size in µWh. Some tell µAh, and their voltage in µV.
    let size = |supply: &Path| {
        let volts = number(supply, "voltage_min_design").or(number(supply, "voltage_now"));
        let from_charge = || Some(number(supply, "charge_full")? * volts? / 1e6);
        number(supply, "energy_full").or_else(from_charge).filter(|&size| size > 0.0)
    };
    let levels: Vec<(f64, Option<f64>)> =
        batteries.iter().filter_map(|supply| Some((level(supply)?, size(supply)))).collect();
    let all_have_sizes = levels.iter().all(|(_, size)| size.is_some());
    let weight = |size: &Option<f64>| size.filter(|_| all_have_sizes).unwrap_or(1.0);
    let held: f64 = levels.iter().map(|(level, size)| level.min(100.0) * weight(size)).sum();
    let whole: f64 = levels.iter().map(|(_, size)| weight(size)).sum();
    (whole > 0.0).then(|| Charge {
        percent: (held / whole).round() as u8,
        is_charging: batteries.iter().any(|supply| field(supply, "status") == "Charging"),
    })
}

/// The processor's temperature in degrees Celsius, or else that of the hottest thermal zone.
pub fn temperature() -> Option<f64> {
    temperature_in(Path::new("/sys/class"))
}

fn temperature_in(classes: &Path) -> Option<f64> {
    let is_processors = |name: &str| PROCESSOR_SENSORS.iter().any(|known| name.starts_with(known));
    let hottest = |class: &str, [name, reading]: [&str; 2], counts: &dyn Fn(&str) -> bool| {
        let sensors = entries(&classes.join(class)).filter(|sensor| counts(&field(sensor, name)));
        sensors.filter_map(|sensor| field(&sensor, reading).parse::<i32>().ok()).max()
    };
    // Other sensors are left alone: reading a disk's can wake it.
    let millidegrees = hottest("hwmon", ["name", "temp1_input"], &is_processors)
        .or_else(|| hottest("thermal", ["type", "temp"], &is_processors))
        .or_else(|| hottest("thermal", ["type", "temp"], &|_| true))?;
    Some(f64::from(millidegrees) / 1000.0)
}

/// What is wrong with a software array, or being done to one.
pub fn raid() -> Option<String> {
    raid_in(&read_to_string("/proc/mdstat").ok()?)
}

fn raid_in(status: &str) -> Option<String> {
    let words: Vec<&str> = status.split_whitespace().collect();
    let work = |kinds: &[&str]| {
        words.array_windows().find_map(|[kind, equals, progress]| {
            let percent: f32 = progress.strip_suffix('%')?.parse().ok()?;
            (kinds.contains(kind) && *equals == "=").then(|| format!("{kind} {}%", percent.floor()))
        })
    };
    // Each disk is a `U` in brackets, or a `_` if it is missing (Linux's drivers/md/raid5.c).
    let lacks_disk = |word: &&str| {
        word.starts_with('[') && word.contains('_') && word.chars().all(|c| "[U_]".contains(c))
    };
    let is_inactive = words.contains(&"inactive") && !status.contains("external:");
    work(&["recovery"])
        .or_else(|| words.iter().any(lacks_disk).then(|| "degraded".into()))
        .or_else(|| is_inactive.then(|| "inactive".into()))
        .or_else(|| work(&["resync", "reshape", "check", "repair"]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::directory_with;

    /// Each supply is `NAME=VALUE` for each of its files.
    fn charge(supplies: &[&str]) -> Option<(u8, bool)> {
        let files = supplies.iter().enumerate().flat_map(|(index, supply)| {
            let fields = supply.split(' ').filter_map(|field| field.split_once('='));
            fields.map(move |(name, value)| (format!("{index}/{name}"), value))
        });
        let root = directory_with(&files.collect::<Vec<_>>());
        battery_in(root.path()).map(|charge| (charge.percent, charge.is_charging))
    }

    #[test]
    fn only_the_machines_own_batteries_count() {
        assert_eq!(charge(&["type=Mains"]), None);
        let supplies = [
            "type=Battery scope=System capacity=80 status=Charging",
            "type=Battery capacity=40 energy_full=5",
            "type=Battery scope=Device capacity=5",
            "type=Battery present=0 capacity=0",
        ];
        assert_eq!(charge(&supplies), Some((60, true)));
    }

    #[test]
    fn batteries_are_weighed_by_their_energy() {
        let small = "type=Battery capacity=100 energy_now=24000000 energy_full=24000000";
        for large in [
            "type=Battery capacity=5 energy_now=3600000 energy_full=72000000",
            "type=Battery charge_now=300000 charge_full=6000000 voltage_min_design=12000000",
            "type=Battery capacity=5 energy_full=72000000",
        ] {
            assert_eq!(charge(&[small, large]), Some((29, false)), "{large}");
        }
    }

    #[test]
    fn the_temperature_is_the_processors() {
        let files = [
            ("thermal/z0/type", "acpitz\n"),
            ("thermal/z0/temp", "70000\n"),
            ("hwmon/h0/name", "nvme\n"),
            ("hwmon/h0/temp1_input", "80000\n"),
            ("hwmon/h1/name", "k10temp\n"),
            ("hwmon/h1/temp1_input", "45500\n"),
        ];
        let read = |count: usize| temperature_in(directory_with(&files[..count]).path());
        assert_eq!([0, 4, 6].map(read), [None, Some(70.0), Some(45.5)]);
    }

    #[test]
    fn an_array_is_mentioned_only_when_something_is_the_matter() {
        let array = "Personalities : [raid1]\nmd_a : active raid1 sdb1[1] sda1[0]\n 9 blocks";
        for (rest, shown) in [
            ("[2/2] [UU]", None),
            ("[2/1] [U_]", Some("degraded")),
            ("[2/1] [_U]\n [==>...]  recovery = 12.6% (1/9) finish=1min", Some("recovery 12%")),
            ("[2/2] [UU]\n [>.....]  check =  0.4% (1/9)", Some("check 0%")),
            ("[2/2] [UU]\nmd1 : inactive sdc[0](S)", Some("inactive")),
        ] {
            assert_eq!(raid_in(&format!("{array} {rest}\n")).as_deref(), shown);
        }
    }
}
