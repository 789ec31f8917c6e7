use super::*;

/// The quirks for an environment such as `TERM=foot A=1`.
fn quirks(env: &str) -> Quirks {
    detect(|name| {
        env.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).map(String::from)
    })
}

#[test]
fn an_unknown_terminal_is_assumed_to_have_no_quirk() {
    assert_eq!(quirks("TERM=xterm-256color"), Quirks::default());
    assert_eq!(refine(quirks(""), Point::default()), Quirks::default());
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
        assert_eq!((quirks(env).reflow, quirks(env).keymap), (reflow, keymap), "{env}");
    }
}

#[test]
fn the_probe_overrules_all_but_what_the_child_goes_by() {
    let probed = |env| refine(quirks(env), Point::new(2, 4));
    assert_eq!(probed("TERM=xterm-kitty"), probed(""));
    assert!(probed("").moves_cross_margins);
    assert!(probed("TERM=tmux").has_multiplexer_strings);
    assert_eq!(probed("TERM=linux").keymap, Keymap::Brackets);
}
