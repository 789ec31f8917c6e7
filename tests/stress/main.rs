//! Abuse, under a cap on memory and time. After each, the bar must be back and the session whole.
//!
//! A plain `cargo test` ignores these, because they need a release build to end in time.

#[path = "../support/mod.rs"]
mod support;

mod growth;
mod processes;

use support::{Home, Pane, Random};

const BOTTOM: &str = "[[line]]\nleft = 'BAR'\n";
const EVERYTHING: &str = "[[line]]\nleft = 'BAR'\n[[line]]\nedge = 'top'\nleft = '{title}{uservar.a}'\n[[overlay]]\ntext = 'OVER'\n";

/// How far resident memory may rise once the session has warmed up, in kilobytes.
const GROWTH: u64 = 2048;
/// The most that it may ever be at 160 by 48, with a link and a colour of its own in every cell.
const CEILING: u64 = 16 * 1024;

/// A session with 400 MB of data at most, which runs `abuse` each time that it gets a line
/// that says `go`. Everything else that it reads is the terminal's answers to the abuse.
fn session(home: &Home, rows: u16, cols: u16, abuse: &str) -> Pane {
    let script = format!(
        r"stty raw -echo; n=0; while printf '\030\033c\033[?2026lround %s over' $n; grep -aqx go; do n=$((n + 1)); {abuse}; done"
    );
    let mut command = home.command("sh");
    command.args(["-c", r#"ulimit -d 400000; exec ripbar sh -c "$0""#, &script]);
    let mut pane = Pane::start(&command, rows, cols);
    pane.wait_for("round 0 over");
    pane
}

/// Runs one round, and gives the peak memory so far. The abuse itself is not emulated.
fn round(pane: &mut Pane, number: u32, mut meanwhile: impl FnMut(&mut Pane)) -> u64 {
    pane.send("\ngo\n");
    let marker = format!("round {number} over");
    pane.skip_until(marker.as_bytes(), &mut meanwhile);
    let last = i32::from(pane.term.size().0) - 1;
    pane.wait_until("the bar", |pane| {
        pane.term.end_update();
        pane.term.text(last) == "BAR"
    });
    pane.peak_memory()
}

fn endure(home: &Home, abuse: &str, rounds: u32) {
    for config in [BOTTOM, EVERYTHING] {
        home.configure(config);
        let mut pane = session(home, 48, 160, abuse);
        let sizes: Vec<u64> = (1..=rounds).map(|number| round(&mut pane, number, |_| {})).collect();
        println!("peak kB after each round: {sizes:?}");
        assert!(sizes.iter().all(|size| *size < CEILING.min(sizes[0] + GROWTH)), "{sizes:?}");
        assert!(home.ctl("capture").ok().starts_with(&format!("round {rounds} over")));
    }
}

#[test]
#[ignore = "slow"]
fn a_gigabyte_of_random_bytes() {
    let (home, mut random) = (Home::new(), Random(1));
    home.write("noise", (0..50_000_000).map(|_| random.below(256) as u8).collect::<Vec<u8>>());
    endure(&home, "cat noise noise", 10);
}

#[test]
#[ignore = "slow"]
fn strings_and_sequences_that_never_end() {
    endure(
        &Home::new(),
        r"for start in ']2;' Pq _G '['; do printf '\033%s' $start; head -c 30000000 /dev/zero | tr '\0' 1; done",
        3,
    );
}

#[test]
#[ignore = "slow"]
fn counts_of_65535_in_every_sequence() {
    let home = Home::new();
    let mut text = String::new();
    for state in
        ["", "\x1b[5;9r\x1b[99H", "\x1b[?6h\x1b[4h", "\x1b[?69h\x1b[3;9s", "\x1b[?1049h\x1b[?7l"]
    {
        for (marker, intermediate) in ["", "?", ">", "<", "="]
            .into_iter()
            .flat_map(|m| ["", " ", "$", "'", "*"].map(|i| (m, i)))
        {
            for last in '@'..='~' {
                text += &format!(
                    "{state}漢\x1b[{marker}65535{intermediate}{last}x\x1b[{marker}{}65535{intermediate}{last}",
                    "65535;".repeat(7)
                );
            }
        }
    }
    home.write("counts", text);
    endure(&home, "cat counts", 3);
}

#[test]
#[ignore = "slow"]
fn ever_new_colours_links_and_variables() {
    let home = Home::new();
    let cell = |n: u32| {
        format!(
            "\x1b[38;2;{};{};{}m\x1b]8;;http://a/{n}\x07\x1b]1337;SetUserVar=v{n}=eA==\x07e\u{301}",
            n % 256,
            n / 256 % 256,
            n / 65536
        )
    };
    home.write("cells", (0..300_000).map(cell).collect::<String>());
    endure(&home, "cat cells", 4);
}

#[test]
#[ignore = "slow"]
fn a_terminal_of_1000_by_1000() {
    let home = Home::with_config(EVERYTHING);
    let abuse = r"seq 300000 | tr '\n' ' '; printf '\033[?1049h\033#8\033[65535L\033[?1049l'; ripbar ctl capture >/dev/null";
    let mut pane = session(&home, 1000, 1000, abuse);
    let sizes: Vec<u64> = (1..=4).map(|number| round(&mut pane, number, |_| {})).collect();
    println!("peak kB after each round: {sizes:?}");
    assert!(sizes[3] < sizes[1] * 5 / 4, "{sizes:?}");
}

#[test]
#[ignore = "slow"]
fn memory_follows_the_text_and_a_vast_terminal_is_only_relayed() {
    let home = Home::with_config(EVERYTHING);
    let mut pane = home.session("echo ready; while read x; do seq 1000; stty size; done");
    pane.wait_for("ready");
    let before = pane.peak_memory();
    // The terminal's own cells are many, so only single rows of it are looked at.
    for (rows, cols, ripped) in [(900, 1000, 2), (30, 8001, 0), (24, 80, 2)] {
        pane.resize(rows, cols);
        pane.wait_until("the new layout", |_| {
            home.ctl("capture").ok().matches('\n').count() == usize::from(rows - ripped)
        });
        pane.enter("");
        let (size, last) = (format!("{} {cols}", rows - ripped), i32::from(rows) - 1);
        pane.wait_until("the child's size, above the bar if there is one", |pane| {
            let bar = if ripped > 0 { "BAR" } else { "" };
            pane.term.text(last - 1 - i32::from(ripped / 2)) == size && pane.term.text(last) == bar
        });
        assert_eq!(pane.shows("OVER"), ripped > 0);
    }
    assert!(pane.peak_memory() < before + 2 * GROWTH, "{before}, then {} kB", pane.peak_memory());
}

#[test]
#[ignore = "slow"]
fn a_thousand_resizes_during_a_flood() {
    for config in [BOTTOM, EVERYTHING] {
        let (home, mut random) = (Home::with_config(config), Random(2));
        let mut pane = session(&home, 48, 160, "while ! rm stop 2>/dev/null; do seq 20000; done");
        let mut sizes = Vec::new();
        for number in 1..=2 {
            let mut left = 500;
            sizes.push(round(&mut pane, number, |pane| {
                left -= 1;
                match left {
                    1.. => pane.resize(1 + random.below(60) as u16, 2 + random.below(200) as u16),
                    0 => {
                        pane.resize(48, 160);
                        home.write("stop", "");
                    }
                    _ => {}
                }
            }));
        }
        println!("peak kB after each round: {sizes:?}");
        assert!(sizes[1] < sizes[0] + GROWTH, "{sizes:?}");
        assert_eq!(pane.term.screen().iter().filter(|row| row.contains("BAR")).count(), 1);
        assert_eq!(home.sockets().len(), 1);
    }
}

#[test]
#[ignore = "slow"]
fn a_terminal_that_reads_slowly_gets_everything_from_a_session_that_does_not_grow() {
    let home = Home::with_config(EVERYTHING);
    let mut pane = home.session("echo ready; read x; seq 150000; read x");
    let before = pane.peak_memory();
    pane.enter("");
    pane.wait_until("the end", |pane| {
        pane.reads = false;
        pane.pump(2);
        pane.reads = true;
        assert!(pane.peak_memory() < before + GROWTH);
        pane.shows("150000")
    });
    pane.enter("");
    pane.finish();
    assert!(pane.term.lines()[1..] == support::numbers(1..=150_000));
}
