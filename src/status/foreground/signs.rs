//! Reads what the child's strings say as signs of its shell.

use std::net::IpAddr;

use crate::config::check_name;
use crate::os::account;
use crate::output::Report;
use crate::shell::{Mark, Said, Secrets, Sign, Typed};

/// The sign in a report, or none if it says nothing of the shell.
pub fn of(report: Report) -> Option<Sign> {
    Some(match report {
        Report::Prompt { .. } => Sign::Mark(Mark::Prompt),
        Report::CommandStarted(line) => {
            let typed = line.map_or(Typed::Untold, Typed::Told);
            Sign::Mark(Mark::Start(typed.masked(&Secrets::default())))
        }
        Report::CommandFinished(status) => Sign::Mark(Mark::End(status)),
        Report::Directory { host, path } => {
            Sign::Said(Said::Directory { host: remote_host(&host).map(String::from), path })
        }
        Report::Progress(progress) => Sign::Said(Said::Progress(progress)),
        Report::UserVar { name, value } => {
            check_name(&name).ok()?;
            Sign::Said(Said::Variable { name, value })
        }
        Report::Title(_) => return None,
    })
}

/// The host of OSC 7: a name up to its first dot, or a whole address. None for this machine.
fn remote_host(host: &str) -> Option<&str> {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    if let Ok(address) = address {
        return (!address.is_loopback() && host != account::full_host_name()).then_some(host);
    }
    let short = host.split('.').next().unwrap_or_default();
    let own = ["", "localhost", &account::host_name()];
    (!own.iter().any(|name| name.eq_ignore_ascii_case(short))).then_some(short)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_shortened_and_an_address_is_not() {
        for (host, shown) in [
            ("db1.example.org", Some("db1")),
            ("192.0.2.7", Some("192.0.2.7")),
            ("[::ffff:192.0.2.7]", Some("[::ffff:192.0.2.7]")),
            ("127.0.0.1", None),
            ("[::1]", None),
            ("localhost.localdomain", None),
        ] {
            assert_eq!(remote_host(host), shown);
        }
    }
}
