//! An OpenSSH server on loopback, with its own config and keys and a throwaway account.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::support::{Home, binary, eventually};

/// The system's account files take one writer at a time, and a port is free only until it is taken.
static SETTING_UP: Mutex<()> = Mutex::new(());
static ACCOUNTS: AtomicU32 = AtomicU32::new(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setup {
    None,
    ForceCommand,
    Profile,
    Shell,
}

pub const SETUPS: [Setup; 3] = [Setup::ForceCommand, Setup::Profile, Setup::Shell];
pub const SSH: &str = "ssh -F ssh_config";

pub struct Sshd {
    /// The client's side. `ssh -F ssh_config server` reaches the server from there.
    pub home: Home,
    pub user: String,
    /// The account's home directory.
    pub remote: PathBuf,
    server: Option<Child>,
}

impl Sshd {
    pub fn start(setup: Setup) -> Self {
        Self::with_settings(setup, "")
    }

    /// The settings come first in sshd's config, and so win.
    pub fn with_settings(setup: Setup, settings: &str) -> Self {
        let _alone = SETTING_UP.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let home = Home::new();
        let (root, remote) = (home.root().display().to_string(), home.path("remote"));
        let user = format!(
            "ripbar-test-{}-{}",
            std::process::id(),
            ACCOUNTS.fetch_add(1, Ordering::Relaxed)
        );
        let ripbar = format!("{root}/bin/ripbar");
        let shell = if setup == Setup::Shell { &ripbar } else { "/bin/bash" };
        let packaged = |name: &str| {
            fs::read_to_string(format!("{}/packaging/{name}", env!("CARGO_MANIFEST_DIR")))
                .unwrap()
                .replace("/usr/bin/ripbar", &ripbar)
        };
        let profile = if setup == Setup::Profile { packaged("profile.sh") } else { String::new() };
        home.write("remote/.profile", format!("{profile}\nPS1='remote$ '\n"));
        home.write("remote/.config/ripbar/config.toml", "[[line]]\nedge = 'top'\nleft = 'ON {user} FROM {ssh_client}'\n[[line]]\nleft = 'BAR'\n[login]\nshell = '/bin/bash'\n");
        let binary = binary();
        home.run(&format!(
            "set -e; chmod 755 .; install -D {binary} bin/ripbar; mkdir -p /run/sshd remote/tmp
            for key in host client; do ssh-keygen -q -t ed25519 -N '' -f $key; done
            useradd --no-create-home --no-user-group --home-dir {root}/remote --shell {shell} --password '*' {user}
            chown -R {user} remote"
        ))
        .ok();
        let mut sshd = Self { home, user, remote, server: None };
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let (home, user) = (&sshd.home, &sshd.user);
        let forced = if setup == Setup::ForceCommand {
            packaged("sshd.conf").replace("Group ripbar", &format!("User {user}"))
        } else {
            String::new()
        };
        let sftp = if settings.contains("Subsystem") {
            ""
        } else {
            "Subsystem sftp /usr/lib/openssh/sftp-server"
        };
        let config = home.write("sshd_config", format!(
            "{settings}\nListenAddress 127.0.0.1:{port}\nHostKey {root}/host\nPidFile none\nAuthorizedKeysFile {root}/client.pub\nStrictModes no\n\
            AllowUsers {user}\nAuthenticationMethods publickey\nUsePAM no\nPrintLastLog no\nSetEnv TMPDIR={root}/remote/tmp\n{sftp}\n{forced}"
        ));
        home.write("known_hosts", format!("[127.0.0.1]:{port} {}\n", home.read("host.pub")));
        home.write("ssh_config", format!(
            "Host server\nHostName 127.0.0.1\nPort {port}\nUser {user}\nIdentityFile {root}/client\nIdentitiesOnly yes\n\
            UserKnownHostsFile {root}/known_hosts\nBatchMode yes\nLogLevel QUIET\nKexAlgorithms curve25519-sha256\n"
        ));
        sshd.server = Some(
            Command::new("/usr/sbin/sshd")
                .arg("-D")
                .arg("-f")
                .arg(config)
                .arg("-E")
                .arg(home.path("sshd.log"))
                .spawn()
                .unwrap(),
        );
        eventually("sshd to listen", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        sshd
    }

    /// The account's processes that have not ended.
    pub fn processes(&self) -> Vec<String> {
        let listed = self.home.run(&format!("ps -u {} -o stat=,args=", self.user)).stdout;
        listed.lines().filter(|line| !line.starts_with('Z')).map(String::from).collect()
    }

    pub fn sockets(&self) -> usize {
        self.home.run("find remote/tmp -type s").ok().lines().count()
    }
}

impl Drop for Sshd {
    fn drop(&mut self) {
        if let Some(server) = &mut self.server {
            let _ = server.kill();
            let _ = server.wait();
        }
        let _alone = SETTING_UP.lock();
        self.home.run(&format!("userdel --force {}", self.user));
    }
}
