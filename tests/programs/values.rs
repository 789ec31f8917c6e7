//! Values that need real shells, sudo, a mount namespace or Starship.

use crate::support::{Home, Pane, RIPBAR, eventually};

/// The command, its start-up file, its line there, and how it exports and removes `$1`.
const SHELLS: [(&str, &str, &str, [&str; 2]); 3] = [
    (
        "bash",
        ".bashrc",
        "set -Cu; eval \"$(ripbar shell-init bash)\"",
        ["export $1=$2", "unset $1"],
    ),
    (
        "zsh -d",
        ".zshrc",
        "set -Cu; eval \"$(ripbar shell-init zsh)\"",
        ["export $1=$2", "unset $1"],
    ),
    (
        "fish",
        ".config/fish/config.fish",
        "ripbar shell-init fish | source",
        ["set -x $1 $2", "set -e $1"],
    ),
];

fn hooked(home: &Home, shell: &str, file: &str, line: &str) -> Pane {
    home.write(file, format!("{line}\necho loaded\n"));
    home.run("mkdir -p .local/share/fish/generated_completions").ok();
    let mut pane = home.terminal(&format!("exec ripbar {shell}"));
    pane.wait_for("loaded");
    pane
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn export_and_unset_show_at_the_next_prompt() {
    for (shell, file, line, [export, unset]) in SHELLS {
        let mut home = Home::with_config("[[line]]\nleft = '{aws_profile}|{shell.A}|{ssh_target}'");
        home.env.push(("AWS_PROFILE", "first".into()));
        home.write("ssh", "#!/bin/sh\nread x\n");
        home.run("chmod +x ssh").ok();
        let export = |name, value| export.replace("$1", name).replace("$2", value);
        let local = if shell == "fish" { "set -gu A local" } else { "unset A; A=local" };
        let substitution = "echo $(env AWS_PROFILE=once ./ssh db2)";
        let mut pane = hooked(&home, shell, file, line);
        pane.wait_row(23, "first||");
        for (command, row) in [
            (export("AWS_PROFILE", "prod"), "prod||"),
            (export("A", "'* $(x) é=%s'"), "prod|* $(x) é=%s|"),
            (local.into(), "prod||"),
            ("AWS_PROFILE=once ./ssh db1".into(), "once||db1"),
            (String::new(), "prod||"),
            (substitution.into(), "once||db2"),
            (String::new(), "prod||"),
            (shell.into(), "prod||"),
            (unset.replace("$1", "AWS_PROFILE"), "||"),
            ("exit".into(), "prod||"),
            (unset.replace("$1", "AWS_PROFILE"), "||"),
        ] {
            pane.enter(&command);
            pane.wait_row(23, row);
        }
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_hooks_send_only_what_the_config_uses_also_after_a_reload() {
    for (shell, file, line, [export, _]) in SHELLS {
        let home = Home::new();
        let exports =
            ["A", "B"].map(|it| export.replace("$1", it).replace("$2", &format!("of-{it}")));
        let mut pane = hooked(&home, shell, file, &format!("{line}\n{}", exports.join("\n")));
        let sent = || home.run(r"cat run/ripbar/*.env/[0-9]* | tr '\0' '\n' | grep of-").stdout;
        let files = || home.run("ls run/ripbar").ok().lines().count();
        pane.wait_row(23, "BAR");
        assert_eq!(files(), 1);
        for (name, only) in [("A", "A=of-A\n"), ("B", "B=of-B\n")] {
            home.configure(format!("[[line]]\nleft = '{name}:{{shell.{name}}}'"));
            pane.wait_for(&format!("{name}:"));
            pane.enter("");
            pane.wait_row(23, &format!("{name}:of-{name}"));
            assert_eq!(sent(), only, "{shell}");
        }
        let received = String::from_utf8_lossy(&pane.received).into_owned();
        assert!(!received.contains("=of-") && !received.contains("1337;"), "{shell}");
        pane.enter("exit");
        pane.end();
        eventually("the files to go", || files() == 0);
    }
}

#[test]
#[ignore = "needs sudo, su and root"]
fn root_follows_sudo_and_su_onto_their_own_terminals() {
    let home = Home::with_config("[[line]]\nleft = '[{root}|{ssh_target}]'");
    home.write("sudoers", "Defaults use_pty, !fqdn\nALL ALL = (ALL) NOPASSWD: ALL\n");
    home.write("ssh", "#!/bin/sh\nread x\n");
    // Both ripbar and its shell are nobody's, in a namespace where nobody may use sudo.
    home.run(&format!("cp {RIPBAR} .; chmod 440 sudoers; chmod 755 . ssh; chown nobody run")).ok();
    let mut pane = home.terminal(
        "exec unshare -m sh -c 'mount --bind sudoers /etc/sudoers &&
        exec setpriv --reuid nobody --regid nogroup --clear-groups ./ripbar /bin/sh'",
    );
    pane.wait_row(None, "$");
    for (command, row) in [
        ("", "[|]"),
        ("sudo -i", "[root|]"),
        (&format!("su -s /bin/sh daemon -c '{}/ssh db1'", home.root().display()), "[|db1]"),
        ("", "[root|]"),
        ("su -s /bin/sh daemon", "[|]"),
        ("exit", "[root|]"),
        ("exit", "[|]"),
        ("sudo -u daemon ./ssh db2", "[|db2]"),
        ("", "[|]"),
        ("sudo ./ssh db3 | cat", "[root|db3]"),
    ] {
        pane.enter(command);
        pane.wait_row(23, row);
    }
}

#[test]
#[ignore = "needs python3 and less"]
fn a_program_started_from_a_second_thread_gets_its_page() {
    let home = Home::with_config(
        "[labels]\n[[label]]\nnumber = 1\ntext = 'main'
        [[page]]\nname = 'pager'\nprograms = ['less']\n[[page.label]]\nnumber = 1\ntext = 'pager'",
    );
    home.write(
        "start.py",
        "import subprocess, threading
threading.Thread(target=subprocess.run, args=[['less', '/etc/passwd']]).start()",
    );
    let mut pane = home.shell();
    pane.enter("python3 start.py");
    pane.wait_for("pager");
}

#[test]
#[ignore = "needs root"]
fn memory_and_processors_follow_a_containers_limits() {
    let v1 = [
        ("memory/memory.limit_in_bytes", "4000000"),
        ("memory/memory.usage_in_bytes", "3000000"),
        ("memory/memory.stat", "total_inactive_file 2000000"),
        ("cpu/cpu.cfs_quota_us", "50000"),
        ("cpu/cpu.cfs_period_us", "100000"),
        ("cpuacct/cpuacct.usage", "7"),
    ];
    let v2 = [
        ("memory.max", "4000000"),
        ("memory.current", "3000000"),
        ("memory.stat", "inactive_file 2000000"),
        ("cpu.max", "50000 100000"),
        ("cpu.stat", "usage_usec 7"),
    ];
    for files in [&v1[..], &v2] {
        let home = Home::with_config("[[line]]\nleft = '{memory} {cpus} {cpu}'");
        for (name, text) in files {
            home.write(&format!("groups/{name}"), format!("{text}\n"));
        }
        let script = "mount --bind groups /sys/fs/cgroup && ripbar config preview";
        assert_eq!(home.run(&format!("unshare -m sh -c '{script}'")).ok().trim(), "25% 0.5 0%");
    }
}

#[test]
#[ignore = "needs strace"]
fn the_address_is_found_without_the_network() {
    let home = Home::with_config("[[line]]\nleft = '{ip}'");
    let calls = home.run("strace -f -e trace=socket ripbar config preview").stderr;
    assert!(calls.contains("AF_NETLINK") && !calls.contains("AF_INET"), "{calls}");
}

#[test]
#[ignore = "needs what .ci/install-starship installs"]
fn the_manuals_recipe_shows_starship_in_the_bar() {
    let manual = include_str!("../../man/ripbar-values.7");
    let section = manual.split_once(".Ss Starship in the bar").unwrap().1;
    let recipe = section.split_once("-offset indent\n").unwrap().1.split_once(".Ed\n").unwrap().0;
    let mut home = Home::with_config(&recipe.replace(r"\e", r"\"));
    let starship = concat!(env!("CARGO_MANIFEST_DIR"), "/target/starship/bin");
    home.env.push(("PATH", format!("{starship}:{}", home.run("echo $PATH").ok().trim())));
    home.write(
        ".config/starship.toml",
        "format = '$directory$aws$status$line_break$character'
        aws = { format = '$profile ', force_display = true }
        status = { format = '[exit $status](red)', disabled = false }",
    );
    home.run("mkdir project").ok();
    let (shell, file, line, _) = SHELLS[0];
    let mut pane = hooked(&home, shell, file, line);
    for (command, row) in [
        ("cd project", "~/project"),
        ("export AWS_PROFILE=prod; (exit 3)", "~/project prod exit 3"),
        ("unset AWS_PROFILE; cd", "~"),
    ] {
        pane.enter(command);
        pane.wait_row(23, row);
    }
}

#[test]
#[ignore = "needs root"]
fn an_account_that_only_getent_knows_gets_its_name_and_shell() {
    let home = Home::with_config("[[line]]\nleft = '[{user}]'");
    home.write("shell", "#!/bin/sh\necho own shell; read x\n");
    let entry = format!("remote:*:54321:54321:Far Away:/:{}", home.path("shell").display());
    home.write("getent", format!("#!/bin/sh\n[ \"$*\" = 'passwd 54321' ] && echo '{entry}'\n"));
    home.run(&format!("cp {RIPBAR} .; chmod 755 . getent shell; chown 54321 run")).ok();
    let mut pane = home.terminal(
        "exec unshare -m sh -c 'mount --bind getent /usr/bin/getent &&
        exec setpriv --reuid 54321 --regid 54321 --clear-groups env -u SHELL ./ripbar'",
    );
    pane.wait_row(None, "own shell");
    pane.wait_row(23, "[remote]");
}

#[test]
#[ignore = "needs strace and git"]
fn values_that_are_not_used_read_nothing() {
    let signs = ["/proc/stat", "/proc/meminfo", "/sys/fs/cgroup", ".kube", ".git/HEAD", ".env/"];
    let used = "{cpu}{memory}{kube_context}{git_branch}";
    for (values, expected) in [("", &[][..]), (used, &signs)] {
        let home = Home::with_config(&format!("[[line]]\nleft = '{{cwd}} {values}'"));
        home.run("git init -q repo").ok();
        let mut pane = home.terminal("exec strace -f -e trace=%file -o calls ripbar");
        pane.wait_row(None, "$");
        pane.enter("cd repo");
        pane.wait_for("~/repo");
        let found = || {
            let calls = std::fs::read_to_string(home.path("calls")).unwrap();
            signs.into_iter().filter(|sign| calls.contains(sign)).collect::<Vec<_>>()
        };
        pane.wait_until("the reads", |_| found().len() >= expected.len());
        pane.enter("exit");
        pane.end();
        assert_eq!(found(), expected);
    }
}
