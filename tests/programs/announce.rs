//! `ripbar ctl announce`, by root and by other accounts.

use nix::sys::signal::Signal;

use crate::host::Host;
use crate::support::{Home, Pane, eventually};

const FILE: &str = "/run/ripbar.announcement";

/// Shows a notice and waits for it, so that what was due before it has been drawn.
fn catch_up(pane: &mut Pane, number: u32) {
    pane.enter(&format!("ripbar ctl notify seen$(({number}))"));
    pane.wait_for(&format!("seen{number}"));
}

#[test]
fn bad_usage_is_refused_with_its_cause() {
    let home = Home::new();
    for (words, cause) in [
        ("announce", "<TEXT>"),
        ("announce ' '", "has no text"),
        (&format!("announce {}", "a".repeat(501)), "501 characters, and 500 is the most"),
        ("announce a --for soon", "not a duration"),
        ("announce a --level loud", "loud"),
        ("announce a --clear", "cannot be used with"),
        ("--session 1 announce a", "`notify` is for one"),
    ] {
        home.ctl(words).fails(2, cause);
    }
    home.run_with_input("ripbar ctl --session ./none batch", "announce a\n")
        .fails(2, "`announce` cannot be part of a batch");
    home.configure("[[label]]\nnumber = 1\ntext = 'a'\nctl = 'announce a'");
    home.run("ripbar config check").fails(1, "`announce` cannot be an action");
}

#[test]
#[ignore = "needs root, to mount, and strace"]
fn roots_reaches_everyone_as_text_and_root_touches_nothing_of_a_users() {
    Host::run(|host| {
        let home = &host.home;
        let mut panes = vec![host.session("ann"), home.shell()];
        let text = r"$(printf 'Reboot {user} #[bold]\033]2;x\007 at six')";
        // As under `sudo -E`, the variables lead to a user's files and sockets.
        home.run(&format!(
            "umask 777; HOME=$PWD/ann TMPDIR=$PWD/tmp RIPBAR_SOCKET=$(echo tmp/*/*.sock) \
            strace -f -o calls -e trace=%file,%network ripbar ctl announce \"{text}\" --level warn"
        ))
        .ok();
        let calls = home.read("calls");
        assert!(calls.contains(FILE) && !calls.contains("connect("), "{calls}");
        let own_directory = format!("{}/bin", home.root().display());
        let calls = calls.replace(&own_directory, "");
        assert!(!calls.contains(home.root().to_str().unwrap()), "{calls}");
        panes.push(host.session("bob"));
        for pane in &mut panes {
            pane.wait_for("│ Reboot {user} #[bold]]2;x at six");
            assert!(pane.shows("announcement from root: warning"));
        }

        home.run(&host.as_user("ann", "ripbar ctl announce --clear")).ok();
        panes[2].enter("ripbar ctl overlay hide announcement");
        panes[2].wait_gone("Reboot");
        catch_up(&mut panes[0], 1);
        assert!(panes[0].shows("Reboot"));
        home.ctl("announce Put off until seven").ok();
        panes.iter_mut().for_each(|pane| pane.wait_for("Put off until seven"));
        home.ctl("announce --clear").ok();
        panes.iter_mut().for_each(|pane| pane.wait_gone("announcement from"));
        assert_eq!(home.run("ls /run | grep -c ripbar").stdout, "0\n");
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn a_users_reaches_their_own_sessions_from_cron_and_no_others() {
    Host::run(|host| {
        let cron = |user, script: &str| host.home.run(&host.as_user(user, script));
        let (mut first, mut bob) = (host.session("ann"), host.session("bob"));
        let mut suspended = host.session("ann");
        suspended.signal(Signal::SIGSTOP);
        cron("ann", "umask 777; ripbar ctl announce The backup has failed").ok();
        suspended.signal(Signal::SIGCONT);
        host.home.ctl("announce For all").ok();
        let mut later = host.session("ann");
        for pane in [&mut first, &mut suspended, &mut later] {
            for text in ["your announcement", "The backup has failed", "For all"] {
                pane.wait_for(text);
            }
        }
        catch_up(&mut bob, 1);
        assert!(!bob.shows("backup"));
        cron("ann", "ripbar ctl announce --clear").ok();
        first.wait_gone("backup");
        first.wait_for("For all");

        cron("bob", "HOME=/usr ripbar ctl announce a").fails(1, "cannot write /usr/.local/state");
        cron("bob", "ulimit -f 0; ripbar ctl announce a").fails(1, "File too large");
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn a_file_that_another_can_have_written_is_not_shown() {
    Host::run(|host| {
        let mut pane = host.session("ann");
        for spoil in ["chown bob copy", "chmod o+w copy", "mv copy real; ln -s real copy"] {
            host.home.ctl("announce Genuine").ok();
            pane.wait_for("Genuine");
            host.home.run(&format!("cd /run; cp -p {FILE} copy; {spoil}; mv copy {FILE}")).ok();
            pane.wait_gone("Genuine");
        }
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn it_ends_on_time_in_running_idle_and_suspended_sessions() {
    Host::run(|host| {
        host.configure("bob", "[[line]]\nleft = 'BAR'\n[session]\nidle_stop = '100ms'");
        let mut panes = ["ann", "bob", "ann"].map(|user| host.session(user));
        panes[1].wait_for(" paused ");
        host.home.ctl("announce Soon over").ok();
        panes.iter_mut().for_each(|pane| pane.wait_for("Soon over"));
        // The same text stays on the screens, so no session can be too slow to show it.
        host.home.ctl("announce Soon over --for 2s").ok();
        panes[2].signal(Signal::SIGSTOP);
        panes[0].wait_gone("Soon over");
        let file: serde_json::Value =
            serde_json::from_slice(&std::fs::read(FILE).unwrap()).unwrap();
        assert!(jiff::Timestamp::now().as_millisecond() >= file["until"].as_i64().unwrap());
        panes[1].wait_gone("Soon over");
        assert!(panes[1].shows(" paused "));
        panes[2].signal(Signal::SIGCONT);
        panes[2].wait_gone("Soon over");
        let mut later = host.session("ann");
        catch_up(&mut later, 1);
        assert!(!later.shows("Soon over"));
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn waiting_for_one_takes_no_timeout_and_no_inotify_instance() {
    Host::run(|host| {
        let mut pane = host.home.terminal("exec ripbar --bottom BAR sh -c 'read x'");
        host.home.ctl("announce Lasting").ok();
        pane.wait_for("Lasting");
        let process = format!("/proc/{}", pane.pid());
        assert!(!host.home.run(&format!("ls -l {process}/fd")).ok().contains("inotify"));
        // The number of the call and its arguments, of which the third is the timeout. `poll` has
        // -1 there for none, and `ppoll` a null pointer.
        eventually("a wait without end", || {
            pane.pump(0);
            let call = std::fs::read_to_string(format!("{process}/syscall")).unwrap();
            call.split(' ').nth(3).is_some_and(|it| it.ends_with("ffffffff") || it == "0x0")
        });
    });
}

#[test]
#[ignore = "needs root, to mount"]
fn it_reaches_a_session_that_started_before_its_directory_was_there() {
    Host::run(|host| {
        let bare = "set -e; for name in bin dev etc lib lib64 proc usr; do
            [ -e /$name ] || continue; mkdir -p /run/bare/$name; mount --rbind /$name /run/bare/$name; done";
        host.home.run(bare).ok();
        let mut pane = host.home.terminal("exec chroot /run/bare ripbar --bottom BAR sh");
        pane.wait_row(23, "BAR");
        for text in ["First", "Second"] {
            host.home.run(&format!("umask 077; chroot /run/bare ripbar ctl announce {text}")).ok();
            pane.wait_for(text);
        }
        let modes = host.home.run(&format!("stat -c %a /run/bare/run /run/bare{FILE}")).ok();
        assert_eq!(modes, "755\n644\n");
    });
}
