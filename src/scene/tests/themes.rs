//! Roles, `[colors]`, and what takes the theme.

use super::*;
use crate::curses::{Attributes, Color};

fn colors(head: &str, left: &str, terminal: &str) -> (Color, Color) {
    let config = format!("{head}\n[[line]]\nstyle = 'fg=text,bg=surface'\nleft = '{left}'");
    let style = Sample::new(&config).on(terminal).style_of("x");
    (style.fg, style.bg)
}

const DIRECT: &str = "COLORTERM=24bit";

#[test]
fn colors_changes_roles_and_gives_names_and_they_show_as_written() {
    let head = "theme = 'nord'\n[colors]\nalert = '#010203'\nBrand = 7\naccent = 'brand'\n\
                red = 'alert'\nmine = 'surface'";
    let (own, surface) = (Color::Rgb(1, 2, 3), Color::Rgb(0x3b, 0x42, 0x52));
    assert_eq!(colors(head, "#[fg=alert]x", DIRECT), (own, surface));
    assert_eq!(colors(head, "#[fg=red,bg=mine]x", DIRECT), (own, surface));
    assert_eq!(
        colors(head, "#[fg=brand,bg=accent]x", DIRECT),
        (Color::Indexed(7), Color::Indexed(7))
    );
}

#[test]
fn text_stays_readable_on_a_background_that_came_later() {
    let (white, red) = (Color::Indexed(231), Color::Indexed(160));
    assert_eq!(colors("", "#[bg=alert]x", DIRECT), (white, red));
    assert_eq!(colors("", "#[bg=alert]#[fg=alert]x", DIRECT), (white, red));
    assert_eq!(colors("", "#[fg=1]#[bg=alert]x", DIRECT), (white, red));
    assert_eq!(colors("", "#[fg=1,bg=alert]x", DIRECT), (Color::Indexed(1), red));
}

#[test]
fn a_shape_drawn_by_hand_has_the_exact_colour_of_its_role() {
    let mut sample = Sample::new("[[line]]\nleft = '#[fg=accent,bg=surface]\u{e0b0}x'");
    assert_eq!(sample.style_of("\u{e0b0}").fg, Color::Indexed(25));
    assert_ne!(sample.style_of("x").fg, Color::Indexed(25));
}

#[test]
fn with_sixteen_colours_the_bar_and_its_warnings_stay_visible() {
    let [black, yellow, white] = [0, 3, 7].map(Color::Named);
    let dark = "[colors]\nsurface = '#101010'\ntext = '#eeeeee'";
    assert_eq!(colors(dark, "x", "TERM=linux"), (black, white));
    assert_eq!(colors("", "#[fg=warn]x", "TERM=linux"), (black, yellow));
    assert_eq!(colors("", "#[bg=terminal]x", "TERM=linux"), (Color::Default, Color::Default));
}

#[test]
fn the_theme_follows_the_terminal() {
    let mut sample = Sample::new(
        "theme = { dark = 'nord', light = 'solarized-light' }\n[[line]]\nleft = '#[bg=surface]x'",
    );
    assert!(sample.scene.follows_appearance());
    assert_eq!(sample.style_of("x").bg, Color::Rgb(0x3b, 0x42, 0x52));
    sample.scene.set_appearance(Appearance::Light);
    assert_eq!(sample.style_of("x").bg, Color::Rgb(0xee, 0xe8, 0xd5));
    assert!(!Sample::new("theme = 'nord'").scene.follows_appearance());
}

#[test]
fn a_host_keeps_its_colour() {
    let mut sample = Sample::new("[[line]]\nleft = '#[bg=host]x'");
    let colors = ["db1", "db2"].map(|host| sample.with(&format!("host={host}")).style_of("x").bg);
    assert_eq!(colors, [Color::Rgb(48, 116, 93), Color::Rgb(82, 48, 152)]);
}

#[test]
fn notices_frames_and_labels_are_plain_until_there_is_a_theme() {
    let styles = |head: &str| {
        let mut sample = Sample::new(&format!("{head}\n[[label]]\nnumber = 1\ntext = 'l'"));
        sample.scene.notify("n", Level::Info, None, Instant::now());
        let frame =
            sample.view(|scene, view| scene.with_chrome(view, |chrome| chrome.border(Level::Info)));
        [sample.style_of("n"), sample.style_of("┌"), frame, sample.style_of("l")]
    };
    let (plain, attributes) = (Style::default(), Attributes::REVERSE);
    assert_eq!(styles(""), [plain, plain, plain, Style { attributes, ..plain }]);
    let backgrounds = styles("theme = 'default'").map(|style| style.bg);
    assert_eq!(backgrounds, [237, 237, 237, 240].map(Color::Indexed));
}

#[test]
fn levels_and_trouble_show_without_colours() {
    let mut sample = Sample::new("theme = 'nord'").on("NO_COLOR=1");
    sample.scene.notify("a", Level::Warn, None, Instant::now());
    assert_eq!(sample.text(80), "┌ warning ──┐│ a         │└───────────┘");
    let mut sample = Sample::new("[[line]]\nleft = '#[bg=raised]a#[bg=alert]b'").on("NO_COLOR=1");
    let attributes = ["a", "b"].map(|text| sample.style_of(text).attributes);
    assert_eq!(attributes, [Attributes::REVERSE, Attributes::REVERSE | Attributes::BOLD]);
}
