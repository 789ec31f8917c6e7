//! Git's values, with real repositories, of which some are hostile.

mod layouts;

use crate::support::{Home, eventually, is_running};

const LINE: &str =
    "[[line]]\nleft = '{cwd}|{git_branch}|{git_state}|{git_changes}|{git_ahead}|{git_behind}'";

fn home() -> Home {
    with_repository(Home::with_config(LINE))
}

/// Adds `repo`, which has the committed files `a` and `b`.
fn with_repository(home: Home) -> Home {
    home.write(
        ".gitconfig",
        "[user]\nname = T\nemail = t@example.org\n[init]\ndefaultBranch = main\n\
         [protocol \"file\"]\nallow = always\n",
    );
    home.run("git init -q repo; cd repo; echo a >a; echo b >b; git add .; git commit -qm 1").ok();
    home
}

/// Puts a script in front of the real git. It runs that when it ends.
fn wrap_git(home: &mut Home, script: &str) {
    let [git, path] = ["command -v git", "echo $PATH"].map(|script| home.run(script).ok());
    home.write("bin/git", format!("#!/bin/sh\n{script}\nexec {} \"$@\"\n", git.trim()));
    home.run("chmod +x bin/git").ok();
    home.env.push(("PATH", format!("{}:{}", home.path("bin").display(), path.trim())));
}

#[test]
#[ignore = "needs git"]
fn the_counts_and_the_state_follow_each_command() {
    let home = home();
    home.run("git clone -q repo clone; cd repo; echo theirs >a; git commit -qam 2").ok();
    let mut pane = home.shell();
    for (command, row) in [
        ("cd clone", "main||||"),
        ("echo ours >a; touch 'new\nline'", "main||2||"),
        ("rm new*; git mv b c", "main||2||"),
        ("git commit -qam 3; git fetch -q", "main|||1|1"),
        ("git merge -q >/dev/null", "main|merge|1|1|1"),
        ("git merge --abort; git cherry-pick @{u} >/dev/null", "main|cherry-pick|1|1|1"),
        ("git reset -q --hard @{u}; git bisect start", "main|bisect|||"),
    ] {
        pane.enter(command);
        pane.wait_row(23, &format!("~/clone|{row}"));
    }
    pane.enter("git clone -q --bare ../repo bare; git -C bare branch -m own; cd bare");
    pane.wait_row(23, "~/clone/bare|own||||");
    pane.enter("cd");
    pane.wait_row(23, "~|||||");
}

#[test]
#[ignore = "needs git"]
fn entering_a_repository_runs_nothing_that_it_names() {
    let filter = "echo '* filter=x' >.git/info/attributes";
    // Each trap is sprung by a plain `git status -v`, which the test proves afterwards.
    for (trap, changes) in [
        ("git config core.fsmonitor ~/trap", "1"),
        ("cp ~/trap .git/hooks/post-index-change", "1"),
        ("mkdir ~/h; cp ~/trap ~/h/post-index-change; git config core.hooksPath ~/h", "1"),
        (&format!("{filter}; git config filter.x.clean ~/trap; git config filter.x.required 1"), "1"),
        (&format!("{filter}; git config filter.x.process ~/trap"), "1"),
        (&format!("{filter}; git config --global filter.x.clean ~/trap"), "1"),
        (
            &format!("{filter}; git config -f .git/i filter.x.clean ~/trap; git config include.path i"),
            "1",
        ),
        (
            &format!(
                "{filter}; git config extensions.worktreeConfig 1
                git config --worktree filter.x.clean ~/trap"
            ),
            "1",
        ),
        ("echo '* filter=X.y' >.git/info/attributes; git config filter.X.y.clean ~/trap", "1"),
        ("echo '* filter=x=y' >.git/info/attributes; git config filter.x=y.clean ~/trap", "?"),
        (
            "echo '* diff=x' >.git/info/attributes; git config diff.x.textconv ~/trap; git add new
            git config core.pager ~/trap; git config pager.status true; git config pager.config true",
            "1",
        ),
        (
            &format!(
                "git clone -q . ~/sub; git submodule -q add ~/sub sub; git commit -qm 2
                git config submodule.sub.ignore none; git config status.submoduleSummary 1; cd sub
                git config filter.x.clean ~/trap; touch -d 2001-01-01 a
                {}",
                filter.replace(".git", "../.git/modules/sub")
            ),
            "1",
        ),
        (
            "git config remote.o.url ~/repo; git config remote.o.promisor 1; git add new
            git config remote.o.uploadpack ~/trap
            rm .git/objects/$(git rev-parse HEAD^{tree} | sed 's|..|&/|')",
            "?",
        ),
        ("cp ~/trap git; echo git >.git/info/exclude", "1"),
    ] {
        let mut home = home();
        home.write("trap", "#!/bin/sh\necho >>~/sprung; exit 1\n");
        home.run(&format!("chmod +x trap; cd repo; touch new; ({trap}); touch -d 2001-01-01 a")).ok();
        home.run("rm -f sprung").ok();
        home.env.push(("PATH", format!(".::{}", home.run("echo $PATH").ok().trim())));
        let index = || home.run("stat -c '%i %y' repo/.git repo/.git/index").ok();
        let before = index();
        let mut pane = home.shell();
        pane.enter("cd repo");
        pane.wait_row(23, &format!("~/repo|main||{changes}||"));
        assert!(!home.path("sprung").exists(), "{trap}");
        // A lock, even a passing one, would have changed the directory.
        assert_eq!(index(), before, "{trap}");
        home.run("cd repo; git status -v");
        assert!(home.path("sprung").exists(), "this trap cannot spring: {trap}");
    }
}

#[test]
#[ignore = "needs git"]
fn no_variable_makes_git_run_anything() {
    let pair = "GIT_CONFIG_COUNT=1 GIT_CONFIG_VALUE_0=~/trap GIT_CONFIG_KEY_0";
    // Each trap is sprung by a plain `git status`, which the test proves afterwards.
    for (variables, changes) in [
        (&format!("{pair}=core.fsmonitor")[..], "1"),
        (&format!("{pair}=filter.x.clean"), "1"),
        (
            r#"GIT_CONFIG_PARAMETERS="'core.fsmonitor=$HOME/trap' 'filter.x.process=$HOME/trap'""#,
            "1",
        ),
        ("GIT_CONFIG_GLOBAL=~/git/config", "1"),
        ("GIT_CONFIG_SYSTEM=~/git/config GIT_CONFIG=/dev/null", "1"),
        ("XDG_CONFIG_HOME=~", "1"),
        ("GIT_TEST_FSMONITOR=~/trap", "1"),
        ("GIT_DIR=~/other/.git", "1"),
        ("GIT_COMMON_DIR=~/other/.git", "1"),
        // Only a git that stands in the work tree includes that file.
        ("GIT_CONFIG_GLOBAL=~/shifting GIT_WORK_TREE=~/other", "1"),
    ] {
        let home = home();
        let trap = home.write("trap", "#!/bin/sh\necho >>~/sprung; exit 1\n");
        let trap = trap.display();
        home.write("git/config", format!("[filter \"x\"]\nclean = {trap}\n"));
        home.write("shifting", "[include]\npath = /proc/self/cwd/.git/config\n");
        home.write("repo/.git/info/attributes", "* filter=x\n");
        let said = home.run(&format!(
            "chmod +x trap; touch repo/new; touch -d 2001-01-01 repo/a; cp -a repo other
            cat git/config >>other/.git/config; cd repo; export {variables}
            ripbar --bottom {{git_changes}} config preview; ls ~/sprung; git status >&2; ls ~/sprung"
        ));
        let words: Vec<&str> = said.stdout.split_whitespace().collect();
        assert_eq!(words, [changes, home.path("sprung").to_str().unwrap()], "{variables}");
    }
}

#[test]
#[ignore = "needs git"]
fn a_file_with_an_unknown_filter_is_compared_with_how_it_was_last_seen() {
    let home = home();
    home.run(
        "cd repo; git config filter.x.clean 'echo >>~/sprung; tr a-z A-Z'; echo one >f; touch new
        echo 'f filter=x' >.git/info/attributes; git add f; git commit -qm 2; rm ~/sprung",
    )
    .ok();
    let mut pane = home.shell();
    for (command, changes) in
        [("cd repo", 1), ("echo two >f", 2), ("echo one >f", 1), ("echo longer >f", 2)]
    {
        pane.enter(command);
        pane.wait_row(23, &format!("~/repo|main||{changes}||"));
    }
    assert!(!home.path("sprung").exists());
}

#[test]
#[ignore = "needs git"]
fn git_runs_after_events_and_not_on_a_timer() {
    let mut home = home();
    wrap_git(&mut home, "case $* in *status*) echo >>~/runs; esac");
    home.configure(
        "[[line]]\nleft = '{git_changes}|{cmd.ticks}'
        [command.ticks]\ninterval = '50ms'\nrun = 'echo >>~/ticks; wc -l <~/ticks'",
    );
    home.write("repo/new", "");
    let mut pane = home.terminal("cd repo; exec ripbar");
    pane.wait_for("1|");
    home.write("repo/unseen", "");
    pane.send("true");
    pane.wait_until("many timers", |pane| {
        pane.term.text(23).strip_prefix("1|").is_some_and(|ticks| ticks.len() >= 3)
    });
    assert_eq!(home.run("wc -l <runs").ok(), "1\n");
    pane.enter("");
    pane.wait_for("2|");
}

#[test]
#[ignore = "needs git"]
fn a_slow_git_delays_no_typing_and_is_given_up_visibly() {
    let mut home = home();
    wrap_git(&mut home, "case $* in *status*) echo $$ >>~/pids; exec sleep 999; esac");
    let mut pane = home.shell();
    pane.enter("cd repo");
    pane.wait_until("git", |_| home.path("pids").exists());
    pane.enter("echo $((6 * 7))");
    pane.wait_row(None, "42");
    pane.wait_row(23, "~/repo|main||?||");
    eventually("git to end", || !is_running(&home.read("pids")));
    for (command, row) in [("cd", "~|||||"), ("cd repo", "~/repo|main||?||")] {
        pane.enter(command);
        pane.wait_row(23, row);
    }
    assert_eq!(home.read("pids").lines().count(), 1);
}
