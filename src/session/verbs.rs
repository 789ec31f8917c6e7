//! Carries out control verbs.

use std::path::Path;
use std::time::Instant;

use super::capture;
use super::content::Content;
use crate::compose::Compositor;
use crate::config::{Line, Place, ValueName, parse_duration};
use crate::control::{
    BarVerb, LabelVerb, LabelsVerb, LineVerb, OverlayVerb, Response, Server, SessionInfo, Show,
    Verb, directory,
};
use crate::curses::{Point, Size};
use crate::input::Visibility;
use crate::os::terminal::Terminal;
use crate::scene::{AttributeChange, Scene, Sheet};

/// What verbs do outside the scene. It is done only once the whole frame has succeeded.
#[derive(Default)]
pub struct Effects {
    visibility: Option<Visibility>,
    touch: bool,
}

/// A frame's output may be this long, which bounds a batch of captures.
const MAX_OUTPUT: usize = 16 * 1024 * 1024;

/// The answer to `list`.
pub fn describe(server: Option<&Server>, inner_tty: &Path, command: &[String]) -> Response {
    let socket = server.map(|server| server.path().to_owned()).unwrap_or_default();
    let session = SessionInfo {
        id: directory::id_of(&socket),
        pid: std::process::id(),
        socket: socket.display().to_string(),
        tty: Terminal::name().unwrap_or_default().display().to_string(),
        inner_tty: inner_tty.display().to_string(),
        command: command.to_vec(),
    };
    Response { session: Some(session), ..Response::ok() }
}

/// Applies all of the verbs, or none.
pub fn apply(
    verbs: &[Verb],
    content: &mut Content,
    compositor: &mut Compositor,
    terminal: Size,
    now: Instant,
) -> Response {
    let mut scene = content.scene().clone();
    let (mut effects, mut output) = (Effects::default(), String::new());
    for (index, verb) in verbs.iter().enumerate() {
        let printed = match verb {
            Verb::Get { name } => {
                let value = scene.vars().get(name).map(|value| format!("{value}\n"));
                value.ok_or_else(|| match name.parse::<ValueName>() {
                    Ok(_) => format!("no variable is named `{name}`: `ripbar ctl format '{{{name}}}'` prints the value"),
                    Err(_) => format!("no variable is named `{name}`"),
                })
            }
            Verb::Label(LabelVerb::Get { number }) => {
                scene.evaluate(&|name, vars| content.status().value(name, vars));
                content.with_view(|view| scene.label_text(*number, view)).map(|text| text + "\n")
            }
            Verb::Cursor { visibility } => {
                let at = compositor.cursor();
                let before = effects.visibility.unwrap_or(compositor.child_modes().visibility());
                effects.visibility = visibility.or(effects.visibility);
                Ok(format!("{} {} {before}\n", at.row, at.col))
            }
            Verb::Capture => capture::check_screen(scene.config()).map(|()| compositor.capture()),
            _ => apply_to_scene(verb, &mut scene, &mut effects, terminal, now)
                .map(|()| String::new()),
        };
        match printed {
            Ok(text) if output.len() + text.len() <= MAX_OUTPUT => output += &text,
            failed => {
                let why = failed.err().unwrap_or("the frame prints too much".into());
                return Response { index: Some(index), ..Response::error(why) };
            }
        }
    }
    content.edit(now, |old| *old = scene);
    if let Some(visibility) = effects.visibility {
        compositor.set_visibility(visibility);
    }
    if effects.touch {
        compositor.touch();
    }
    Ok(output).into()
}

/// Carries out a verb that prints nothing.
pub fn apply_to_scene(
    verb: &Verb,
    scene: &mut Scene,
    effects: &mut Effects,
    terminal: Size,
    now: Instant,
) -> Result<(), String> {
    match verb {
        Verb::Set { name, value } => scene.set_var(name, value)?,
        Verb::Unset { name } => scene.unset_var(name),
        Verb::Line(LineVerb::Add { name, template, edge }) => {
            let line = Line::simple(edge.map(Into::into).unwrap_or_default(), parse(template)?);
            scene.add_line(Line { name: Some(name.clone()), ..line })?;
        }
        Verb::Line(LineVerb::Remove { name }) => scene.remove_line(name)?,
        Verb::Label(LabelVerb::Set { number, text, justify, style }) => {
            if scene.labels.rows().is_none() {
                scene.check_room()?;
            }
            let style =
                style.as_deref().map(|text| scene.config().parse_style(text)).transpose()?;
            scene.labels.set(*number, text, parse_optional(justify)?, style)?;
        }
        Verb::Bar(BarVerb::Hide) => scene.set_hidden(true),
        Verb::Bar(BarVerb::Show) => scene.set_hidden(false),
        Verb::Bar(BarVerb::Toggle) => scene.set_hidden(!scene.is_hidden()),
        Verb::Labels(verb) => apply_to_labels(verb, scene, effects)?,
        Verb::Overlay(OverlayVerb::Show(show)) => {
            let until =
                show.duration.as_deref().map(parse_duration).transpose()?.map(|time| now + time);
            let face =
                scene.config().parse_style(show.style.as_deref().unwrap_or_default())?.face();
            let area = scene.layout(terminal).child();
            scene.show_overlay(&show.name, sheet(show)?, face, until, area)?;
        }
        Verb::Overlay(OverlayVerb::Hide { name }) => scene.hide_overlay(name)?,
        Verb::Notify { text, .. } if text.to_string().trim().is_empty() => {
            return Err("the notice has no text".into());
        }
        Verb::Notify { text, level, duration } => {
            let time = duration.as_deref().map(parse_duration).transpose()?;
            scene.notify(&text.to_string(), level.unwrap_or_default(), time, now);
        }
        _ => verb.check_batchable()?,
    }
    Ok(())
}

fn parse<T: std::str::FromStr<Err: ToString>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

fn parse_optional<T: std::str::FromStr<Err: ToString>>(
    text: &Option<String>,
) -> Result<Option<T>, String> {
    text.as_deref().map(parse).transpose()
}

fn apply_to_labels(
    verb: &LabelsVerb,
    scene: &mut Scene,
    effects: &mut Effects,
) -> Result<(), String> {
    scene.labels.config()?;
    let mut restyle = |how, text: &str| {
        let change = scene.config().parse_style(text)?;
        scene.labels.change_attributes(how, &change)
    };
    match verb {
        LabelsVerb::Clear => scene.labels.cleared = true,
        LabelsVerb::Restore => scene.labels.cleared = false,
        LabelsVerb::Touch => effects.touch = true,
        LabelsVerb::Page { name } => scene.labels.goto(name)?,
        LabelsVerb::Attron { style } => restyle(AttributeChange::On, style)?,
        LabelsVerb::Attroff { style } => restyle(AttributeChange::Off, style)?,
        LabelsVerb::Attrset { style } => restyle(AttributeChange::Set, style)?,
    }
    Ok(())
}

fn sheet(show: &Show) -> Result<Sheet, String> {
    let [at, to, from] = [show.at, show.to, show.from].map(|pair| {
        pair.map(|pair| pair.unsigned().map(|(row, col)| Point::new(row, col))).transpose()
    });
    let (at, to, from) = (at?, to?, from?);
    let place = match (at, show.anchor) {
        (Some(_), Some(_)) => return Err("an overlay has either `at` or `anchor`, not both".into()),
        (Some(at), None) => Place::At(at),
        (None, None) if to.is_some() => Place::At(Point::default()),
        (None, anchor) => Place::Anchored(anchor.unwrap_or_default()),
    };
    let mut sheet = Sheet::literal(
        &show.text,
        show.border,
        place,
        show.mode.map(Into::into).unwrap_or_default(),
    )?;
    (sheet.from, sheet.to) = (from.unwrap_or_default(), to);
    Ok(sheet)
}
