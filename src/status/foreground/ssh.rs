//! The host on the command line of ssh or mosh.

use super::invocation::Invocation;

/// ssh's options that take a value (ssh(1), SYNOPSIS).
const SSH_VALUED: &str = "BbcDEeFIiJLlmOoPpQRSWw";
/// mosh's long options whose value may be the next word (mosh(1)).
const MOSH_VALUED: [&str; 8] = [
    "bind-server",
    "client",
    "experimental-remote-ip",
    "family",
    "port",
    "predict",
    "server",
    "ssh",
];

pub fn target(invocation: &Invocation) -> Option<String> {
    let arguments_of = |names: &[&str]| invocation.arguments_of(|tool| names.contains(&tool));
    let destination = if let Some(arguments) = arguments_of(&["ssh", "slogin"]) {
        of_ssh(&arguments)
    } else if let Some(arguments) = arguments_of(&["mosh"]) {
        of_mosh(&arguments)
    } else {
        of_mosh_client(&arguments_of(&["mosh-client"])?)
    };
    Some(host(destination?).into())
}

/// In `-vp 22` the next word is a value, and in `-vp22` it is not.
fn takes_next_word(letters: &str) -> bool {
    letters.find(|c| SSH_VALUED.contains(c)).is_some_and(|at| at + 1 == letters.len())
}

fn of_ssh<'a>(arguments: &[&'a str]) -> Option<&'a str> {
    let mut words = arguments.iter().copied();
    loop {
        let word = words.next()?;
        match word.strip_prefix('-') {
            None => return Some(word),
            Some("-") => return words.next(),
            Some(letters) if takes_next_word(letters) => _ = words.next(),
            Some(_) => {}
        }
    }
}

/// The client is told mosh's arguments without their quotes, so ssh's options may be among them.
fn of_mosh<'a>(arguments: &[&'a str]) -> Option<&'a str> {
    let mut words = arguments.iter().copied().peekable();
    loop {
        let word = words.next()?;
        let has_value = match word.trim_start_matches('-') {
            name if name == word => return Some(word),
            "" => return words.next(),
            // mosh's own `-o` takes no value, and ssh's takes a setting.
            "o" => words.peek()?.contains('='),
            name => MOSH_VALUED.contains(&name) || (name.len() <= 2 && takes_next_word(name)),
        };
        if has_value {
            words.next();
        }
    }
}

/// mosh becomes `mosh-client '-# ITS ARGUMENTS |' ADDRESS PORT`.
fn of_mosh_client<'a>(arguments: &[&'a str]) -> Option<&'a str> {
    let typed = arguments.first()?.strip_prefix("-#").unwrap_or_default().trim_end_matches('|');
    let address = arguments.len().checked_sub(2).map(|at| arguments[at]);
    of_mosh(&typed.split_whitespace().collect::<Vec<_>>()).or(address)
}

/// The host in `[user@]host` or `ssh://[user@]host[:port]`.
fn host(destination: &str) -> &str {
    let uri = destination.strip_prefix("ssh://").map(|rest| rest.trim_end_matches('/'));
    let place = uri.unwrap_or(destination).rsplit('@').next().unwrap_or_default();
    match place.strip_prefix('[') {
        Some(bracketed) => bracketed.split(']').next().unwrap_or_default(),
        None if uri.is_some() => place.split(':').next().unwrap_or_default(),
        None => place,
    }
}

#[cfg(test)]
mod tests {
    use super::super::invocation::tests::invocation;
    use super::*;

    #[test]
    fn the_host_is_found_among_the_options() {
        for line in [
            "ssh db1 uptime",
            "/usr/bin/ssh -p 22 -i key -J jump -L 1:x:2 me@db1 -l you ls",
            "ssh -vtp22 -oUser=p -4o 'ProxyCommand nc x' -- db1",
            "ssh -lop a@b@db1",
            "ssh ssh://me@db1:2222",
            "/bin/sh /opt/bin/ssh db1",
            "/usr/bin/perl /usr/bin/mosh --ssh 'ssh -p 2' -p 60001 -o me@db1 -- tmux",
            "mosh --predict=always -a db1",
            "mosh-client '-# --ssh=ssh -i key -o A=b db1 -- tmux a |' 192.0.2.1 60001",
            "mosh-client db1 60001",
        ] {
            assert_eq!(target(&invocation(line)).as_deref(), Some("db1"), "{line}");
        }
        for line in ["ssh me@::1", "ssh ssh://[::1]:22"] {
            assert_eq!(target(&invocation(line)).as_deref(), Some("::1"), "{line}");
        }
        for line in ["ssh -V", "ssh -Q cipher", "ssh-keygen db1", "man ssh db1", "mosh-client"] {
            assert_eq!(target(&invocation(line)), None, "{line}");
        }
    }
}
