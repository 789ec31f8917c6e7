//! Whatever keeps a report from arriving, the shell lives on and no old value shows.

use std::os::unix::fs::PermissionsExt;

use super::dotfiles::Dotfiles;
use super::dotfiles::Shell::{self, *};
use crate::support::eventually;

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn a_directory_that_is_cleaned_away_comes_back() {
    for shell in Shell::EACH {
        let dotfiles = Dotfiles::new(shell, "LINE");
        let mut terminal = dotfiles.open();
        terminal.run(&shell.export("AWS_PROFILE", "prod"), "<0|~||prod>");
        dotfiles.home.run("rm -r $(realpath run/ripbar/*.env) run/ripbar/*.env").ok();
        terminal.pane.send(" ");
        terminal.expect("<0|~||>");
        terminal.pane.enter("sh -c 'exit 3'");
        terminal.expect("<3|~||prod>");
    }
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn a_limit_on_the_size_of_files_ends_no_shell() {
    for shell in Shell::EACH {
        // These would write their history past the limit.
        let text = match shell {
            Fish | NewFish => "LINE\nset fish_history ''",
            Nu => "$env.config.history.sync_on_enter = false\nLINE",
            _ => "LINE",
        };
        let dotfiles = Dotfiles::new(shell, text);
        let mut terminal = dotfiles.open();
        terminal.expect("<|~||first>");
        terminal
            .run(&format!("ulimit -S -f 0; {}", shell.export("AWS_PROFILE", "prod")), "<0|~||>");
        dotfiles.home.write("a", "cat runs\n");
        terminal.run("cat a -", "<0|~|cat a -|prod>");
        terminal.pane.wait_for("cat runs");
        terminal.pane.send("\x03");
        terminal.expect("<130|~||>");
        assert!(!terminal.pane.shows("too large") && !terminal.pane.shows("limit exceeded"));
    }
    let mut terminal = Dotfiles::new(Bash, "LINE").open_with("ulimit -f 0; exec bash");
    terminal.run("export AWS_PROFILE=prod; false", "<1|~||>");
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn hooks_that_are_removed_or_replaced_leave_no_value() {
    for (shell, removal) in [
        (Bash, "unset PROMPT_COMMAND PS0"),
        (Bash, "unset RIPBAR_SOCKET"),
        (Zsh, "precmd_functions=() preexec_functions=()"),
        (Fish, "functions -e (functions -a | string match '__ripbar_p*')"),
    ] {
        let mut terminal = Dotfiles::new(shell, "LINE").open();
        terminal.run("false", "<1|~||first>");
        let status = if removal.contains("SOCKET") { "0" } else { "" };
        terminal.run(&format!("{removal}; export AWS_PROFILE=prod"), &format!("<{status}|~||>"));
    }
    let mut terminal = Dotfiles::new(Bash, "LINE").open();
    terminal.run("export AWS_PROFILE=prod; false", "<1|~||prod>");
    terminal.run("AWS_PROFILE=next PS1='ready> ' exec bash --norc", "<|~||next>");
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_files_are_bounded_and_removed() {
    for shell in Shell::USUAL {
        let dotfiles = Dotfiles::new(shell, "LINE");
        let (home, mut terminal) = (&dotfiles.home, dotfiles.open());
        let count = |script| home.run(script).ok().trim().parse::<usize>().unwrap();
        for number in 0..20 {
            terminal.run(&format!("export AWS_PROFILE=p{number}"), &format!("<0|~||p{number}>"));
        }
        assert!(count("cat run/ripbar/*.env/[0-9]* | wc -c") < 300);
        home.write(
            "inner",
            format!("for n in $(seq 20); do {} -ic true; done; exit 3", shell.path()),
        );
        terminal.run("sh inner", "<3|~||p19>");
        eventually("the inner shells' files to go", || {
            count("ls run/ripbar/*.env/[0-9]* | wc -l") <= 4
        });
        let real = home.run("realpath run/ripbar/*.env").ok();
        terminal.pane.enter("exit");
        terminal.pane.end();
        assert_eq!(home.run(&format!("ls -A run/ripbar; test ! -e {real}")).ok(), "");
    }
}

#[test]
#[ignore = "needs bash"]
fn a_killed_sessions_files_go_when_the_next_starts() {
    let dotfiles = Dotfiles::new(Bash, "LINE");
    let mut terminal = dotfiles.open();
    terminal.run("echo $$ >pid; false", "<1|~||first>");
    let real = dotfiles.home.run("realpath run/ripbar/*.env").ok();
    terminal.pane.signal(nix::sys::signal::Signal::SIGKILL);
    terminal.pane.end();
    let shell = format!("/proc/{}", dotfiles.home.read("pid"));
    eventually("the shell to end", || !std::path::Path::new(&shell).exists());
    dotfiles.open().expect("<|~||first>");
    assert!(!std::path::Path::new(real.trim()).exists());
}

#[test]
#[ignore = "needs bash"]
fn a_broken_or_huge_report_changes_only_what_is_shown() {
    let dotfiles = Dotfiles::new(Bash, "LINE");
    let mut terminal = dotfiles.open();
    terminal.run("echo $$ >pid; false", "<1|~||first>");
    let directory = dotfiles.home.run("realpath run/ripbar/*.env").ok();
    let file = format!("{}/{}", directory.trim(), dotfiles.home.read("pid"));
    let write = |bytes: &[u8]| std::fs::write(&file, bytes).unwrap();
    let damages: [&dyn Fn(); 4] = [
        &|| write(b"AWS_PROFILE=cut\0"),
        &|| write(&[b"AWS_PROFILE=", &vec![b'x'; 20 << 20][..], b"\0\0"].concat()),
        &|| write(b":line=\xff\0:prompt=-1\0=\0\0"),
        &|| std::fs::set_permissions(&file, std::fs::Permissions::from_mode(0o400)).unwrap(),
    ];
    for (number, damage) in damages.into_iter().enumerate() {
        terminal.pane.send("\x15");
        terminal.run(&format!("(exit {number})"), &format!("<{number}|~||first>"));
        damage();
        terminal.pane.send(" ");
        terminal.expect(&format!("<{number}|~||>"));
    }
}
