//! A file system that does not answer.

use std::process::Stdio;

use crate::support::Home;

/// While it holds a lease on a file, every other process's `open` of that file hangs.
const HOLDER: &str = "
import fcntl, signal, sys
signal.signal(signal.SIGIO, lambda *_: print('blocked', file=open('blocked', 'w')))
head = open('stuck/.git/HEAD', 'r+')
fcntl.fcntl(head, fcntl.F_SETLEASE, fcntl.F_WRLCK)
print('held', file=open('held', 'w'))
sys.stdin.read()
";

#[test]
#[ignore = "needs python3"]
fn a_branch_that_cannot_be_read_stalls_neither_typing_nor_other_values() {
    let home = Home::with_config("[[line]]\nleft = '{cwd}|{git_branch}'");
    home.write("stuck/.git/HEAD", "ref: refs/heads/late\n");
    home.write("fine/.git/HEAD", "ref: refs/heads/main\n");
    let mut holder =
        home.command("python3").args(["-c", HOLDER]).stdin(Stdio::piped()).spawn().unwrap();
    home.read("held");
    let mut pane = home.shell();
    pane.enter("cd stuck");
    pane.wait_until("the read to hang", |_| home.path("blocked").exists());
    pane.enter("echo $((6 * 7)); cd ../fine");
    pane.wait_row(None, "42");
    pane.wait_row(23, "~/fine|main");
    pane.enter("cd ../stuck");
    pane.wait_row(23, "~/stuck|");
    drop(holder.stdin.take());
    holder.wait().unwrap();
    pane.wait_row(23, "~/stuck|late");
}
