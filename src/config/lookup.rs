//! Which config is in use, and loading it.

use std::env;
use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostics, Mistake};
use super::layer::{Layer, Origin, Rank};
use super::layers::{self, Gatherer, Places};
use super::{Config, Preset, Theme, VerbCheck, login};
use crate::curses::Edge;
use crate::os::watch::Watchlist;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// The user started ripbar, so no policy applies.
    #[default]
    Own,
    /// ripbar runs for a login: `policy.d` is laid over the config, and a broken layer is left out.
    Login,
}

/// What the command line and the environment say about the config.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The config that was asked for. With none, the usual places are searched.
    named: Option<Origin>,
    /// The templates of `--top` and `--bottom`.
    lines: Vec<(Edge, String)>,
    theme: Option<Theme>,
    purpose: Purpose,
    places: Places,
    check_verb: VerbCheck,
}

#[derive(Debug)]
pub struct Loaded {
    pub config: Config,
    /// These include errors only where a broken layer was left out.
    pub warnings: Diagnostics,
}

impl Choice {
    pub fn new(
        file: Option<PathBuf>,
        preset: Option<Preset>,
        lines: Vec<(Edge, String)>,
        check_verb: VerbCheck,
    ) -> Self {
        // The session's directory follows the child's, so a relative path would drift.
        let file_origin = |path: PathBuf| Origin::File(std::path::absolute(&path).unwrap_or(path));
        let from_environment =
            || env::var_os("RIPBAR_CONFIG").filter(|path| !path.is_empty()).map(PathBuf::from);
        let named = (file.map(file_origin).or(preset.map(Origin::Preset)))
            .or((!lines.is_empty()).then_some(Origin::Arguments))
            .or_else(|| from_environment().map(file_origin));
        let (purpose, places) = (Purpose::Own, Places::of_process());
        Self { named, lines, theme: None, purpose, places, check_verb }
    }

    /// A choice that names nothing, with the user's files and the system's below one directory.
    #[cfg(any(test, fuzzing))]
    pub fn below(root: &Path, check_verb: VerbCheck) -> Self {
        let (purpose, places) = (Purpose::Own, Places::below(root));
        Self { named: None, lines: Vec::new(), theme: None, purpose, places, check_verb }
    }

    /// Overrules the config's theme, as `--theme` does.
    pub fn with_theme(self, theme: Option<Theme>) -> Self {
        Self { theme, ..self }
    }

    /// Uses a preset in place of any file, as `--preset` does.
    pub fn with_preset(self, preset: Preset) -> Self {
        Self { named: Some(Origin::Preset(preset)), ..self }
    }

    pub fn with_purpose(self, purpose: Purpose) -> Self {
        Self { purpose, ..self }
    }

    pub(super) fn purpose(&self) -> Purpose {
        self.purpose
    }

    pub(super) fn check_verb(&self) -> VerbCheck {
        self.check_verb
    }

    pub(super) fn is_named(&self) -> bool {
        self.named.is_some()
    }

    pub fn origin(&self) -> Origin {
        let found = || self.places.files().find(|path| path.is_file()).cloned();
        self.named
            .clone()
            .or_else(|| found().map(Origin::File))
            .unwrap_or(Origin::Preset(Preset::Default))
    }

    pub fn named_file(&self) -> Option<PathBuf> {
        if let Some(Origin::File(path)) = &self.named { Some(path.clone()) } else { None }
    }

    /// Whether the named file is meant to lie over a config, and so need show nothing itself.
    fn names_drop_in(&self) -> bool {
        let directory = self.named_file().and_then(|path| Some(path.parent()?.to_owned()));
        directory.is_some_and(|it| it.ends_with("conf.d") || it.ends_with("policy.d"))
    }

    /// Names the config for a message. A preset's drop-ins are named too, as nothing else would
    /// tell that any file is in use.
    pub fn description(&self) -> String {
        let origin = self.origin();
        let stack = if matches!(origin, Origin::Preset(_)) { self.gather().0 } else { Vec::new() };
        let drop_ins = stack.iter().filter(|layer| layer.rank() == Rank::DropIn);
        drop_ins.fold(origin.to_string(), |text, layer| format!("{text} + {}", layer.origin()))
    }

    /// Reads every layer, the lowest first, and lists the paths to watch for a change.
    pub(super) fn gather(&self) -> (Vec<Layer>, Watchlist) {
        self.gather_with(Gatherer::new(&self.places))
    }

    fn gather_with(&self, mut gatherer: Gatherer) -> (Vec<Layer>, Watchlist) {
        match &self.named {
            Some(origin) => gatherer.add_named(origin),
            None => gatherer.add_found(),
        }
        if self.theme.is_some() || !self.lines.is_empty() {
            gatherer.add(Layer::new(Origin::Arguments, Rank::Arguments, &self.arguments()));
        }
        if self.purpose == Purpose::Login {
            gatherer.add_policy();
        }
        gatherer.finish()
    }

    /// `--theme`, `--top` and `--bottom` as a layer would say them.
    fn arguments(&self) -> String {
        let theme = self.theme.map(|theme| format!("theme = \"{}\"\n", theme.name()));
        let lines = self.lines.iter().map(|(edge, template)| {
            let edge = if *edge == Edge::Top { "top" } else { "bottom" };
            format!("[[line]]\nedge = \"{edge}\"\nleft = {}\n", toml::Value::from(&**template))
        });
        theme.into_iter().chain(lines).collect()
    }

    /// Loads the config once. Unlike `Loader::start`, it always fails if a layer is broken.
    pub fn load(&self) -> Result<Loaded, Diagnostics> {
        self.read(&self.gather().0)
    }

    /// Loads a file as if it held these bytes, to check a draft before it is saved.
    pub fn load_as_if(&self, path: &Path, text: impl AsRef<[u8]>) -> Result<Loaded, Diagnostics> {
        let choice = Self { named: Some(Origin::File(path.into())), ..self.clone() };
        choice.read(
            &choice.gather_with(Gatherer::new(&self.places).with_draft(path, text.as_ref())).0,
        )
    }

    /// The merged layers as the text of one config, and any warnings about them.
    pub fn show(&self) -> Result<(String, Diagnostics), Diagnostics> {
        let (stack, _) = self.gather();
        let warnings = self.read(&stack)?.warnings;
        Ok((layers::show(&stack).unwrap_or_default(), warnings))
    }

    pub(super) fn read(&self, stack: &[Layer]) -> Result<Loaded, Diagnostics> {
        let (config, warnings) = layers::read(stack, self.check_verb)?;
        Ok(self.loaded(config, warnings))
    }

    pub(super) fn loaded(&self, config: Config, mut warnings: Diagnostics) -> Loaded {
        if config.does_nothing() && !self.names_drop_in() {
            let mistake = Mistake::new("the config shows nothing")
                .hint("add `extends = \"default\"` at its top to build on a preset, or a [[line]]");
            warnings.warn_about_file(&self.origin().to_string(), mistake);
        }
        Loaded { config, warnings }
    }

    /// `[login] shell`, even from layers that are otherwise broken. The system's config is asked
    /// when the one in use does not say.
    pub fn login_shell(&self) -> Option<PathBuf> {
        let system = Some(Origin::File(self.places.system().into()));
        // A pipe could be read only once, and the bar needs it too.
        let is_pipe = |named: &Option<Origin>| matches!(named, Some(Origin::File(path)) if path.exists() && !path.is_file());
        [self.named.clone(), system].into_iter().filter(|it| !is_pipe(it)).find_map(|named| {
            let (stack, _) = Self { named, purpose: Purpose::Login, ..self.clone() }.gather();
            stack.iter().rev().find_map(|layer| login::salvage_shell(layer.text()))
        })
    }
}
