//! Inputs on which the fuzzers once found a fault, and seeded ones of their kind.

use proptest::prelude::*;

use super::*;

#[test]
fn the_targets_take_ordinary_input() {
    output(b"\x0d\x05\x00text\r\n\xff\x01\x34more");
    input(b"\x00text\x1bOP");
    template(b"[[line]]\nleft = '{cwd}'");
    condition(b"cpu > 8 or host ~ 'a'\xff61%");
    control(br#"{"version":1,"verb":"notify","text":"a"}"#);
}

#[test]
fn a_report_that_needs_no_translation_keeps_its_spelling() {
    input(b"\x20\x1b\x1b[?0;2R\x1b[08;0;80t\x1bP1$r0;99r");
}

#[test]
fn a_mouse_event_beyond_the_terminal_is_not_clamped_where_no_line_is() {
    input(b"\x68\x1b\x1b[<0;655351;1M\x1b[<0;1;99M\x1b[<35;1;99M");
}

#[test]
fn a_report_beyond_the_terminal_is_not_clamped_where_no_line_is() {
    input(b"\x2c\x37\x1b[<5;170t\x1b]72;t=M:y=0170\x07");
}

#[test]
fn no_terminals_quirks_make_odd_output_panic_at_any_size() {
    let pieces = vec![
        "a",
        "word ",
        "漢",
        "\u{26a0}",
        "\u{fe0f}",
        "\u{301}",
        "\r",
        "\n",
        "\x08",
        "\t",
        "\x1b7",
        "\x1b8",
        "\x1bc",
        "\x1b[3b",
        "\x1b[999b",
        "\x1b[L",
        "\x1b[9M",
        "\x1b[2;3r",
        "\x1b[9;9H",
        "\x1b[!p",
        "\x1b[?6h",
        "\x1b[?7l",
        "\x1b[?47h",
        "\x1b[?1049h",
        "\x1b[?1049l",
    ];
    let text = prop::collection::vec(prop::sample::select(pieces), 0..8);
    let steps = prop::collection::vec((0..8u8, 0..STEP, text), 1..20);
    crate::testing::seeded(
        1000,
        (any::<u8>(), 0..NAMES.len() as u8, steps),
        |(setup, name, steps)| {
            let step = |(action, argument, text): &(u8, u8, Vec<&str>)| {
                [&[STEP, *action, *argument], text.concat().as_bytes()].concat()
            };
            output(&Vec::from_iter(
                [setup, STEP, 5, name].into_iter().chain(steps.iter().flat_map(step)),
            ));
            Ok(())
        },
    );
}
