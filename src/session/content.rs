//! What the bar has to show: the scene, the values in it, and whether the frame still shows them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use crate::compose::Frame;
use crate::config::{Config, Label, LabelNumber, Level, ValueName, Vars};
use crate::curses::{Point, Size, Window};
use crate::input::Key;
use crate::os::process::Foreground;
use crate::os::waker::Waker;
use crate::output::Report;
use crate::scene::dialog::Menu;
use crate::scene::{Beside, Chrome, MenuActions, Placed, Scene, Spot, Target, Trigger, View};
use crate::shell::{Finished, Group};
use crate::status::{Launch, Status, Value};
use crate::terminals::Abilities;

/// A frame is drawn at once, and the next no sooner than this.
const FRAME_TIME: Duration = Duration::from_millis(12);
/// The most values that are still computed after `ctl format` has had them.
const MAX_KEPT: usize = 64;

/// Texts that are drawn in place of the real values of these names.
pub type Samples = BTreeMap<ValueName, String>;

/// While the scene shows a config that is not saved: the session's own, and the made-up values.
struct Preview {
    own: Config,
    samples: Samples,
}

pub struct Content {
    scene: Scene,
    status: Status,
    preview: Option<Preview>,
    /// The values that `ctl format` waits for.
    asked: BTreeSet<ValueName>,
    /// Earlier values of `ctl format` that need the hooks. They stay asked for, to be known next time.
    kept: BTreeSet<ValueName>,
    abilities: Abilities,
    /// The child is on the alternate screen.
    full_screen: bool,
    /// The foreground of the pop-up, which has the labels while it shows.
    popup_programs: Option<Vec<String>>,
    /// The segments with actions in the last frame.
    targets: Vec<Target>,
    /// The keys that labels take as things stand.
    bound: Vec<Key>,
    /// When the status or the scene next needs attention.
    due: Option<Instant>,
    /// The last frame no longer shows the scene.
    damaged: bool,
    drawn: Instant,
}

/// Finds out which lines show at the start, from the values that take no waiting, so that the child
/// begins with the size that it keeps.
pub fn settle_layout(scene: &mut Scene, waker: &Waker) {
    let used = scene.layout_values();
    if !used.is_empty() {
        let now = Instant::now();
        let mut status = Status::new(waker.clone(), now);
        status.configure(used, &[], &[], now);
        scene.evaluate(&|name, vars| status.value(name, vars));
    }
}

/// Has `status` compute the values that the scene uses, and `extra`.
pub fn configure(status: &mut Status, scene: &Scene, extra: BTreeSet<ValueName>, now: Instant) {
    let used = scene.used_values().into_iter().chain(extra).collect();
    status.set_alerts(scene.config().alerts);
    status.configure(used, &scene.config().commands, &scene.scripts(), now);
}

/// A value as the bar shows it. Commands and clients always get the real one.
fn shown(status: &Status, preview: Option<&Preview>, name: &ValueName, vars: &Vars) -> Value {
    match preview.and_then(|preview| preview.samples.get(name)) {
        Some(sample) => Value::text(sample),
        None => status.value(name, vars),
    }
}

impl Content {
    pub fn new(scene: Scene, status: Status, abilities: Abilities, now: Instant) -> Self {
        let mut new = Self {
            scene,
            status,
            preview: None,
            asked: BTreeSet::new(),
            kept: BTreeSet::new(),
            abilities,
            full_screen: false,
            popup_programs: None,
            targets: Vec::new(),
            bound: Vec::new(),
            due: None,
            damaged: true,
            drawn: now,
        };
        new.reconfigure(now);
        new
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Whether the program keeps the labels' keys, as one that is full-screen or in a pop-up does.
    fn keeps_keys(&self) -> bool {
        self.full_screen || self.popup_programs.is_some()
    }

    pub fn bound_keys(&self) -> &[Key] {
        &self.bound
    }

    pub fn label_with(&self, key: Key) -> Option<Label> {
        self.scene.bound_labels(self.keeps_keys()).find(|label| label.key == key).cloned()
    }

    pub fn label_at(&self, terminal: Size, at: Point) -> Option<Label> {
        self.scene.label_at(terminal, at, self.keeps_keys())
    }

    pub fn label_text(&self, number: LabelNumber) -> String {
        self.with_view(|view| self.scene.label_text(number.into(), view)).unwrap_or_default()
    }

    pub fn trigger_at(&self, at: Point) -> Option<Trigger> {
        self.targets.iter().find(|target| target.contains(at)).map(|target| target.trigger.clone())
    }

    pub fn beside(&self, spot: Spot, terminal: Size) -> Option<Beside> {
        self.scene.beside(spot, &self.targets, terminal)
    }

    pub fn menu(&self, name: &str, opener: &str) -> Result<(Menu, MenuActions), String> {
        self.with_view(|view| self.scene.menu(name, opener, view))
    }

    /// Changes the scene, and then brings the layout, the bound keys and the deadline up to date.
    pub fn edit<T>(&mut self, now: Instant, change: impl FnOnce(&mut Scene) -> T) -> T {
        let result = change(&mut self.scene);
        self.changed(now);
        result
    }

    fn changed(&mut self, now: Instant) {
        self.damaged = true;
        self.due = Some(now);
        self.evaluate();
    }

    /// Brings the layout and the bound keys up to date with the values.
    pub fn evaluate(&mut self) {
        self.scene.evaluate(&|name, vars| shown(&self.status, self.preview.as_ref(), name, vars));
        self.bound = self.scene.bound_labels(self.keeps_keys()).map(|label| label.key).collect();
    }

    /// Lends out what a scene needs to draw itself.
    pub fn with_view<T>(&self, draw: impl FnOnce(&View) -> T) -> T {
        let values = |name: &_, vars: &_| shown(&self.status, self.preview.as_ref(), name, vars);
        draw(&View { values: &values, full_screen: self.keeps_keys(), abilities: self.abilities })
    }

    pub fn with_chrome<T>(&self, draw: impl FnOnce(&Chrome) -> T) -> T {
        self.with_view(|view| self.scene.with_chrome(view, draw))
    }

    /// The session's config, even while a preview is shown in its place.
    pub fn own_config(&self) -> &Config {
        self.preview.as_ref().map_or(self.scene.config(), |preview| &preview.own)
    }

    pub fn set_config(&mut self, config: Config, now: Instant) {
        match &mut self.preview {
            Some(preview) => preview.own = config,
            None => self.scene.reconfigure(config),
        }
        self.reconfigure(now);
    }

    /// Shows a config in front of the session's own, until `end_preview`. `[session]` stays, as a
    /// draft must not lift `capture = false`.
    pub fn start_preview(&mut self, config: Config, samples: Samples, now: Instant) {
        let own = self.own_config().clone();
        self.scene.reconfigure(Config { session: own.session, ..config });
        self.preview = Some(Preview { own, samples });
        self.reconfigure(now);
    }

    pub fn end_preview(&mut self, now: Instant) {
        if let Some(preview) = self.preview.take() {
            self.set_config(preview.own, now);
        }
    }

    /// Computes the values that the scene uses now, and no others.
    pub fn reconfigure(&mut self, now: Instant) {
        configure(&mut self.status, &self.scene, &self.asked | &self.kept, now);
        self.changed(now);
    }

    pub fn set_asked_values(&mut self, asked: BTreeSet<ValueName>, now: Instant) {
        let room = MAX_KEPT.saturating_sub(self.kept.len());
        self.kept.extend(asked.iter().filter(|name| Status::needs_hooks(name)).take(room).cloned());
        self.asked = asked;
        self.reconfigure(now);
    }

    /// Tells the user that something has failed.
    pub fn notify(&mut self, text: &str, now: Instant) {
        self.edit(now, |scene| scene.notify(text, Level::Alert, None, now));
    }

    pub fn run(&mut self, script: &str) {
        self.status.run(script, self.scene.vars());
    }

    /// Ends the commands that never end by themselves. The next `tick` starts them again.
    pub fn end_streams(&mut self, now: Instant) {
        self.status.end_streams(now);
    }

    pub fn launch(&self) -> Launch {
        self.status.launch(self.scene.vars())
    }

    pub fn observe(&mut self, reports: Vec<Report>, holder: Option<Group>, now: Instant) {
        self.damaged |= self.status.observe(reports, holder, now);
    }

    pub fn note_typing(&mut self, bytes: &[u8], now: Instant) {
        if self.status.note_typing(bytes, now) {
            self.due = Some(now);
        }
    }

    pub fn set_foreground(&mut self, foreground: Foreground, now: Instant) {
        let is_new = self.status.set_foreground(foreground, now);
        if self.turn_page() || is_new {
            self.changed(now);
        }
    }

    /// Records the foreground of the pop-up, or with none that no pop-up shows.
    pub fn set_popup_programs(&mut self, programs: Option<Vec<String>>, now: Instant) {
        if programs != self.popup_programs {
            self.popup_programs = programs;
            self.turn_page();
            self.changed(now);
        }
    }

    /// The names of the processes that have the keyboard, the leader first.
    pub fn programs(&self) -> &[String] {
        self.popup_programs.as_deref().unwrap_or(self.status.programs())
    }

    /// Shows the page of the program that has the keyboard, and returns whether the page changed.
    /// A multiplexer keeps its own page, since it gets the keys first.
    fn turn_page(&mut self) -> bool {
        let in_child = &self.status.foreground().programs;
        self.scene.labels.follow(self.popup_programs.as_deref().unwrap_or(in_child))
    }

    pub fn take_finished(&mut self) -> Vec<Finished> {
        self.status.take_finished()
    }

    /// Records whether the child is on the alternate screen. Returns whether that has changed.
    pub fn set_full_screen(&mut self, full_screen: bool, now: Instant) -> bool {
        let is_new = std::mem::replace(&mut self.full_screen, full_screen) != full_screen;
        if is_new {
            self.changed(now);
        }
        is_new
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// Takes in new values, and removes the notices and overlays that have had their time.
    pub fn tick(&mut self, columns: u16, now: Instant) {
        self.status.columns = columns;
        self.damaged |= self.status.tick(now, self.scene.vars());
        self.damaged |= self.scene.expire(now);
        for failure in self.status.take_failures() {
            self.notify(&failure, now);
        }
        self.due = self.status.deadline().into_iter().chain(self.scene.deadline()).min();
    }

    pub fn damage(&mut self) {
        self.damaged = true;
    }

    pub fn frame_due(&self) -> Option<Instant> {
        self.damaged.then(|| self.drawn + FRAME_TIME)
    }

    pub fn frame(&mut self, size: Size, popup: Option<&Placed>, now: Instant) -> Frame {
        #[cfg(debug_assertions)]
        assert!(!self.scene.vars().contains_key("ripbar-test-panic"), "a test asked for this");
        self.damaged = false;
        self.drawn = now;
        let (frame, targets) =
            self.with_view(|view| self.scene.frame_with_targets(size, view, popup));
        self.targets = targets;
        frame
    }

    /// Draws a dialog above everything else, so that no notice hides what it asks.
    pub fn draw_on_top(&self, frame: &mut Frame, placed: &Placed) {
        let mut layer = Window::transparent(frame.layout().child());
        placed.draw(&mut layer);
        frame.draw_over_child(&self.abilities.fit_text(layer));
    }
}
