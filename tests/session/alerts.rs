//! What the desktop is told while the window has no focus.

use alacritty_terminal::term::TermMode;

use crate::support::{Home, Pane};

const CONFIG: &str = "[[line]]\nleft = 'BAR'\n[alerts]\nfinished = '1ms'\nwaiting = true";
const AWAY: &str = "\x1b[O";
const BACK: &str = "\x1b[I";
/// A command between the marks that a shell's hooks print.
const FAILING: &str = r"printf '\033]133;C\033\\'; sleep 0.1; printf '\033]133;D;3\033\\'";

fn bells(pane: &Pane) -> usize {
    pane.received.iter().filter(|&&byte| byte == 7).count()
}

fn run(pane: &mut Pane, line: &str, number: u32) {
    pane.enter(&format!("{line}; echo done$(({number}))"));
    pane.wait_row(None, &format!("done{number}"));
}

#[test]
fn a_long_command_is_told_of_only_while_away_and_its_notice_stays_until_the_return() {
    let home = Home::with_config(CONFIG);
    let mut pane = home.shell();
    assert!(pane.term.modes().contains(TermMode::FOCUS_IN_OUT));
    run(&mut pane, FAILING, 1);
    home.ctl("cursor").ok();
    pane.send(AWAY);
    run(&mut pane, FAILING, 2);
    pane.wait_until("the alert", |pane| {
        pane.shows("failed with status 3 after") && bells(pane) > 0
    });
    // A notice of the usual length that came later has gone, and this one has not.
    home.ctl("notify passing").ok();
    pane.wait_for("passing");
    pane.wait_gone("passing");
    assert!(pane.shows("failed with status 3") && bells(&pane) == 1);
    pane.send(BACK);
    pane.wait_gone("failed with");
    assert!(!pane.shows("^[["));
    pane.enter("exit");
    pane.finish();
    assert_eq!((pane.term.modes(), bells(&pane)), (TermMode::default(), 1));
}

#[test]
fn a_command_is_named_without_hooks_and_its_words_stay_text() {
    let home = Home::with_config(CONFIG);
    home.write("wait", "read x");
    let mut pane = home.shell();
    pane.send(AWAY);
    home.ctl("line add c '<{command}>'").ok();
    pane.enter(r#"sh wait "$(printf '\033]2;evil\a')""#);
    pane.wait_for("<sh wait");
    pane.enter("");
    pane.wait_until("the alert", |pane| pane.shows("│ sh wait ") && bells(pane) > 0);
    assert!(pane.shows(" ended after "));
    assert!(bells(&pane) == 1 && !String::from_utf8_lossy(&pane.received).contains("\x1b]2;"));
}

#[test]
fn a_short_command_is_not_told_of_and_a_question_for_a_password_is() {
    let home = Home::with_config(&CONFIG.replace("1ms", "1h"));
    let mut pane = home.shell();
    pane.send(AWAY);
    run(&mut pane, FAILING, 1);
    pane.enter("sh -c 'stty -echo; printf Password:; read x; stty echo'");
    pane.wait_until("the alert", |pane| pane.shows(" asks for a password │") && bells(pane) > 0);
    assert!(bells(&pane) == 1 && !pane.shows("failed"));
    pane.enter("");
    pane.wait_gone("asks for");
}

#[test]
fn the_end_of_the_child_itself_is_told_of() {
    let mut pane = Home::with_config(CONFIG).session("echo ready; read x; sleep 0.01");
    pane.enter(AWAY);
    pane.finish();
    assert_eq!((bells(&pane), pane.term.lines()), (1, vec!["ready".into()]));
}

#[test]
fn the_child_gets_focus_reports_only_while_it_asks_for_them() {
    let script = r"stty raw -echo; printf ready; head -c1 | cat -v; printf '\033[?1004h+';
        head -c3 | cat -v; printf '\033[?1004l-'; exec cat -v";
    let mut pane = Home::with_config(CONFIG).session(script);
    pane.send(format!("{AWAY}a"));
    pane.wait_row(0, "readya+");
    pane.send(BACK);
    pane.wait_row(0, "readya+^[[I-");
    pane.wait_until("ripbar's own mode", |pane| pane.term.modes().contains(TermMode::FOCUS_IN_OUT));
    pane.send(format!("{AWAY}b"));
    pane.wait_row(0, "readya+^[[I-b");
}

#[test]
fn without_alerts_no_focus_reports_are_asked_for() {
    let home = Home::with_config(CONFIG);
    let mut pane = home.session("echo ready; read x");
    home.configure("[[line]]\nleft = 'PLAIN'");
    pane.wait_until("the mode to go", |pane| {
        pane.shows("PLAIN") && pane.term.modes() == TermMode::default()
    });
}

#[test]
fn an_alert_waits_for_the_end_of_the_childs_string() {
    let script =
        r"echo ready; read x; stty -echo; printf '\033]2;one'; sleep 1; printf 'two\033\\'; read x";
    let mut pane = Home::with_config(CONFIG).session(script);
    pane.enter(AWAY);
    pane.wait_until("the alert", |pane| bells(pane) > 0);
    assert!(String::from_utf8_lossy(&pane.received).contains("\x1b]2;onetwo\x1b\\"));
}
