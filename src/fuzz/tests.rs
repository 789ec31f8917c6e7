//! Inputs on which the fuzzers once found a fault.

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
