//! What only kitty does, or does its own way, under a bottom line.

use crate::pair::{BASH, Pair, Step};
use crate::support::judge::{Hint, Judge, Layout, Verdict};

const KITTIES: [&str; 2] = ["kitty", "kitty-0.41"];

fn start(name: &str) -> Pair {
    Pair::start(Judge::named(name), Hint::Given, Layout::Bottom, BASH)
}

#[track_caller]
fn agree_after(pair: &mut Pair, step: Step) {
    let comparison = pair.step(step);
    assert!(comparison.verdict() <= Verdict::Blank, "{comparison}");
}

/// Sends keys, after which the two must agree and the cursor's row must end in `text`.
#[track_caller]
fn send(pair: &mut Pair, keys: &str, text: &str) {
    agree_after(pair, Step::Keys(keys));
    let view = pair.wrapped.view();
    let row = view.screen()[usize::from(view.cursor().0)].text();
    assert!(row.ends_with(text), "`{row}` does not end in `{text}`");
}

#[test]
#[ignore = "needs kitty"]
fn a_resize_on_kitty_strands_no_bar_and_loses_no_row() {
    for (name, printed) in KITTIES.into_iter().flat_map(|name| [(name, 3), (name, 60)]) {
        for (rows, cols) in [(14, 80), (23, 50), (12, 30), (35, 120)] {
            let mut pair = start(name);
            send(&mut pair, &format!("seq {printed}; PS1='> '\r"), ">");
            agree_after(&mut pair, Step::Resize(rows, cols));
            send(&mut pair, "printf '%0200d\\n' 7; seq 40; PS1='# '\r", "#");
        }
    }
}

#[test]
#[ignore = "needs kitty"]
fn what_kitty_does_its_own_way_is_as_on_a_bare_one() {
    KITTIES.into_iter().for_each(check_own_ways);
}

fn check_own_ways(name: &str) {
    let mut pair = start(name);
    let mut step = |first: &str, second: &str| {
        send(&mut pair, &format!("printf '{first}'; read -s; printf '{second}'; read -s\r"), "one");
        send(&mut pair, "\r", "two");
        send(&mut pair, "\r", "$");
    };
    step(r"\e[5;5H\e[?1049hone", r"\e[?1049ltwo");
    step(r"\e[9;9H\e7\e[12Hone", r"\e[?1049ltwo");
    step(r"\e[78Gone\e[1;31m", r"\e[mtwo");
    step(r"\e[Hgone\econe", r"\e[H\e[2Jtwo");
}

#[test]
#[ignore = "needs kitty"]
fn images_scroll_whole_into_history_as_on_a_bare_kitty() {
    KITTIES.into_iter().for_each(check_images);
}

fn check_images(name: &str) {
    let mut pair = start(name);
    // The second is taller than the screen, and comes in two parts.
    let short = r"\e_Ga=T,q=2,f=24,s=1,v=1,c=9,r=8;AAAA\e\\";
    let tall = r"\e_Ga=T,q=2,f=24,s=2,v=1,c=9,r=40,m=1;AAAA\e\\\e_Gm=0;AAAA\e\\";
    send(&mut pair, &format!("seq 20; printf '{short}\\nbelow\\n'; PS1='> '\r"), ">");
    send(&mut pair, &format!("printf '{tall}\\n'; seq 5; PS1='% '\r"), "%");
    let full_row = format!("printf '{short}\\n%080d' 1; read -s; echo more; PS1='& '\r");
    send(&mut pair, &full_row, "00001");
    send(&mut pair, "\r", "&");
    send(&mut pair, "seq 1000; PS1='# '\r", "#");
    let heights: Vec<i32> = pair.wrapped.view().images().iter().map(|at| at.1).collect();
    assert_eq!(heights, [8, 40, 8]);
}
