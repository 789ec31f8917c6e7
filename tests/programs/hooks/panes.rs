//! Multiplexers inside a session.

use super::dotfiles::Shell::*;
use super::dotfiles::{BAR, Dotfiles, Terminal};
use crate::support::Home;

const AWAY: &str = "\x1b[O";

/// Ends the tmux server of a home, whose socket is in that home.
pub struct Server<'a>(pub &'a Home);

impl Drop for Server<'_> {
    fn drop(&mut self) {
        self.0.run("tmux kill-server; tmux -L other kill-server");
    }
}

fn attach(terminal: &mut Terminal, line: &str, bar: &str) {
    terminal.await_prompt();
    terminal.pane.enter(line);
    terminal.pane.wait_for("[0]");
    terminal.expect(bar);
}

#[test]
#[ignore = "needs bash and tmux"]
fn the_values_follow_the_active_pane() {
    let dotfiles = Dotfiles::new(Bash, "LINE");
    let (_server, mut terminal) = (Server(&dotfiles.home), dotfiles.open());
    attach(&mut terminal, "tmux -2L other", "<|~||first>");
    terminal.run("cd /usr; export AWS_PROFILE=prod; false", "<1|/usr||prod>");
    terminal.pane.send("\x02c");
    terminal.expect("<|~||first>");
    terminal.run("true && cat", "<|~|true && cat|first>");
    terminal.pane.send("\x02p");
    terminal.expect("<1|/usr||prod>");
    // No key is typed for this one.
    dotfiles.home.run("tmux -L other next-window").ok();
    terminal.expect("<|~|true && cat|first>");
    dotfiles.home.run("tmux -L other split-window -c / 'exec cat -u'").ok();
    terminal.expect("<|/|cat -u|first>");
    terminal.pane.send("\x02d");
    terminal.expect("<0|~||first>");
}

#[test]
#[ignore = "needs bash and tmux"]
fn the_alerts_follow_the_active_pane() {
    let dotfiles = Dotfiles::new(Bash, "LINE");
    dotfiles.home.configure(format!("{BAR}[alerts]\nfinished = '1ms'\nwaiting = true"));
    let (_server, mut terminal) = (Server(&dotfiles.home), dotfiles.open());
    attach(&mut terminal, "tmux", "<|~||first>");
    terminal.pane.send(AWAY);
    terminal.await_prompt();
    terminal.pane.enter("sh -c 'stty -echo; read x; stty echo; exit 3'");
    terminal.pane.wait_for("asks for a password");
    terminal.pane.enter("");
    terminal.pane.wait_for("exit 3' failed with status 3");
}

#[test]
#[ignore = "needs bash, zsh, fish and tmux"]
fn an_old_pane_belongs_to_the_session_that_shows_it_now() {
    for shell in [Bash, Zsh, Fish] {
        let dotfiles = Dotfiles::new(shell, "LINE");
        let (_server, mut first) = (Server(&dotfiles.home), dotfiles.open());
        attach(&mut first, "tmux", "<|~||first>");
        first.run("cd /usr; export AWS_PROFILE=prod; false", "<1|/usr||prod>");
        first.pane.send("\x02d");
        first.expect("<0|~||first>");
        let mut second = dotfiles.open();
        attach(&mut second, "tmux attach", "<1|/usr||prod>");
        second.run("ripbar ctl notify note $AWS_PROFILE", "<0|/usr||prod>");
        second.pane.wait_for("note prod");
        second.pane.send("\x02d");
        for mut terminal in [first, second] {
            terminal.expect("<0|~||first>");
            terminal.pane.enter("exit");
            terminal.pane.end();
        }
        assert_eq!(dotfiles.home.run("grep -al notify run/ripbar/*.env/*").stdout, "");
        let (_idle, mut third) = (dotfiles.open(), dotfiles.open());
        attach(&mut third, "tmux attach", "<0|/usr||prod>");
        third.run("export AWS_PROFILE=next; ripbar ctl notify $AWS_PROFILE note", "<0|/usr||next>");
        third.pane.wait_for("next note");
    }
}

#[test]
#[ignore = "needs bash and tmux"]
fn a_server_that_was_started_outside_any_session_is_followed_too() {
    for text in ["LINE", "eval \"$(ripbar shell-init bash)\""] {
        let dotfiles = Dotfiles::new(Bash, text);
        let _server = Server(&dotfiles.home);
        dotfiles.home.run("tmux new -d -c /usr").ok();
        let mut terminal = dotfiles.open_with("exec ripbar tmux attach");
        terminal.pane.wait_until("the pane", |pane| pane.term.text(23).starts_with("<|/usr|"));
        terminal.run("export AWS_PROFILE=prod; false", "<1|/usr||prod>");
    }
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn screen_and_zellij_are_followed_or_leave_the_values_empty() {
    let mut dotfiles = Dotfiles::new(Bash, "LINE");
    let sockets = dotfiles.home.path("screens").display().to_string();
    dotfiles.home.env.push(("SCREENDIR", sockets));
    dotfiles.home.write(".screenrc", "startup_message off\nmsgwait 0\ndeflogin off\n");
    let quiet = "show_startup_tips false\nshow_release_notes false\nsession_serialization false\non_force_close \"quit\"\n";
    dotfiles.home.write(".config/zellij/config.kdl", quiet);
    let mut terminal = dotfiles.open();
    terminal.run("false", "<1|~||first>");
    terminal.run("screen", "<|~||first>");
    terminal.run("cd /usr; export AWS_PROFILE=prod; false", "<1|/usr||prod>");
    terminal.pane.send("\x01c");
    terminal.expect("<||screen|>");
    terminal.run("exit", "<1|/usr||prod>");
    terminal.run("exit 0", "<0|~||first>");
    terminal.run("zellij", "<||zellij|>");
    terminal.pane.wait_for("Pane #1");
    terminal.pane.send("\x11");
    terminal.expect("<0|~||first>");
}
