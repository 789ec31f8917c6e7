//! A roll-out to a server with two accounts, through a real sshd and as `docs/ssh.md` tells it.

mod server;

use server::{Server, blocks, heading};

use crate::automation::play_ansible;
use crate::sshd::{SETUPS, SSH, Setup};
use crate::support::{Pane, Random};

const CLOCK: &str = "[[line]]\nleft = 'OWN {time:%T}'\n";

/// Waits for the policy's banner on the first row.
#[track_caller]
fn await_banner(pane: &mut Pane, user: &str, role: &str) {
    pane.wait_until("the banner", |pane| {
        let row = pane.term.text(0);
        let words: Vec<&str> = row.split_whitespace().collect();
        matches!(words[..], [who, what, ..] if who.starts_with(&format!("{user}@")) && what == role)
    });
}

/// Waits for the answer to a command, which shows that the login has bash and how many rows.
#[track_caller]
fn await_bash(pane: &mut Pane, rows: u16) {
    pane.enter("echo ${BASH_VERSION:+bash} $(stty size)");
    pane.wait_for(&format!("bash {rows} 80"));
}

/// A line of the log without its numbers and its priority.
fn shape(line: &str) -> String {
    line[line.find("ripbar[").unwrap()..].replace(|c: char| c.is_ascii_digit(), "")
}

#[test]
#[ignore = "needs root, OpenSSH and dpkg"]
fn the_guide_can_be_followed_from_the_package_to_backing_out() {
    for setup in SETUPS {
        println!("trying {setup:?}");
        Server::run(|server| {
            let (home, log) = (&server.host.home, server.host.syslog());
            for step in ["1. The package", "2. The banner", "3. The role", "4. The session"] {
                server.follow(step, 0);
            }
            await_bash(&mut server.log_in("ann"), 24);
            server.follow("5. Switching it on", 0);
            server.follow(heading(setup), 0);
            server.follow("6. The idle timeout", 0);
            assert!(home.run("sshd -T").ok().contains("channeltimeout session:*=15m"));

            let mut pane = server.log_in("ann");
            await_banner(&mut pane, "ann", "production");
            await_bash(&mut pane, 22);
            let started = log.next();
            let list = home.run(&format!("{SSH} server ripbar ctl list")).ok();
            let columns: Vec<&str> = list.trim_end().split('\t').collect();
            let (outer, inner) = (columns[1], columns[3]);
            assert!(started.ends_with(&format!("=127.0.0.1 tty={outer} inner_tty={inner}")));
            home.run(&format!("{SSH} server ripbar ctl capture")).fails(1, "`capture = false`");
            server.type_in(&blocks("3. The role")[0].replace("production", "staging"));
            await_banner(&mut pane, "ann", "staging");
            server.follow("8. Announcements", 0);
            pane.wait_for("This host reboots at 18:00");
            server.follow("8. Announcements", 1);
            pane.wait_gone("reboots");
            pane.enter("exit");
            assert_eq!(pane.finish(), 0);
            let samples: Vec<String> = blocks("7. The log line")[0].lines().map(shape).collect();
            assert_eq!(samples, [shape(&started), shape(&log.next())]);

            let mut open = server.log_in("ann");
            await_banner(&mut open, "ann", "staging");
            server.follow(heading(setup), 1);
            server.follow("Backing out", 0);
            open.wait_gone("staging");
            open.enter("echo $((6000 * 7))");
            open.wait_for("42000");
            await_bash(&mut server.log_in("ann"), 24);
            let left = home.run("find /etc/ripbar /etc/ssh /etc/profile.d /usr/bin -name '*ripbar*'; grep ripbar /etc/passwd /etc/group");
            assert_eq!(left.stdout, "");
        });
    }
}

#[test]
#[ignore = "needs root, OpenSSH 9.2 and dpkg"]
fn the_channel_timeout_ends_an_idle_login_with_a_clock_only_under_idle_stop() {
    Server::with_banner(Setup::ForceCommand, |server| {
        // The timeout is long enough that a loaded machine does not pass for an idle login.
        server.type_in(&blocks("6. The idle timeout")[0].replace("15m", "8s"));
        server.host.configure("ann", &format!("{CLOCK}[session]\nidle_stop = '2s'"));
        server.host.configure("bob", CLOCK);
        let mut control = server.log_in("bob");
        control.wait_for("OWN");
        let mut idle = server.log_in("ann");
        idle.wait_until("the bar to stop", |idle| idle.shows("OWN") && idle.shows(" paused "));
        idle.end();
        assert!(
            server.host.home.run("grep -c 'after 8 seconds of inactivity' /var/log/sshd.log").ok()
                == "1\n"
        );
        await_bash(&mut control, 22);
    });
}

#[test]
#[ignore = "needs root, OpenSSH and dpkg"]
fn an_announcement_reaches_both_accounts_and_a_later_login() {
    Server::with_banner(Setup::Profile, |server| {
        let mut panes = vec![server.log_in("ann"), server.log_in("bob")];
        server.follow("8. Announcements", 0);
        panes.push(server.log_in("bob"));
        panes.iter_mut().for_each(|pane| pane.wait_for("This host reboots at 18:00"));
        server.follow("8. Announcements", 1);
        panes.iter_mut().for_each(|pane| pane.wait_gone("reboots"));
    });
}

#[test]
#[ignore = "needs root, OpenSSH and dpkg"]
fn the_banner_is_there_under_a_users_own_config_a_broken_one_and_none() {
    for setup in SETUPS {
        Server::with_banner(setup, |server| {
            let mut none = server.log_in("bob");
            await_banner(&mut none, "bob", "production");
            none.wait_for(" mem ");
            await_bash(&mut none, 22);

            server.host.configure("ann", CLOCK);
            let mut own = server.log_in("ann");
            await_banner(&mut own, "ann", "production");
            own.wait_for("OWN");
            await_bash(&mut own, 22);

            for (broken, cause) in [("[[line]]\nlef = 'OWN'", "lef"), ("[[line]", "config.toml")] {
                server.host.configure("ann", broken);
                let mut pane = server.log_in("ann");
                await_banner(&mut pane, "ann", "production");
                await_notice(&mut pane, cause);
            }

            server.type_in("rm /etc/ripbar/config.toml");
            let mut nothing_at_all =
                server.host.home.terminal(&format!("exec {SSH} -l bob server"));
            await_banner(&mut nothing_at_all, "bob", "production");
        });
    }
}

/// Waits for a notice with this text, wherever that has been wrapped.
#[track_caller]
fn await_notice(pane: &mut Pane, text: &str) {
    pane.wait_until(text, |pane| {
        let rows = pane.term.screen();
        let inside = rows.iter().filter_map(|row| row.split('│').nth(1));
        inside.map(str::trim).collect::<String>().contains(text)
    });
}

#[test]
#[ignore = "needs root, OpenSSH and dpkg"]
fn a_broken_policy_file_costs_neither_the_login_nor_the_other_layers() {
    for setup in SETUPS {
        Server::with_banner(setup, |server| {
            server.host.configure("ann", CLOCK);
            for broken in ["[[line]]\negde = 'top'", "[session", "extends = 'missing.toml'"] {
                server.host.write("/etc/ripbar/policy.d/15-typo.toml", broken);
                let mut pane = server.log_in("ann");
                await_notice(&mut pane, "15-typo.toml");
                await_banner(&mut pane, "ann", "production");
                pane.wait_for("OWN");
                await_bash(&mut pane, 22);
            }
        });
    }
}

#[test]
#[ignore = "needs root, OpenSSH, dpkg, rsync and Ansible"]
fn scp_rsync_and_ansible_are_untouched_by_a_policy_and_an_announcement() {
    let mut random = Random(5);
    let data: Vec<u8> = (0..1_000_000).map(|_| random.below(256) as u8).collect();
    for setup in SETUPS {
        Server::with_banner(setup, |server| {
            let (home, log) = (&server.host.home, server.host.syslog());
            server.follow("4. The session", 0);
            server.follow("8. Announcements", 0);
            server.host.write("/etc/ripbar/policy.d/15-typo.toml", "[session");
            home.write("data", &data);
            for tool in ["scp -F ssh_config", "scp -O -F ssh_config", &format!("rsync -e '{SSH}'")]
            {
                let there_and_back = format!("{tool} data server:copy && {tool} server:copy back");
                let compared = "cmp data ann/copy && cmp data back && rm ann/copy back";
                assert_eq!(home.run(&format!("{there_and_back} && {compared}")).ok(), "");
            }
            play_ansible(home, &home.path("ann"), setup);
            assert!(log.is_empty());
        });
    }
}
