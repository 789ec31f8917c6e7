//! What the fuzzers in `.ci/fuzz` run. Each must neither panic nor hang, whatever the bytes.

use std::time::{Duration, Instant};

use crate::compose::{Compositor, Leaving};
use crate::config::{self, Condition, Config, Level, StatusLine, ValueName};
use crate::control::{Verb, decode_request};
use crate::curses::{Edge, Layout, Point, Rect, Size, sanitize};
use crate::input::{Context, Event, Modes, Popup, Query, Router, Ticket};
use crate::output::Emulator;
use crate::scene::{Scene, View};
use crate::session::verbs::{Effects, apply_to_scene};
use crate::status::{Value, Vars};
use crate::terminals::{Abilities, Answer, Quirks};

/// It is never part of UTF-8, so it is free to stand between steps.
const STEP: u8 = 0xff;

/// What the terminals with the most quirks call themselves.
const NAMES: [&str; 6] = ["VTE", "xterm.js", "ghostty", "kitty(0.26.5)", "Konsole", "WezTerm"];

fn value(_: &ValueName, _: &Vars) -> Value {
    Value::text("v漢\x1b")
}

fn draw(scene: &Scene, size: Size) -> crate::compose::Frame {
    let frame = scene.frame(
        size,
        &View { values: &value, full_screen: false, abilities: Abilities::detect(|_| None) },
        None,
    );
    for text in (0..size.rows).map(|row| frame.window().row_text(row)) {
        assert_eq!(text, sanitize(&text));
    }
    frame
}

/// The scanner, the virtual screen, the fence and the compositor, under changing frames and sizes.
pub fn output(bytes: &[u8]) {
    let [setup, bytes @ ..] = bytes else { return };
    let scene = |bits: u8| {
        let lines = [(1, Edge::Top), (2, Edge::Top), (4, Edge::Bottom)]
            .into_iter()
            .filter(|(bit, _)| bits & bit != 0);
        let lines = lines
            .map(|(_, edge)| StatusLine::simple(edge, config::Template::literal("bar")))
            .collect();
        let mut scene = Scene::new(Config { lines, ..Config::default() }, Vars::new());
        if bits & 8 != 0 {
            scene.notify("漢", Level::Info, None, Instant::now());
        }
        scene
    };
    let (mut now, mut size, mut bits) = (Instant::now(), Size::new(7, 9), *setup);
    let terms = ["foot", "linux", "xterm", "xterm-kitty"];
    let term = if setup & 32 == 0 { terms[usize::from(setup >> 6)] } else { "tmux" };
    let env = |name: &str| (name == "TERM").then(|| term.to_owned());
    let mut compositor = Compositor::start(draw(&scene(bits), size), env, now);
    let mut popup = Emulator::new(Size::new(1 + u16::from(setup & 3), 1 + u16::from(setup >> 6)));
    let mut answer = Point::new(2, 4 * u16::from(setup & 16 != 0));
    for step in bytes.split(|&byte| byte == STEP) {
        let [action, argument, text @ ..] = step else { continue };
        let pair = Point::new((argument >> 4).into(), (argument & 15).into());
        match action % 8 {
            0 => bits = *argument,
            1 => {
                size = Size::new(pair.row + 1, pair.col + 1);
                compositor.terminal_resized(now);
                popup.resize(size);
            }
            2 => answer = pair,
            3 => now += Duration::from_millis(u64::from(*argument) * 4),
            4 => {
                compositor.leave(Leaving::Suspended, now);
                compositor.resume(now);
            }
            5 => {
                let name = NAMES[usize::from(*argument) % NAMES.len()];
                compositor.answer(Answer::Name(name.into()));
            }
            _ => {}
        }
        let mut frame = draw(&scene(bits), size);
        let corner = Point::new(frame.layout().top(), 0);
        frame.popup = (bits & 16 != 0).then_some(Popup {
            area: Rect { min: corner, max: corner },
            cursor: corner,
            modes: Modes::default(),
        });
        compositor.set_frame(frame);
        compositor.tick(now);
        for query in compositor.take_queries().into_iter().filter(|_| action & 8 == 0) {
            if let Query::Own(ticket) = query {
                compositor.position(ticket, answer, now);
            }
        }
        compositor.feed(text, now);
        compositor.output().clear();
        popup.feed(text, &mut Vec::new());
    }
    assert_eq!(
        compositor.capture().matches('\n').count(),
        usize::from(compositor.layout().child().rows)
    );
    assert_eq!(popup.window().size(), popup.size());
    compositor.leave(Leaving::Killed, now);
}

/// The input router. With nothing ripped off, bound or asked, it must also change nothing.
pub fn input(bytes: &[u8]) {
    let [setup, bytes @ ..] = bytes else { return };
    let is_plain = setup & 1 == 0;
    let (mut router, mut now, mut modes) = (Router::default(), Instant::now(), Modes::default());
    let keys = ["f1", "alt-a", "ctrl-g"].map(|name| name.parse().unwrap());
    let rips = [crate::curses::Rip { edge: Edge::Top, rows: 2 }];
    if !is_plain {
        [1002, [1005, 1006, 1015, 1016][usize::from(setup >> 6)]]
            .into_iter()
            .for_each(|mode| modes.set(mode, true, &Quirks::default()));
        [Query::Own(Ticket(1)), Query::Child { origin: Point::new(1, 1) }]
            .into_iter()
            .for_each(|query| router.expect(query, now));
    }
    let area = Rect { min: Point::new(3, 3), max: Point::new(5, 9) };
    let context = Context {
        layout: Layout::rip(Size::new(24, 80), if is_plain { &[] } else { &rips }).0,
        cell_pixels: (16, 8),
        origin: Point::default(),
        origin_mode: !is_plain,
        child_modes: modes,
        terminal_modes: modes,
        popup: (setup & 3 == 3).then_some(Popup { area, cursor: area.min, modes }),
        bound: if is_plain { &[] } else { &keys },
        follows_appearance: !is_plain,
    };
    let mut events = Vec::new();
    for chunk in bytes.split_inclusive(|&byte| byte % 16 == setup >> 2 & 15) {
        events.extend(router.feed(chunk, now, &context));
        while router.is_interrupted() {
            events.extend(router.feed(&[], now, &context));
        }
        now += Duration::from_millis(300) * (chunk.len() as u32 % 3);
        events.extend(router.expire(now));
    }
    events.extend(router.expire(now + Duration::from_secs(9)));
    // A report of the size is passed on by the session.
    let is_plain = is_plain && !events.iter().any(|event| matches!(event, Event::Resized(_)));
    let passed = events.into_iter().flat_map(|event| {
        if let Event::Typed(bytes) | Event::Reply(bytes) = event { bytes } else { Vec::new() }
    });
    assert!(!is_plain || passed.eq(bytes.iter().copied()));
}

/// Templates, and whole config files with their diagnostics.
pub fn template(bytes: &[u8]) {
    let as_line = String::from_utf8_lossy(bytes)
        .parse()
        .map(|template| vec![StatusLine::simple(Edge::Top, template)]);
    let as_file =
        config::parse_bytes(bytes, crate::control::check_action).inspect_err(|problems| {
            assert!(!format!("{problems}{}", problems.summary()).contains('\x1b'));
        });
    for config in
        as_line.map(|lines| Config { lines, ..Config::default() }).into_iter().chain(as_file)
    {
        let mut scene = Scene::new(config, Vars::new());
        scene.evaluate(&value);
        [1, 7, 80].into_iter().for_each(|cols| _ = draw(&scene, Size::new(9, cols)));
    }
}

/// A condition, and after a step the text of every value. `not` must turn its answer round.
pub fn condition(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == STEP).map(String::from_utf8_lossy);
    let (source, text) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let holds = |source: &str| {
        source.parse::<Condition>().map(|condition| condition.holds(&|_| text.to_string()))
    };
    if let (Ok(plain), Ok(negated)) = (holds(&source), holds(&format!("not ({source})"))) {
        assert_ne!(plain, negated);
    }
    let file = format!("[[line]]\nwhen = {}", serde_json::Value::from(source));
    if let Err(problems) = config::parse_bytes(file.as_bytes(), crate::control::check_action) {
        assert!(!problems.to_string().contains('\x1b'));
    }
}

/// Requests, carried out on a scene.
pub fn control(bytes: &[u8]) {
    let (mut scene, size) = (Scene::new(Config::default(), Vars::new()), Size::new(9, 20));
    for verb in bytes.split(|&byte| byte == b'\n').filter_map(|line| decode_request(line).ok()) {
        let verbs = if let Verb::Batch { verbs } = verb { verbs } else { vec![verb] };
        for verb in verbs {
            let _ =
                apply_to_scene(&verb, &mut scene, &mut Effects::default(), size, Instant::now());
        }
        [size, Size::new(1, 1)].into_iter().for_each(|size| _ = draw(&scene, size));
    }
}

#[cfg(test)]
mod tests;
