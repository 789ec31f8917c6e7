//! Numbers as a status line shows them: short, and of a steady width.

use std::time::Duration;

/// To the minute, in the two largest units: `5m`, `2h05m`, `3d04h`.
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

pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { String::new() } else { format!("{:.0}%", part as f64 * 100.0 / whole as f64) }
}

/// In powers of 1024: `0B`, `1.5K`, `340M`.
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
        assert_eq!([0.0, 1536.0, 356_515_840.0].map(bytes), ["0B", "1.5K", "340M"]);
        assert_eq!((percent(1, 3), percent(0, 0)), ("33%".into(), String::new()));
    }
}
