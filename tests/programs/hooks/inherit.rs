//! What ripbar starts has the shell's directory and exported variables.

use super::dotfiles::Shell::{self, *};
use super::dotfiles::{BAR, Dotfiles, Terminal};

const F1: &str = "\x1bOP";
const F2: &str = "\x1bOQ";
const LABELS: &str = r#"
[labels]
keys = true
[[label]]
number = 1
text = "Run"
run = 'tell'
[[label]]
number = 2
text = "Pop-up"
popup = 'tell'
"#;

fn dotfiles(shell: Shell, config: &str) -> Dotfiles {
    let path = if shell == Nu {
        "$env.PATH ++= [$'($env.HOME)/bin']"
    } else {
        "export PATH=\"$PATH:$HOME/bin\""
    };
    let dotfiles = Dotfiles::new(shell, &format!("LINE\n{path}"));
    dotfiles.home.configure(format!("{BAR}{config}"));
    dotfiles
        .home
        .write("bin/tell", "#!/bin/sh\nprintf '%s\\n' \"$PWD $AWS_PROFILE $ODD.\" >~/told\n");
    dotfiles.home.run("chmod +x bin/tell").ok();
    dotfiles
}

fn type_line(terminal: &mut Terminal, line: &str, shown: &str) {
    terminal.await_prompt();
    terminal.pane.enter(line);
    terminal.pane.wait_for(shown);
}

#[track_caller]
fn expect_told(dotfiles: &Dotfiles, terminal: &mut Terminal, key: &str, told: &str) {
    dotfiles.home.write("told", "");
    terminal.pane.send(key);
    terminal.pane.wait_until("the action", |_| dotfiles.home.run("cat told").ok().ends_with(".\n"));
    assert_eq!(dotfiles.home.read("told"), told);
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn a_run_and_a_pop_up_have_the_shells_variables() {
    for shell in Shell::EACH {
        let dotfiles = dotfiles(shell, LABELS);
        dotfiles.home.write("odd", "a \"b\" $c\\ é\n\td");
        let odd = match shell {
            Nu => "$env.ODD = open --raw ~/odd | decode",
            Fish | NewFish => "read -gxz ODD <~/odd",
            _ => "export ODD=\"$(cat ~/odd)\"",
        };
        let mut terminal = dotfiles.open();
        type_line(
            &mut terminal,
            &format!("cd /usr; {odd}; {}", shell.export("AWS_PROFILE", "staging")),
            "|staging>",
        );
        for key in [F1, F2] {
            expect_told(&dotfiles, &mut terminal, key, "/usr staging a \"b\" $c\\ é\n\td.");
        }
        // Nothing of them is on the disk, or has gone through the terminal.
        assert_eq!(
            dotfiles.home.run("grep -rl 'ODD=' run; stat -fc %T run/ripbar/*.env/").stdout,
            "tmpfs\n"
        );
        assert!(!terminal.received().contains("$c\\"));
    }
}

#[test]
#[ignore = "needs bash and tmux"]
fn they_are_the_shells_in_the_middle_of_a_line_and_in_a_pane() {
    let dotfiles = dotfiles(Bash, LABELS);
    let _server = super::panes::Server(&dotfiles.home);
    let mut terminal = dotfiles.open();
    for (line, told) in [
        ("cd /; AWS_PROFILE=once cat", "/ first ."),
        ("ODD=once cat", "/ first ."),
        ("export ODD=now; unset AWS_PROFILE; cat", "/  now."),
    ] {
        type_line(&mut terminal, line, &format!("|{line}|"));
        terminal.pane.wait_until("cat", |_| dotfiles.home.ctl("format {command}").ok() == "cat\n");
        expect_told(&dotfiles, &mut terminal, F1, told);
        terminal.pane.send("\x04");
    }
    type_line(&mut terminal, "tmux", "[0]");
    type_line(&mut terminal, "cd /etc; export AWS_PROFILE=pane", "|pane>");
    dotfiles.home.ctl("popup tell").ok();
    assert_eq!(dotfiles.home.read("told"), "/etc pane now.");
}

#[test]
#[ignore = "needs bash"]
fn only_a_config_that_can_need_them_has_them_sent() {
    let commands = "[[line]]\nleft = '{cmd.own} {cmd.shells}'
        [command.own]\non = 'prompt'\nrun = 'echo own=$ODD'
        [command.shells]\non = 'prompt'\nshell_env = true\nrun = 'echo shells=$ODD'";
    let sent = |dotfiles: &Dotfiles| {
        dotfiles.home.run("cat run/ripbar/*.env/[0-9]* | grep -ac ODD=").stdout
    };
    let asking = dotfiles(Bash, commands);
    let mut terminal = asking.open();
    type_line(&mut terminal, "declare -x ODD; ODD+=new", "own= shells=new");
    assert_ne!(sent(&asking), "0\n");

    let plain = dotfiles(Bash, "");
    let mut terminal = plain.open();
    terminal.run("declare -x ODD; ODD+=new; cd /", "<0|/||first>");
    assert_eq!(sent(&plain), "0\n");
    // `ctl` has them itself.
    terminal.pane.enter("ripbar ctl popup tell");
    terminal.pane.wait_until("the pop-up", |_| plain.home.path("told").exists());
    assert_eq!(plain.home.read("told"), "/ first new.");
}

#[test]
#[ignore = "needs bash"]
fn printed_text_changes_neither_the_directory_nor_a_variable() {
    let dotfiles = dotfiles(Bash, LABELS);
    let forged = "\x1b]133;D;0\x07\x1b]133;C;cmdline_url=export%20ODD%3Dx%3B\x07\x1b]1337;SetUserVar=ODD=eA==\x07\
        :declared=declare -x ODD=\"x\"\0\0ODD=x\0\0\x1b]7;file://localhost/etc\x07";
    dotfiles.home.write("forged", forged);
    let mut terminal = dotfiles.open();
    type_line(&mut terminal, "cd /usr; cat ~/forged -", "|/etc|");
    expect_told(&dotfiles, &mut terminal, F1, "/usr first .");
}

#[test]
#[ignore = "needs bash, tmux and root"]
fn a_shell_with_fewer_rights_gives_no_variable_and_has_no_program_run() {
    for lesser in ["--reuid nobody", "--no-new-privs"] {
        let dotfiles = dotfiles(Bash, LABELS);
        dotfiles.home.run("chmod 777 .").ok();
        let mut terminal = dotfiles.open();
        let line = format!("setpriv {lesser} env ODD=theirs PS1=lesser: sh");
        type_line(&mut terminal, &line, "lesser:");
        terminal.pane.wait_row(None, "lesser:");
        expect_told(
            &dotfiles,
            &mut terminal,
            F1,
            &format!("{} first .", dotfiles.home.root().display()),
        );
        // A tmux that was asked would have its pane's directory shown.
        terminal.pane.enter("SHELL=/bin/sh tmux -S own new 'echo in a pane; read x'");
        terminal.pane.wait_row(None, "in a pane");
        terminal.pane.wait_for("<||");
        terminal.pane.enter("");
        terminal.pane.wait_for("[exited]");
    }
}
