use super::release::{Release, Version};
use super::*;
use crate::curses::Point;
use crate::input::find_answer;

/// The clues in an environment such as `TERM=foot A=1`.
fn clues(env: &str) -> Clues {
    Clues::new(|name| {
        env.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).map(String::from)
    })
}

fn quirks(env: &str) -> Quirks {
    clues(env).quirks()
}

/// The clues once the terminal has said this, and no more.
fn answered(env: &str, said: &str) -> Clues {
    let mut clues = clues(env);
    for &topic in clues.topics() {
        find_answer(said.as_bytes(), topic).into_iter().for_each(|found| clues.note(found.1));
    }
    clues.note_probe(Point::default());
    clues.complete();
    clues
}

#[test]
fn an_unknown_terminal_is_assumed_to_have_no_quirk() {
    assert_eq!(quirks("TERM=xterm-256color"), Quirks::default());
    assert_eq!(answered("", "\x1bP>|new 1.0\x1b\\\x1b[>1;2;3c").quirks(), Quirks::default());
}

#[test]
fn only_a_release_that_is_known_to_be_older_gets_an_older_ones_quirks() {
    let is_older =
        |name| answered("", &format!("\x1bP>|{name}\x1b\\")).quirks().resize.spares_history;
    let names = ["kitty(0.26.5)", "kitty(0.38.1)", "kitty(0.44.0)", "kitty(1.2.0)", "kitty"];
    assert_eq!(names.map(is_older), [true, true, false, false, false]);
}

#[test]
fn the_version_comes_from_the_surest_sign_that_has_one() {
    let version = |major, minor| Some(Version::new(major, minor));
    for (env, said, expected) in [
        ("VTE_VERSION=7006", "\x1bP>|VTE(8001)\x1b\\\x1b[>61;7600;1c", version(0, 80)),
        ("VTE_VERSION=8001", "\x1b[>65;7006;1c", version(0, 70)),
        ("", "\x1bP>|VTE\x1b\\\x1b[>61;10203;1c", version(1, 2)),
        ("VTE_VERSION=7006", "\x1bP>|VTE\x1b\\", None),
        ("VTE_VERSION=7006", "\x1bP>|kitty(0.41.1)\x1b\\\x1b[>1;4000;41c", version(0, 41)),
        ("VTE_VERSION=7006", "\x1b[>1;4000;41c", None),
        ("", "\x1bP>|libvterm(0.3)\x1b\\\x1b[>0;100;0c", version(0, 3)),
        ("", "\x1bP>|kitty(99999999999.1)\x1b\\", None),
    ] {
        assert_eq!(answered(env, said).version(), expected, "{env} {said:?}");
    }
    for (env, expected) in [
        ("VTE_VERSION=7600", version(0, 76)),
        ("KONSOLE_VERSION=221203", version(22, 12)),
        ("VTE_VERSION=", None),
        ("VTE_VERSION=1", None),
        ("TERM=xterm-kitty VTE_VERSION=7600", None),
    ] {
        assert_eq!(clues(env).version(), expected, "{env}");
    }
}

#[test]
fn a_release_that_is_newer_or_unsaid_is_not_taken_for_a_known_one() {
    let newest = Version::new(0, 80);
    let releases = ["VTE(8099)", "VTE(8200)", "VTE(10000)", "VTE"]
        .map(|name| Release::new(Version::find(name), newest));
    assert_eq!(releases, [Release::Known(newest), Release::Newer, Release::Newer, Release::Unsaid]);
    let is_before = releases.map(|release| release.is_before(Version::new(9, 0)));
    assert_eq!(is_before, [true, false, false, false]);
}

#[test]
fn konsole_gets_its_own_notification_from_the_release_that_has_one() {
    let named = |name| answered("", &format!("\x1bP>|{name}\x1b\\\x1b[>1;115;0c")).quirks();
    for has in
        [named("Konsole 22.12.3"), named("Konsole 26.04.0"), quirks("KONSOLE_VERSION=230805")]
    {
        assert_eq!(has.notification, Notification::Osc777);
    }
    for lacks in [quirks("KONSOLE_VERSION=211203"), answered("", "\x1b[>0;115;0c").quirks()] {
        assert_eq!(lacks.notification, Quirks::default().notification);
    }
}

#[test]
fn jetbrains_terminal_is_not_asked_and_not_taken_for_another() {
    let named = "TERMINAL_EMULATOR=JetBrains-JediTerm";
    for others in ["TERM=xterm-256color", "VTE_VERSION=7006", "TERM_PROGRAM=vscode"] {
        let mut clues = clues(&format!("{named} {others}"));
        assert_eq!(clues.topics(), [], "{others}");
        clues.note_probe(Point::new(2, 4));
        clues.complete();
        assert_eq!(clues.terminal().to_string(), "JetBrains (not run)", "{others}");
    }
    // What is started from it inherits the variable, and sets `TERM`.
    for env in [&format!("{named} TERM=tmux-256color"), "TERMINAL_EMULATOR=other"] {
        assert_eq!(clues(env).topics(), [Topic::Name, Topic::Model], "{env}");
    }
}

#[test]
fn a_terminal_is_known_by_its_answers_whatever_the_environment_says() {
    for (name, model, expected) in [
        ("libghostty", "1;0;0", "Ghostty"),
        ("ghostty 1.3.1", "1;10;0", "Ghostty"),
        ("kitty(0.26.5)", "1;4000;26", "kitty"),
        ("", "65;7006;1", "VTE"),
        ("VTE(8001)", "61;8001;1", "VTE"),
        ("", "0;276;0", "xterm.js"),
        ("xterm.js(6.1.0)", "0;276;0", "xterm.js"),
        ("an editor 1.0", "0;276;0", "xterm.js"),
        ("libvterm(0.3)", "0;100;0", "libvterm"),
        ("", "0;100;0", "libvterm"),
        ("XTerm(379)", "41;379;0", "xterm"),
        ("", "41;330;0", "xterm"),
        ("tmux 3.3a", "84;0;0", "tmux"),
        ("", "83;40900;0", "GNU screen"),
        ("Konsole 22.12.3", "1;115;0", "Konsole"),
        ("", "85;95;0", "rxvt-unicode"),
        ("", "0;136;0", "PuTTY"),
        ("foot(1.13.1)", "1;011301;0", "foot"),
        ("WezTerm 20240203-110809-5046fc22", "1;277;0", "WezTerm"),
        ("iTerm2 3.5.4", "64;2500;0", "iTerm2 (not run)"),
        ("", "1;95;0", "Terminal.app (not run)"),
        ("", "0;10;1", "Windows Terminal (not run)"),
    ] {
        let name = if name.is_empty() { String::new() } else { format!("\x1bP>|{name}\x1b\\") };
        let said = format!("{name}\x1b[>{model}c");
        for env in ["", "TERM=xterm-kitty", "TERM=screen", "VTE_VERSION=1", "TERM_PROGRAM=vscode"] {
            assert_eq!(answered(env, &said).terminal().to_string(), expected, "{env}");
            assert_eq!(answered(env, &said).quirks(), answered("", &said).quirks(), "{env}");
        }
    }
}

#[test]
fn a_variable_counts_until_its_terminal_fails_to_answer() {
    for (env, before, after) in [
        ("TERM=st VTE_VERSION=1", "VTE", "an unknown terminal"),
        ("TERM=st TERM_PROGRAM=vscode", "xterm.js", "an unknown terminal"),
        ("TERM_PROGRAM=other", "a desktop terminal", "a desktop terminal"),
        ("TERM=xterm-kitty VTE_VERSION=1", "kitty", "kitty"),
    ] {
        assert_eq!(clues(env).terminal().to_string(), before);
        assert_eq!(answered(env, "").terminal().to_string(), after);
    }
}

#[test]
fn the_linux_console_is_not_asked_its_name() {
    assert_eq!(clues("TERM=linux-16color").topics(), []);
}

#[test]
fn term_outranks_an_inherited_variable_if_it_tells_as_much() {
    for (env, reflow, keymap) in [
        ("TERM=xterm XTERM_VERSION=1 VTE_VERSION=1", Reflow::Truncates, Keymap::Letters),
        ("TERM=screen.linux XTERM_VERSION=1", Reflow::Rewraps, Keymap::Letters),
        ("TERM=linux-16color TERM_PROGRAM=vscode", Reflow::Truncates, Keymap::Brackets),
        ("TERM=rxvt-unicode-256color", Reflow::Rewraps, Keymap::Tildes),
        ("TERM=putty", Reflow::Unknown, Keymap::Tildes),
        ("TERM=putty WT_SESSION=1", Reflow::Rewraps, Keymap::Tildes),
    ] {
        assert_eq!((quirks(env).resize.reflow, quirks(env).keymap), (reflow, keymap), "{env}");
    }
}

#[test]
fn the_probe_overrules_all_but_the_keys_that_the_child_expects() {
    let probed = |env| {
        let mut clues = answered(env, "\x1bP>|kitty(1)\x1b\\");
        clues.note_probe(Point::new(2, 4));
        clues.quirks()
    };
    assert_eq!(probed("TERM=tmux"), probed(""));
    assert!(probed("").cursor.stays_at_origin_reset);
    assert_eq!(probed("TERM=linux").keymap, Keymap::Brackets);
}
