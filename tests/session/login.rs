//! `ripbar login` and ripbar as a shell, short of a real sshd.

use crate::support::{Home, RIPBAR};

const BROKEN: &str = "[[line]\n[login]\nshell = '/bin/bash'\n";
const WHAT_AM_I: &str = "echo \"<$0 ${RIPBAR_SOCKET:+bar}>\"";

#[test]
fn an_interactive_login_gets_a_login_shell_on_the_new_terminal() {
    let home = Home::new();
    let mut pane = home.terminal("echo motd; SSH_TTY=$(tty) exec ripbar login");
    pane.enter(&format!("test $SSH_TTY = $(tty) && {WHAT_AM_I}"));
    pane.wait_for("<-sh bar>");
    assert!(pane.shows("motd") && pane.shows("BAR"));
}

#[test]
fn with_no_terminal_not_one_byte_is_added_whatever_the_config() {
    let mut home = Home::with_config(BROKEN);
    let script = "printf %s \"$0 ${SSH_ORIGINAL_COMMAND-}\"; cat";
    home.env.push(("SCRIPT", script.into()));
    let run = |home: &Home, command| home.run_with_input(command, "\0\x1b[r").ok();
    assert_eq!(run(&home, "SSH_ORIGINAL_COMMAND=$SCRIPT ripbar login"), "/bin/sh \0\x1b[r");
    assert_eq!(
        run(
            &home,
            "SSH_ORIGINAL_COMMAND=$SCRIPT SSH_CONNECTION=x ripbar login --config missing --typo"
        ),
        "/bin/sh \0\x1b[r"
    );
    home.env.push(("SHELL", RIPBAR.into()));
    assert_eq!(
        run(&home, "SSH_ORIGINAL_COMMAND=kept ripbar -c \"$SCRIPT\""),
        "/bin/bash kept\0\x1b[r"
    );
    assert_eq!(home.run_with_input("ripbar -s", "echo $SHELL").ok(), "/bin/bash\n");
}

#[test]
fn whatever_fails_there_is_a_shell_and_one_line_that_says_why() {
    for (config, setting, why) in [
        (BROKEN, "", "config.toml:1:"),
        ("", "exec 3<&0 4<&0 5<&0 6<&0 7<&0; ulimit -Sn 12;", "Too many open files"),
        ("", "SHELL=/no/such/shell", "/no/such/shell: No such file"),
        ("", "TERM=dumb", ""),
    ] {
        let home = Home::with_config(config);
        let mut pane = home.terminal(&format!("{setting} exec ripbar login"));
        pane.enter(WHAT_AM_I);
        pane.wait_for("<-sh >");
        let complaints: Vec<String> =
            pane.term.lines().into_iter().filter(|line| line.contains("ripbar: ")).collect();
        assert_eq!(complaints.len(), usize::from(!why.is_empty()), "{complaints:?}");
        assert!(complaints.concat().contains(why), "{complaints:?}");
    }
}

#[test]
fn as_the_accounts_shell_it_starts_the_real_one_and_never_itself() {
    for (shell, expected) in [("/bin/bash", "<-bash bar>"), (RIPBAR, "<-sh bar>")] {
        let mut home = Home::with_config(&format!("[[line]]\n[login]\nshell = '{shell}'"));
        home.env.push(("SHELL", RIPBAR.into()));
        let mut pane = home.terminal("exec bash -c 'exec -a -ripbar ripbar'");
        pane.enter(WHAT_AM_I);
        pane.wait_for(expected);
    }
}

#[test]
fn an_unguarded_line_in_a_start_up_file_does_not_recurse() {
    for runtime in ["run", "nowhere"] {
        let mut home = Home::new();
        home.env.extend(
            ["XDG_RUNTIME_DIR", "TMPDIR"]
                .map(|name| (name, home.path(runtime).display().to_string())),
        );
        home.env.push((
            "ENV",
            home.write(".profile", format!("echo >>$HOME/reads; exec {RIPBAR} login"))
                .display()
                .to_string(),
        ));
        let mut pane = home.terminal("exec ripbar login");
        pane.enter("echo $(stty size) $(wc -l <reads)");
        pane.wait_for("23 80 2");
    }
}
