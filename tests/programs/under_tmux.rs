//! The same keys go to a bare tmux window and to wrapped ones, and the screens are compared.

use std::time::Instant;

use crate::support::{Home, LIMIT, numbers};
use crate::tmux::Tmux;

const ROWS: u16 = 23;

/// A bare window, one with a bottom line and one with a line at each edge.
struct Trio<'a>([Tmux<'a>; 3]);

impl<'a> Trio<'a> {
    fn start(home: &'a Home) -> Self {
        let bottom = "ripbar --bottom 'BAR {var.tick}'";
        Self([
            Tmux::bash(home, "bare", ROWS, ""),
            Tmux::bash(home, "bottom", ROWS + 1, bottom),
            Tmux::bash(home, "both", ROWS + 2, &format!("{bottom} --top 'BAR {{var.tick}}'")),
        ])
    }

    /// Sends keys, waits for `text`, has the bars painted, and waits for the three to agree.
    #[track_caller]
    fn step(&self, home: &Home, keys: &[&str], text: &str) {
        let [bare, bottom, both] = &self.0;
        self.0.iter().for_each(|tmux| tmux.keys(keys));
        self.0.iter().for_each(|tmux| tmux.wait_for(text));
        let tick = home
            .ctl("--all get tick")
            .stdout
            .lines()
            .next()
            .map_or(0, |last| last.parse::<u32>().unwrap() + 1);
        home.ctl(&format!("--all set tick {tick}")).ok();
        let bar = format!("BAR {tick}");
        bottom.wait_until("the bar", |rows| rows[23] == bar);
        both.wait_until("the bars", |rows| rows[0] == bar && rows[24] == bar);
        let until = Instant::now() + LIMIT;
        for (tmux, first) in [(bottom, 0), (both, 1)] {
            let pairs =
                std::iter::repeat_with(|| (bare.snapshot(0, ROWS), tmux.snapshot(first, ROWS)));
            let last = pairs
                .into_iter()
                .find(|(bare, wrapped)| bare == wrapped || Instant::now() >= until);
            let (bare, wrapped) = last.unwrap();
            assert_eq!(bare, wrapped, "after {keys:?}");
        }
    }

    #[track_caller]
    fn assert_same_history(&self, home: &Home, read: fn(&Tmux<'a>) -> Vec<String>) {
        self.step(home, &["seq 1000 1030", "Enter"], "1030");
        self.0.iter().for_each(|tmux| tmux.enter("exit"));
        self.0.iter().for_each(|tmux| tmux.wait_for("bash has ended"));
        let [bare, bottom, both] = self.0.each_ref().map(|tmux| {
            let lines = read(tmux);
            lines[..lines.iter().rposition(|line| line == "1030").unwrap()].to_vec()
        });
        assert_eq!((&bare, &bare), (&bottom, &both));
    }
}

fn with_text() -> Home {
    let home = Home::new();
    home.write(
        "text",
        (1..=300)
            .map(|n| format!("line {n} 漢字 {}\n", "word ".repeat(n % 25)))
            .collect::<String>(),
    );
    home
}

#[test]
#[ignore = "needs tmux and bash"]
fn bash_edits_lines_as_bare() {
    let home = with_text();
    let trio = Trio::start(&home);
    trio.step(&home, &["cat text", "Enter"], "line 300");
    trio.step(&home, &[&format!("echo {}end", "漢x".repeat(60))], "end");
    trio.step(&home, &["C-a", "M-f", " start"], "echo start");
    trio.step(&home, &["C-e", "Enter", "C-r", "cat"], "search");
    trio.step(&home, &["C-g", "C-l", "echo cleared", "Enter"], "cleared");
    trio.step(&home, &["printf '%080d' 1; read -s; echo wrapped", "Enter"], "00001");
    trio.step(&home, &["Enter"], "wrapped");
    trio.assert_same_history(&home, Tmux::lines);
}

#[test]
#[ignore = "needs tmux and bash"]
fn an_erase_at_a_pending_wrap_is_as_bare() {
    let home = Home::new();
    let trio = Trio::start(&home);
    trio.step(
        &home,
        &["printf '%080d\\e[K' 2; read -s; echo erased | tr a-z A-Z", "Enter"],
        "00002",
    );
    trio.step(&home, &["Enter"], "ERASED");
    // Terminals differ on this erase, so a top line may add a blank row in the middle of the line.
    trio.assert_same_history(&home, Tmux::all_rows);
}

#[test]
#[ignore = "needs tmux, bash and vim"]
fn vim_draws_suspends_and_resumes_as_bare() {
    let home = with_text();
    let trio = Trio::start(&home);
    trio.step(
        &home,
        &["vim -u NONE -N -n -i NONE -c 'set number laststatus=2 ttimeoutlen=10' text", "Enter"],
        "line 9 ",
    );
    trio.step(&home, &["C-f", "C-e", "C-e", "C-y", "ddOinserted", "Escape"], "inserted");
    trio.step(&home, &[":split", "Enter", "G", "C-u", "C-y"], "line 295");
    trio.step(&home, &["C-z"], "Stopped");
    trio.step(&home, &["fg", "Enter"], "line 295");
    trio.step(&home, &[":qa!", "Enter"], "$ fg");
    trio.assert_same_history(&home, Tmux::lines);
}

#[test]
#[ignore = "needs tmux, bash and vim"]
fn ripbar_around_vim_is_one_job_to_the_shell() {
    let home = with_text();
    let tmux = Tmux::bash(&home, "outer", 24, "");
    tmux.enter("ripbar vim -u NONE -N -n -i NONE text");
    tmux.wait_until("vim", |rows| rows[0].starts_with("line 1 ") && rows[23] == "BAR");
    tmux.keys(&["C-z"]);
    tmux.wait_for("Stopped");
    tmux.wait_gone("BAR");
    tmux.enter("fg; echo status $?");
    tmux.wait_until("vim again", |rows| rows[0].starts_with("line 1 ") && rows[23] == "BAR");
    tmux.enter(":cquit");
    tmux.wait_row("status 1");
    tmux.wait_gone("BAR");
}

#[test]
#[ignore = "needs tmux, bash and less"]
fn less_scrolls_both_ways_as_bare() {
    let home = with_text();
    let trio = Trio::start(&home);
    for flags in ["", "-X"] {
        trio.step(&home, &[&format!("LESSHISTFILE=- less {flags} text"), "Enter"], "line 9 ");
        trio.step(&home, &["Space", "j", "j", "k", "k", "k", "/line 200", "Enter"], "line 201");
        trio.step(&home, &["b", "k"], "line 190");
        trio.step(&home, &["q"], "$");
    }
    // Scrolling backward makes tmux forget where some lines wrapped, and not always the same ones.
    trio.assert_same_history(&home, Tmux::all_rows);
}

#[test]
#[ignore = "needs tmux, bash and htop"]
fn htop_draws_as_bare() {
    let home = Home::new();
    let trio = Trio::start(&home);
    // Its meters differ from run to run, and its help does not.
    trio.0.iter().for_each(|tmux| tmux.enter("HTOPRC=/dev/null htop"));
    trio.0.iter().zip([22, 22, 23]).for_each(|(tmux, row)| {
        tmux.wait_until("its key bar", |rows| rows[row].contains("F10Quit"))
    });
    trio.step(&home, &["F1"], "Released under");
    trio.step(&home, &["q", "q"], "$ HTOPRC");
}

#[test]
#[ignore = "needs tmux and bash"]
fn tmux_inside_draws_as_bare() {
    let home = with_text();
    home.write("inner.conf", "set -g status-right ''\nset -g status-left ''\nset -g automatic-rename off\nset -g default-command \"PS1='in> ' HISTFILE= bash --norc\"\n");
    let trio = Trio::start(&home);
    trio.step(
        &home,
        &[
            "TMUX= tmux -u -S inner$$ -f inner.conf new -s s -n w \\; set exit-unattached on",
            "Enter",
        ],
        "in>",
    );
    trio.step(&home, &["C-b", "%"], "│in>");
    trio.step(&home, &["cat text", "Enter"], "line 300");
    trio.step(&home, &["C-b", "\""], "├─");
    trio.step(&home, &["seq 100", "Enter"], "│100");
    trio.step(&home, &["C-b", "d"], "[detached");
}

#[test]
#[ignore = "needs tmux and bash"]
fn resizing_leaves_one_set_of_bars_and_loses_nothing() {
    for (flags, bars) in
        [("--bottom '#[reverse]BAR{var.pad}BAR'", 1), ("--top BAR --bottom BAR", 2)]
    {
        let home = Home::new();
        let tmux =
            Tmux::bash(&home, "outer", 24, &format!("ripbar --set pad={} {flags}", "-".repeat(70)));
        let long = "x".repeat(200);
        tmux.enter("printf 'x%.0s' {1..200}; echo; seq 100");
        tmux.wait_row("100");
        for (rows, cols) in [(40, 160), (15, 160), (15, 60), (30, 100)] {
            tmux.resize(rows, cols);
            tmux.wait_until("the new size", |_| {
                home.ctl("capture").ok().lines().count() + bars == usize::from(rows)
            });
            tmux.wait_until("one set of bars", |rows| {
                rows.iter().filter(|row| row.contains("BAR")).count() == bars
                    && rows.last().unwrap().starts_with("BAR")
            });
        }
        tmux.enter("seq 101 200");
        tmux.wait_row("200");
        let lines = tmux.lines();
        assert!(
            lines.contains(&long) && numbers(1..=150).iter().all(|number| lines.contains(number)),
            "{lines:?}"
        );
        if bars == 1 {
            assert_eq!(lines.iter().filter(|line| line.contains("BAR")).count(), 1);
            assert_eq!(
                lines.into_iter().filter(|line| line.parse::<u32>().is_ok()).collect::<Vec<_>>(),
                numbers(1..=200)
            );
        }
    }
}

#[test]
#[ignore = "needs tmux, bash, htop and less"]
fn label_keys_act_in_the_shell_and_leave_programs_their_own() {
    let home = with_text();
    home.configure("[labels]\nlayout = '5-5'\n[[label]]\nnumber = 10\ntext = 'Sum'\nsend = \"echo $((40 + 2))\\n\"\n[[page]]\nname = 'p'\nprograms = ['less']\nlabel = [{ number = 10, text = 'Leave', send = 'q' }]");
    let tmux = Tmux::bash(&home, "outer", 24, "ripbar");
    tmux.keys(&["F10"]);
    tmux.wait_row("42");
    tmux.enter("clear; HTOPRC=/dev/null htop; echo left htop");
    tmux.wait_for("F10Quit");
    tmux.keys(&["F10"]);
    tmux.wait_row("left htop");
    tmux.enter("less text");
    tmux.wait_for("Leave");
    tmux.keys(&["F10"]);
    tmux.wait_for("Sum");
    assert!(!tmux.rows().contains(&"42".into()));
}

#[test]
#[ignore = "needs tmux, bash, less and vim"]
fn the_commander_presets_pages_drive_less_and_vim() {
    let home = with_text();
    let tmux = Tmux::bash(&home, "outer", 24, "ripbar --preset commander");
    tmux.keys(&["F2"]);
    tmux.wait_for("tmux.conf");
    tmux.keys(&["q"]);
    tmux.wait_gone("│");
    tmux.enter("cat text | less");
    tmux.wait_for("Previous");
    tmux.keys(&["F3"]);
    tmux.wait_for("line 300");
    tmux.keys(&["F8"]);
    tmux.wait_for("Files");
    tmux.enter("vim -u NONE -N -n -i NONE new");
    tmux.wait_for("Undo");
    tmux.wait_for("[New]");
    tmux.keys(&["F3", "typed", "F2", "F8"]);
    tmux.wait_for("Files");
    assert_eq!(home.read("new"), "typed");
}

#[test]
#[ignore = "needs tmux, bash, fzf, less and htop"]
fn fzf_less_and_htop_work_in_a_popup() {
    let home = with_text();
    let tmux = Tmux::bash(&home, "outer", 24, "ripbar");
    tmux.enter("ripbar ctl popup -- sh -c 'seq 500 | fzf --height 8 >picked'; echo fzf $?");
    tmux.wait_for("500/500");
    tmux.keys(&["42"]);
    tmux.wait_for("> 42 ");
    tmux.wait_gone("500/500");
    tmux.keys(&["Up"]);
    tmux.wait_for("> 420");
    tmux.keys(&["Enter"]);
    tmux.wait_row("fzf 0");
    assert_eq!(home.read("picked"), "420");
    tmux.enter("ripbar ctl popup less text; HTOPRC=/dev/null ripbar ctl popup htop; echo both $?");
    tmux.wait_for("│line 1 漢字 word");
    tmux.keys(&["End"]);
    tmux.wait_for("│line 300");
    tmux.keys(&["q"]);
    tmux.wait_for("│F1Help");
    tmux.keys(&["F10"]);
    tmux.wait_row("both 0");
    tmux.wait_gone("│");
    assert!(tmux.rows()[0].starts_with("$ ripbar ctl popup -- sh"));
}
