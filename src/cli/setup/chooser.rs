//! The two lists of `setup`, and what the bar shows while the user moves in them.

use super::config_file::{ConfigFile, Look};
use super::console::{Cancelled, Console};
use super::list::{List, Step};
use super::preview::{Preview, Samples};
use crate::config::Preset;

const PRESETS: &str = "What should the bar show? Up and Down try each, Enter takes it, q quits.";
const THEMES: &str = "In which colours? Up and Down try each, Enter takes it, Left goes back.";

/// Asks for a preset and a theme, starting from those given.
pub fn choose(
    console: &mut Console,
    mut preview: Option<&mut Preview>,
    file: &ConfigFile,
    Look { mut preset, mut theme }: Look,
) -> Result<Look, Cancelled> {
    let (look, themes) = (file.look(), file.themes());
    let own = "Your own config, with no preset added".to_owned();
    let pair = format!("{} when dark, {} when light", themes.dark.name(), themes.light.name());
    let presets = List::new(PRESETS, look.preset.is_none().then_some(own));
    let themes = List::new(THEMES, look.theme.is_none().then_some(pair));
    let mut show = |wish: Look, samples: fn(Preset) -> Samples| {
        let plan = match file.plan(wish) {
            Ok(plan) => plan,
            Err(why) => return vec!["Your config would not load with this:".into(), why],
        };
        let samples = wish.preset.map(samples).unwrap_or_default();
        let shown =
            preview.as_mut().map(|it| it.show(file.path(), &plan.text, wish.theme, samples));
        shown.and_then(|it| it.unwrap_or_else(Some)).into_iter().chain(plan.notes).collect()
    };
    loop {
        let on_move = |preset| show(Look { preset, theme }, Samples::telling);
        if presets.choose(console, &mut preset, on_move)? == Step::Forward {
            let on_move = |theme| show(Look { preset, theme }, Samples::calm);
            if themes.choose(console, &mut theme, on_move)? == Step::Forward {
                return Ok(Look { preset, theme });
            }
        }
    }
}
