//! Nothing that ripbar starts piles up or outlives it.

use nix::sys::signal::Signal;

use crate::support::{Home, Pane, eventually, is_running};

/// Four sleeps: in a process group of its own, in a session of its own, an orphan that ignores a
/// hang-up, and one in a pipeline.
const SPRAWL: &str = "#!/bin/sh
timeout 99 sleep 99 &
setsid sleep 99 &
(setsid nohup sleep 99 >/dev/null 2>&1 &)
trap '' HUP
sleep 99 | cat
";

/// Four sleeps that stay on their terminal: in a process group of its own, two orphans that ignore a
/// hang-up, and one in a pipeline.
const CLING: &str = "#!/bin/sh
timeout 99 sleep 99 &
trap '' HUP
(sleep 99 & sleep 99 &)
sleep 99 | cat
";

fn home_with(config: &str) -> Home {
    let mut home = Home::with_config(config);
    // The bar's `git` is the sprawl too.
    home.write("bin/sprawl", SPRAWL);
    home.write("bin/cling", CLING);
    home.run("chmod +x bin/*; ln -s sprawl bin/git; mkdir -p .git/objects .git/refs").ok();
    home.write(".git/HEAD", "ref: refs/heads/main\n");
    let path = home.run("echo ~/bin:$PATH").ok();
    home.env.push(("PATH", path.trim().into()));
    home
}

/// The names of the processes that have this home.
fn processes(home: &Home) -> Vec<String> {
    let mark = format!("HOME={}\0", home.root().display());
    let name = |id: String| {
        let environment = std::fs::read(format!("/proc/{id}/environ")).ok()?;
        memchr::memmem::find(&environment, mark.as_bytes()).filter(|_| is_running(&id))?;
        Some(std::fs::read_to_string(format!("/proc/{id}/comm")).ok()?.trim().to_owned())
    };
    let ids = std::fs::read_dir("/proc").unwrap().map(|it| it.unwrap().file_name().into_string());
    ids.flatten().filter_map(name).collect()
}

fn sleeps(home: &Home) -> usize {
    processes(home).iter().filter(|name| *name == "sleep").count()
}

fn wait_for_sleeps(pane: &mut Pane, home: &Home, count: usize) {
    pane.wait_until(&format!("{count} sleeps"), |_| sleeps(home) == count);
}

#[test]
#[ignore = "slow"]
fn nothing_outlives_a_session_however_that_ends() {
    let label = "[[line]]\nleft = 'BAR'\n[[label]]\nnumber = 1";
    for (config, key) in [
        ("[[line]]\nleft = 'BAR{cmd.c}'\n[command.c]\nrun = 'sprawl'\ntimeout = '1h'", ""),
        ("[[line]]\nleft = 'BAR{cmd.c}'\n[command.c]\nrun = 'sprawl'\nstream = true", ""),
        ("[[line]]\nleft = 'BAR{cmd.c}'\n[command.c]\nrun = 'sprawl &'\nstream = true", ""),
        ("[[line]]\nleft = 'BAR{git_changes}'", ""),
        (&format!("{label}\nrun = 'sprawl'"), "\x1bOP"),
        (&format!("{label}\npopup = 'cling'"), "\x1bOP"),
    ] {
        for signal in [Signal::SIGKILL, Signal::SIGHUP] {
            let home = home_with(config);
            let mut pane = home.shell();
            pane.wait_for("BAR");
            pane.send(key);
            wait_for_sleeps(&mut pane, &home, 4);
            pane.signal(signal);
            pane.finish();
            eventually(&format!("the end of {config}"), || processes(&home).is_empty());
        }
    }
}

#[test]
#[ignore = "slow"]
fn a_run_starts_only_when_nothing_of_the_last_is_left() {
    // Everything that a run starts inherits its lock.
    let locked = "exec 9>~/lock; flock -n 9 || echo >>~/overlaps; echo >>~/runs";
    for (run, settings) in [
        ("timeout 20 sleep 20", "timeout = '200ms'\ninterval = '200ms'"),
        ("sprawl", "timeout = '100ms'\ninterval = '50ms'"),
        ("setsid sprawl &", "interval = '50ms'"),
        ("while :; do (setsid sleep 99 &); done", "timeout = '100ms'\ninterval = '50ms'"),
        ("sprawl", "stream = true\non = 'prompt'"),
    ] {
        let home = home_with(&format!(
            "[[line]]\nleft = '{{cmd.c}}'\n[command.c]\nrun = '{locked}; {run}'\n{settings}"
        ));
        let mut pane = home.shell();
        let runs = || std::fs::read(home.path("runs")).map_or(0, |runs| runs.len());
        while let before @ ..6 = runs() {
            pane.enter("true");
            pane.wait_until("another run", |_| runs() > before);
        }
        pane.enter("exit");
        pane.finish();
        eventually("the last run to end", || processes(&home).is_empty());
        assert!(!home.path("overlaps").exists(), "{run}");
    }
}

#[test]
#[ignore = "slow"]
fn a_run_that_will_not_end_is_marked_and_holds_back_the_next() {
    // A stopped keeper stands in for a process that ripbar has no right to kill.
    let run = "echo >>runs; [ -e keeper ] || { until [ $(ls /proc/$PPID/fd | wc -l) = 1 ]; do :; done; echo $PPID >keeper; kill -STOP $PPID; }; wc -l <runs";
    let home = home_with(&format!(
        "[[line]]\nleft = '{{cmd.c}}'\n[command.c]\nrun = '{run}'\ntimeout = '1s'\ninterval = '50ms'"
    ));
    let mut pane = home.shell();
    pane.wait_row(23, "1 [c: cannot be killed]");
    assert_eq!(home.run("wc -l <runs; kill -CONT $(cat keeper)").ok(), "1\n");
    pane.wait_until("later runs", |pane| {
        pane.term.text(23).parse().is_ok_and(|runs: u32| runs > 1)
    });
}

#[test]
#[ignore = "slow"]
fn a_daemon_that_was_started_in_a_popup_stays() {
    let home = home_with("[[line]]\nleft = 'BAR'\n[[label]]\nnumber = 1\npopup = 'sh client'");
    home.write("client", "setsid sh -c 'echo $$ >daemon; exec sleep 99' & cling");
    let mut pane = home.shell();
    pane.wait_for("BAR");
    pane.send("\x1bOP");
    wait_for_sleeps(&mut pane, &home, 5);
    pane.signal(Signal::SIGHUP);
    pane.finish();
    eventually("all but the daemon to go", || processes(&home) == ["sleep"]);
    home.run(&format!("kill {}", home.read("daemon"))).ok();
}

#[test]
#[ignore = "slow"]
fn a_closed_popup_may_save_its_work_and_is_then_killed() {
    let home = home_with("[[line]]\nleft = 'BAR'\n[[label]]\nnumber = 1\npopup = 'sh editor'");
    home.write("editor", "trap 'echo >saved' HUP; cling & while :; do wait; done");
    let mut pane = home.shell();
    pane.wait_for("BAR");
    pane.send("\x1bOP");
    pane.wait_for("Ctrl-Q");
    wait_for_sleeps(&mut pane, &home, 4);
    pane.send("\x11");
    wait_for_sleeps(&mut pane, &home, 0);
    home.read("saved");
    eventually("the keeper to go", || !processes(&home).contains(&"bar-keeper".into()));
}

#[test]
#[ignore = "slow"]
fn what_a_finished_action_has_left_is_the_users() {
    let run = "setsid sh -c \"read go <gate; echo >survived\" & echo >started";
    let home = home_with(&format!("[[line]]\nleft = 'BAR'\n[[label]]\nnumber = 1\nrun = '{run}'"));
    home.run("mkfifo gate").ok();
    let mut pane = home.shell();
    pane.wait_for("BAR");
    pane.send("\x1bOP");
    home.read("started");
    eventually("the keeper to go", || !processes(&home).contains(&"bar-keeper".into()));
    pane.signal(Signal::SIGKILL);
    pane.finish();
    home.run("echo 1<>gate").ok();
    home.read("survived");
}
