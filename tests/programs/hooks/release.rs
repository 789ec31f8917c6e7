//! Sessions and shells outlive an upgrade, so each release's hooks work with the other's session.

use super::dotfiles::{Dotfiles, Shell};

const HOOKS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/hooks");

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_first_releases_hooks_still_report() {
    for shell in Shell::USUAL {
        let dotfiles = Dotfiles::new(shell, &format!("source {HOOKS}/init.{}", shell.name()));
        let mut terminal = dotfiles.open_with("exec ripbar");
        terminal.run("export AWS_PROFILE=prod; false", "<1|~||prod>");
        terminal.run("true; cat", "<1|~|cat|prod>");
        terminal.pane.send("\x04");
        // The start-up file is read again after the upgrade.
        terminal.run(&shell.load("ripbar shell-init"), "<0|~||prod>");
        terminal.run("export AWS_PROFILE=next; sh -c 'exit 3'", "<3|~||next>");
    }
}

/// That session lists the names, and reads the marks and the last report in the shell's one file.
#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_hooks_tell_the_first_releases_session_what_it_reads() {
    for shell in Shell::USUAL {
        let dotfiles = Dotfiles::new(shell, &shell.load("ripbar shell-init"));
        dotfiles.home.write("run/1.sock.env/names", "AWS_PROFILE UNSET\n");
        let mut terminal = dotfiles.open_with("RIPBAR_SOCKET=$HOME/run/1.sock exec $SHELL");
        terminal.run("export AWS_PROFILE=prod; false", "");
        terminal.await_prompt();
        let report = dotfiles.home.run("cat run/1.sock.env/[0-9]*").ok();
        let fields: Vec<&str> = report.strip_suffix("\0\0").unwrap().split('\0').collect();
        let last =
            |name: &str| fields.iter().rfind(|it| it.split('=').next() == Some(name)).copied();
        assert_eq!((last("AWS_PROFILE"), last("UNSET")), (Some("AWS_PROFILE=prod"), Some("UNSET")));
        assert!(
            ["\x1b]133;C\x07", "\x1b]133;D;1\x07"]
                .iter()
                .all(|it| terminal.received().contains(it))
        );
    }
}
