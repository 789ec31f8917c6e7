//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Parser, ValueHint};

use super::help::TopicWord;
use super::shells::{SHELLS, Shell};
use crate::config::{Choice, Origin, Preset, Purpose, Template, Theme, check_name};
use crate::control::{Verb, check_action};
use crate::curses::Edge;
use crate::os::process::Process;
use crate::status::Vars;

const EXAMPLES: &str = "\
Examples:
  ripbar                                   your shell, with a status line
  ripbar setup                             choose a look, and get it in every terminal
  ripbar --preset commander                a shell with function-key labels
  ripbar --preset developer --theme nord   git and the running command, in other colours
  ripbar --top PRODUCTION ssh db1          a banner over one command
  ripbar --bottom '{cwd} {time:%H:%M}' -- make -j8
  ripbar config init                       start a config of your own

`ripbar help` has the manuals.";

fn shell_init_examples() -> String {
    let row = |Shell { example: (file, line), .. }: &Shell| format!("  {file:29}{line}\n");
    let rows: String = SHELLS.iter().copied().map(row).collect();
    format!(
        "For a bar in every terminal, put one of these early in the start-up file:\n{rows}\n\
        `ripbar setup` offers to do that for you."
    )
}

const CTL_EXAMPLES: &str = "\
Examples:
  ripbar ctl line add build 'build: {var.step}'
  ripbar ctl set step '3 of 7'
  ripbar ctl overlay show warn PRODUCTION --anchor top-right --style fg=red
  ripbar ctl popup -- htop
  ripbar ctl --all notify backup finished

`ripbar help ctl` has the manual.";

/// Status lines, soft function-key labels and overlays for any terminal program
#[derive(Debug, Parser)]
#[command(name = "ripbar", bin_name = "ripbar", version, after_help = EXAMPLES, disable_help_subcommand = true)]
#[command(subcommand_value_name = "SUBCOMMAND", subcommand_help_heading = "Subcommands")]
#[command(
    override_usage = "ripbar [OPTIONS] [--] [COMMAND [ARG]...]\n       ripbar SUBCOMMAND ..."
)]
pub struct Cli {
    #[command(flatten)]
    pub flags: BarFlags,
    #[command(flatten)]
    pub run: Run,
    #[command(subcommand)]
    pub subcommand: Option<Subcommand>,
}

/// The flags that choose what the bar shows.
#[derive(Clone, Debug, Default, Args)]
pub struct BarFlags {
    /// Use this config file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub config: Option<PathBuf>,
    /// Use a built-in config
    #[arg(long, value_name = "NAME", conflicts_with = "config", ignore_case = true)]
    pub preset: Option<Preset>,
    /// Use these colours in place of the config's theme
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub theme: Option<Theme>,
    #[command(flatten)]
    pub lines: Lines,
    /// Set {var.NAME} (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    #[arg(skip)]
    pub purpose: Purpose,
}

/// How the shell is started.
#[derive(Debug, Args)]
pub struct ShellFlags {
    /// Start the shell as a login shell
    #[arg(short = 'l', long = "login")]
    pub login: bool,
    /// Run STRING with the shell, as `sh -c` does
    #[arg(short = 'c', value_name = "STRING", allow_hyphen_values = true)]
    pub script: Option<OsString>,
}

/// What is run.
#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    pub shell: ShellFlags,
    /// The command to run and its arguments [default: $SHELL]
    #[arg(trailing_var_arg = true, value_name = "COMMAND", value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

#[derive(Debug, clap::Subcommand)]
pub enum Subcommand {
    /// Choose a preset and a theme by looking at them, and get a bar in every terminal
    Setup(Setup),
    /// Show a manual, or the usage of a subcommand or a verb
    Help {
        #[arg(value_parser = TopicWord, hide_possible_values = true, value_name = "TOPIC")]
        #[arg(help = "config, ctl, values, styles, themes, start-up, shells, ssh or protocol")]
        words: Vec<String>,
    },
    /// Start an ssh login under the bar; never keeps anyone out
    Login(Login),
    /// Control a running session
    #[command(after_help = CTL_EXAMPLES, disable_help_subcommand = true)]
    #[command(subcommand_value_name = "VERB", subcommand_help_heading = "Verbs")]
    Ctl(Ctl),
    /// Check, show, preview, start or find a config
    Config(ConfigCommand),
    /// Print shell hooks that report each line, its exit status and exported variables
    #[command(after_help = shell_init_examples())]
    ShellInit(ShellInit),
    /// Check the terminal, the config, the hooks and any login set-up; exit 1 on a problem
    Doctor {
        /// Check logins against this config of sshd's [default: the one in use]
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        sshd_config: Option<PathBuf>,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct Setup {
    /// Take the line out of the start-up files again; the config stays
    #[arg(long, conflicts_with_all = ["preset", "theme"])]
    pub undo: bool,
    /// Start from this preset
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub preset: Option<Preset>,
    /// Start from this theme
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub theme: Option<Theme>,
    /// The shell that gets the line (repeatable) [default: this one, and $SHELL]
    #[arg(long, value_name = "SHELL")]
    pub shell: Vec<&'static Shell>,
    /// Ask nothing; a config that exists changes only by --preset and --theme
    #[arg(short, long)]
    pub yes: bool,
}

#[derive(Debug, Args)]
pub struct ShellInit {
    pub shell: &'static Shell,
    /// Also give an interactive shell a bar, where its terminal has none
    #[arg(long)]
    pub start: bool,
    /// What the script from --start calls, with the id of its shell.
    #[arg(long, hide = true)]
    pub plan: Option<Process>,
    /// That shell is past its start-up files.
    #[arg(long, hide = true, requires = "plan", require_equals = true)]
    #[arg(num_args = 0..=1, default_missing_value = "prompt")]
    pub in_use: Option<InUse>,
}

/// Where a shell that is past its start-up files has found ripbar's line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum InUse {
    Prompt,
    File,
}

#[derive(Debug, Default, Args)]
pub struct Login {
    /// Use this config file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub config: Option<PathBuf>,
    /// Use a built-in config
    #[arg(long, value_name = "NAME", conflicts_with = "config", ignore_case = true)]
    pub preset: Option<Preset>,
    /// Use these colours in place of the config's theme
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub theme: Option<Theme>,
    /// Set {var.NAME} (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Do not print the message of the day, which sshd leaves out for a forced command
    #[arg(long)]
    pub no_motd: bool,
}

#[derive(Debug, Args)]
pub struct Ctl {
    /// The session, by its id or its socket [default: $RIPBAR_SOCKET, or your only session]
    #[arg(long, value_name = "ID", global = true)]
    pub session: Option<String>,
    /// Every session of yours
    #[arg(long, conflicts_with = "session", global = true)]
    pub all: bool,
    #[command(subcommand)]
    pub verb: Verb,
}

#[derive(Debug, Args)]
pub struct ConfigCommand {
    /// Use a built-in config
    #[arg(long, value_name = "NAME", ignore_case = true, global = true)]
    pub preset: Option<Preset>,
    /// Use these colours in place of the config's theme
    #[arg(long, value_name = "NAME", ignore_case = true, global = true)]
    pub theme: Option<Theme>,
    /// Lay /etc/ripbar/policy.d over the config, as a login does
    #[arg(long, global = true)]
    pub login: bool,
    #[command(subcommand)]
    pub action: ConfigAction,
}

#[derive(Debug, clap::Subcommand)]
pub enum ConfigAction {
    /// Report every problem in a config; exit 1 if it has errors
    Check { file: Option<PathBuf> },
    /// Print the merged layers as one config that stands alone, with where each table came from
    Show { file: Option<PathBuf> },
    /// Print the ripped-off rows once
    Preview {
        file: Option<PathBuf>,
        /// [default: the terminal's width, or 80]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
        width: Option<u16>,
    },
    /// Write a file that extends a preset, with examples; never overwrites
    Init { file: Option<PathBuf> },
    /// Print the path of the file in use
    Path,
    /// Print a JSON Schema, with which editors complete and check a config
    Schema,
}

#[derive(Args)]
struct LineFlags {
    /// Rip a line off the top (repeatable); without --config or --preset these are the only lines
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, value_parser = template)]
    top: Vec<String>,
    /// Rip a line off the bottom (repeatable)
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, value_parser = template)]
    bottom: Vec<String>,
}

/// `--top` and `--bottom` in the order given, which is the order in which they are ripped off.
#[derive(Clone, Debug, Default)]
pub struct Lines(Vec<(Edge, String)>);

impl clap::FromArgMatches for Lines {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = LineFlags::from_arg_matches(matches)?;
        let mut lines = Vec::new();
        for (name, edge, templates) in
            [("top", Edge::Top, flags.top), ("bottom", Edge::Bottom, flags.bottom)]
        {
            let places = matches.indices_of(name).into_iter().flatten();
            lines.extend(places.zip(templates).map(|(place, template)| (place, (edge, template))));
        }
        lines.sort_by_key(|(place, _)| *place);
        Ok(Self(lines.into_iter().map(|(_, line)| line).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|lines| *self = lines)
    }
}

impl Args for Lines {
    fn augment_args(command: clap::Command) -> clap::Command {
        LineFlags::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        LineFlags::augment_args_for_update(command)
    }
}

fn template(text: &str) -> Result<String, String> {
    text.parse::<Template>().map(|_| text.into()).map_err(|mistake| mistake.to_string())
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    check_name(name).map(|()| (name.into(), value.into()))
}

impl BarFlags {
    pub fn choice(&self) -> Choice {
        Choice::new(self.config.clone(), self.preset, self.lines.0.clone(), check_action)
            .with_theme(self.theme)
            .with_purpose(self.purpose)
    }

    /// The choice with this file in place of the config, the preset and the theme. A file that would
    /// be found anyway is not named, so that another can stand in if it goes.
    pub fn choice_of_file(&self, path: &Path) -> Choice {
        let unnamed = Self { config: None, preset: None, theme: None, ..self.clone() };
        match unnamed.choice() {
            choice if choice.origin() == Origin::File(path.into()) => choice,
            _ => Self { config: Some(path.into()), ..unnamed }.choice(),
        }
    }

    /// Whether the command line names a config, as opposed to leaving it to be found.
    pub fn is_explicit(&self) -> bool {
        self.config.is_some() || !self.lines.0.is_empty()
    }

    pub fn vars(&self) -> Vars {
        self.set.iter().cloned().collect()
    }
}
