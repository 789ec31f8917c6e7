//! Whose each reply and report is, and what it says by the time it gets there.

use super::*;
use crate::terminals::Topic;

const LIGHT: &str = "\x1b[?997;2n";

impl Rig {
    fn with_popup(mut self, numbers: &[u16]) -> Self {
        let area = Rect { min: Point::new(5, 10), max: Point::new(9, 29) };
        let modes = Self::new(0, 0, &[]).with_modes(numbers).modes;
        self.popup = Some(Popup { area, cursor: area.min, modes });
        self
    }

    fn ask(&mut self, topics: &[Topic]) {
        topics.iter().for_each(|&topic| self.router.expect(Query::About(topic), self.now));
        self.router.expect(Query::Own(Ticket(1)), self.now);
    }

    fn child_says(&mut self, output: &str) {
        self.router.follow_output(output.as_bytes(), &self.context(&[]));
    }

    /// What the program with the keyboard gets, and what the child gets whoever has that.
    fn deliveries(&mut self, text: &str) -> [String; 2] {
        let events = self.feed(text.as_bytes()).into_iter();
        let (typed, rest): (Vec<_>, _) = events.partition(|event| matches!(event, Event::Typed(_)));
        [typed, rest].map(|events| String::from_utf8(describe(events)).unwrap())
    }
}

#[test]
fn every_reply_that_names_a_row_or_a_size_is_the_childs() {
    for (sent, received) in [
        ("\x1b[?2;0;400;240S", "\x1b[?2;0;400;210S"),
        ("\x1b[?3;0;400;240S", "\x1b[?3;0;400;210S"),
        ("\x1b]72;t=m:x=3:y=7:X=16:Y=74;a/b\x1b\\", "\x1b]72;t=m:x=3:y=5:X=16:Y=54;a/b\x1b\\"),
        ("\x1b]72;y=23:Y=235:t=M\x1b\\", "\x1b]72;y=20:Y=209:t=M\x1b\\"),
        ("\x1b]72;t=o:y=0:Y=3\x07", "\x1b]72;t=o:y=0:Y=0\x07"),
        ("\x1b]72;t=m:x=-1:y=-1\x1b\\", "\x1b]72;t=m:x=-1:y=-1\x1b\\"),
        ("\x1b]72;t=r:x=1:y=7;QQ==\x1b\\", "\x1b]72;t=r:x=1:y=7;QQ==\x1b\\"),
        ("\x1b[9;24;80t", "\x1b[9;21;80t"),
        ("\x1b[5;240;400t", "\x1b[5;210;400t"),
        ("\x1b[24;80;1;1;1\"w", "\x1b[21;80;1;1;1\"w"),
        ("\x1bP1$r24t\x1b\\", "\x1bP1$r21t\x1b\\"),
        ("\x1bP1$r24*|\x1b\\", "\x1bP1$r21*|\x1b\\"),
        ("\x1bP1$u7;9;1;@;@;@;0;2;O;BBBB\x1b\\", "\x1bP1$u5;9;1;@;@;@;0;2;O;BBBB\x1b\\"),
        ("\x1b[2;4;7;9;1&w", "\x1b[2;4;5;9;1&w"),
        ("\x1b[2;4;70;90;1&w", "\x1b[2;4;50;90;1&w"),
        ("\x1b[<3;4;5;6;7;24T", "\x1b[<3;2;5;4;7;21T"),
        ("\x1b[>100;29:2:4:5:6:7;1:4:3:3:9:9 q", "\x1b[>100;29:2:2:5:4:7;1:4:1:3:7:9 q"),
    ] {
        assert_eq!(Rig::new(2, 1, &[]).send(sent), received);
    }
}

#[test]
fn other_replies_reach_the_child_unchanged_even_under_a_popup() {
    for reply in [
        "\x1b[?2;0;16384;16384S",
        "\x1b[?2;0;100;100S",
        "\x1b[?1;0;240S",
        "\x1b[?2;3S",
        "\x1b[9;60;200t",
        "\x1b[5;1080;1920t",
        "\x1b[6;10;5t",
        "\x1b[4;2$y",
        "\x1b[0;1m",
        "\x1b[2;1;1;128;128;1;0x",
        "\x1b[0000*{",
        "\x1b[>1;2;3;29;30;40;100;101 q",
        "\x1b]ltitle\x1b\\",
        "\x1bP1$r80$|\x1b\\",
        "\x1bP2$u9/17\x1b\\",
    ] {
        assert_eq!(Rig::new(2, 1, &[]).with_popup(&[]).deliveries(reply), ["", reply]);
    }
}

#[test]
fn a_mode_that_only_ripbar_has_set_is_reported_as_reset() {
    let mut rig = Rig { forced_mouse: true, follows_appearance: true, ..Rig::new(0, 1, &[]) };
    for mode in [1000, 1006, 2031] {
        assert_eq!(rig.send(&format!("\x1b[?{mode};1$y")), format!("\x1b[?{mode};2$y"));
        assert_eq!(rig.send(&format!("\x1b[?{mode};0$y")), format!("\x1b[?{mode};0$y"));
    }
    let mut rig = Rig::new(0, 1, &[]).with_modes(&[2004]).with_popup(&[]);
    assert_eq!(rig.send("\x1b[?2004;2$y\x1b[?7;1$y"), "\x1b[?2004;1$y\x1b[?7;1$y");
}

#[test]
fn focus_and_scheme_reports_go_to_each_program_that_asked() {
    for (mode, report) in [(1004, "\x1b[O"), (2031, LIGHT)] {
        let rig = |child: &[u16], popup: &[u16]| {
            Rig::new(0, 1, &[]).with_modes(child).with_popup(popup).deliveries(report)
        };
        assert_eq!(rig(&[mode], &[]), ["", report]);
        assert_eq!(rig(&[], &[mode]), [report, ""]);
        assert_eq!(rig(&[mode], &[mode]), [report, report]);
    }
}

#[test]
fn while_ripbar_follows_the_scheme_the_child_gets_only_the_reports_that_it_asked_for() {
    assert_eq!(Rig::new(0, 1, &[]).send_whole(LIGHT), LIGHT);
    let mut rig = Rig { follows_appearance: true, ..Rig::new(0, 1, &[]) };
    assert_eq!(rig.send_whole(LIGHT), "<scheme>");
    rig.child_says("\x1b[?996n");
    assert_eq!(rig.send_whole(&LIGHT.repeat(2)), format!("<scheme>{LIGHT}<scheme>"));
    assert_eq!(rig.with_modes(&[2031]).send_whole(LIGHT), format!("<scheme>{LIGHT}"));
}

#[test]
fn a_report_whose_start_has_gone_on_is_not_left_half_sent() {
    let mut rig = Rig { follows_appearance: true, ..Rig::new(0, 1, &[]) };
    assert_eq!(rig.send(LIGHT), "\x1b[<scheme>?997;2n");
}

#[test]
fn while_ripbar_follows_the_focus_the_child_gets_reports_only_if_it_asked() {
    let mut rig = Rig::new(0, 1, &[]);
    rig.router.set_follows_focus(true);
    assert_eq!(rig.send("a\x1b[Ob\x1b[I"), "a<focus false>b<focus true>");
    assert_eq!(rig.with_modes(&[1004]).send("\x1b[O"), "<focus false>\x1b[O");
}

#[test]
fn the_child_hears_that_the_pointer_has_left_over_a_line() {
    let mut rig = Rig::new(2, 1, &[]).with_modes(&[1003, 1016]);
    for left in ["\x1b[<291;7;1M", "\x1b[<288;7;240M"] {
        assert_eq!(rig.deliveries(left), [left, ""]);
    }
}

#[test]
fn a_click_at_a_prompt_is_counted_as_the_shell_asked() {
    let mut rig = Rig::new(2, 1, &[]);
    rig.child_says("\x1b]133;A;click_events=2\x1b\\");
    assert_eq!(rig.send_whole("\x1b[<0;5;1M\x1b[<0;5;3M"), "\x1b[<0;5;1M\x1b[<0;5;3M");
    rig.child_says("\x1b]133;A;click_events=1\x1b\\");
    assert_eq!(rig.send_whole("\x1b[<0;5;3M"), "\x1b[<0;5;1M");
    assert_eq!(rig.with_popup(&[]).send_whole("\x1b[<0;15;7M"), "");
}

#[test]
fn answers_about_the_terminal_are_ripbars_once_each_and_only_before_the_position() {
    let said = "\x1bP>|term 1\x1b\\\x1b[>1;2;3c\x1b]11;rgb:f/f/f\x07";
    let own = "<Name(\"term 1\")><Model { kind: 1, version: 2 }><Background(Some(Light))>";
    let mut rig = Rig::new(0, 1, &[]);
    rig.ask(&[Topic::Name, Topic::Model, Topic::Background]);
    assert_eq!(rig.send(&format!("a{said}b{said}\x1b[1;1R")), format!("a{own}b{said}<at 0,0>"));
    rig.ask(&[Topic::Name, Topic::Model, Topic::Background]);
    assert_eq!(rig.send(&format!("\x1b[1;1R{said}")), format!("<at 0,0>{said}"));
}

#[test]
fn an_answer_is_kept_from_the_child_across_a_long_pause() {
    let mut rig = Rig::new(0, 1, &[]);
    rig.ask(&[Topic::Name]);
    assert_eq!([rig.send("\x1bP>|te"), rig.send("rm\x1b\\")], ["", "<Name(\"term\")>"]);
}

#[test]
fn eight_bit_replies_are_routed_as_the_others_and_keep_their_spelling() {
    let spellings: [fn(&str) -> Vec<u8>; 2] =
        [|text| text.into(), |text| text.chars().map(|c| c as u8).collect()];
    let sent = "a\u{9d}11;rgb:0/0/0\u{9c}\u{9b}3;1R\u{9b}7;9R\u{9b}8;24;80t\u{90}1$r3;23r\u{9c}\
        \u{9b}<0;5;3M\u{9b}15~\u{9b}Ab";
    let received = "a<Background(Some(Dark))><at 2,0>\u{9b}5;9R\u{9b}8;21;80t\u{90}1$r1;21r\u{9c}\
        \u{9b}<0;5;1M<f5>\u{9b}Ab";
    for (spell, len) in spellings.into_iter().flat_map(|spell| [(spell, 1), (spell, 999)]) {
        let mut rig = Rig::new(2, 1, &["f5"]).with_modes(&[1000, 1006]);
        rig.ask(&[Topic::Background]);
        rig.router.expect(Query::Child { origin: Point::default() }, rig.now);
        let events = spell(sent).chunks(len).flat_map(|chunk| rig.feed(chunk)).collect();
        let shown = |bytes: Vec<u8>| bytes.escape_ascii().to_string();
        assert_eq!(shown(describe(events)), shown(spell(received)));
    }
}

#[test]
fn a_character_that_ends_in_the_byte_of_a_control_is_no_control() {
    let mut rig = Rig::new(2, 1, &["f5"]);
    rig.ask(&[]);
    assert_eq!(rig.send("ě1;1Rě15~£"), "ě1;1Rě15~£");
    assert_eq!(describe(rig.feed("ě".as_bytes())), "ě".as_bytes());
}
