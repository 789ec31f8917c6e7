//! Soft labels at work.

use alacritty_terminal::term::TermMode;
use alacritty_terminal::term::cell::Flags;

use crate::support::{Home, Pane};

const LABELS: &str = r#"
label = [
  { number = 1, text = "Send", send = "<sent>" },
  { number = 2, text = "Always", send = "<always>", always = true },
  { number = 3, text = "Hint" },
  { number = 4, text = "Run", key = "alt-r", run = "echo $RIPBAR_VAR_A $RIPBAR_USER >ran; echo no luck >&2; exit 4" },
  { number = 5, text = "Go", goto = "other" },
  { number = 6, text = "Pop", popup = "echo inside; read x" },
  { number = 7, text = "Ctl", ctl = "label set 7 Done" },
]
[[page]]
name = "other"
label = [{ number = 1, text = "Back", goto = "main" }]
[[page]]
name = "head"
programs = ["head"]
label = [{ number = 1, text = "Own", send = "<own>" }]
"#;

/// A child that shows what it reads.
fn echoing(home: &Home, first: &str) -> Pane {
    let mut pane =
        home.session(&format!("stty raw -echo; printf '{first}'; printf ready; exec cat -v"));
    pane.wait_for("Send");
    pane
}

#[test]
fn a_bound_key_acts_and_every_other_reaches_the_child() {
    let mut pane = echoing(&Home::with_config(LABELS), "");
    pane.send("a\x1bOP\x1b[11~\x1bOR\x1b[24~\x1b[200~\x1bOP\x1b[201~\x1b");
    pane.wait_row(0, "readya<sent><sent>^[OR^[[24~^[[200~^[OP^[[201~^[");
    pane.wait_until("the flash", |pane| {
        String::from_utf8_lossy(&pane.received).contains("\x1b[0;1mSend")
    });
    pane.wait_until("the flash to end", |pane| pane.term.cell(23, 0).flags == Flags::INVERSE);
}

#[test]
fn a_full_screen_program_keeps_its_keys() {
    let mut pane = echoing(&Home::with_config(LABELS), r"\033[?1049h");
    pane.wait_until("dimming", |pane| pane.term.cell(23, 0).flags.contains(Flags::DIM));
    assert!(!pane.term.cell(23, 9).flags.contains(Flags::DIM));
    pane.send("\x1bOP\x1bOQ");
    pane.wait_row(0, "ready^[OP<always>");
}

#[test]
fn a_programs_own_page_comes_and_goes_with_it_and_its_keys_work() {
    let home = Home::with_config(LABELS);
    let mut pane = home.shell();
    pane.enter(r"printf '\033[?1049h'; cat | head -n1 >got; printf '\033[?1049l'");
    pane.wait_row(23, "Own");
    pane.send("\x1bOP\r\x04");
    assert_eq!(home.read("got"), "<own>");
    pane.wait_for("Send");
}

#[test]
fn run_goto_popup_and_ctl_actions_work() {
    let home = Home::with_config(LABELS);
    let mut pane = echoing(&home, "");
    home.ctl("set a '$(id)'").ok();
    pane.send("\x1br");
    assert_eq!(home.read("ran"), format!("$(id) {}", home.run("id -un").ok().trim()));
    pane.wait_for("no luck");
    pane.send("\x1b[15~");
    pane.wait_row(23, "Back");
    pane.send("\x1bOP\x1b[17~");
    pane.wait_for("│inside");
    pane.enter("");
    pane.wait_gone("│inside");
    pane.send("\x1b[18~!");
    pane.wait_for("Done");
    pane.wait_row(0, "ready!");
}

#[test]
fn clicks_press_labels_when_the_child_has_the_mouse() {
    let home = Home::with_config(LABELS);
    assert!(!echoing(&home, "").term.modes().intersects(TermMode::MOUSE_MODE));
    let mut pane = echoing(&home, r"\033[?1000h\033[?1006h");
    pane.send("\x1b[<0;2;24M\x1b[<0;2;24m\x1b[<0;20;24M\x1b[<0;20;24m\x1b[<0;28;24M\x1b[<0;3;3M");
    pane.wait_row(0, "ready<sent>^[OR^[[<0;3;3M");
}

#[test]
fn with_mouse_on_the_child_gets_only_what_it_asked_for() {
    let home = Home::with_config(&format!("labels = {{ mouse = true }}\n{LABELS}"));
    let mut pane = echoing(&home, r"\033[?1002h\033[?1002l");
    pane.wait_until("the mouse", |pane| {
        pane.term.modes().contains(TermMode::MOUSE_REPORT_CLICK | TermMode::SGR_MOUSE)
    });
    pane.send("\x1b[<0;3;3M\x1b[<0;3;3m\x1b[<0;2;24M.");
    pane.wait_row(0, "ready<sent>.");
    pane.signal(nix::sys::signal::Signal::SIGTERM);
    pane.finish();
    assert_eq!(pane.term.modes(), TermMode::default());
}

#[test]
fn labels_are_set_read_cleared_restored_and_touched() {
    let home = Home::with_config(LABELS);
    let mut pane = echoing(&home, "");
    home.ctl("label set 8 '  {a}漢字語 ' --justify right").ok();
    pane.wait_for("Ctl       {a}漢字");
    assert_eq!(home.ctl("label get 8").ok(), "{a}漢字語\n");
    for bad in ["set 9 x", "set 0 x", "get -1", "set 1 x --justify 3"] {
        assert_eq!(home.ctl(&format!("label {bad}")).status, 1, "{bad}");
    }
    home.ctl("labels clear").ok();
    pane.wait_row(23, "");
    pane.send("\x1bOP");
    pane.wait_row(0, "ready^[OP");
    home.ctl("labels restore").ok();
    pane.wait_for("Send");
    pane.term.feed(b"\x1b[24H\x1b[2K\x1b[H");
    home.ctl("labels touch").ok();
    pane.wait_for("Send");
    home.ctl("labels page nowhere").fails(1, "no page is named `nowhere`");
}

#[test]
fn label_attributes_are_added_removed_and_replaced() {
    let home = Home::with_config(LABELS);
    let mut pane = echoing(&home, "");
    for (verb, style) in [
        ("attron bold,fg=red", "fg=Named(Red),Flags(INVERSE | BOLD)"),
        ("attroff reverse,fg=red", "Flags(BOLD)"),
        ("attrset underline", "Flags(UNDERLINE)"),
    ] {
        home.ctl(&format!("labels {verb}")).ok();
        pane.wait_until(style, |pane| {
            crate::support::emulator::cell_style(pane.term.cell(23, 0)) == style
        });
    }
}
