//! A private host with a real sshd, on which root types the code blocks of `docs/ssh.md`.

use std::process::Child;

use crate::host::Host;
use crate::sshd::{SSH, Setup};
use crate::support::{Pane, eventually};

const GUIDE: &str = include_str!("../../../docs/ssh.md");

/// Stands in for the service manager, and returns once sshd listens again.
const SYSTEMCTL: &str = r#"#!/bin/sh
[ "$*" = 'reload ssh' ] || exit 1
starts() { grep -c 'Server listening' /var/log/sshd.log; }
before=$(starts)
kill -HUP "$(cat /run/own-sshd.pid)"
for _ in $(seq 3000); do
    [ "$(starts)" -gt "$before" ] && exit
    sleep 0.01
done
exit 1
"#;

/// The binary under test and the snippets, where `packaging/build` puts them.
const PACKAGE: &str = "set -e; mount -t tmpfs none /var/lib/dpkg; touch /var/lib/dpkg/status
    mkdir -p /var/lib/dpkg/updates /var/lib/dpkg/info /run/deb/DEBIAN /run/deb/usr/bin
    mv /usr/bin/ripbar /run/deb/usr/bin
    install -D -m 644 -t /run/deb/usr/share/doc/ripbar/examples $SOURCE/sshd.conf $SOURCE/profile.sh
    printf 'Package: ripbar\nVersion: 0\nArchitecture: all\nMaintainer: nobody\nDescription: a test\n' >/run/deb/DEBIAN/control
    dpkg-deb -Znone --build /run/deb ripbar_0_all.deb >/dev/null; rm -r /run/deb";

/// The code blocks under a heading of the guide.
pub fn blocks(heading: &str) -> Vec<&'static str> {
    let section = GUIDE.split_once(&format!("### {heading}\n")).expect(heading).1;
    let section = section.split("\n##").next().unwrap();
    let fenced = section.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap().1).collect()
}

/// The heading of a set-up. Its first block switches it on, and its second undoes it.
pub fn heading(setup: Setup) -> &'static str {
    match setup {
        Setup::Profile => "Profile",
        Setup::ForceCommand => "ForceCommand",
        Setup::Shell => "The account's shell",
        Setup::None => unreachable!("the guide has nothing to type for it"),
    }
}

pub struct Server {
    pub host: Host,
    sshd: Child,
}

impl Server {
    /// Runs a test on a server that has the package as a file, and nothing of it installed.
    pub fn run(test: impl FnOnce(&Self) + Send) {
        Host::run(|host| test(&Self::start(host)));
    }

    /// As `run`, once the guide has been followed as far as a banner for both accounts.
    pub fn with_banner(setup: Setup, test: impl FnOnce(&Self) + Send) {
        println!("trying {setup:?}");
        Self::run(|server| {
            for step in ["1. The package", "2. The banner", "3. The role"] {
                server.follow(step, 0);
            }
            server.switch_on(setup);
            test(server);
        });
    }

    fn start(host: Host) -> Self {
        let (home, root) = (&host.home, host.home.root().display());
        let source = shell_words::quote(concat!(env!("CARGO_MANIFEST_DIR"), "/packaging"));
        home.run(&PACKAGE.replace("$SOURCE", &source)).ok();
        home.write("bin/systemctl", SYSTEMCTL);
        home.run("chmod +x bin/systemctl; for key in host client; do ssh-keygen -q -t ed25519 -N '' -f $key; done").ok();
        host.write("/etc/ssh/sshd_config", &format!(
            "Include /etc/ssh/sshd_config.d/*.conf\nListenAddress 127.0.0.1:22\nHostKey {root}/host\nPidFile none\n\
            AuthorizedKeysFile {root}/client.pub\nStrictModes no\nAllowUsers ann bob\nAuthenticationMethods publickey\n\
            UsePAM no\nLogLevel VERBOSE\nPrintLastLog no\nSetEnv TMPDIR={root}/tmp\nSubsystem sftp /usr/lib/openssh/sftp-server\n"
        ));
        host.write("/etc/motd", "");
        home.write("known_hosts", format!("127.0.0.1 {}\n", home.read("host.pub")));
        home.write("ssh_config", format!(
            "Host server\nHostName 127.0.0.1\nUser ann\nIdentityFile {root}/client\nIdentitiesOnly yes\n\
            UserKnownHostsFile {root}/known_hosts\nBatchMode yes\nLogLevel QUIET\nKexAlgorithms curve25519-sha256\n"
        ));
        let log = "/var/log/sshd.log";
        let sshd = home.command("/usr/sbin/sshd").args(["-D", "-E", log]).spawn().unwrap();
        let server = Self { host, sshd };
        server.host.write("/run/own-sshd.pid", &server.sshd.id().to_string());
        eventually("sshd to listen", || {
            std::fs::read_to_string(log).is_ok_and(|log| log.contains("Server listening"))
        });
        server
    }

    /// Types a script as root. Every command of it must succeed.
    #[track_caller]
    pub fn type_in(&self, script: &str) {
        let outcome = self.host.home.run(&format!("set -e; umask 022\n{script}"));
        assert_eq!(outcome.status, 0, "{script}{outcome:?}");
    }

    /// Types one of the blocks under a heading of the guide.
    #[track_caller]
    pub fn follow(&self, heading: &str, block: usize) {
        self.type_in(blocks(heading)[block]);
    }

    /// Follows the guide for `ann`, and once more for `bob`.
    pub fn switch_on(&self, setup: Setup) {
        let block = blocks(heading(setup))[0];
        self.type_in(&format!("{block}{}", block.replace(" ann\n", " bob\n")));
    }

    /// Logs in, and waits for the prompt.
    #[track_caller]
    pub fn log_in(&self, user: &str) -> Pane {
        let mut pane = self.host.home.terminal(&format!("exec {SSH} -l {user} server"));
        pane.wait_for(&format!("{user}$"));
        pane
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.sshd.kill();
        let _ = self.sshd.wait();
    }
}
