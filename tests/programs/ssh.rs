//! Logins and transfers through a real sshd, in each of the three set-ups.

use std::path::PathBuf;

use crate::sshd::{SETUPS, SSH, Setup, Sshd};
use crate::support::{Home, Pane, Random, eventually};

fn log_in(sshd: &Sshd) -> Pane {
    let mut pane = sshd.home.terminal(&format!("exec {SSH} server"));
    pane.wait_row(None, "remote$");
    pane
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn an_interactive_login_has_the_bar_the_motd_resizing_and_an_exit_status() {
    let motd = std::fs::read_to_string("/etc/motd").expect("this test needs a message of the day");
    let motd = motd.lines().rfind(|line| !line.trim().is_empty()).unwrap();
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        let mut pane = log_in(&sshd);
        pane.wait_row(0, &format!("ON {} FROM 127.0.0.1", sshd.user));
        assert_eq!(pane.term.screen().iter().filter(|row| *row == motd).count(), 1, "{setup:?}");
        pane.enter("test $SSH_TTY = $(tty) && echo $0 $SHELL $(stty size)");
        pane.wait_row(None, "-bash /bin/bash 22 80");
        assert_eq!(sshd.sockets(), 1);
        pane.resize(30, 100);
        pane.wait_row(29, "BAR");
        pane.enter("stty size; exit 9");
        assert_eq!(pane.finish(), 9, "{setup:?}");
        assert!(pane.shows("28 100") && !pane.shows("BAR"));
    }
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn a_dropped_connection_leaves_no_process_and_no_socket() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        let mut pane = log_in(&sshd);
        pane.enter("sleep 999 & sleep 998");
        pane.wait_until("both jobs", |_| {
            sshd.processes().iter().filter(|line| line.contains("sleep 99")).count() == 2
        });
        pane.signal(nix::sys::signal::Signal::SIGKILL);
        eventually("every process to end", || sshd.processes().is_empty());
        assert_eq!(sshd.sockets(), 0);
    }
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn a_command_on_a_terminal_runs_in_the_users_shell() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        let mut pane = sshd.home.terminal(&format!(
            "exec {SSH} -t server 'echo ${{BASH_VERSION:+bash}} $(stty size); exit 3'"
        ));
        assert_eq!(pane.finish(), 3);
        // A command does not read the profile, so it gets no bar from there.
        assert_eq!(
            pane.term.lines(),
            [if setup == Setup::Profile { "bash 24 80" } else { "bash 22 80" }]
        );
    }
}

#[test]
#[ignore = "needs root, OpenSSH, rsync and git"]
fn transfers_are_untouched_even_with_a_broken_config() {
    let mut random = Random(3);
    let data: Vec<u8> = (0..3_000_000).map(|_| random.below(256) as u8).collect();
    for (setup, sftp) in SETUPS
        .into_iter()
        .flat_map(|setup| [(setup, ""), (setup, "Subsystem sftp internal-sftp -u 027")])
    {
        let sshd = Sshd::with_settings(setup, sftp);
        let home = &sshd.home;
        if !sftp.is_empty() {
            home.write(
                "remote/.config/ripbar/config.toml",
                "[[line]\n[login]\nshell = '/bin/bash'\n",
            );
        }
        home.write("data", &data);
        let sum = home.run("sha256sum <data").ok();
        for transfer in [
            format!("{SSH} server 'cat >copy' <data && {SSH} server cat copy >back"),
            "scp -F ssh_config data server:copy && scp -F ssh_config server:copy back".into(),
            "scp -O -F ssh_config data server:copy && scp -O -F ssh_config server:copy back".into(),
            r"printf 'put data copy\nget copy back\n' | sftp -q -F ssh_config -b - server >/dev/null".into(),
            format!("rsync -e '{SSH}' data server:copy && rsync -e '{SSH}' server:copy back"),
            format!(
                "export GIT_SSH_COMMAND=\"ssh -F $PWD/ssh_config\"; git init -q -b main repo && cp data repo && git -C repo add data &&
                git -C repo -c user.name=test -c user.email=test@localhost commit -qm data && {SSH} server git init -q -b main --bare repo &&
                git -C repo push -q server:repo main && git clone -q server:repo clone && cp clone/data back && cp back remote/copy"
            ),
        ] {
            home.run(&transfer).ok();
            let sums = home.run("sha256sum <remote/copy; sha256sum <back; rm remote/copy back").ok();
            assert_eq!(sums, sum.repeat(2), "{setup:?}: {transfer}");
        }
        let outcome = home.run(&format!("{SSH} server 'printf out; printf err >&2; exit 5'"));
        assert_eq!(
            (outcome.status, outcome.stdout.as_str(), outcome.stderr.as_str()),
            (5, "out", "err")
        );
    }
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn a_broken_config_gives_a_plain_shell_and_an_unusable_directory_still_gives_the_bar() {
    for setup in SETUPS {
        let sshd = Sshd::start(setup);
        std::fs::remove_dir(sshd.remote.join("tmp")).unwrap();
        let mut pane = log_in(&sshd);
        pane.wait_row(23, "BAR");
        pane.enter("echo \"<$RIPBAR_SOCKET>\" $(stty size)");
        pane.wait_row(None, "<> 22 80");
        sshd.home.write(
            "remote/.config/ripbar/config.toml",
            "[login]\nshell = '/bin/bash'\n[[line]]\nlef = ''\n",
        );
        let mut pane = log_in(&sshd);
        pane.enter("stty size");
        pane.wait_row(None, "24 80");
        let complaints: Vec<String> =
            pane.term.lines().into_iter().filter(|line| line.starts_with("ripbar:")).collect();
        assert!(
            matches!(&complaints[..], [line] if line.contains("unknown key `lef`")),
            "{complaints:?}"
        );
    }
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn on_the_clients_side_the_far_end_sets_a_user_variable_and_the_title() {
    let sshd = Sshd::start(Setup::None);
    let mut pane = sshd.home.terminal(&format!(
        "exec ripbar --bottom '{{program}} {{uservar.role}} {{title}}' {SSH} server"
    ));
    pane.wait_row(None, "remote$");
    pane.enter(r"printf '\033]1337;SetUserVar=role=%s\007\033]2;far away\007' $(printf db | base64); stty size");
    pane.wait_row(23, "ssh db far away");
    pane.wait_row(None, "23 80");
}

/// A file of the system's, which is there for as long as this is.
struct SystemFile(PathBuf);

impl Drop for SystemFile {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.0);
        let _only_if_empty = std::fs::remove_dir(self.0.parent().unwrap());
    }
}

#[test]
#[ignore = "needs root, and OpenSSH with Debian's PAM"]
fn a_forced_command_greets_as_sshd_does() {
    let fragment = SystemFile(format!("/run/motd.d/ripbar-test-{}", std::process::id()).into());
    std::fs::create_dir_all("/run/motd.d").unwrap();
    std::fs::write(&fragment.0, "a fragment\n").unwrap();
    let [bare, forced] = [Setup::None, Setup::ForceCommand].map(|setup| {
        let sshd = Sshd::with_settings(setup, "UsePAM yes\nPrintMotd no\nPrintLastLog yes");
        let greeting = || {
            let mut pane = log_in(&sshd);
            pane.enter("exit");
            pane.finish();
            pane.term
                .lines()
                .into_iter()
                .take_while(|line| !line.starts_with("remote$"))
                .collect::<Vec<_>>()
        };
        greeting();
        let time = sshd
            .home
            .run(&format!(
                "last -F -w -1 {} | grep -o '... ... .. ..:..:.. ....' | head -n 1",
                sshd.user
            ))
            .ok();
        let mut lines = greeting();
        // sshd's two records of a login can be a second apart, so only ripbar's is held to `last`.
        let last = lines.pop().unwrap();
        assert!(last.starts_with("Last login: ") && last.ends_with(" from 127.0.0.1"), "{last}");
        assert!(setup == Setup::None || last.contains(time.trim()), "{last} is not {time}");
        (lines, last.len())
    });
    assert!(bare.0.contains(&"a fragment".into()));
    assert_eq!(bare, forced);
}

#[test]
#[ignore = "needs root and OpenSSH"]
fn the_doctor_names_the_account_and_the_key_that_force_command_sets_free() {
    for (setup, verdict) in
        [(Setup::None, "warning: keep"), (Setup::ForceCommand, "problem: ForceCommand lifts")]
    {
        let sshd = Sshd::with_settings(setup, "AuthorizedKeysFile %h/keys");
        let key = sshd.home.read("client.pub");
        sshd.home.write("remote/keys", format!("command=\"echo restricted\" {key}\n"));
        let is_free = sshd.home.run(&format!("{SSH} server echo free")).ok() == "free\n";
        assert_eq!(is_free, setup == Setup::ForceCommand);
        let report = sshd.home.run("ripbar doctor --sshd-config sshd_config");
        let line = report.stdout.lines().find(|line| line.contains("remote/keys:1")).unwrap();
        assert!(line.contains(verdict) && line.contains(&sshd.user), "{line}");
        assert!(line.contains(key.rsplit(' ').next().unwrap()) && (report.status == 1 || !is_free));
        if is_free {
            let remote = sshd
                .home
                .run(&format!("{SSH} server {} doctor", sshd.home.path("bin/ripbar").display()));
            assert!(remote.stdout.contains(line), "{remote:?}");
        }
    }
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_passphrase_prompt_earlier_in_a_pipeline_gets_its_keys() {
    let home = Home::new();
    home.run("ssh-keygen -q -t ed25519 -N 'pass phrase' -C '' -f key").ok();
    let mut pane = home.terminal("ssh-keygen -y -f key | ripbar cat");
    pane.wait_for("Enter passphrase");
    pane.enter("pass phrase");
    assert_eq!(pane.finish(), 0);
    assert_eq!(pane.term.lines()[1..], [home.read("key.pub")]);
}
