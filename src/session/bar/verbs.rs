//! What each control verb does. `control::Verb` has their names and their help.
//!
//! A verb has one arm in `effect`, and the kind of that arm decides whether it may be in a batch.

use std::time::{Duration, Instant};

use super::Bar;
use crate::compose::Compositor;
use crate::config::{Place, StatusLine, ValueName, parse_duration};
use crate::control::{
    BarVerb, ClientId, LabelVerb, LabelsVerb, LineVerb, OverlayVerb, Response, SessionInfo, Show,
    Verb, directory,
};
use crate::curses::{Point, Size};
use crate::input::Visibility;
use crate::os::terminal::Terminal;
use crate::scene::dialog::{Ask, Confirm, Dialog, Item, Menu};
use crate::scene::{Announcer, AttributeChange, Scene, Sheet};
use crate::session::capture;
use crate::session::content::Content;
use crate::session::relay::Relay;
use crate::session::windows::{Open, Owner, TOO_LARGE};

/// The most that one request may print, which bounds a batch of captures.
const MAX_OUTPUT: usize = 16 * 1024 * 1024;
const NO_CLIENT: &str = "only a client of the socket can use this verb";

type Fallible<T = ()> = Result<T, String>;
type Printer<'a> = dyn FnOnce(&mut Draft, &Content, &mut Compositor) -> Fallible<String> + 'a;
type Handler<'a> = dyn FnOnce(&mut Bar, Call) -> Option<Response> + 'a;

/// How a verb is carried out. Only the first two kinds can be undone, and so be part of a batch.
enum Effect<'a> {
    /// Changes the draft, and prints nothing.
    Edit(Box<dyn FnOnce(&mut Draft) -> Fallible + 'a>),
    /// Returns text for the client to print.
    Print(Box<Printer<'a>>),
    /// Acts on the bar itself. It returns the answer, or none if the client gets that later.
    Alone(Box<Handler<'a>>),
}

/// What the verbs of one request change. It takes effect only if all of them succeed.
struct Draft<'a> {
    /// A copy of the session's scene.
    scene: &'a mut Scene,
    effects: &'a mut Effects,
    terminal: Size,
    now: Instant,
}

/// The changes of a draft that lie outside the scene.
#[derive(Default)]
pub struct Effects {
    visibility: Option<Visibility>,
    touch: bool,
    /// A line or an overlay has come or gone, so other values may have to be computed.
    reconfigure: bool,
}

/// The circumstances of a verb that acts on the bar itself.
#[derive(Clone, Copy)]
struct Call<'a> {
    /// None if the verb is the action of a label, a segment or a menu's item.
    client: Option<ClientId>,
    relay: &'a Relay,
    now: Instant,
}

fn effect(verb: &Verb) -> Effect<'_> {
    match verb {
        Verb::List { .. } => act(|bar, call| bar.describe(call.relay)),
        Verb::Set { name, value } => edit(|draft| draft.scene.set_var(name, value)),
        Verb::Unset { name } => change(|scene| scene.unset_var(name)),
        Verb::Get { name } => print(move |draft, _, _| match draft.scene.vars().get(name) {
            Some(value) => Ok(format!("{value}\n")),
            None if name.parse::<ValueName>().is_ok() => Err(format!(
                "no variable is named `{name}`: `ripbar ctl format '{{{name}}}'` prints the value"
            )),
            None => Err(format!("no variable is named `{name}`")),
        }),
        Verb::Format { template } => start(|bar, call| {
            let added = bar.formats.add(call.client()?, template, &mut bar.content, call.now);
            bar.survey_foreground(call.relay, call.now);
            added
        }),
        Verb::Pipe { name } => act(|bar, call| {
            let pipe = bar.server.as_mut().zip(call.client).ok_or(NO_CLIENT.into());
            let started = pipe.and_then(|(server, client)| server.start_pipe(client, name));
            started.map_or_else(Response::error, |()| Response::ok())
        }),
        Verb::Line(LineVerb::Add { name, template, edge }) => edit(|draft| {
            let line =
                StatusLine::simple(edge.map(Into::into).unwrap_or_default(), parse(template)?);
            draft.effects.reconfigure = true;
            draft.scene.add_line(StatusLine { name: Some(name.clone()), ..line })
        }),
        Verb::Line(LineVerb::Remove { name }) => edit(|draft| {
            draft.effects.reconfigure = true;
            draft.scene.remove_line(name)
        }),
        Verb::Bar(BarVerb::Hide) => change(|scene| scene.set_hidden(true)),
        Verb::Bar(BarVerb::Show) => change(|scene| scene.set_hidden(false)),
        Verb::Bar(BarVerb::Toggle) => change(|scene| scene.set_hidden(!scene.is_hidden())),
        Verb::Use { preset, theme } => act(|bar, call| {
            bar.reloader.try_look(*preset, *theme, &mut bar.content, call.now);
            bar.survey_foreground(call.relay, call.now);
            Response::ok()
        }),
        Verb::Preview { config, text, theme, values } => start(|bar, call| {
            bar.previewer.preview(call.client()?, config.into(), text.clone(), *theme, values)
        }),
        Verb::Follow { config } => {
            start(|bar, call| bar.previewer.follow(call.client()?, config.into()))
        }
        Verb::Label(LabelVerb::Set { number, text, justify, style }) => {
            edit(|Draft { scene, .. }| {
                if scene.labels.rows().is_none() {
                    scene.check_room()?;
                }
                let style =
                    style.as_deref().map(|it| scene.config().parse_style(it)).transpose()?;
                scene.labels.set(*number, text, justify.as_deref().map(parse).transpose()?, style)
            })
        }
        Verb::Label(LabelVerb::Get { number }) => print(|Draft { scene, .. }, content, _| {
            scene.evaluate(&|name, vars| content.status().value(name, vars));
            Ok(content.with_view(|view| scene.label_text(*number, view))? + "\n")
        }),
        Verb::Labels(verb) => edit(|draft| apply_to_labels(verb, draft)),
        Verb::Overlay(OverlayVerb::Show(show)) => edit(|draft| {
            let until = optional_duration(&show.duration)?.map(|time| draft.now + time);
            let style = show.style.as_deref().unwrap_or_default();
            let face = draft.scene.config().parse_style(style)?.face();
            let area = draft.scene.layout(draft.terminal).child();
            draft.effects.reconfigure = true;
            draft.scene.show_overlay(&show.name, sheet(show)?, face, until, area)
        }),
        Verb::Overlay(OverlayVerb::Hide { name }) => edit(|draft| {
            draft.effects.reconfigure = true;
            draft.scene.hide_overlay(name)
        }),
        Verb::Notify { text, level, duration } => edit(|Draft { scene, now, .. }| {
            let text = text.to_string();
            if text.trim().is_empty() {
                return Err("the notice has no text".into());
            }
            scene.notify(&text, level.unwrap_or_default(), optional_duration(duration)?, *now);
            Ok(())
        }),
        Verb::Announce(_) => act(|bar, call| {
            bar.announcements.read(Announcer::User, &mut bar.content, call.now);
            Response::ok()
        }),
        Verb::Popup(request) => {
            start(|bar, call| bar.open_popup(request.clone(), call.client, call.relay, call.now))
        }
        Verb::Menu { title, items, .. } => start(|bar, call| {
            if items.is_empty() {
                return Err("the menu has no items".into());
            }
            let shown = items.iter().map(|text| Item::literal(text)).collect();
            let menu = Menu::new(title.as_deref().unwrap_or_default(), shown);
            call.open(bar, Dialog::Menu(menu), items)
        }),
        Verb::Ask { prompt, secret } => start(|bar, call| {
            call.open(bar, Dialog::Ask(Ask::new(&prompt.to_string(), *secret)), &[])
        }),
        Verb::Confirm { prompt } => start(|bar, call| {
            call.open(bar, Dialog::Confirm(Confirm::new(&prompt.to_string())), &[])
        }),
        Verb::Cursor { visibility } => print(|Draft { effects, .. }, _, compositor| {
            let at = compositor.cursor();
            let before = effects.visibility.unwrap_or(compositor.child_modes().visibility());
            effects.visibility = visibility.or(effects.visibility);
            Ok(format!("{} {} {before}\n", at.row, at.col))
        }),
        Verb::Capture => print(|draft, _, compositor| {
            capture::check_screen(draft.scene.config()).map(|()| compositor.capture())
        }),
        Verb::Batch { verbs } => act(|bar, call| bar.apply(verbs, call)),
        Verb::Reload => start(|bar, call| bar.reloader.request(call.client)),
    }
}

fn edit<'a>(work: impl FnOnce(&mut Draft) -> Fallible + 'a) -> Effect<'a> {
    Effect::Edit(Box::new(work))
}

/// An edit of the scene that cannot fail.
fn change<'a>(work: impl FnOnce(&mut Scene) + 'a) -> Effect<'a> {
    edit(|draft| {
        work(draft.scene);
        Ok(())
    })
}

fn print<'a>(
    work: impl FnOnce(&mut Draft, &Content, &mut Compositor) -> Fallible<String> + 'a,
) -> Effect<'a> {
    Effect::Print(Box::new(work))
}

/// Acts on the bar, and answers at once.
fn act<'a>(work: impl FnOnce(&mut Bar, Call) -> Response + 'a) -> Effect<'a> {
    Effect::Alone(Box::new(|bar, call| Some(work(bar, call))))
}

/// Starts work on the bar. Whatever ends that work answers the client, unless it cannot start.
fn start<'a>(work: impl FnOnce(&mut Bar, Call) -> Fallible + 'a) -> Effect<'a> {
    Effect::Alone(Box::new(|bar, call| work(bar, call).err().map(Response::error)))
}

/// Refuses a verb that cannot be part of a batch.
pub fn check_batchable(verb: &Verb) -> Fallible {
    if let Effect::Alone(_) = effect(verb) { Err(not_batchable(verb)) } else { Ok(()) }
}

fn not_batchable(verb: &Verb) -> String {
    format!("`{}` cannot be part of a batch", verb.name())
}

/// Carries out a verb if it needs only a scene, for the fuzzer, which has no session.
#[cfg(any(test, fuzzing))]
pub fn apply_to_scene(
    verb: &Verb,
    scene: &mut Scene,
    effects: &mut Effects,
    terminal: Size,
    now: Instant,
) -> Fallible {
    let Effect::Edit(work) = effect(verb) else { return check_batchable(verb) };
    work(&mut Draft { scene, effects, terminal, now })
}

impl Call<'_> {
    fn client(self) -> Fallible<ClientId> {
        self.client.ok_or(NO_CLIENT.into())
    }

    /// Opens a dialog whose outcome goes to the client. `items` are those of a menu.
    fn open(self, bar: &mut Bar, dialog: Dialog, items: &[String]) -> Fallible {
        let owner = Owner::Client(self.client()?, items.into());
        bar.open_dialog(Open::new(dialog, owner), self.relay, self.now);
        Ok(())
    }
}

impl Bar {
    /// Carries out a verb. Returns the answer, or none if the client gets that later.
    pub(super) fn obey(
        &mut self,
        verb: &Verb,
        client: Option<ClientId>,
        relay: &Relay,
        now: Instant,
    ) -> Option<Response> {
        if verb.opens_window() && relay.size.cells.is_vast() {
            return Some(Response::error(TOO_LARGE));
        }
        let call = Call { client, relay, now };
        match effect(verb) {
            Effect::Edit(_) | Effect::Print(_) => {
                Some(Response { index: None, ..self.apply(std::slice::from_ref(verb), call) })
            }
            Effect::Alone(work) => work(self, call),
        }
    }

    /// Applies all of the verbs, or none.
    fn apply(&mut self, verbs: &[Verb], Call { relay, now, .. }: Call) -> Response {
        // Verbs act on the page of labels that is up, which depends on the foreground job.
        if verbs.iter().any(|verb| matches!(verb, Verb::Label(_) | Verb::Labels(_))) {
            self.survey_foreground(relay, now);
        }
        let (mut scene, mut effects) = (self.content.scene().clone(), Effects::default());
        let terminal = relay.size.cells;
        let mut draft = Draft { scene: &mut scene, effects: &mut effects, terminal, now };
        let mut output = String::new();
        for (index, verb) in verbs.iter().enumerate() {
            let printed = match effect(verb) {
                Effect::Edit(work) => work(&mut draft).map(|()| String::new()),
                Effect::Print(work) => work(&mut draft, &self.content, &mut self.compositor),
                Effect::Alone(_) => Err(not_batchable(verb)),
            };
            match printed {
                Ok(text) if output.len() + text.len() <= MAX_OUTPUT => output += &text,
                failed => {
                    let why = failed.err().unwrap_or("the frame prints too much".into());
                    return Response { index: Some(index), ..Response::error(why) };
                }
            }
        }
        self.content.edit(now, |old| *old = scene);
        if let Some(visibility) = effects.visibility {
            self.compositor.set_visibility(visibility);
        }
        if effects.touch {
            self.compositor.touch();
        }
        if effects.reconfigure {
            self.content.reconfigure(now);
            self.foreground.survey_by(now);
        }
        Response::printing(output)
    }

    fn describe(&self, relay: &Relay) -> Response {
        let socket = self.server.as_ref().map(|it| it.path().to_owned()).unwrap_or_default();
        let session = SessionInfo {
            id: directory::id_of(&socket),
            pid: std::process::id(),
            socket: socket.display().to_string(),
            tty: Terminal::name().unwrap_or_default().display().to_string(),
            inner_tty: relay.pty.path().display().to_string(),
            command: self.words.clone(),
        };
        Response { session: Some(session), ..Response::ok() }
    }
}

fn parse<T: std::str::FromStr<Err: ToString>>(text: &str) -> Fallible<T> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

fn optional_duration(text: &Option<String>) -> Fallible<Option<Duration>> {
    text.as_deref().map(parse_duration).transpose()
}

fn apply_to_labels(verb: &LabelsVerb, Draft { scene, effects, .. }: &mut Draft) -> Fallible {
    scene.labels.config()?;
    let mut restyle = |how, text: &str| {
        let change = scene.config().parse_style(text)?;
        scene.labels.change_attributes(how, &change)
    };
    match verb {
        LabelsVerb::Clear => scene.labels.set_cleared(true),
        LabelsVerb::Restore => scene.labels.set_cleared(false),
        LabelsVerb::Touch => effects.touch = true,
        LabelsVerb::Page { name } => scene.labels.goto(name)?,
        LabelsVerb::Attron { style } => restyle(AttributeChange::On, style)?,
        LabelsVerb::Attroff { style } => restyle(AttributeChange::Off, style)?,
        LabelsVerb::Attrset { style } => restyle(AttributeChange::Set, style)?,
    }
    Ok(())
}

fn sheet(show: &Show) -> Fallible<Sheet> {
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
    let mode = show.mode.map(Into::into).unwrap_or_default();
    let sheet = Sheet::literal(&show.text, show.border, place, mode)?;
    Ok(sheet.with_corners(from.unwrap_or_default(), to))
}
