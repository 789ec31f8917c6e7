//! A file system that a session has left can be unmounted.

use crate::support::Home;

#[test]
#[ignore = "needs root, to mount"]
fn nothing_of_a_session_keeps_the_first_directory_busy() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cmd.place}'\n[command.place]\nrun = 'pwd -P; exec sleep 999'\nstream = true",
    );
    let script = "mkdir disk; mount -t tmpfs none disk; cp .config/ripbar/config.toml disk; cd disk; exec ripbar --config config.toml";
    let mut pane = home.terminal(&format!("exec unshare --mount sh -c '{script}'"));
    pane.wait_row(23, home.path("disk").to_str().unwrap());
    pane.enter(
        "cd /usr; until umount ~/disk 2>/dev/null; do echo -n .; done; echo; echo $((6 * 7))",
    );
    pane.wait_row(None, "42");
    pane.wait_row(23, "/usr");
}
