//! `[session] idle_stop`.

use alacritty_terminal::term::cell::Flags;
use memchr::memmem;

use crate::support::{Home, Pane, eventually, is_running};

const CLOCK: &str = "[[line]]\nleft = 'BAR {time:%s} <{var.a}>'\n";
const STOP: &str = "[session]\nidle_stop = '300ms'\n";
/// A child that neither echoes nor prints, so that only a key can start the bar again.
const SILENT: &str = "stty raw -echo; printf ready; exec cat >keys";

/// Another session, whose clock tells that time has passed in which a bar would have been drawn.
struct Witness(Pane);

impl Witness {
    fn new() -> Self {
        Self(Home::with_config(CLOCK).session(SILENT))
    }

    /// What a terminal is sent during at least one whole second.
    fn sent_to(&mut self, pane: &mut Pane) -> String {
        pane.received.clear();
        while self.0.pump(0) {}
        for _ in 0..2 {
            let before = self.0.term.text(23);
            self.0.wait_until("the clock to move", |own| own.term.text(23) != before);
        }
        while pane.pump(0) {}
        String::from_utf8_lossy(&pane.received).into()
    }

    fn await_stop(&mut self, pane: &mut Pane) {
        pane.wait_for(" paused ");
        eventually("silence", || self.sent_to(pane).is_empty());
    }
}

/// Waits until the bar has run and stopped again. The tag is only sent anew if it had been taken off.
#[track_caller]
fn await_restart(pane: &mut Pane) {
    pane.wait_until("a new stop", |pane| memmem::find(&pane.received, b"paused").is_some());
}

fn second_shown(pane: &Pane) -> u64 {
    let row = pane.term.text(pane.term.size().0 as i32 - 1);
    row.split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn an_idle_bar_says_that_it_is_stale_and_is_silent_until_a_key_output_or_a_resize() {
    let (home, mut witness) = (Home::with_config(&format!("{CLOCK}{STOP}")), Witness::new());
    home.run("mkfifo output").ok();
    let mut pane = home.session(&format!("cat 0<>output & {SILENT}"));
    let wakers: [&dyn Fn(&mut Pane); 3] =
        [&|pane| pane.send("k"), &|_| _ = home.run("echo >output").ok(), &|pane| {
            pane.resize(24, 70)
        }];
    for wake in wakers {
        witness.await_stop(&mut pane);
        assert!(pane.term.cell(23, 0).flags.contains(Flags::DIM));
        let stale = second_shown(&pane);
        wake(&mut pane);
        await_restart(&mut pane);
        pane.wait_for(" paused ");
        assert!(second_shown(&pane) > stale);
    }
    assert_eq!(home.run("cat keys").ok(), "k");
}

#[test]
fn verbs_reloads_and_the_terminals_reports_send_nothing_and_show_at_the_next_key() {
    let theme = "theme = { dark = 'default', light = 'solarized-light' }\n";
    let home = Home::with_config(&format!("{theme}{CLOCK}{STOP}"));
    let mut witness = Witness::new();
    let mut pane = home.session(&format!(r"printf '\033[?1004h'; {SILENT}"));
    witness.await_stop(&mut pane);
    home.configure(format!("{theme}{}{STOP}", CLOCK.replace("BAR", "NEW")));
    for verb in [
        "reload",
        "set a later",
        "notify --for 1h waiting",
        "line add extra EXTRA --edge top",
        "cursor invisible",
        "capture",
        "use --theme nord",
    ] {
        home.ctl(verb).ok();
    }
    assert!(home.ctl("format '{var.a} {memory}'").ok().ends_with("%\n"));
    let reports = "\x1b[O\x1b[I\x1b[?62c\x1b]10;rgb:0/0/0\x07";
    pane.send(format!("\x1b[?997;2n{reports}"));
    eventually("the child to get the reports", || home.run("cat keys").ok().ends_with(reports));
    let early = String::from_utf8_lossy(&pane.received).into_owned();
    assert_eq!(early + &witness.sent_to(&mut pane), "");
    pane.send("k");
    for text in ["NEW", "<later>", "waiting", "EXTRA"] {
        pane.wait_for(text);
    }
}

#[test]
fn no_command_runs_while_the_bar_is_stopped() {
    let home = Home::with_config(
        "[[line]]\nleft = '{cmd.often}{cmd.stream}'\n\
        [command.often]\nrun = 'echo >>runs'\ninterval = '100ms'\n\
        [command.stream]\nrun = 'echo $$ >pid; exec sleep 999'\nstream = true\n",
    );
    let (mut pane, mut witness) = (home.session(SILENT), Witness::new());
    let (stream, config) = (home.read("pid"), home.read(".config/ripbar/config.toml"));
    home.configure(format!("{config}\n{STOP}"));
    witness.await_stop(&mut pane);
    eventually("the stream to end", || !is_running(&stream));
    let runs = || std::fs::read(home.path("runs")).unwrap_or_default().len();
    eventually("a second with no run", || {
        let before = runs();
        witness.sent_to(&mut pane);
        runs() == before
    });
    let before = runs();
    home.configure(config);
    pane.wait_gone("paused");
    eventually("both to run again", || runs() > before + 1 && home.read("pid") != stream);
}

#[test]
fn a_question_shows_in_a_stopped_session_and_the_child_can_end_in_one() {
    let (home, mut witness) = (Home::with_config(&format!("{CLOCK}{STOP}")), Witness::new());
    home.run("mkfifo end").ok();
    let mut pane = home.session("printf ready; read x <end; exit 7");
    witness.await_stop(&mut pane);
    let mut client = home.command("ripbar").args(["ctl", "confirm", "Sure?"]).spawn().unwrap();
    pane.wait_for("Sure?");
    witness.await_stop(&mut pane);
    client.kill().and_then(|()| client.wait()).unwrap();
    pane.wait_gone("Sure?");
    witness.await_stop(&mut pane);
    home.ctl("line add extra EXTRA").ok();
    home.run("echo >end").ok();
    assert_eq!((pane.finish(), pane.term.lines()), (7, vec!["ready".to_owned()]));
}

#[test]
fn a_preset_that_is_being_tried_stops_too() {
    let home = Home::with_config(&format!("{CLOCK}{STOP}"));
    let mut pane = home.session(SILENT);
    home.ctl("use --preset server").ok();
    pane.send("k");
    pane.wait_until("the preset to stop", |pane| {
        pane.term.text(0).contains('@') && pane.shows(" paused ")
    });
}
