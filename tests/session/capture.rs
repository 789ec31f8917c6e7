//! `[session] capture = false`.

use crate::support::Home;

const REFUSAL: &str = "is refused: this session's config has `capture = false`";

#[test]
fn no_verb_gives_the_screen_away_or_lifts_the_rule() {
    let home = Home::with_config("[[line]]\nleft = '{title}'\n[session]\ncapture = false");
    let mut pane = home.session(r"printf '\033]2;private\007ready'; read x");
    pane.wait_row(23, "private");
    let told_to_a_popup = || {
        home.ctl("popup -- sh -c 'echo \"<$RIPBAR_TITLE>\" >~/told'").ok();
        home.read("told")
    };
    for verb in ["set a b", "use --preset minimal", "use --theme nord", "reload", "use"] {
        home.ctl(verb).ok();
        home.ctl("capture").fails(1, &format!("`capture` {REFUSAL}"));
    }
    let batch = home.run_with_input("ripbar ctl batch", "get a\ncapture\n");
    assert_eq!(batch.stdout, "");
    batch.fails(1, &format!("line 2: `capture` {REFUSAL}"));
    for name in ["typed", "command", "title"] {
        home.ctl(&format!("format '{{{name}}}'")).fails(1, &format!("`{{{name}}}` {REFUSAL}"));
    }
    assert_eq!([home.ctl("format '{var.a}'").ok(), told_to_a_popup()], ["b\n", "<>"]);

    home.configure("[[line]]\nleft = '{title}'");
    home.ctl("reload").ok();
    assert!(home.ctl("capture").ok().starts_with("ready\n"));
    assert_eq!(told_to_a_popup(), "<private>");
}
