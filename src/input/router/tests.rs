mod reports;

use proptest::prelude::*;

use super::*;
use crate::curses::Layout;
use crate::curses::{Edge, Rect, Rip, Size};
use crate::input::{Modes, Popup};
use crate::terminals::{Keymap, Quirks};
use crate::testing::seeded;

struct Rig {
    router: Router,
    now: Instant,
    layout: Layout,
    modes: Modes,
    forced_mouse: bool,
    follows_appearance: bool,
    popup: Option<Popup>,
    bound: Vec<Key>,
}

impl Rig {
    /// A terminal of 24 rows, with `top` lines at the top and `bottom` at the bottom.
    fn new(top: usize, bottom: usize, bound: &[&str]) -> Self {
        let rips = [
            vec![Rip { edge: Edge::Top, rows: 1 }; top],
            vec![Rip { edge: Edge::Bottom, rows: 1 }; bottom],
        ];
        Self {
            router: Router::default(),
            now: Instant::now(),
            layout: Layout::rip(Size::new(24, 80), &rips.concat()).0,
            modes: Modes::default(),
            forced_mouse: false,
            follows_appearance: false,
            popup: None,
            bound: bound.iter().map(|name| name.parse().unwrap()).collect(),
        }
    }

    fn with_modes(mut self, numbers: &[u16]) -> Self {
        numbers.iter().for_each(|&number| self.modes.set(number, true, &Quirks::default()));
        self
    }

    fn context<'a>(&self, bound: &'a [Key]) -> Context<'a> {
        let child = self.modes.with_scheme_reports(self.follows_appearance);
        let terminal_modes = match self.popup {
            Some(popup) => popup.modes.over(child),
            None if self.forced_mouse => child.with_clicks(),
            None => child,
        };
        Context {
            layout: self.layout,
            cell_pixels: (10, 5),
            origin: Point::default(),
            origin_mode: false,
            child_modes: self.modes,
            terminal_modes,
            popup: self.popup,
            bound,
            follows_appearance: self.follows_appearance,
        }
    }

    fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        let context = self.context(&self.bound);
        let mut events = self.router.feed(bytes, self.now, &context);
        while self.router.is_interrupted() {
            events.extend(self.router.feed(&[], self.now, &context));
        }
        events
    }

    fn wait(&mut self, time: Duration) -> Vec<Event> {
        self.now += time;
        self.router.expire(self.now)
    }

    /// What comes of `text` sent a byte at a time, with the events that are not bytes in brackets.
    fn send(&mut self, text: &str) -> String {
        let mut events: Vec<Event> = text.bytes().flat_map(|byte| self.feed(&[byte])).collect();
        events.extend(self.wait(Duration::from_secs(1)));
        String::from_utf8(describe(events)).unwrap()
    }

    /// The same for one read. While nothing is bound or awaited, a lone escape is not held back.
    fn send_whole(&mut self, text: &str) -> String {
        String::from_utf8(describe(self.feed(text.as_bytes()))).unwrap()
    }
}

fn describe(events: Vec<Event>) -> Vec<u8> {
    let describe = |event| match event {
        Event::Typed(bytes) | Event::Reply(bytes) => bytes,
        Event::Key(key) => format!("<{key}>").into(),
        Event::Click(at) => format!("<click {},{}>", at.row, at.col).into(),
        Event::Position(_, at) => format!("<at {},{}>", at.row, at.col).into(),
        Event::Answer(answer) => format!("<{answer:?}>").into(),
        Event::Resized(_) => "<resized>".into(),
        Event::SchemeChanged => "<scheme>".into(),
        Event::Focus(is_in) => format!("<focus {is_in}>").into(),
    };
    events.into_iter().flat_map(describe).collect()
}

#[test]
fn every_spelling_of_a_key_is_that_key() {
    let spellings: [(&str, &[&str]); 10] = [
        (
            "f1",
            &[
                "\x1bOP",
                "\x1b[11~",
                "\x1b[[A",
                "\x1b[P",
                "\x1b[1;1P",
                "\x1b[1;129:1P",
                "\x1b[57364u",
            ],
        ),
        ("f3", &["\x1bOR", "\x1b[13~", "\x1b[[C"]),
        ("f5", &["\x1b[15~", "\x1b[[E", "\x1bOT"]),
        ("f12", &["\x1b[24~", "\x1bO["]),
        ("shift-f1", &["\x1b[1;2P", "\x1bO2P", "\x1bO1;2P", "\x1b[25~", "\x1b[57376u"]),
        ("ctrl-f5", &["\x1b[15;5~", "\x1b[15^"]),
        ("alt-s", &["\x1bs", "\x1b[115;3u", "\x1b[27;3;115~"]),
        ("alt-shift-s", &["\x1bS", "\x1b[115:83;4u", "\x1b[27;4;83~"]),
        ("alt-?", &["\x1b?", "\x1b[47:63;4u", "\x1b[27;4;63~"]),
        ("ctrl-g", &["\x07", "\x1b[103;5u", "\x1b[27;5;103~", "\x1b[103;69u"]),
    ];
    for (name, spellings) in spellings {
        for spelling in spellings {
            assert_eq!(
                Rig::new(0, 1, &[name]).send(&format!("a{spelling}b")),
                format!("a<{name}>b")
            );
            assert_eq!(Rig::new(0, 1, &["f9"]).send(spelling), *spelling);
        }
    }
}

#[test]
fn rxvt_spells_alt_with_a_second_escape() {
    assert_eq!(describe(Rig::new(0, 1, &["alt-f1"]).feed(b"\x1b\x1b[11~")), b"<alt-f1>");
    assert_eq!(describe(Rig::new(0, 1, &["f1"]).feed(b"\x1b\x1b[11~")), b"\x1b\x1b[11~");
}

#[test]
fn what_a_hint_sends_is_its_key() {
    for name in ["f1", "f3", "f5", "f10", "shift-f2", "alt-s", "ctrl-g", "ctrl-alt-x"] {
        for keymap in [Keymap::Letters, Keymap::Tildes, Keymap::Brackets] {
            for kitty_flags in [0, 1] {
                let bytes = name
                    .parse::<Key>()
                    .unwrap()
                    .encode(&Modes { kitty_flags, ..Modes::default() }, keymap);
                assert_eq!(
                    describe(Rig::new(0, 1, &[name]).feed(&bytes)),
                    format!("<{name}>").as_bytes()
                );
            }
        }
    }
}

#[test]
fn a_release_fires_nothing_and_follows_its_press() {
    let mut rig = Rig::new(0, 1, &["f1"]);
    assert_eq!(rig.send("\x1b[1;1:1P\x1b[1;1:3P"), "<f1>");
    assert_eq!(rig.send("\x1b[1;1:3P"), "\x1b[1;1:3P");
}

#[test]
fn nothing_fires_inside_a_paste_or_a_reply() {
    for text in ["\x1b[200~\x1bOP\x07\x1b[201~", "\x1b]11;rgb:0/0/0\x07", "\x1bP>|term\x1b\\"] {
        let mut rig = Rig::new(0, 1, &["f1", "ctrl-g", "alt-\\"]);
        assert_eq!(rig.send(&format!("{text}\x1bOP")), format!("{text}<f1>"));
    }
}

#[test]
fn a_paste_is_recognised_across_long_pauses() {
    let mut rig = Rig::new(0, 1, &["f1"]);
    let parts = ["\x1b", "[20", "0~\x1bOP\x1b[2", "01~"];
    assert_eq!(parts.map(|part| rig.send(part)).concat(), parts.concat());
    assert_eq!(rig.send("\x1bOP"), "<f1>");
}

#[test]
fn a_lone_escape_is_held_only_when_it_could_matter_and_only_briefly() {
    assert_eq!(describe(Rig::new(1, 1, &[]).feed(b"\x1b")), b"\x1b");
    let mut rig = Rig::new(0, 1, &["alt-s"]);
    assert_eq!(rig.feed(b"\x1b"), []);
    assert_eq!(describe(rig.wait(ESCAPE_HOLD)), b"\x1b");
    assert_eq!(describe(rig.feed(b"s")), b"s");
}

#[test]
fn mouse_rows_count_from_the_childs_first_in_every_encoding() {
    for (modes, sent, received) in [
        (
            &[1002, 1006][..],
            "\x1b[<0;5;3M\x1b[<32;5;4M\x1b[<0;5;4m",
            "\x1b[<0;5;1M\x1b[<32;5;2M\x1b[<0;5;2m",
        ),
        (&[1000], "\x1b[M %#\x1b[M#%#", "\x1b[M %!\x1b[M#%!"),
        (&[1000, 1005], "\x1b[M \u{100}#", "\x1b[M \u{100}!"),
        (&[1000, 1015], "\x1b[32;5;3M", "\x1b[32;5;1M"),
        (&[1000, 1016], "\x1b[<0;7;25M", "\x1b[<0;7;5M"),
    ] {
        assert_eq!(Rig::new(2, 1, &[]).with_modes(modes).send(sent), received);
    }
}

#[test]
fn a_drag_beyond_the_window_is_counted_from_the_childs_corner() {
    let mut rig = Rig::new(2, 1, &[]).with_modes(&[1002, 1016]);
    let drag = |places: [&str; 4]| {
        let [press, above, left, release] = places;
        format!("\x1b[<0;{press}M\x1b[<32;{above}M\x1b[<32;{left}M\x1b[<0;{release}m")
    };
    assert_eq!(
        rig.send(&drag(["7;25", "7;-3", "-9;25", "-9;-2147483648"])),
        drag(["7;5", "7;-23", "-9;5", "-9;-2147483668"])
    );
    // A drag that began on a line is not the child's, wherever it goes.
    assert_eq!(rig.send(&drag(["7;5", "7;-3", "-9;25", "-9;-9"])), "<click 0,1>");
    let plain = drag(["7;25", "7;-3", "-9;25", "-9;-9"]);
    assert_eq!(Rig::new(0, 1, &[]).with_modes(&[1002, 1016]).send(&plain), plain);
}

#[test]
fn a_drag_that_ends_on_a_bar_is_released_and_a_click_on_one_is_ripbars() {
    let mut rig = Rig::new(2, 1, &[]).with_modes(&[1002, 1006]);
    assert_eq!(rig.send("\x1b[<0;5;3M\x1b[<0;5;24m"), "\x1b[<0;5;1M\x1b[<0;5;21m");
    assert_eq!(rig.send("\x1b[<0;5;3M\x1b[<0;5;1m"), "\x1b[<0;5;1M\x1b[<0;5;1m");
    assert_eq!(rig.send("\x1b[<0;5;24M\x1b[<32;5;9M\x1b[<0;5;9m"), "<click 23,4>");
}

#[test]
fn a_child_that_did_not_ask_for_the_mouse_gets_none_of_it() {
    let mut rig = Rig { forced_mouse: true, ..Rig::new(0, 1, &[]) };
    assert_eq!(rig.send("\x1b[<0;5;3M\x1b[<0;5;3m\x1b[<64;5;3Mx\x1b[<0;1;24M"), "x<click 23,0>");
}

#[test]
fn a_popup_gets_the_mouse_in_its_own_coordinates_and_no_replies() {
    let mut rig = Rig::new(0, 1, &[]).with_modes(&[1000, 1006]);
    let area = Rect { min: Point::new(5, 10), max: Point::new(9, 29) };
    rig.popup = Some(Popup { area, cursor: area.min, modes: rig.modes });
    assert_eq!(
        rig.send("\x1b[<0;11;6M\x1b[<0;70;2m\x1b[<0;1;1M"),
        "\x1b[<0;1;1M\x1b[<0;20;1m<click 0,0>"
    );
    assert_eq!(rig.feed(b"\x1b[?6c"), [Event::Reply(b"\x1b[?6c".into())]);
}

#[test]
fn reports_describe_the_childs_area() {
    let mut rig = Rig::new(2, 1, &[]);
    rig.router.expect(Query::Child { origin: Point::new(1, 0) }, rig.now);
    for (sent, received) in [
        ("\x1b[7;9R", "\x1b[4;9R"),
        ("\x1b[1;2R", "\x1b[1;2R"),
        ("\x1b[?7;9;1R", "\x1b[?5;9;1R"),
        ("\x1b[8;24;80t", "\x1b[8;21;80t"),
        ("\x1b[4;240;400t", "\x1b[4;210;400t"),
        ("\x1bP1$r3;23r\x1b\\", "\x1bP1$r1;21r\x1b\\"),
    ] {
        assert_eq!(rig.send(sent), received);
    }
    assert_eq!(rig.send_whole("\x1b[48;30;80;300;400t"), "<resized>");
}

#[test]
fn ripbars_own_answer_never_reaches_the_child_however_late() {
    let mut rig = Rig::new(0, 1, &[]);
    rig.router.expect(Query::Own(Ticket(1)), rig.now);
    assert_eq!(rig.send("ls"), "ls");
    rig.wait(Duration::from_secs(3600));
    assert_eq!(describe(rig.feed(b"a\x1b[3;1Rb")), b"a<at 2,0>b");
}

#[test]
fn with_nothing_bound_any_bytes_cut_anywhere_arrive_unchanged() {
    let pieces = [
        "\x1b",
        "\x1b[",
        "\x1bO",
        "\x1b[M",
        "\x1b[<",
        "\x1b[200~",
        "\x1b[201~",
        "\x1b]1",
        "\x1bP1$r",
        "1;2",
        "R",
        "~",
        "u",
        "\\",
        "\x1bP1$u",
        "\x1b]72;t=m:y=",
        "\u{9b}",
        "\u{9d}1",
        "\u{9c}",
        "\x07",
        "漢",
    ];
    let controls = [0x90, 0x9b, 0x9c, 0x9d, 0xc2];
    let piece = prop_oneof![
        3 => prop::sample::select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::sample::select(controls.to_vec()).prop_map(|control| vec![control]),
        1 => prop::collection::vec(any::<u8>(), 1..4),
    ];
    let cuts = prop::collection::vec((1..9usize, any::<bool>()), 1..20);
    seeded(
        3000,
        (prop::collection::vec(piece, 0..30), cuts, any::<bool>()),
        |(pieces, cuts, held)| {
            let bytes = pieces.concat();
            // A key that the pieces cannot spell makes the router hold sequences as it does
            // when one is bound.
            let mut rig = Rig::new(0, 0, if held { &["ctrl-alt-f12"] } else { &[] });
            let (mut rest, mut events) = (&bytes[..], Vec::new());
            for &(len, pause) in cuts.iter().cycle().take(bytes.len()) {
                let (chunk, after) = rest.split_at(len.min(rest.len()));
                events.extend(rig.feed(chunk));
                events.extend(rig.wait(Duration::from_secs(pause.into())));
                rest = after;
            }
            events.extend(rig.wait(Duration::from_secs(1)));
            prop_assert_eq!(describe(events), bytes);
            Ok(())
        },
    );
}
