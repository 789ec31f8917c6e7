use proptest::prelude::*;

use super::*;
use crate::config::Config;
use crate::curses::{Point, Style, Window, sanitize};
use crate::input::Keystrokes;
use crate::scene::{Scene, View};
use crate::status::{Value, Vars};
use crate::terminals::Abilities;
use crate::testing::seeded;

struct Rig {
    dialog: Dialog,
    area: Size,
    keystrokes: Keystrokes,
}

fn with_view<T>(work: impl FnOnce(&View) -> T) -> T {
    let abilities = Abilities::detect(|_| None);
    work(&View { values: &|_, _| Value::text("v"), full_screen: false, abilities })
}

impl Rig {
    fn new(dialog: Dialog, rows: u16, cols: u16) -> Self {
        Self { dialog, area: Size::new(rows, cols), keystrokes: Keystrokes::default() }
    }

    fn menu<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> Self {
        let items = items.into_iter().map(|text| Item::literal(text.as_ref())).collect();
        Self::new(Dialog::Menu(Menu::new("T", items)), 5, 26)
    }

    fn ask(is_secret: bool) -> Self {
        Self::new(Dialog::Ask(Ask::new("Name?", is_secret)), 9, 14)
    }

    fn draw(&mut self) -> Drawn {
        let scene = Scene::new(Config::default(), Vars::new());
        with_view(|view| scene.with_chrome(view, |chrome| self.dialog.draw(self.area, chrome)))
    }

    /// The rows, with `▮` in the cursor's cell.
    fn rows(&mut self) -> Vec<String> {
        let Drawn { mut window, cursor } = self.draw();
        cursor.into_iter().for_each(|at| _ = window.put_str(at, "▮", Style::default()));
        (0..window.size().rows).map(|row| window.row_text(row)).collect()
    }

    fn send(&mut self, keys: &str) -> Option<Outcome> {
        self.draw();
        let mut bytes = keys.as_bytes();
        std::iter::from_fn(|| self.keystrokes.take(&mut bytes))
            .find_map(|key| self.dialog.press(key))
    }

    fn answer(&mut self, keys: &str) -> String {
        let Some(Outcome::Answered(text)) = self.send(keys) else {
            panic!("{keys:?} is no answer")
        };
        text.to_string()
    }
}

#[test]
fn a_long_menu_scrolls_and_filters() {
    let mut rig = Rig::menu((1..=10_000).map(|n| format!("item {n}")));
    rig.send("\x1b[A");
    assert_eq!(
        rig.rows(),
        [
            "┌ T ─────────────────────┐",
            "│ item 9998              │",
            "│ item 9999              │",
            "│ item 10000             █",
            "└─────────── 10000/10000 ┘"
        ]
    );
    rig.send("777 M");
    assert_eq!(
        rig.rows(),
        [
            "┌ T ─────────────────────┐",
            "│ item 777               █",
            "│ item 1777              │",
            "│ item 2777              │",
            "└ /777 M▮────────── 1/19 ┘"
        ]
    );
    assert_eq!(rig.send("x\r"), None);
    assert!(rig.rows()[1].contains("nothing matches"));
    assert_eq!(rig.send("\x7f\x1b[6~\r"), Some(Outcome::Chosen(3776)));
}

#[test]
fn a_filter_that_is_a_whole_item_selects_that() {
    assert_eq!(Rig::menu(["maintenance", "Main"]).send("main\r"), Some(Outcome::Chosen(1)));
}

#[test]
fn an_items_key_chooses_it_unless_a_filter_is_being_typed_or_pasted() {
    let config = "[[menu]]\nname = 'm'\nitem = [{ text = 'log', key = 's' }, \
        { text = 'gone', when = 'not user' }, { text = 'status {user}', key = 'l' }]";
    let scene = Scene::new(crate::testing::read_config(config).unwrap(), Vars::new());
    let rig = || {
        let (menu, _) = with_view(|view| scene.menu("m", "Git", view)).unwrap();
        Rig::new(Dialog::Menu(menu), 9, 40)
    };
    assert_eq!(
        rig().rows(),
        [
            "┌ Git ───────────────┐",
            "│ log              s │",
            "│ status v         l │",
            "└ Esc closes ────────┘"
        ]
    );
    for (keys, index) in
        [("s", 0), ("/s\r", 1), ("tus\r", 1), ("t\x7fs", 0), ("\x1b[200~s\r\x1b[201~\r", 1)]
    {
        assert_eq!(rig().send(keys), Some(Outcome::Chosen(index)), "{keys:?}");
    }
}

#[test]
fn a_click_chooses_where_it_both_starts_and_ends() {
    let mut rig = Rig::menu((0..20).map(|n| n.to_string()));
    for missed in ["\x1b[<0;3;2m", "\x1b[<0;3;2M\x1b[<0;3;3m", "\x1b[<0;1;2M\x1b[<0;1;2m"] {
        assert_eq!(rig.send(missed), None);
    }
    rig.send("\x1b[<65;3;3M");
    assert_eq!(rig.send("\x1b[<0;3;3M\x1b[<0;9;3m"), Some(Outcome::Chosen(4)));
}

#[test]
fn a_line_is_edited_by_clusters_and_words() {
    for (keys, answer) in [
        ("ac\x1b[Db\x01<\x05>", "<abc>"),
        ("漢e\u{301}👨‍👩‍👧\x7f\x02\x02\x1b[3~", "e\u{301}"),
        ("one two  \x17three", "one three"),
        ("one two three\x1bb\x1b[1;5D\x0b", "one "),
        ("one two\x01\x1bf\x15", " two"),
        ("\x1b[200~a\r\nb\tc\x1b[2J\x03\n\x1b[201~!", "a b\tc!"),
        ("", ""),
    ] {
        assert_eq!(Rig::ask(false).answer(&format!("{keys}\r")), answer);
    }
}

#[test]
fn the_field_keeps_the_cursor_in_view_among_wide_characters() {
    let mut rig = Rig::ask(false);
    rig.send("a漢字語言文化");
    assert_eq!(rig.rows()[3], "│  語言文化▮ │");
    rig.send("\x01");
    assert_eq!(rig.rows()[3], "│ ▮漢字語言  │");
}

#[test]
fn an_answer_that_was_cut_is_not_accepted_unnoticed() {
    let mut rig = Rig::ask(false);
    assert_eq!(rig.send(&("x".repeat(65_537) + "\r")), None);
    assert!(rig.rows()[4].contains("too long"));
    assert_eq!(rig.answer("\x7f\r").len(), 65_535);
}

#[test]
fn every_secret_looks_the_same() {
    let screens = ["a", "a much longer one\x01"].map(|keys| {
        let mut rig = Rig::ask(true);
        rig.send(keys);
        rig.rows()
    });
    assert_eq!(screens[0], screens[1]);
    assert_eq!(screens[0][3], "│ (hidden)▮  │");
}

#[test]
fn only_a_typed_y_or_a_click_on_yes_confirms() {
    let confirm = |keys| Rig::new(Dialog::Confirm(Confirm::new("Sure?")), 9, 40).send(keys);
    for keys in ["y", "Y", "x y", "\x1b[<0;11;4M\x1b[<0;11;4m"] {
        assert_eq!(confirm(keys), Some(Outcome::Confirmed), "{keys:?}");
    }
    for keys in ["n", "\r", "\x1b", "\x03", "\t\x1b[D\r", "\x1b[<0;21;4M\x1b[<0;21;4m"] {
        assert_eq!(confirm(keys), Some(Outcome::Cancelled), "{keys:?}");
    }
    for keys in ["\x1b[200~y\r\x1b[201~", "\x1b[<0;11;4m", "\x1by"] {
        assert_eq!(confirm(keys), None, "{keys:?}");
    }
}

#[test]
fn every_dialog_fits_and_shows_only_text() {
    let text = "([a-c \n\t漢\u{301}\u{202e}\u{9b}\x07\x1b]|#\\[bold\\]){0,30}";
    let keys = "([a-c/漢\x7f\x01\x17]|\x1b\\[[A-DF]|\x1b\\[6~|\x1b\\[<(0|65);[0-9];[0-9]M){0,9}";
    let steps = prop::collection::vec((1..12u16, 1..50u16, keys), 1..6);
    seeded(200, (0..4, prop::collection::vec(text, 1..9), steps), |(kind, texts, steps)| {
        let mut screen = Window::blank(Size::new(6, 30), Style::default());
        screen.put_str(Point::new(2, 3), &format!("x{}", texts[0]), Style::default());
        let items = texts.iter().map(|text| Item::literal(text)).collect();
        let dialog = match kind {
            0 => Dialog::Menu(Menu::new(&texts[0], items)),
            1 => Dialog::Ask(Ask::new(&texts.concat(), false)),
            2 => Dialog::Confirm(Confirm::new(&texts.concat())),
            _ => Dialog::Output(Output::new(texts[0].clone(), 3, screen).unwrap()),
        };
        let mut rig = Rig::new(dialog, 1, 1);
        for (rows, cols, keys) in steps {
            rig.area = Size::new(rows, cols);
            rig.send(&keys);
            let Drawn { window, cursor } = rig.draw();
            let size = window.size();
            prop_assert!(size.rows <= rows.max(3) && size.cols <= cols.max(3));
            prop_assert!(
                cols < 9 || cursor.is_none_or(|at| at.row < size.rows && at.col < size.cols)
            );
            for text in (0..size.rows).map(|row| window.row_text(row)) {
                prop_assert_eq!(&text, &sanitize(&text));
            }
        }
        Ok(())
    });
}
