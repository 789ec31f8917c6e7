//! Programs that log in, through a real sshd in each of the three set-ups.

use std::path::Path;

use crate::account::Line;
use crate::sshd::{SETUPS, SSH, Setup, Sshd};
use crate::support::Home;

/// A file of the clients' that `.ci/run` has installed from PyPI.
fn client(name: &str) -> String {
    format!("{}/target/clients/bin/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn beside(name: &str) -> String {
    format!("{}/tests/programs/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn a_script_that_forces_a_terminal_gets_the_same_bytes_as_without_ripbar() {
    let command =
        format!(r"{SSH} -tt server 'hostname; stty size; printf \\033[r; exit 4' </dev/null");
    let bare = Sshd::start(Setup::None).home.run(&command);
    assert!(bare.status == 4 && bare.stdout.ends_with("\r\n0 0\r\n\x1b[r"), "{bare:?}");
    for setup in SETUPS {
        assert_eq!(Sshd::start(setup).home.run(&command), bare, "{setup:?}");
    }
}

#[test]
#[ignore = "needs root, OpenSSH and Ansible"]
fn ansible_runs_modules_and_raw_commands_without_pipelining() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        play_ansible(&sshd.home, &sshd.remote, setup);
    }
}

/// Runs the playbook on the host that `ssh_config` calls `server`, whose account lives in `remote`.
pub fn play_ansible(home: &Home, remote: &Path, setup: Setup) {
    let (root, remote) = (home.root().display(), remote.display());
    home.write(
        "ansible.cfg",
        format!(
            "[defaults]\ninterpreter_python = /usr/bin/python3\nremote_tmp = {remote}/tmp\n\
            [ssh_connection]\npipelining = false\nusetty = true\ncontrol_path_dir = {root}\n\
            ssh_args = -F {root}/ssh_config -o ControlMaster=auto -o ControlPersist=5\n"
        ),
    );
    let outcome = home.run(&format!(
        "{} -i server, {} 2>&1 | cat",
        client("ansible-playbook"),
        beside("playbook.yml")
    ));
    let recap = outcome.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        recap.contains("ok=4 ") && recap.contains("unreachable=0 failed=0"),
        "{setup:?}: {}",
        outcome.stdout
    );
    assert!(!outcome.stdout.contains("junk"), "{setup:?}: {}", outcome.stdout);
    home.run(&format!(
        "for socket in $(find . -maxdepth 1 -type s); do {SSH} -S $socket -O exit server; done"
    ));
}

#[test]
#[ignore = "needs root, OpenSSH and pexpect"]
fn pxssh_logs_in_every_time() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        let outcome = sshd.home.run(&format!(
            "{} {} {} 5",
            client("python"),
            beside("pxssh_logins.py"),
            sshd.user
        ));
        assert_eq!(outcome.ok(), "b'42\\r\\n24 80\\r\\n'\n".repeat(5), "{setup:?}");
    }
}

#[test]
#[ignore = "needs root, OpenSSH and mosh"]
fn mosh_starts_cleanly() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        let mut pane = sshd.home.terminal(&format!(
            "exec mosh --ssh='{SSH}' --experimental-remote-ip=remote --bind-server=127.0.0.1 --predict=never server"
        ));
        pane.wait_row(None, "remote$");
        pane.enter("stty size");
        // mosh starts the real shell itself, so only a profile has a say.
        pane.wait_row(None, if setup == Setup::Profile { "22 80" } else { "24 80" });
        pane.enter("exit");
        assert_eq!(pane.finish(), 0);
        let received = String::from_utf8_lossy(&pane.received);
        assert!(
            !received.contains("\x1b[6n") && !received.contains("^["),
            "{setup:?}: {received:?}"
        );
    }
}

#[test]
#[ignore = "needs root, OpenSSH and zsh"]
fn an_interactive_shell_that_was_given_a_command_runs_it() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        sshd.home.write("remote/script", "echo ran");
        sshd.home.write("remote/.zprofile", "emulate sh -c '. ~/.profile'");
        sshd.home.write("remote/.zshrc", "");
        for command in [
            "bash -lic \"echo ran\"",
            "bash -li script",
            "sh -lic \"echo ran\"",
            "zsh -dlic \"echo ran\"",
        ] {
            let mut pane = sshd.home.terminal(&format!("exec {SSH} -t server '{command}'"));
            assert_eq!(
                (pane.finish(), pane.term.lines()),
                (0, vec!["ran".to_owned()]),
                "{setup:?}: {command}"
            );
        }
    }
}

#[test]
#[ignore = "needs root, OpenSSH and pexpect"]
fn a_start_up_line_on_the_server_leaves_commands_and_scripts_alone() {
    for line in [Line::Start, Line::Plain] {
        let sshd = Sshd::start(Setup::None);
        let bin = sshd.home.path("bin");
        sshd.home.write(
            "remote/.bashrc",
            format!("PATH={}:$PATH\n{}\nPS1='remote$ '\n", bin.display(), line.text("bash")),
        );
        sshd.home.write("remote/.profile", ". ~/.bashrc");
        assert_eq!(
            sshd.home.run_with_input(&format!("{SSH} server wc -c"), "touch ran\n").ok(),
            "10\n"
        );
        assert_eq!(
            sshd.home.run_with_input(&format!("{SSH} -T server | tail -n 1"), "echo $0\n").ok(),
            "-bash\n"
        );
        assert!(!sshd.remote.join("ran").exists());
        let mut pane = sshd.home.terminal(&format!("exec {SSH} server"));
        pane.wait_row(23, "BAR");
        pane.enter("echo $0; exit");
        pane.finish();
        assert!(pane.term.lines().contains(&"-bash".into()), "{line:?}");
        let logins = format!("{} {} {} 1", client("python"), beside("pxssh_logins.py"), sshd.user);
        assert_eq!(sshd.home.run(&logins).ok(), "b'42\\r\\n24 80\\r\\n'\n", "{line:?}");
    }
}
