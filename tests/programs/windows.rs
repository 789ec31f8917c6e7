//! The `commander` preset's windows, and the example that uses a menu.

use crate::support::{Home, Pane, RIPBAR};

/// With `repo`, which has the branches `main`, `merged` and `ahead`.
fn with_repository() -> Home {
    let home = Home::new();
    home.write(
        ".gitconfig",
        "[user]\nname = T\nemail = t@example.org\n[init]\ndefaultBranch = main",
    );
    home.run(
        "git init -q repo; cd repo; seq 99 >file; git add .; git commit -qm first; git branch merged
        git switch -qc ahead; git commit -qm second --allow-empty; git switch -q main",
    )
    .ok();
    home
}

fn open(pane: &mut Pane, keys: &str, shown: &str, closing: &str) {
    pane.send(keys);
    pane.wait_for(shown);
    pane.send(closing);
    pane.wait_until("the first page", |pane| !pane.shows("│") && pane.shows("F2 Files"));
}

#[test]
#[ignore = "needs git and less"]
fn commanders_windows_need_neither_the_manuals_nor_ripbar_on_the_path() {
    let home = with_repository();
    home.run("mkdir bin; for p in sh ls git less df; do ln -s $(command -v $p) bin; done").ok();
    let mut pane = home.terminal(&format!("cd repo; PATH=~/bin; exec {RIPBAR} --preset commander"));
    pane.wait_for(" main ");
    pane.send("\x1bOP");
    pane.wait_until("the help", |pane| pane.shows("┌ Help ─") && pane.shows("TOPICS"));
    open(&mut pane, "", "F8 Quit", "\x1b[19~");
    for (keys, shown) in [
        ("\x1bOQ", " file "),
        ("\x1bOR", "On branch main"),
        ("\x1bOS", "first"),
        ("\x1b[15~", "Nothing has changed."),
        ("\x1b[19~d", "Filesystem"),
        ("\x1b[19~gb", "merged"),
    ] {
        pane.send(keys);
        pane.wait_until("the end", |pane| pane.shows("any key closes") || pane.shows("(END)"));
        open(&mut pane, "", shown, "q");
    }
    open(&mut pane, "\x1b[19~hc", "┌ The config ─", "\x11");
    open(&mut pane, "\x1b[19~t", "│ gruvbox ", "\x1b");
}

#[test]
#[ignore = "needs git"]
fn the_example_deletes_a_branch_only_once_that_is_confirmed() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/examples/delete-branch.sh");
    let home = with_repository();
    let mut pane = home.terminal("cd repo; exec ripbar");
    for (round, filter, question, answer, left) in [
        (1, "mer", "│ Delete the branch merged? ", "\r", "ahead main merged"),
        (2, "ah", "not merged: 1.", "y", "main merged"),
        (3, "", "│ Delete the branch merged? ", "y", "main"),
    ] {
        pane.wait_row(None, "$");
        pane.enter(&format!("{script}; echo round $(({round}))"));
        pane.wait_for("┌ Delete a branch ─");
        assert!(pane.shows("│ merged ") && !pane.shows("│ main "));
        pane.enter(filter);
        pane.wait_for(question);
        pane.send(answer);
        pane.wait_row(None, &format!("round {round}"));
        let branches = home.run("git -C repo branch --format='%(refname:short)'").ok();
        assert_eq!(branches.trim().replace('\n', " "), left);
    }
    pane.wait_row(None, "$");
    pane.enter(script);
    pane.wait_row(None, "There is no other branch.");
}
