//! What `ripbar help` has, and which manuals and pages each topic is made of.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Command, ValueEnum};

const MAIN: &str = include_str!("../../../man/ripbar.1");
const CONFIG: &str = include_str!("../../../man/ripbar.toml.5");
const CTL: &str = include_str!("../../../man/ripbar-ctl.1");
const VALUES: &str = include_str!("../../../man/ripbar-values.7");

#[derive(Clone, Copy)]
pub enum Part {
    Manual(&'static str),
    /// A manual's sections, by their titles.
    Sections(&'static str, &'static [&'static str]),
    Guide(&'static str),
    /// Every value, with what it is now.
    Values,
    Topics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Topic {
    /// The config file: ripbar.toml(5)
    #[value(aliases = ["ripbar.toml", "labels", "lines", "menus", "overlays"])]
    #[value(aliases = ["layers", "extends", "policy", "session"])]
    Config,
    /// Driving a session from scripts: ripbar-ctl(1)
    #[value(aliases = ["ripbar-ctl", "verbs"])]
    Ctl,
    /// What a line can show, and what each is now: ripbar-values(7)
    #[value(aliases = ["ripbar-values", "value", "variables", "commands"])]
    Values,
    /// Styles, colours, templates and conditions
    #[value(aliases = ["style", "colors", "colours", "templates", "conditions"])]
    Styles,
    /// The presets and the themes
    #[value(aliases = ["theme", "preset", "presets"])]
    Themes,
    /// A bar in every terminal
    #[value(alias = "startup")]
    StartUp,
    /// What the bar knows of the shell: hooks, secrets, tmux
    #[value(aliases = ["shell", "hooks", "tmux"])]
    Shells,
    /// A banner on every ssh login
    Ssh,
    /// The control socket's JSON lines
    Protocol,
}

/// What is shown when no topic is named.
pub const OVERVIEW: &[Part] = &[Part::Topics, Part::Manual(MAIN)];

impl Topic {
    pub fn parts(self) -> &'static [Part] {
        use Part::{Guide, Manual, Sections, Topics, Values};
        match self {
            Self::Config => &[Manual(CONFIG), Topics],
            Self::Ctl => &[Manual(CTL), Topics],
            Self::Values => &[Values, Manual(VALUES), Topics],
            Self::Styles => {
                &[Sections(CONFIG, &["STYLES", "COLOURS", "TEMPLATES", "CONDITIONS"]), Topics]
            }
            Self::Themes => &[
                Guide(include_str!("../../../docs/themes.md")),
                Sections(CONFIG, &["theme", "[colors]"]),
                Topics,
            ],
            Self::StartUp => &[Guide(include_str!("../../../docs/start-up.md")), Topics],
            Self::Shells => &[Guide(include_str!("../../../docs/shells.md")), Topics],
            Self::Ssh => {
                &[Guide(include_str!("../../../docs/ssh.md")), Sections(MAIN, &["LOGINS"]), Topics]
            }
            Self::Protocol => &[Guide(include_str!("../../../docs/protocol.md")), Topics],
        }
    }
}

/// Parses any word, since a subcommand or a verb has help too, and offers the topics to complete.
#[derive(Clone)]
pub struct TopicWord;

impl TypedValueParser for TopicWord {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        word: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, word)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Topic::value_variants().iter().filter_map(Topic::to_possible_value)))
    }
}
