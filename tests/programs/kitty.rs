//! The same keys go to a bare kitty and to a wrapped one, and the two are compared.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::time::Instant;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{Home, LIMIT};

#[derive(Debug, PartialEq, Deserialize)]
struct View {
    history: Vec<String>,
    rows: Vec<String>,
    cursor: (usize, usize),
    /// The first row of each, counted from the start of history, and its height.
    images: Vec<(i32, i32)>,
}

impl View {
    /// The rows of history and screen that hold anything, the cursor's place, and the images.
    fn content(&self) -> (Vec<&String>, &String, usize, &[(i32, i32)]) {
        let rows = self.history.iter().chain(&self.rows).filter(|row| !row.is_empty());
        (rows.collect(), &self.rows[self.cursor.0], self.cursor.1, &self.images)
    }
}

struct Kitty(Child);

impl Kitty {
    fn bash(home: &Home, rows: u16, wrapper: &str) -> Self {
        let mut command = home.command("kitty");
        command.args(["+launch", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/kitty.py")]);
        command.args([&rows.to_string(), "80"]);
        command.arg(format!("PS1='$ ' HISTFILE= exec {wrapper} bash --norc"));
        let mut kitty = Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        kitty.wait_until("the prompt", |view| view.rows[0] == "$");
        kitty
    }

    fn ask(&mut self, request: &Value) -> View {
        self.0.stdin.as_mut().unwrap().write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut line = String::new();
        BufReader::new(self.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    #[track_caller]
    fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut View) -> bool) {
        let until = Instant::now() + LIMIT;
        loop {
            // Asking with no wait for output can starve the programs that are to give it.
            let mut view = self.ask(&json!({ "wait": 0.02 }));
            if holds(&mut view) {
                return;
            }
            assert!(Instant::now() < until, "timed out waiting for {what}: {view:#?}");
        }
    }
}

impl Drop for Kitty {
    fn drop(&mut self) {
        // Waiting closes its input, at which it ends.
        let _ = self.0.wait();
    }
}

/// A bare kitty, and one that is a row taller and has a bottom line.
struct Pair {
    bare: Kitty,
    wrapped: Kitty,
    home: Home,
    tick: u32,
}

impl Pair {
    fn start() -> Self {
        let home = Home::new();
        let bare = Kitty::bash(&home, 23, "");
        let wrapped = Kitty::bash(&home, 24, "ripbar --bottom 'BAR {var.tick} {time:%s}'");
        Self { bare, wrapped, home, tick: 0 }
    }

    /// Sends keys, waits for the cursor's row to end in `text`, and compares.
    #[track_caller]
    fn step(&mut self, keys: &str, text: &str) {
        for kitty in [&mut self.bare, &mut self.wrapped] {
            kitty.ask(&json!({ "keys": keys }));
            kitty.wait_until(text, |view| view.rows[view.cursor.0].ends_with(text));
        }
        self.compare();
    }

    /// Waits until ripbar's own clock says that the child has been quiet for a second. Before
    /// that, ripbar cannot be sure that kitty has read everything, and only sees that nothing is lost.
    fn rest(&mut self) {
        let mut bars = BTreeSet::new();
        self.wrapped.wait_until("the clock", |view| {
            bars.extend(view.rows.pop());
            bars.len() > 2
        });
    }

    #[track_caller]
    fn resize(&mut self, rows: u16, cols: u16) {
        self.bare.ask(&json!({ "size": [rows, cols] }));
        self.wrapped.ask(&json!({ "size": [rows + 1, cols] }));
        self.compare();
    }

    /// Has the bar painted, and waits for the two to agree.
    #[track_caller]
    fn compare(&mut self) {
        self.tick += 1;
        self.home.ctl(&format!("set tick {}", self.tick)).ok();
        let bar = format!("BAR {} ", self.tick);
        self.wrapped.wait_until(&format!("`{bar}` under a bare kitty's text"), |view| {
            view.rows.pop().is_some_and(|row| row.starts_with(&bar))
                && view.cursor.0 < view.rows.len()
                && view.content() == self.bare.ask(&json!({})).content()
        });
    }
}

#[test]
#[ignore = "needs kitty"]
fn a_resize_on_kitty_strands_no_bar_and_loses_no_row() {
    for printed in [3, 60] {
        for (rows, cols) in [(14, 80), (23, 50), (12, 30), (35, 120)] {
            let mut pair = Pair::start();
            pair.step(&format!("seq {printed}; PS1='> '\r"), ">");
            pair.rest();
            pair.resize(rows, cols);
            pair.step("printf '%0200d\\n' 7; seq 40; PS1='# '\r", "#");
        }
    }
}

#[test]
#[ignore = "needs kitty"]
fn what_kitty_does_its_own_way_is_as_on_a_bare_one() {
    let mut pair = Pair::start();
    let mut step = |first: &str, second: &str| {
        pair.step(&format!("printf '{first}'; read -s; printf '{second}'; read -s\r"), "one");
        pair.step("\r", "two");
        pair.step("\r", "$");
    };
    step(r"\e[5;5H\e[?1049hone", r"\e[?1049ltwo");
    step(r"\e[9;9H\e7\e[12Hone", r"\e[?1049ltwo");
    step(r"\e[78Gone\e[1;31m", r"\e[mtwo");
    step(r"\e[Hgone\econe", r"\e[H\e[2Jtwo");
}

#[test]
#[ignore = "needs kitty"]
fn images_scroll_whole_into_history_as_on_a_bare_kitty() {
    let mut pair = Pair::start();
    // The second is taller than the screen, and comes in two parts.
    let short = r"\e_Ga=T,q=2,f=24,s=1,v=1,c=9,r=8;AAAA\e\\";
    let tall = r"\e_Ga=T,q=2,f=24,s=2,v=1,c=9,r=40,m=1;AAAA\e\\\e_Gm=0;AAAA\e\\";
    pair.step(&format!("seq 20; printf '{short}\\nbelow\\n'; PS1='> '\r"), ">");
    pair.step(&format!("printf '{tall}\\n'; seq 5; PS1='% '\r"), "%");
    let full_row = format!("printf '{short}\\n%080d' 1; read -s; echo more; PS1='& '\r");
    pair.step(&full_row, "00001");
    pair.rest();
    pair.step("\r", "&");
    pair.step("seq 1000; PS1='# '\r", "#");
    let heights: Vec<i32> = pair.wrapped.ask(&json!({})).images.iter().map(|at| at.1).collect();
    assert_eq!(heights, [8, 40, 8]);
}
