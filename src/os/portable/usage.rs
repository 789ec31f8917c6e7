//! How much of the machine is in use, from `sysinfo`.

use std::time::Duration;

use sysinfo::{Components, Networks, System};

use crate::os::readings::Share;

/// The names of interfaces that carry no traffic of their own: loopback, bridges and tunnels.
const VIRTUAL: [&str; 12] =
    ["bridge", "epair", "gif", "ipsec", "lagg", "lo", "pflog", "tap", "tun", "utun", "vlan", "wg"];

pub fn load() -> Option<f64> {
    Some(System::load_average().ok()?.one)
}

pub fn uptime() -> Option<Duration> {
    System::uptime().ok().map(Duration::from_secs)
}

pub fn processors() -> Option<f64> {
    Some(std::thread::available_parallelism().ok()?.get() as f64)
}

#[derive(Default)]
pub struct ProcessorMeter(Option<System>);

impl ProcessorMeter {
    pub fn has_started(&self) -> bool {
        self.0.is_some()
    }

    /// How busy the processors have been since the last call. The first call gives none.
    pub fn busy(&mut self) -> Option<Share> {
        let has_started = self.has_started();
        self.0 = self.0.take().or_else(|| System::new().ok());
        let system = self.0.as_mut()?;
        system.refresh_cpu_usage();
        has_started.then(|| Share { part: system.global_cpu_usage().round() as u64, whole: 100 })
    }
}

fn with_memory(share: impl FnOnce(&System) -> Share) -> Option<Share> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    Some(share(&system))
}

pub fn memory() -> Option<Share> {
    with_memory(|system| Share { part: system.used_memory(), whole: system.total_memory() })
}

pub fn swap() -> Option<Share> {
    with_memory(|system| Share { part: system.used_swap(), whole: system.total_swap() })
}

/// Bytes received and sent since boot.
pub fn bytes_moved() -> Option<[u64; 2]> {
    let networks = Networks::new_with_refreshed_list().ok()?;
    let is_virtual = |name: &str| VIRTUAL.contains(&name.trim_end_matches(char::is_numeric));
    let counted = networks.iter().filter(|(name, _)| !is_virtual(&name.to_string_lossy()));
    Some(counted.fold([0, 0], |[received, sent], (_, network)| {
        [received + network.total_received(), sent + network.total_transmitted()]
    }))
}

/// The temperature of the hottest sensor, in degrees Celsius.
#[cfg_attr(target_os = "linux", expect(dead_code, reason = "a test machine has no known sensor"))]
pub fn temperature() -> Option<f64> {
    let sensors = Components::new_with_refreshed_list().ok()?;
    let readings = sensors.iter().filter_map(|sensor| sensor.temperature());
    readings.filter(|degrees| degrees.is_finite()).max_by(f32::total_cmp).map(f64::from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::os::metrics;

    #[test]
    fn it_agrees_with_the_systems_own_account() {
        let [before, seconds, after] = [metrics::uptime(), uptime(), metrics::uptime()];
        assert!([before, seconds, after].map(|time| time.unwrap().as_secs()).is_sorted());
        // A container's limit makes the other figures smaller.
        assert!(memory().unwrap().whole >= metrics::memory().unwrap().whole);
        assert!(swap().unwrap().whole >= metrics::swap().unwrap().whole);
        assert!((1..memory().unwrap().whole).contains(&memory().unwrap().part));
        assert!((1.0..=metrics::processors().unwrap().ceil()).contains(&processors().unwrap()));
        assert!(load().is_some() && bytes_moved().is_some());
    }

    #[test]
    fn the_processors_need_two_readings() {
        let mut meter = ProcessorMeter::default();
        assert_eq!(meter.busy(), None);
        assert!(meter.busy().is_some_and(|busy| busy.part <= busy.whole));
    }
}
