//! The verbs. One definition serves the command line, batches, label actions and the socket.
//! Doc comments on them are the text of `ripbar ctl --help`. Their effects are in `session::verbs`.

use std::collections::BTreeMap;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use serde::{Deserialize, Serialize};

use super::announcement::Announcement;
use super::words::{Pair, Phrase, named};
use crate::config::{Anchor, Level, Preset, Theme, parse_duration};
use crate::curses::{CopyMode, Edge};
use crate::input::Visibility;

const HOUR: Duration = Duration::from_secs(3600);

fn duration_text(text: &str) -> Result<String, String> {
    parse_duration(text).map(|_| text.into())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EdgeName {
    Top,
    Bottom,
}

impl From<EdgeName> for Edge {
    fn from(name: EdgeName) -> Self {
        if name == EdgeName::Top { Self::Top } else { Self::Bottom }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ModeName {
    /// Blanks let the child show through
    Overlay,
    /// Blanks cover the child too
    Overwrite,
}

impl From<ModeName> for CopyMode {
    fn from(name: ModeName) -> Self {
        if name == ModeName::Overlay { Self::Overlay } else { Self::Overwrite }
    }
}

#[derive(Clone, Debug, PartialEq, Subcommand, Serialize, Deserialize)]
#[serde(tag = "verb", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Verb {
    /// List your sessions
    List {
        /// Print them as a JSON array
        #[arg(long)]
        #[serde(skip)]
        json: bool,
    },
    /// Set {var.NAME}
    Set {
        name: String,
        #[arg(allow_hyphen_values = true)]
        value: String,
    },
    /// Remove {var.NAME}
    Unset { name: String },
    /// Print {var.NAME}
    Get { name: String },
    /// Print a template as the bar would fill it in now, without styles
    Format {
        #[arg(allow_hyphen_values = true)]
        template: String,
    },
    /// Keep {var.NAME} at the newest line of standard input, and remove it at the end
    Pipe { name: String },
    /// Add or remove a ripped-off line
    #[command(subcommand)]
    Line(LineVerb),
    /// Give the rows of the lines and labels to the program, or take them back
    #[command(subcommand)]
    Bar(BarVerb),
    /// Try a preset or a theme in this session; with neither, go back to its own config
    Use {
        #[arg(long, value_name = "NAME", ignore_case = true)]
        #[serde(default, with = "named")]
        preset: Option<Preset>,
        #[arg(long, value_name = "NAME", ignore_case = true)]
        #[serde(default, with = "named")]
        theme: Option<Theme>,
    },
    /// Shows what the file `config` would give if it held `text`, until the client goes. `values`
    /// stand in for the real ones of those names.
    #[command(skip)]
    Preview {
        config: String,
        text: String,
        #[serde(default, with = "named")]
        theme: Option<Theme>,
        #[serde(default)]
        values: BTreeMap<String, String>,
    },
    /// Makes the file `config` the session's own, in place of what it was started with.
    #[command(skip)]
    Follow { config: String },
    /// Set or print one soft label
    #[command(subcommand)]
    Label(LabelVerb),
    /// Act on the whole row of soft labels
    #[command(subcommand)]
    Labels(LabelsVerb),
    /// Show or hide text over the child
    #[command(subcommand)]
    Overlay(OverlayVerb),
    /// Show a passing notice
    Notify {
        #[command(flatten)]
        text: Phrase,
        /// [default: info]
        #[arg(long, ignore_case = true)]
        #[serde(default, skip_serializing_if = "Option::is_none")]
        level: Option<Level>,
        /// How long it stays [default: 5s]
        #[arg(long = "for", value_name = "DURATION", value_parser = duration_text)]
        #[serde(rename = "for")]
        duration: Option<String>,
    },
    /// Show a lasting notice in all your sessions and in later ones; as root, in everyone's
    Announce(Announce),
    /// Run a command in a floating window, wait for it, and exit with its status
    Popup(Popup),
    /// Let the user choose an item, and print it; exit 1 on Escape
    Menu {
        #[arg(long, allow_hyphen_values = true)]
        title: Option<String>,
        /// [default: the lines of standard input]
        #[arg(value_name = "ITEM", allow_negative_numbers = true)]
        items: Vec<String>,
        /// Further items follow in the next request.
        #[arg(skip)]
        #[serde(default)]
        more: bool,
    },
    /// Ask for a line of text, and print it; exit 1 on Escape
    Ask {
        #[command(flatten)]
        prompt: Phrase,
        /// Show nothing of the answer
        #[arg(long)]
        #[serde(default)]
        secret: bool,
    },
    /// Ask a question; exit 0 for yes, and 1 for no, Enter or Escape
    Confirm {
        #[command(flatten)]
        prompt: Phrase,
    },
    /// Print the cursor's ROW COL VISIBILITY, and then set its visibility
    Cursor {
        #[arg(ignore_case = true)]
        visibility: Option<Visibility>,
    },
    /// Print the child's screen as text
    Capture,
    /// Read verbs from standard input, one a line, and show them as one frame
    Batch {
        #[arg(skip)]
        verbs: Vec<Verb>,
    },
    /// Read the config again
    Reload,
}

#[derive(Clone, Copy, Debug, PartialEq, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case", deny_unknown_fields)]
pub enum BarVerb {
    /// Give the rows to the program
    Hide,
    /// Take them back
    Show,
    /// Do whichever of the two changes something
    Toggle,
}

#[derive(Clone, Debug, PartialEq, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case", deny_unknown_fields)]
pub enum LineVerb {
    /// Rip off a line, or replace the line of that name
    Add {
        name: String,
        #[arg(allow_hyphen_values = true)]
        template: String,
        /// [default: bottom]
        #[arg(long, ignore_case = true)]
        edge: Option<EdgeName>,
    },
    /// Give a line's row back to the child
    Remove { name: String },
}

#[derive(Clone, Debug, PartialEq, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case", deny_unknown_fields)]
pub enum LabelVerb {
    /// Set the text of a label on the page that is up
    Set {
        #[arg(allow_negative_numbers = true)]
        number: i64,
        #[arg(allow_hyphen_values = true)]
        text: String,
        /// left, center, right, or 0 to 2
        #[arg(long, allow_negative_numbers = true)]
        justify: Option<String>,
        /// Such as fg=red,bold
        #[arg(long)]
        style: Option<String>,
    },
    /// Print the text of a label
    Get {
        #[arg(allow_negative_numbers = true)]
        number: i64,
    },
}

#[derive(Clone, Debug, PartialEq, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case", deny_unknown_fields)]
pub enum LabelsVerb {
    /// Blank the labels and keep their row; their keys go to the child
    Clear,
    /// Bring cleared labels back
    Restore,
    /// Send the labels to the terminal again
    Touch,
    /// Show a page of labels
    Page { name: String },
    /// Add attributes and colours
    Attron { style: String },
    /// Take attributes and colours away
    Attroff { style: String },
    /// Replace attributes and colours
    Attrset { style: String },
}

#[derive(Clone, Debug, PartialEq, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case", deny_unknown_fields)]
pub enum OverlayVerb {
    /// Show text above every other overlay, in place of any of that name
    Show(Show),
    /// Take an overlay away
    Hide { name: String },
}

#[derive(Clone, Debug, PartialEq, Args, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Show {
    pub name: String,
    /// The text, or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    pub text: String,
    /// Its top left corner in the child's area
    #[arg(long, value_name = "ROW,COL", allow_hyphen_values = true, conflicts_with = "anchor")]
    pub at: Option<Pair>,
    /// Where it stays when the terminal is resized [default: center]
    #[arg(long, ignore_case = true)]
    pub anchor: Option<Anchor>,
    /// Its bottom right corner in the child's area, inclusive
    #[arg(long, value_name = "ROW,COL", allow_hyphen_values = true)]
    pub to: Option<Pair>,
    /// The corner of the text at which the copy starts
    #[arg(long, value_name = "ROW,COL", allow_hyphen_values = true)]
    pub from: Option<Pair>,
    /// [default: overwrite]
    #[arg(long, ignore_case = true)]
    pub mode: Option<ModeName>,
    /// Draw a box around it
    #[arg(long)]
    #[serde(default)]
    pub border: bool,
    /// Such as fg=red,bold
    #[arg(long)]
    pub style: Option<String>,
    /// Hide it after this long
    #[arg(long = "for", value_name = "DURATION", value_parser = duration_text)]
    #[serde(rename = "for")]
    pub duration: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Args, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Popup {
    /// The size inside the border [default: four fifths of the child's area]
    #[arg(long, value_name = "ROWS,COLS")]
    pub size: Option<Pair>,
    /// [default: the command]
    #[arg(long, allow_hyphen_values = true)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    #[arg(required = true, trailing_var_arg = true)]
    pub command: Vec<String>,
}

// The arguments go into a file and not on the socket, where the verb only says to read that.
#[derive(Clone, Debug, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Announce {
    #[arg(value_name = "TEXT", required_unless_present = "clear", allow_negative_numbers = true)]
    #[serde(skip)]
    words: Vec<String>,
    /// [default: info]
    #[arg(long, ignore_case = true)]
    #[serde(skip)]
    level: Option<Level>,
    /// How long it stays [default: 1h]
    #[arg(long = "for", value_name = "DURATION", value_parser = parse_duration)]
    #[serde(skip)]
    duration: Option<Duration>,
    /// End your announcement now
    #[arg(long, conflicts_with_all = ["words", "level", "duration"])]
    #[serde(skip)]
    clear: bool,
}

impl Announce {
    /// The announcement that the arguments ask for, or none for `--clear`.
    pub fn announcement(&self) -> Result<Option<Announcement>, String> {
        let (level, duration) = (self.level.unwrap_or_default(), self.duration.unwrap_or(HOUR));
        (!self.clear).then(|| Announcement::new(&self.words.join(" "), level, duration)).transpose()
    }
}

impl Verb {
    /// Whether the verb's answer comes only when the user is done, so a client must not time out.
    pub fn opens_window(&self) -> bool {
        matches!(
            self,
            Self::Popup(_)
                | Self::Menu { more: false, .. }
                | Self::Ask { .. }
                | Self::Confirm { .. }
        )
    }

    /// The verb's name, as the socket and the command line spell it.
    pub fn name(&self) -> String {
        serde_json::to_value(self).unwrap_or_default()["verb"].as_str().unwrap_or_default().into()
    }
}

#[derive(Parser)]
#[command(
    name = "ctl",
    no_binary_name = true,
    disable_help_subcommand = true,
    disable_help_flag = true
)]
struct Words {
    #[command(subcommand)]
    verb: Verb,
}

/// Reads a verb from its words, with any complaint on one line.
pub fn parse_words(words: &[String]) -> Result<Verb, String> {
    use clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand as Unfinished;
    Words::try_parse_from(words).map(|parsed| parsed.verb).map_err(|error| {
        if error.kind() == Unfinished {
            return format!("`{}` is not a whole verb", words.join(" "));
        }
        let message = error.to_string();
        let lines = message
            .lines()
            .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
        let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
        words.join(" ").trim_start_matches("error: ").replace("subcommand", "verb")
    })
}

/// Refuses a `ctl` action that is no verb, or whose verb needs a client.
pub fn check_action(words: &[String]) -> Result<(), String> {
    match parse_words(words)? {
        Verb::List { .. } | Verb::Batch { .. } | Verb::Pipe { .. } => {
            Err(format!("`{}` cannot be an action", words[0]))
        }
        Verb::Announce(_) => {
            Err("`announce` cannot be an action: use `run` with `ripbar ctl announce`".into())
        }
        Verb::Menu { .. } | Verb::Ask { .. } | Verb::Confirm { .. } | Verb::Format { .. } => {
            Err(format!(
                "nothing would read the answer of `{0}`: use `run` with a script that calls `ripbar ctl {0}`",
                words[0]
            ))
        }
        _ => Ok(()),
    }
}
