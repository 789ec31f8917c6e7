//! A machine of a test's own: private mounts and a private loopback, with accounts and a mock syslog.
//!
//! Only one thread enters the namespaces, and whatever it starts follows. So a test may write to
//! `/etc`, `/run` and `/usr`, and neither the machine nor another test sees that.

use std::net::Shutdown;
use std::os::unix::net::UnixDatagram;
use std::sync::mpsc;

use nix::sched::{CloneFlags, unshare};

use crate::support::{Home, LIMIT, Pane, binary};

const LOG: &str = "/dev/log";
/// `cp` may miss a file that another test's `useradd` is replacing, or copy its lock or its account.
const MOUNTS: &str = "set -e
    mount --make-rprivate /
    chmod 755 .; mkdir -m 1777 tmp; mount -t tmpfs -o mode=755 none /run; cd /run
    mkdir etc dev dev/pts dev/shm usr usr.work sshd
    cp -a /etc/. etc 2>/dev/null || cp -a /etc/passwd /etc/group /etc/shadow etc
    rm -rf etc/*.lock etc/ripbar etc/profile.d/* etc/ssh/sshd_config.d/*
    sed -i -E '/^(ann:|bob:|ripbar)/d' etc/passwd etc/shadow etc/group
    cp -a /dev/null /dev/zero /dev/tty /dev/urandom /dev/fd /dev/std* dev; mknod -m 666 dev/ptmx c 5 2
    mount --bind /dev/pts dev/pts; mount -t tmpfs none dev/shm
    mount -t overlay -o lowerdir=/usr,upperdir=usr,workdir=usr.work none /usr
    mount --bind etc /etc; mount --rbind dev /dev; mount -t tmpfs -o mode=755 none /var/log
    ip link set lo up";

pub struct Host {
    /// Root's home. Each account's is the directory of its name in there.
    pub home: Home,
}

impl Host {
    /// Runs a test on a new machine that has `/usr/bin/ripbar` and the accounts `ann` and `bob`.
    pub fn run(test: impl FnOnce(Self) + Send) {
        let enter = || {
            unshare(CloneFlags::CLONE_NEWNS | CloneFlags::CLONE_NEWNET).unwrap();
            test(Self::furnish());
        };
        if let Err(panic) = std::thread::scope(|scope| scope.spawn(enter).join()) {
            std::panic::resume_unwind(panic);
        }
    }

    fn furnish() -> Self {
        let mut home = Home::new();
        home.run(MOUNTS).ok();
        // Processes are not private, so no other test's account may have the same number.
        let first_uid = 200_000 + nix::unistd::gettid().as_raw() % 100_000 * 2;
        home.run(&format!("install {} /usr/bin/ripbar", binary())).ok();
        for (uid, user) in (first_uid..).zip(["ann", "bob"]) {
            home.write(&format!("{user}/.profile"), format!("PS1='{user}$ '\n"));
            home.run(&format!(
                "set -e
                useradd -K UID_MAX=999999 -M -N -u {uid} -d $PWD/{user} -s /bin/bash -p '*' {user}
                chown -R {user} {user}"
            ))
            .ok();
        }
        let path = format!("{}:/usr/sbin:/usr/bin:/sbin:/bin", home.path("bin").display());
        home.env.push(("PATH", path));
        Self { home }
    }

    /// The words that run a script as an account, with no more variables than cron would set.
    pub fn as_user(&self, user: &str, script: &str) -> String {
        let (home, script) = (self.home.path(user), shell_words::quote(script));
        let home = home.display();
        format!(
            "cd {home}; exec setpriv --reuid {user} --regid users --clear-groups \
            env -i HOME={home} PATH=/usr/bin:/bin sh -c {script}"
        )
    }

    /// A shell of an account's under a bar. Its socket is where cron's variables do not lead.
    pub fn session(&self, user: &str) -> Pane {
        let tmp = self.home.path("tmp");
        let variables = format!("TMPDIR={} TERM=xterm-256color LANG=C.UTF-8", tmp.display());
        let script = format!("{variables} PS1='$ ' SHELL=/bin/sh exec ripbar");
        let mut pane = self.home.terminal(&self.as_user(user, &script));
        pane.wait_for("$");
        pane
    }

    /// Writes a file, and any directory above it, so that every account can read it.
    pub fn write(&self, path: &str, text: &str) {
        let script = format!(
            "umask 022; mkdir -p $(dirname {path}) && cat >{path}.new && mv {path}.new {path}"
        );
        self.home.run_with_input(&script, text).ok();
    }

    pub fn configure(&self, user: &str, text: &str) {
        self.write(&format!("{user}/.config/ripbar/config.toml"), text);
    }

    /// Listens on the private `/dev/log`. Other programs wait for room there, so a thread reads it.
    pub fn syslog(&self) -> Syslog {
        let socket = UnixDatagram::bind(LOG).unwrap();
        self.home.run(&format!("chmod 666 {LOG}")).ok();
        let (reader, (sender, lines)) = (socket.try_clone().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut packet = [0; 2048];
            while let Ok(len @ 1..) = reader.recv(&mut packet) {
                let line = String::from_utf8_lossy(&packet[..len]).into_owned();
                if line.contains("ripbar[") && sender.send(line).is_err() {
                    break;
                }
            }
        });
        Syslog { socket, lines }
    }
}

pub struct Syslog {
    socket: UnixDatagram,
    /// ripbar's lines, and no other program's.
    lines: mpsc::Receiver<String>,
}

impl Syslog {
    #[track_caller]
    pub fn next(&self) -> String {
        self.lines.recv_timeout(LIMIT).expect("a line in the log")
    }

    /// Whether a line that is sent now is the next one.
    pub fn is_empty(&self) -> bool {
        const MARK: &str = "ripbar[0]: nothing else";
        UnixDatagram::unbound().unwrap().send_to(MARK.as_bytes(), LOG).unwrap();
        self.next() == MARK
    }
}

impl Drop for Syslog {
    /// Ends the thread.
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
    }
}
