//! Lays the scene out and draws it.

use super::chrome::Chrome;
use super::dialog::{Item, Menu};
use super::painter::Painter;
use super::target::{Beside, MenuActions, Placed, Spot, Target};
use super::text::Text;
use super::{Scene, Sheet, Shown, View, line, pause};
use crate::compose::Frame;
use crate::config::{Face, Label, ValueName};
use crate::curses::{Edge, Layout, Point, Rect, Rip, Role, Size, TerminalRow, Window};

impl Scene {
    fn label_rows(&self) -> Option<u16> {
        self.labels.rows().filter(|_| !self.is_hidden)
    }

    /// The rows that the scene asks for. The labels are first, and so lowest and handed back last.
    fn rips(&self) -> Vec<Rip> {
        let labels = self.label_rows().map(|rows| Rip { edge: Edge::Bottom, rows });
        let lines = self.shown_lines().map(|(_, line)| Rip { edge: line.edge, rows: 1 });
        labels.into_iter().chain(lines).collect()
    }

    pub fn layout(&self, terminal: Size) -> Layout {
        Layout::rip(terminal, &self.rips()).0
    }

    /// The label that is drawn at a point of the terminal.
    pub fn label_at(&self, terminal: Size, at: Point, full_screen: bool) -> Option<Label> {
        let first =
            self.label_rows().and(Layout::rip(terminal, &self.rips()).1.first().copied())?;
        self.labels
            .at_column(at.col, terminal.cols, full_screen)
            .filter(|_| TerminalRow(at.row) >= first)
    }

    /// Where a label is, or a segment among those that were drawn.
    pub fn beside(&self, spot: Spot, targets: &[Target], terminal: Size) -> Option<Beside> {
        if let Spot::Label(number) = spot {
            let col = self.labels.start_of(number, terminal.cols)?;
            return Some(Beside { edge: Edge::Bottom, col });
        }
        let target = targets.iter().find(|target| target.trigger.spot == spot)?;
        Some(Beside { edge: target.edge, col: target.cols.start })
    }

    fn with_painter<T>(&self, view: &View, draw: impl FnOnce(&Painter) -> T) -> T {
        let lookup = |name: &ValueName| (view.values)(name, &self.vars);
        draw(&self.painter(&lookup, view.abilities))
    }

    fn chrome<'a>(&self, painter: &'a Painter) -> Chrome<'a> {
        Chrome::new(painter, self.config.is_themed())
    }

    /// Lends out the styles of ripbar's own windows.
    pub fn with_chrome<T>(&self, view: &View, draw: impl FnOnce(&Chrome) -> T) -> T {
        self.with_painter(view, |painter| draw(&self.chrome(painter)))
    }

    /// A label's text, as curses' `slk_label` gives it.
    pub fn label_text(&self, number: i64, view: &View) -> Result<String, String> {
        self.with_painter(view, |painter| self.labels.get(number, painter))
    }

    /// A menu of the config, with the values as they are now. `opener` is its title if it has none.
    pub fn menu(
        &self,
        name: &str,
        opener: &str,
        view: &View,
    ) -> Result<(Menu, MenuActions), String> {
        let menu = self.config.menus.iter().find(|menu| menu.name == name);
        let menu = menu.ok_or(format!("no menu is named `{name}`"))?;
        self.with_painter(view, |painter| {
            let base = self.chrome(painter).face(Role::Text);
            let expand = |template, face: &Face| Text::expand(template, face, painter).joined();
            let (mut items, mut actions) = (Vec::new(), Vec::new());
            for item in menu.items.iter().filter(|item| painter.shows(&item.rules)) {
                let text = expand(&item.text, &painter.face(&item.rules, &base));
                actions.push((text.plain().trim().into(), item.action.clone()));
                items.push(Item::styled(text, item.key));
            }
            if items.is_empty() {
                return Err(format!("no item of the menu `{name}` applies here"));
            }
            let title = menu.title.as_ref().map(|title| expand(title, &base).plain());
            Ok((Menu::new(title.as_deref().unwrap_or(opener), items), actions))
        })
    }

    /// A frame with nothing drawn yet, which already asks for the reports that the scene needs.
    pub fn blank_frame(&self, layout: Layout) -> Frame {
        let mut frame = Frame::new(layout);
        frame.wants_focus = self.follows_focus();
        frame.follows_appearance = self.follows_appearance();
        frame
    }

    /// Draws everything. `popup` lies above the overlays and below the notices.
    pub fn frame(&self, terminal: Size, view: &View, popup: Option<&Placed>) -> Frame {
        self.frame_with_targets(terminal, view, popup).0
    }

    /// As `frame`, with where the segments that have actions are in it.
    pub fn frame_with_targets(
        &self,
        terminal: Size,
        view: &View,
        popup: Option<&Placed>,
    ) -> (Frame, Vec<Target>) {
        let (layout, rows) = Layout::rip(terminal, &self.rips());
        let (mut frame, mut targets) = (self.blank_frame(layout), Vec::new());
        if terminal.is_vast() {
            return (frame, targets);
        }
        let has_labels = self.labels.takes_clicks() && !self.is_hidden && !rows.is_empty();
        let mut rows = rows.into_iter();
        self.with_painter(view, |painter| {
            if !self.is_hidden
                && let Some(window) = self.labels.draw(terminal.cols, view.full_screen, painter)
                && let Some(row) = rows.next()
            {
                frame.draw_ripped(row, &view.abilities.fit_text(window));
            }
            let tag = self.paused.as_ref();
            let tag = tag.map(|since| pause::tag(since, terminal.cols, &self.chrome(painter)));
            let lowest = rows.clone().max();
            for (row, (place, line)) in rows.zip(self.shown_lines()) {
                // The lowest line gives up columns for the tag, so that the tag hides none of it.
                let own_tag = tag.as_ref().filter(|_| Some(row) == lowest);
                let cols = terminal.cols - own_tag.map_or(0, |tag| tag.size().cols);
                let (mut window, own_targets) = line::draw(line, place, row, cols, painter);
                if tag.is_some() {
                    window = pause::dimmed(&window, terminal.cols);
                }
                own_tag.inspect(|tag| pause::attach(tag, &mut window));
                frame.draw_ripped(row, &view.abilities.fit_text(window));
                targets.extend(own_targets);
            }
            let mut layer = self.layer(layout.child(), popup, painter);
            let has_figures = || layout.bottom() > 0 || self.configured_overlays().next().is_some();
            if let Some(tag) = tag.filter(|_| lowest.is_none() && has_figures()) {
                pause::attach(&tag, &mut layer);
            }
            frame.draw_over_child(&view.abilities.fit_text(layer));
        });
        frame.wants_clicks = self.config.mouse && (has_labels || !targets.is_empty());
        (frame, targets)
    }

    /// The overlays of verbs from the highest down, without those that a higher one hides.
    fn uncovered_overlays(&self, area: Size) -> Vec<&Shown> {
        let mut covers: Vec<Rect> = Vec::new();
        let shows = |shown: &&Shown| {
            let Some(own) = shown.sheet.visible(area) else { return false };
            let is_hidden = covers.iter().any(|it| it.contains(own.min) && it.contains(own.max));
            covers.extend(shown.sheet.is_opaque().then_some(own));
            !is_hidden
        };
        self.overlays.iter().rev().filter(shows).collect()
    }

    /// What lies over the child.
    fn layer(&self, area: Size, popup: Option<&Placed>, painter: &Painter) -> Window {
        let mut layer = Window::transparent(area);
        for overlay in self.configured_overlays().filter(|overlay| painter.shows(&overlay.rules)) {
            let face = painter.face(&overlay.rules, &Face::default());
            let text = Text::expand(&overlay.text, &face, painter);
            if let Ok(sheet) = Sheet::styled(&text, overlay.border, overlay.place, overlay.mode) {
                sheet.draw(&mut layer, painter.style(&face));
            }
        }
        for Shown { sheet, face, .. } in self.uncovered_overlays(area).into_iter().rev() {
            sheet.draw(&mut layer, painter.style(face));
        }
        if let Some(popup) = popup {
            popup.draw(&mut layer);
        }
        self.announcements.draw(&mut layer, &self.chrome(painter));
        self.notices.draw(&mut layer, &self.chrome(painter));
        layer
    }
}
