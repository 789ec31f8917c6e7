//! The charge, as the programs of macOS and FreeBSD print it.

use crate::os::readings::Charge;

/// From `pmset -g batt`, whose line ends like `85%; charging; 0:40 remaining`.
#[cfg(any(test, target_os = "macos"))]
pub fn from_pmset(output: &str) -> Option<Charge> {
    let line = output.lines().find(|line| line.contains("InternalBattery"))?;
    let (before, state) = line.split_once("%;")?;
    let percent = before.split_whitespace().next_back()?.parse().ok()?;
    Some(Charge { percent, is_charging: state.trim_start().starts_with("charging") })
}

/// From the values of `hw.acpi.battery.life` and `state`. Without a battery the first is -1.
#[cfg(any(test, target_os = "freebsd"))]
pub fn from_acpi(life: i32, state: i32) -> Option<Charge> {
    const CHARGING: i32 = 2;
    Some(Charge { percent: life.try_into().ok()?, is_charging: state & CHARGING != 0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_battery_that_is_there_has_a_charge() {
        let charge = |percent, is_charging| Some(Charge { percent, is_charging });
        let pmset = |rest| from_pmset(&format!("Now drawing from 'AC Power'\n{rest}\n"));
        let battery = " -InternalBattery-0 (id=4)\t";
        assert_eq!(pmset(format!("{battery}85%; charging; 0:40 remaining")), charge(85, true));
        assert_eq!(pmset(format!("{battery}9%; discharging; (no estimate)")), charge(9, false));
        assert_eq!(pmset(String::new()), None);
        assert_eq!([from_acpi(40, 2), from_acpi(40, 1)], [charge(40, true), charge(40, false)]);
        assert_eq!(from_acpi(-1, 7), None);
    }
}
