//! What the bar has to show: the scene, the values in it, and whether the frame still shows them.

use std::time::{Duration, Instant};

use crate::compose::Frame;
use crate::config::{Config, Label, Level};
use crate::curses::{Point, Size, Style, Window};
use crate::input::Key;
use crate::os::process::Foreground;
use crate::os::waker::Waker;
use crate::output::Report;
use crate::scene::{Scene, View};
use crate::status::{Launch, Status};
use crate::terminals::Abilities;

/// A frame is drawn at once, and the next no sooner than this.
const FRAME_TIME: Duration = Duration::from_millis(12);

#[derive(getset::Getters)]
pub struct Content {
    #[getset(get = "pub")]
    scene: Scene,
    #[getset(get = "pub")]
    status: Status,
    abilities: Abilities,
    /// The child is on the alternate screen.
    full_screen: bool,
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

impl Content {
    pub fn new(scene: Scene, status: Status, abilities: Abilities, now: Instant) -> Self {
        let (full_screen, bound, due, damaged) = (false, Vec::new(), None, true);
        let mut new =
            Self { scene, status, abilities, full_screen, bound, due, damaged, drawn: now };
        new.reconfigure(now);
        new
    }

    pub fn bound_keys(&self) -> &[Key] {
        &self.bound
    }

    pub fn label_with(&self, key: Key) -> Option<Label> {
        self.scene.bound_labels(self.full_screen).find(|label| label.key == key).cloned()
    }

    pub fn label_at(&self, terminal: Size, at: Point) -> Option<Label> {
        self.scene.label_at(terminal, at, self.full_screen)
    }

    /// Changes the scene, and with it perhaps the keys and what is due.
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
        self.scene.evaluate(&|name, vars| self.status.value(name, vars));
        self.bound = self.scene.bound_labels(self.full_screen).map(|label| label.key).collect();
    }

    /// Lends out what a scene needs to draw itself.
    pub fn with_view<T>(&self, draw: impl FnOnce(&View) -> T) -> T {
        let values = |name: &_, vars: &_| self.status.value(name, vars);
        draw(&View { values: &values, full_screen: self.full_screen, abilities: self.abilities })
    }

    pub fn frame_style(&self) -> Style {
        self.with_view(|view| self.scene.frame_style(view))
    }

    pub fn set_config(&mut self, config: Config, now: Instant) {
        self.scene.reconfigure(config);
        self.reconfigure(now);
    }

    /// Computes the values that the scene uses now, and no others.
    pub fn reconfigure(&mut self, now: Instant) {
        let Self { scene, status, .. } = self;
        status.configure(scene.used_values(), &scene.config().commands, &scene.scripts(), now);
        self.changed(now);
    }

    /// Tells the user that something has failed.
    pub fn notify(&mut self, text: &str, now: Instant) {
        self.edit(now, |scene| scene.notify(text, Level::Alert, None, now));
    }

    pub fn run(&mut self, script: &str) {
        self.status.run(script, self.scene.vars());
    }

    pub fn launch(&self) -> Launch {
        self.status.launch(self.scene.vars())
    }

    pub fn observe(&mut self, report: Report, now: Instant) {
        self.damaged |= self.status.observe(report, now);
    }

    pub fn note_typing(&mut self, bytes: &[u8], now: Instant) {
        if self.status.note_typing(bytes, now) {
            self.due = Some(now);
        }
    }

    pub fn set_foreground(&mut self, foreground: Foreground, now: Instant) {
        let is_new = self.status.set_foreground(foreground, now);
        if self.scene.labels.follow(self.status.programs()) || is_new {
            self.changed(now);
        }
    }

    /// Tells whether that is news.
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

    /// Takes the values that have come, and takes away what has had its time.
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

    pub fn frame(&mut self, size: Size, popup: Option<(&Window, Point)>, now: Instant) -> Frame {
        #[cfg(debug_assertions)]
        assert!(!self.scene.vars().contains_key("ripbar-test-panic"), "a test asked for this");
        self.damaged = false;
        self.drawn = now;
        self.with_view(|view| self.scene.frame(size, view, popup))
    }
}
