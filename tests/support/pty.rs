//! Starts a program on a new pseudo-terminal, as a terminal emulator would.

use std::fs::File;
use std::process::{Child, Command};

use nix::fcntl::OFlag;
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};
pub use rustix::termios::Winsize;

/// Gives the master and the process. `setsid` makes the terminal the program's controlling one,
/// and then becomes the program.
pub fn spawn(command: &Command, size: Winsize) -> (File, Child) {
    // Tests start processes side by side, and none may inherit another's terminal.
    let master = posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC).unwrap();
    grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
    let slave = nix::fcntl::open(
        ptsname_r(&master).unwrap().as_str(),
        OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC,
        nix::sys::stat::Mode::empty(),
    );
    let (master, slave) =
        (File::from(std::os::fd::OwnedFd::from(master)), File::from(slave.unwrap()));
    resize(&master, size);
    let mut leader = Command::new("env");
    // Tests that were started in the background have SIGINT ignored, and must not pass that on.
    leader
        .args(["--default-signal", "setsid", "--ctty"])
        .arg(command.get_program())
        .args(command.get_args());
    leader.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    for (name, value) in command.get_envs() {
        value.into_iter().for_each(|value| _ = leader.env(name, value));
    }
    command.get_current_dir().into_iter().for_each(|directory| _ = leader.current_dir(directory));
    leader.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
    (master, leader.spawn().unwrap())
}

pub fn resize(master: &File, size: Winsize) {
    rustix::termios::tcsetwinsize(master, size).unwrap();
}
