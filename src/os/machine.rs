//! What the machine is and what its hardware says. What a system does not tell is none.

use std::fs::read_to_string;
use std::net::IpAddr;
use std::path::Path;

use nix::ifaddrs::getifaddrs;
use nix::net::if_::InterfaceFlags;

pub use super::native::logins::count as login_count;
pub use super::native::sensors::{battery, raid, temperature};

/// The system's name and version, such as `Debian 12`, from os-release(5).
pub fn system_name() -> Option<String> {
    let release = ["/etc/os-release", "/usr/lib/os-release"].map(read_to_string);
    let named = release.iter().flatten().find_map(|release| name_in(release));
    #[cfg(target_os = "macos")]
    let named = named.or_else(|| Some(format!("macOS {}", sysinfo::System::os_version().ok()?)));
    named.or_else(|| Some(nix::sys::utsname::uname().ok()?.sysname().to_string_lossy().into()))
}

fn name_in(release: &str) -> Option<String> {
    let value = |key: &str| {
        let value = release.lines().find_map(|line| line.strip_prefix(key))?;
        Some(value.trim().trim_matches(['"', '\'']))
    };
    let name = value("NAME=")?.trim_end_matches(" GNU/Linux").trim_end_matches(" Linux");
    Some(value("VERSION_ID=").map_or(name.into(), |version| format!("{name} {version}")))
}

/// An address of the default route's interface, or else of any other that is up (getifaddrs(3)). No
/// packet is sent. Only on Linux are the routes known.
pub fn address() -> Option<IpAddr> {
    let routes = |path| read_to_string(path).unwrap_or_default();
    let preferred = default_interface(&routes("/proc/net/route"), &routes("/proc/net/ipv6_route"));
    let interfaces = getifaddrs().ok()?.filter(|interface| {
        interface.flags.contains(InterfaceFlags::IFF_UP | InterfaceFlags::IFF_RUNNING)
            && !interface.flags.contains(InterfaceFlags::IFF_LOOPBACK)
    });
    let addresses = interfaces.filter_map(|interface| {
        let socket = interface.address?;
        let v4 = socket.as_sockaddr_in().map(|v4| v4.ip()).filter(|ip| !ip.is_link_local());
        let v6 = socket.as_sockaddr_in6().map(|v6| v6.ip());
        let v6 = v6.filter(|ip| !ip.is_unicast_link_local());
        let is_other = Some(interface.interface_name) != preferred;
        Some((is_other, v4.map(IpAddr::V4).or(v6.map(IpAddr::V6))?))
    });
    addresses.min_by_key(|(is_other, ip)| (*is_other, ip.is_ipv6())).map(|(_, ip)| ip)
}

/// The interface of the default route with the lowest metric, IPv4's first.
fn default_interface(v4: &str, v6: &str) -> Option<String> {
    let lowest = |table: &str, [name, mask, metric]: [usize; 3], radix| {
        let routes = table.lines().filter_map(|line| {
            let fields: Vec<&str> = line.split_whitespace().collect();
            let is_default = fields.get(mask)?.bytes().all(|digit| digit == b'0');
            let name = fields.get(name).filter(|&&name| is_default && name != "lo")?;
            Some((u32::from_str_radix(fields.get(metric)?, radix).ok()?, (*name).to_owned()))
        });
        routes.min().map(|(_, name)| name)
    };
    lowest(v4, [0, 7, 6], 10).or_else(|| lowest(v6, [9, 1, 5], 16))
}

/// Debian and its relatives, and SUSE, leave a file when an update needs a reboot.
pub fn reboot_required() -> bool {
    ["/run/reboot-required", "/run/reboot-needed"].iter().any(|path| Path::new(path).exists())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_systems_name_is_short() {
        let debian = "PRETTY_NAME=\"x\"\nNAME=\"Debian GNU/Linux\"\nVERSION_ID=\"12\"\n";
        assert_eq!(name_in(debian).as_deref(), Some("Debian 12"));
        assert_eq!(name_in("NAME='Arch Linux'\n").as_deref(), Some("Arch"));
    }

    #[test]
    fn the_default_route_with_the_lowest_metric_counts() {
        let v4 = "Iface Destination Gateway Flags RefCnt Use Metric Mask
            docker0 000011AC 00000000 0001 0 0 0 0000FFFF
            wlan0 00000000 010200C0 0003 0 0 600 00000000
            eth0 00000000 010200C0 0003 0 0 100 00000000";
        let v6 = "0 00 0 00 0 00000000 1 0 0 lo\n0 00 0 00 1 00000400 1 0 3 ppp0";
        assert_eq!(default_interface(v4, v6).as_deref(), Some("eth0"));
        assert_eq!(default_interface("", v6).as_deref(), Some("ppp0"));
    }
}
