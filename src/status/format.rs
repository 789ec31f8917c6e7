//! Numbers as a status line shows them: short, and of a steady width.

use std::time::Duration;

/// A time to the minute, in the two largest units: `5m`, `2h05m`, `3d04h`.
pub fn minutes(time: Duration) -> String {
    match time.as_secs() / 60 {
        minutes @ 0..60 => format!("{minutes}m"),
        minutes @ 60..1440 => format!("{}h{:02}m", minutes / 60, minutes % 60),
        minutes => format!("{}d{:02}h", minutes / 1440, minutes % 1440 / 60),
    }
}

/// How long a command took: `40ms`, `2.5s`, `3m07s`, `2h05m`.
pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        0 => format!("{}ms", time.as_millis()),
        seconds @ 1..60 => format!("{seconds}.{}s", time.subsec_millis() / 100),
        seconds @ 60..3600 => format!("{}m{:02}s", seconds / 60, seconds % 60),
        _ => minutes(time),
    }
}

/// How long a command has run: `7s`, `3m07s`, `2h05m`.
pub fn seconds(time: Duration) -> String {
    match time.as_secs() {
        seconds @ 0..60 => format!("{seconds}s"),
        _ => duration(time),
    }
}

/// How long it is until `seconds` gives another text.
pub fn until_next_seconds(time: Duration) -> Duration {
    let step = if time.as_secs() < 3600 { 1 } else { 60 };
    Duration::from_secs((time.as_secs() / step + 1) * step) - time
}

/// A count of things that want attention. Zero is empty, so that it takes no room.
pub fn count(count: usize) -> String {
    if count == 0 { String::new() } else { count.to_string() }
}

pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { String::new() } else { format!("{:.0}%", part as f64 * 100.0 / whole as f64) }
}

/// A number of bytes, in powers of 1024: `0B`, `1.5K`, `340M`.
pub fn bytes(mut count: f64) -> String {
    let mut units = ["B", "K", "M", "G", "T"].as_slice();
    while count >= 999.5 && units.len() > 1 {
        (count, units) = (count / 1024.0, &units[1..]);
    }
    let decimals = usize::from(count < 9.95 && units[0] != "B");
    format!("{count:.decimals$}{}", units[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let times = [40, 2_560, 187_000, 7_500_000, 273_600_000]
            .map(|ms| duration(Duration::from_millis(ms)));
        assert_eq!(times, ["40ms", "2.5s", "3m07s", "2h05m", "3d04h"]);
        let running = [2_560, 90_000, 3_610_000].map(Duration::from_millis);
        assert_eq!(running.map(seconds), ["2s", "1m30s", "1h00m"]);
        assert_eq!(running.map(|time| until_next_seconds(time).as_millis()), [440, 1000, 50_000]);
        assert_eq!([0.0, 1536.0, 356_515_840.0].map(bytes), ["0B", "1.5K", "340M"]);
        assert_eq!((percent(1, 3), percent(0, 0)), ("33%".into(), String::new()));
    }
}
