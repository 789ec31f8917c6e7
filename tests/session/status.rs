//! Values and commands.

use alacritty_terminal::vte::ansi::{Color, NamedColor};

use crate::support::emulator::cell_style;
use crate::support::{Home, eventually, is_running};

fn line(template: &str) -> Home {
    Home::with_config(&format!("[[line]]\nleft = '{template}'\n"))
}

#[test]
fn directory_program_and_branch_follow_the_foreground() {
    let home = line("{cwd}|{program}|{git_branch}");
    home.write("repo/.git/HEAD", "ref: refs/heads/main\n");
    let mut pane = home.shell();
    pane.wait_row(23, "~|sh|");
    pane.enter("cd repo");
    pane.wait_row(23, "~/repo|sh|main");
    pane.enter("echo ref: refs/heads/other >.git/HEAD; cat");
    pane.wait_row(23, "~/repo|cat|other");
    pane.send("\x04");
    pane.enter("cd /");
    pane.wait_row(23, "/|sh|");
}

#[test]
fn what_the_child_reports_is_shown() {
    let home = line("{title}|{exit_status}|{progress}|{uservar.role}|{cwd}|{duration}");
    let reports = r"\033]2;work\007\033]133;C\007\033]133;D;3\007\033]9;4;1;40\007\033]1337;SetUserVar=role=ZGI=\007\033]7;file://far/srv/a%%20b\007";
    let mut pane = home.session(&format!("printf '{reports}'; echo ready; read x"));
    pane.wait_for("work|3|40%|db|far:/srv/a b|");
    pane.wait_until("the duration", |pane| pane.term.text(23).ends_with("ms"));
}

#[test]
fn the_sessions_and_the_systems_values_are_real() {
    let mut home = line(
        "{user}|{host}|{ssh_client}|{env.GREETING}|{var.a}|{elapsed}|{time:%Y %Z}|{memory}|{disk}|{cpu}|{load}|{uptime}|{net}",
    );
    home.env = vec![
        ("SSH_CONNECTION", "192.0.2.1 1 192.0.2.2 22".into()),
        ("GREETING", "hi".into()),
        ("TZ", "ABC-3".into()),
    ];
    let row = home.run("ripbar --set a=b=c config preview --width 300").ok();
    let fields: Vec<&str> = row.trim().split('|').collect();
    let expected = home
        .run("echo $(id -un) $(uname -n | cut -d. -f1) 192.0.2.1 hi b=c 0m $(date '+%Y %Z')")
        .ok();
    assert_eq!(fields[..7].join(" "), expected.trim());
    let percent = |text: &str| text.trim().strip_suffix('%').unwrap().parse::<u8>().unwrap();
    assert!(fields[7..10].iter().all(|field| percent(field) <= 100), "{row}");
    assert!(
        percent(fields[8])
            .abs_diff(percent(&home.run("df -P / | awk 'NR == 2 { print $5 }'").ok()))
            <= 2
    );
    assert!(
        fields[10].parse::<f64>().is_ok()
            && fields[11].ends_with(['m', 'h'])
            && fields[12].starts_with('↓'),
        "{row}"
    );
}

#[test]
fn the_machines_values_agree_with_its_tools() {
    let home = line("{os}|{cpus}|{disk:~}|{disk:/proc/none}|{disk:/:meter 100}|{ip}");
    let row = home.run("ripbar config preview --width 300").ok();
    let fields: Vec<&str> = row.trim().split('|').collect();
    let name = home.run(". /etc/os-release; echo ${NAME%% *}").ok();
    assert!(fields[0].starts_with(name.trim()), "{row}");
    let processors: f64 = home.run("nproc").ok().trim().parse().unwrap();
    assert!((0.01..=processors).contains(&fields[1].parse().unwrap()), "{row}");
    let full = |path: &str| -> usize {
        let script = format!("df -P {path} | awk 'NR == 2 {{ print $5 + 0 }}'");
        home.run(&script).ok().trim().parse().unwrap()
    };
    assert!(full("~").abs_diff(fields[2].trim_end_matches('%').parse().unwrap()) <= 2, "{row}");
    assert!(fields[3].is_empty() && full("/").abs_diff(fields[4].matches('█').count()) <= 2);
    let own = home.run("hostname -I").ok();
    assert_eq!(own.split_whitespace().any(|ip| ip == fields[5]), !own.trim().is_empty(), "{row}");
}

#[test]
fn meters_and_graphs_follow_a_percentage_also_in_ascii() {
    for (locale, rows) in [
        ("C.UTF-8", ["░░░░|  ▁", "████| ▁█", "██░░|▁█▄"]),
        ("C", ["....|  _", "####| _#", "##..|_#-"]),
    ] {
        let mut home = line("{var.p:meter 4}|{var.p:graph 3}");
        home.env.push(("LANG", locale.into()));
        let mut pane = home.shell();
        pane.wait_row(23, "|");
        for (percent, row) in ["0%", "100%", "45%"].into_iter().zip(rows) {
            home.ctl(&format!("set p {percent}")).ok();
            // A tick may repeat a column, which leaves the meter and the newest one.
            let (meter, graph) = row.split_once('|').unwrap();
            pane.wait_until(row, |pane| {
                let shown = pane.term.text(23);
                shown.starts_with(meter) && shown.chars().nth(7) == graph.chars().last()
            });
        }
    }
}

#[test]
fn values_stay_text() {
    let hostile = "#[bg=red]{user}$(touch ran)`touch ran`";
    let config = ["title", "cwd", "git_branch", "uservar.u", "cmd.echo"]
        .map(|name| format!("[[line]]\nleft = '{{{name}}}'\n"))
        .concat();
    let home = Home::with_config(&format!(
        "{config}[command.echo]\nrun = 'echo \"$RIPBAR_TITLE\"'\ninterval = '50ms'"
    ));
    let name = format!("{hostile}\u{9b}\u{202e}\x1b[7m");
    home.write(&format!("{name}/.git/HEAD"), format!("ref: refs/heads/{name}\n"));
    home.write("name", &name);
    home.write("title", format!("\x1b]2;{hostile}\u{202e}[7m\x07"));
    let mut pane = home.session(r#"cat title; printf '\033]1337;SetUserVar=u=%s\007' $(base64 -w0 name); cd "$(cat name)"; echo ready; read x"#);
    for row in 19..24 {
        pane.wait_row(row, &format!("{}{hostile}[7m", if row == 22 { "~/" } else { "" }));
        assert!((0..80).all(|col| cell_style(pane.term.cell(row, col)).is_empty()));
    }
    let received = String::from_utf8_lossy(&pane.received);
    assert!(!received.contains('\u{9b}') && received.matches('\u{202e}').count() == 1);
    assert_eq!(home.run("find . -name ran").ok(), "");
}

#[test]
fn a_command_runs_in_the_childs_directory_with_no_way_to_the_terminal() {
    let run = r#"(exec 3>/dev/tty) 2>/dev/null || test -t 0 || test -t 2 || test -t 7 || printf "\033[31m$COLUMNS\033[m ${PWD##*/} $RIPBAR_VAR_A\nsecond\n""#;
    let home = Home::with_config(&format!(
        "[[line]]\nleft = '{{cmd.c}}'\n[command.c]\ninterval = 0.05\nrun = '{run}'"
    ));
    let mut pane = home.terminal("exec ripbar --set a=value sh -c 'cd run; read x' 7>&1");
    pane.wait_row(23, "80 run value");
    assert_eq!(
        [0, 3].map(|col| pane.term.cell(23, col).fg),
        [NamedColor::Red, NamedColor::Foreground].map(Color::Named)
    );
}

#[test]
fn a_failure_is_marked_and_a_timeout_ends_the_process_group() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cmd.bad} {cmd.slow} {cmd.flood}'
        [command.bad]\nrun = 'echo partial; exit 3'
        [command.slow]\nrun = 'sleep 999 & echo $! >pid; wait'\ntimeout = '1s'\ninterval = '1h'
        [command.flood]\nrun = 'yes'
        [command.unused]\nrun = 'touch ran'",
    );
    let mut pane = home.shell();
    pane.wait_row(23, "partial [bad: exit 3] [slow: timed out] y [flood: too much output]");
    eventually("sleep to end", || !is_running(&home.read("pid")));
    assert!(!home.path("ran").exists());
}

#[test]
fn a_command_never_overlaps_itself() {
    let run = "mkdir lock || touch overlap; sleep 0.2; rmdir lock; echo >>runs; wc -l <runs";
    let home = Home::with_config(&format!(
        "[[line]]\nleft = '{{cmd.c}}'\n[command.c]\ninterval = '50ms'\nrun = '{run}'"
    ));
    home.shell().wait_until("three runs", |pane| {
        pane.term.text(23).parse::<u32>().is_ok_and(|runs| runs >= 3)
    });
    assert!(!home.path("overlap").exists());
}

#[test]
fn a_stream_shows_its_newest_line() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cmd.s}'\n[command.s]\nstream = true\nrun = 'cat <>pipe'",
    );
    home.run("mkfifo pipe").ok();
    let mut pane = home.shell();
    for (text, shown) in [(r"one\n", "one"), (r"two\nthree\nfo", "three"), (r"ur\n", "four")] {
        home.run(&format!("printf '{text}' >pipe")).ok();
        pane.wait_row(23, shown);
    }
}

#[test]
fn commands_that_hang_or_flood_do_not_touch_typing_or_memory() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cmd.hang}{cmd.count}|{cmd.flood}{cmd.stream}'
        [command.hang]\nrun = 'sleep 999'\ntimeout = '1h'
        [command.flood]\nrun = 'echo >>runs; yes'\ninterval = '50ms'
        [command.stream]\nrun = 'yes'\nstream = true
        [command.count]\nrun = 'wc -l <runs'\ninterval = '50ms'",
    );
    let mut pane = home.shell();
    let mut resident_after = |runs: u32| {
        pane.wait_until("runs", |pane| {
            pane.term.text(23).split('|').next().unwrap().parse::<u32>().is_ok_and(|n| n >= runs)
        });
        pane.enter(&format!("echo $(({runs} * 1000))"));
        pane.wait_for(&format!("{runs}000"));
        pane.peak_memory()
    };
    let (early, late) = (resident_after(10), resident_after(50));
    assert!(late < early + 1024, "{early} kB grew to {late} kB");
}

#[test]
fn no_color_is_honoured() {
    let mut home = Home::with_config("[[line]]\nstyle = 'fg=red,bg=#102030,bold'\nleft = 'BAR'");
    home.env.push(("NO_COLOR", "1".into()));
    let mut pane = home.shell();
    pane.wait_row(23, "BAR");
    assert_eq!(cell_style(pane.term.cell(23, 0)), "Flags(INVERSE | BOLD)");
}

#[test]
fn the_clock_follows_a_change_of_zone_at_the_next_key() {
    // The smallest zone file: no transitions, and one kind of time with its offset and its name.
    let zone = |hours: i32, name: &str| {
        let counts = [0u32, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
        [
            b"TZif",
            &[0; 16][..],
            &counts,
            &(hours * 3600).to_be_bytes(),
            &[0, 0],
            name.as_bytes(),
            &[0],
        ]
        .concat()
    };
    let mut home = Home::with_config("[[line]]\nleft = '{time:%z %Z}'");
    home.write("east", zone(9, "EEE"));
    home.write("west", zone(-5, "WWW"));
    home.run("ln -s east localtime").ok();
    home.env.push(("TZ", format!(":{}", home.path("localtime").display())));
    let mut pane = home.shell();
    pane.wait_row(23, "+0900 EEE");
    pane.enter("ln -sf west localtime");
    pane.wait_row(23, "-0500 WWW");
}

#[test]
fn without_utf_8_only_ascii_is_drawn() {
    let config =
        "[[line]]\nleft = '{net}'\n[labels]\nlayout = 3\n[[overlay]]\ntext = 'é'\nborder = true";
    for setting in ["LANG=C", "TERM=vt100"] {
        let mut pane = Home::with_config(config).terminal(&format!("{setting} exec ripbar"));
        pane.wait_for("|?|");
        pane.wait_for(" ^");
        assert!(pane.shows("+-+") && pane.shows("F1---") && pane.received.is_ascii());
    }
}
