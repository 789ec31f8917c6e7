//! Which config is in use, and loading it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{env, fmt};

use super::decode::{MAX_FILE, decode};
use super::diagnostic::{Diagnostics, Mistake};
use super::{Config, Line, Preset, Template, Theme, VerbCheck, habits, schema};
use crate::curses::Edge;

pub const SYSTEM_PATH: &str = "/etc/ripbar/config.toml";

/// Where the user's own file belongs. A relative directory is ignored, so that the working
/// directory is never searched.
pub fn user_path() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = absolute("XDG_CONFIG_HOME").or_else(|| Some(absolute("HOME")?.join(".config")))?;
    Some(base.join("ripbar/config.toml"))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    Preset(Preset),
    /// Only the lines on the command line.
    Arguments,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Preset(preset) => write!(f, "the built-in `{}` preset", preset.name()),
            Self::Arguments => f.write_str("the command line"),
        }
    }
}

/// What the command line and the environment say about the config.
#[derive(Clone, Debug)]
pub struct Choice {
    /// None where the usual places are searched.
    named: Option<Origin>,
    /// The templates of `--top` and `--bottom`.
    lines: Vec<(Edge, String)>,
    theme: Option<Theme>,
    check_verb: VerbCheck,
}

#[derive(Debug)]
pub struct Loaded {
    pub config: Config,
    /// Errors are among them only where a preset stands in for a broken file.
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
        Self { named, lines, theme: None, check_verb }
    }

    /// The same with this theme, if there is one, in place of the config's.
    pub fn with_theme(self, theme: Option<Theme>) -> Self {
        Self { theme, ..self }
    }

    /// The same with this preset in place of the config.
    pub fn with_preset(self, preset: Preset) -> Self {
        Self { named: Some(Origin::Preset(preset)), ..self }
    }

    pub fn origin(&self) -> Origin {
        let found =
            || user_path().into_iter().chain([SYSTEM_PATH.into()]).find(|path| path.is_file());
        self.named
            .clone()
            .or_else(|| found().map(Origin::File))
            .unwrap_or(Origin::Preset(Preset::Default))
    }

    pub fn named_file(&self) -> Option<PathBuf> {
        if let Some(Origin::File(path)) = &self.named { Some(path.clone()) } else { None }
    }

    /// The files whose change would change the config.
    pub fn candidates(&self) -> Vec<PathBuf> {
        match &self.named {
            Some(Origin::File(path)) => path.is_file().then(|| path.clone()).into_iter().collect(),
            Some(_) => Vec::new(),
            None => user_path().into_iter().chain([SYSTEM_PATH.into()]).collect(),
        }
    }

    pub fn load(&self) -> Result<Loaded, Diagnostics> {
        let origin = self.origin();
        let name = origin.to_string();
        let (mut config, mut warnings) = schema::parse(&name, &text(&origin)?, self.check_verb)?;
        for (edge, source) in &self.lines {
            let refuse = |why| Diagnostics::about_file(&Origin::Arguments.to_string(), why);
            let template: Template = source.parse().map_err(refuse)?;
            config.check_template(&template).map_err(|why| refuse(why.into()))?;
            habits::find(source).into_iter().for_each(|habit| warnings.warn(None, habit));
            config.lines.push(Line::simple(*edge, template));
            let have_when = config.lines.iter().map(|line| line.rules.when.is_some());
            if schema::room_for(have_when, config.labels.is_some()) < config.lines.len() {
                warnings.warn(None, schema::no_effect(&config.lines.len().to_string()));
            }
        }
        config.themes = self.theme.map(Into::into).or(config.themes);
        if config
            == (Config {
                themes: config.themes,
                colors: config.colors.clone(),
                ..Config::default()
            })
        {
            warnings.warn(
                None,
                Mistake::new("the config shows nothing")
                    .hint("add a [[line]], for nothing comes from a preset"),
            );
        }
        Ok(Loaded { config, warnings })
    }

    /// As `load`, but the default preset stands in for a broken file that nobody named.
    pub fn load_or_default(&self) -> Result<Loaded, Diagnostics> {
        self.load().or_else(|problems| {
            let default = self.clone().with_preset(Preset::Default);
            match default.load() {
                Ok(loaded) if self.named.is_none() => Ok(Loaded { warnings: problems, ..loaded }),
                _ => Err(problems),
            }
        })
    }

    /// `[login] shell`, even from a config that is otherwise broken. The system's file is asked
    /// when the one in use does not say.
    pub fn login_shell(&self) -> Option<PathBuf> {
        [self.origin(), Origin::File(SYSTEM_PATH.into())].iter().find_map(|origin| match origin {
            Origin::File(path) if path.is_file() => {
                let bytes = read(path).ok()?;
                schema::login_shell(
                    &decode("", &bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into()),
                )
            }
            _ => None,
        })
    }
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn text(origin: &Origin) -> Result<String, Diagnostics> {
    match origin {
        Origin::File(path) => {
            let name = origin.to_string();
            let unreadable = |error| {
                Diagnostics::about_file(
                    &name,
                    Mistake::new(format!("cannot read it: {}", crate::os::describe(&error))),
                )
            };
            decode(&name, &read(path).map_err(unreadable)?)
        }
        Origin::Preset(preset) => Ok(preset.text().into()),
        Origin::Arguments => Ok(String::new()),
    }
}
