//! `ripbar doctor`, short of a real sshd.

use crate::support::{Home, RIPBAR};

/// The machine's own sshd is kept out of the report.
const DOCTOR: &str = "ripbar doctor --sshd-config sshd_config";

fn section(report: &str, title: &str) -> String {
    report.split("\n\n").find(|section| section.starts_with(title)).unwrap().into()
}

#[test]
fn it_describes_the_terminal_the_config_the_hooks_and_the_session() {
    let home = Home::new();
    home.write("sshd_config", "");
    home.write(".zshrc", "# ripbar\neval \"$(ripbar shell-init zsh --start)\"\n");
    home.write(".bashrc", "[ -n \"$RIPBAR_SOCKET\" ] || ripbar\n");
    let mut pane = home.terminal(&format!("echo before; ripbar sh -c '{DOCTOR}'"));
    pane.finish();
    let report = pane.term.lines().join("\n");
    assert!(report.starts_with("before\nripbar 0."), "{report}");
    for expected in [
        "has 23 rows of 80 columns",
        "taken for Alacritty, with 256 colours, UTF-8",
        "config.toml: ok",
        ".zshrc:2 loads the hooks and starts the bar",
        ".bashrc:1 gives no bar to a window",
        "this terminal is in that of process",
        ".sock answers",
    ] {
        assert!(report.contains(expected), "{expected} is not in {report}");
    }
}

#[test]
fn a_problem_is_named_and_fails_the_check() {
    let home = Home::with_config("[[line]]\nleft = '{cdw}'");
    home.write("sshd_config", "Match User nobody-here\nForceCommand /no/such/ripbar login");
    let outcome = home.run(&format!("TERM=dumb XDG_RUNTIME_DIR= TMPDIR=/no/such {DOCTOR}"));
    assert_eq!(outcome.status, 1);
    for (title, expected) in [
        ("Terminal", "warning: no bar is drawn here: TERM names"),
        ("Config", "config.toml:2: unknown value `cdw`"),
        ("Session", "problem: `ctl` cannot work"),
        ("Logins", "problem: logins through /no/such/ripbar fail"),
    ] {
        assert!(section(&outcome.stdout, title).contains(expected), "{}", outcome.stdout);
    }
    assert!(
        home.run("ripbar doctor --sshd-config none").stdout.contains("problem: cannot read none")
    );
}

#[test]
fn a_restricted_key_is_named_before_and_after_force_command_is_switched_on() {
    let home = Home::new();
    let user = home.run("id -un").ok().trim().to_owned();
    home.write(
        ".ssh/authorized_keys",
        "ssh-rsa AAAA free\ncommand=\"backup\" ssh-rsa BBBB night\x1b[2J\n",
    );
    for (config, verdict) in [
        (String::new(), format!("warning: keep {user} out of ForceCommand")),
        (
            format!("Match User {user}\nForceCommand {RIPBAR} login"),
            format!("problem: ForceCommand lifts the restriction on a key of {user}"),
        ),
    ] {
        home.write("sshd_config", config);
        let report = home.run(DOCTOR).stdout;
        let own = |line: &&str| line.contains(home.path(".ssh").to_str().unwrap());
        let lines: Vec<&str> = report.lines().filter(own).collect();
        assert!(
            matches!(lines[..], [line] if line.contains(&verdict)
                && line.contains("BBBB night[2J with command=\"backup\"")
                && line.ends_with("authorized_keys:2")),
            "{report}"
        );
    }
}
