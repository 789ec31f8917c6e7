//! Below each stated limit, time and memory grow no faster than the input.
//!
//! Time is the processor's, and is compared with that of a smaller input or with the clock, so
//! neither the machine's speed nor its load decides.

use std::process::Stdio;
use std::time::{Duration, Instant};

use nix::sys::wait::{Id, WaitPidFlag, waitid};
use nix::time::clock_getcpuclockid;
use nix::unistd::Pid;

use crate::GROWTH;
use crate::support::{Home, Pane};

/// The larger input is this many times the smaller, and may take three times that as long.
const FACTOR: u32 = 16;

fn processor_time(id: u32) -> Duration {
    clock_getcpuclockid(Pid::from_raw(id as i32)).unwrap().now().unwrap().into()
}

/// Runs `ripbar config` with 200 MB of data at most, and gives the time that it took.
fn time_of(verb: &str, config: &str, status: i32) -> Duration {
    let home = Home::with_config(config);
    let script = format!("ulimit -d 200000; ulimit -t 30; exec ripbar {verb} 2>complaints");
    let mut child = home.command("sh").args(["-c", &script]).stdout(Stdio::null()).spawn().unwrap();
    let id = Id::Pid(Pid::from_raw(child.id() as i32));
    waitid(id, WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT).unwrap();
    let time = processor_time(child.id());
    let complaints = std::fs::read_to_string(home.path("complaints")).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(status), "{complaints:.500}");
    assert!(complaints.len() < 100_000 && (status == 0 || complaints.contains("more problems")));
    time
}

/// A config is made of pieces, of which those with `@` are repeated with a number in its place.
fn check_growth(verb: &str, status: i32, configs: &[&[&str]]) {
    for pieces in configs {
        let config = |count: u32| -> String {
            let repeat = |piece: &&str| match piece.contains('@') {
                true => (0..count).map(|n| piece.replace('@', &n.to_string())).collect(),
                false => piece.to_string(),
            };
            pieces.iter().map(repeat).collect()
        };
        let [small, large] = [1, FACTOR].map(|it| time_of(verb, &config(940 * it), status));
        println!("{small:>10.1?} {large:>10.1?}  {pieces:?}");
        assert!(large < small * FACTOR * 3, "{pieces:?}");
    }
}

#[test]
#[ignore = "slow"]
fn fifteen_thousand_mistakes() {
    let commands = "[command.c@]\nrun=''\n";
    check_growth(
        "config check",
        1,
        &[
            &["[[line]]\negde@ = 1\n"],
            &["[[line]]\nleft = [", "'{nope@}',", "]"],
            &["[[line]]\nleft = '", "{cmd.x@}", "'\n", commands],
            &["[[line]]\nleft = [", "'{cmd.x@}',", "]\n", commands],
            &["[[line]]\nleft = '", "#[fg=c@]", "'"],
            &["label = [", "{number=1,when='root',goto='x@'},", "]\npage = [", "{name='p@'},", "]"],
            &["menu = [", "{name='m@',item=[{text='a',menu='x@'}]},", "]"],
        ],
    );
}

#[test]
#[ignore = "slow"]
fn fifteen_thousand_of_anything_that_shows() {
    let (line, long) = ("[[line]]\nleft = [", "x".repeat(2048));
    check_growth(
        &format!("--set long={long} config preview --width 200"),
        0,
        &[
            &[line, "'s@',", "]"],
            &[line, "{text='{var.long}',priority=@},", "]"],
            &[line, "{text='{var.long}@',min_width=0},", "]\nseparator='", "@", "'"],
            &["[[line]]\nleft = '", "{var.long}@", "'"],
            &["[[line]]\nleft = '", "${{@", "'"],
            &["[[line]]\nwhen = 'var.v@'\n"],
            &["label = [", "{number=1,when='var.v@',run=''},", "]"],
            &["[[menu]]\nname='m'\nitem = [", "{text='@',key='k',when='root'},", "]"],
            &["overlay = [", &format!("{{text=\"@{}\"}},", "\\n".repeat(20)), "]"],
        ],
    );
}

#[test]
#[ignore = "slow"]
fn commands_beyond_the_most_that_can_run_say_so() {
    let commands: String =
        (0..1000).map(|n| format!("[command.c{n:03}]\nrun='echo ok'\n")).collect();
    let all: String = (0..1000).map(|n| format!("{{cmd.c{n:03}}}")).collect();
    let lines = format!("[[line]]\nleft = '{{cmd.c255}} {{cmd.c256}}'\n[[line]]\nleft = '{all}'");
    let home = Home::with_config(&format!("{lines}\n{commands}"));
    home.shell().wait_row(23, "ok [c256: over 256 commands]");
}

#[test]
#[ignore = "slow"]
fn the_largest_overlays_cost_no_more_than_their_text() {
    let home = Home::new();
    let mut pane = home.session("echo ready; read x");
    let before = pane.peak_memory();
    home.write("text", format!("{}\n", "o".repeat(315)).repeat(315));
    let script =
        "for n in $(seq 128); do ripbar ctl overlay show o$n \"$n$(cut -c4- text)\" || exit; done";
    let mut client = home.command("sh").args(["-c", script]).spawn().unwrap();
    pane.wait_for("128ooo");
    assert!(client.wait().unwrap().success());
    let (grown, time) = (pane.peak_memory() - before, processor_time(pane.pid()));
    println!("128 overlays: {grown} kB, {time:?}");
    assert!(grown < 128 * 100 + 2 * GROWTH);
}

/// The share of a processor that the session takes in the second after the next.
fn load(pane: &mut Pane) -> f64 {
    let mut second = || {
        let (start, before) = (Instant::now(), processor_time(pane.pid()));
        pane.wait_until("a second", |_| start.elapsed() > Duration::from_secs(1));
        (processor_time(pane.pid()) - before).div_duration_f64(start.elapsed())
    };
    second();
    second()
}

#[test]
#[ignore = "slow"]
fn a_file_that_is_written_beside_the_config_costs_next_to_nothing() {
    for writing in ["echo >>beside", "echo >>beside.$((n = (n + 1) % 9)); mv beside.$n ../beside"] {
        let home = Home::new();
        let mut pane =
            home.session(&format!("cd .config/ripbar; echo ready; while :; do {writing}; done"));
        let load = load(&mut pane);
        println!("{load:.4} of a processor: {writing}");
        assert!(load < 0.02);
        home.configure("[[line]]\nleft = 'NEW'");
        pane.wait_row(23, "NEW");
    }
}

fn stream(run: &str) -> Home {
    Home::with_config(&format!(
        "[[line]]\nleft = '[{{cmd.s}}]'\n[command.s]\nstream = true\ninterval = '1h'\nrun = '{run}'"
    ))
}

#[test]
#[ignore = "slow"]
fn a_stream_shows_the_end_of_a_flood_and_an_endless_one_takes_no_processor() {
    // At the 320 kB a second of a reader that pauses, this would take four minutes.
    let home = stream("seq 10000000; echo DONE; exec sleep 99");
    let mut pane = home.shell();
    pane.wait_row(23, "[DONE]");
    assert!(pane.peak_memory() < crate::CEILING);
    for flood in ["yes", "while :; do echo y; done"] {
        let home = stream(flood);
        let mut pane = home.shell();
        pane.wait_row(23, "[y]");
        pane.wait_until("a light load", |pane| load(pane) < 0.1);
    }
}
