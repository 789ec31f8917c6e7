mod contrast;
mod layout;
mod marks;
mod rules;
mod themes;

use super::text::Text;
use super::*;
use crate::compose::Frame;
use crate::curses::{Cell, Point, Style};

/// A scene, and the values and the terminal that it is drawn for.
struct Sample {
    scene: Scene,
    values: Vec<(ValueName, String)>,
    abilities: Abilities,
    full_screen: bool,
}

/// The abilities of a terminal with an environment such as `TERM=xterm LANG=C`.
fn abilities(env: &str) -> Abilities {
    Abilities::detect(|name| {
        env.split(' ').find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.into()))
    })
}

impl Sample {
    fn new(config: &str) -> Self {
        Self::of(crate::testing::read_config(config).unwrap())
    }

    fn of(config: Config) -> Self {
        let (scene, abilities) = (Scene::new(config, Vars::new()), abilities("COLORTERM=24bit"));
        Self { scene, values: Vec::new(), abilities, full_screen: false }
    }

    fn on(self, env: &str) -> Self {
        Self { abilities: abilities(env), ..self }
    }

    /// Replaces the values with those such as `cpu=5%;host=db1`.
    fn with(&mut self, values: &str) -> &mut Self {
        let pairs = values.split(';').filter_map(|pair| pair.split_once('='));
        self.values = pairs.map(|(name, text)| (name.parse().unwrap(), text.into())).collect();
        self
    }

    fn view<T>(&mut self, draw: impl FnOnce(&Scene, &View) -> T) -> T {
        let values = |name: &ValueName, _: &Vars| {
            let found = self.values.iter().find(|(known, _)| known == name);
            Value::text(found.map_or("", |(_, text)| text))
        };
        self.scene.evaluate(&values);
        let (full_screen, abilities) = (self.full_screen, self.abilities);
        draw(&self.scene, &View { values: &values, full_screen, abilities })
    }

    fn frame(&mut self, cols: u16) -> Frame {
        self.view(|scene, view| scene.frame(Size::new(24, cols), view, None))
    }

    fn cells(&mut self, cols: u16) -> Vec<Cell> {
        let frame = self.frame(cols);
        (0..24).flat_map(|row| frame.window().row(row).to_vec()).flatten().collect()
    }

    /// Every cell that is drawn, row after row.
    fn text(&mut self, cols: u16) -> String {
        self.cells(cols).iter().map(|cell| cell.text.as_str()).collect()
    }

    /// The style of the first cell that shows this.
    #[track_caller]
    fn style_of(&mut self, text: &str) -> Style {
        self.cells(120).iter().find(|cell| cell.text == text).expect(text).style
    }
}
