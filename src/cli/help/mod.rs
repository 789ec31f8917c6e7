//! `ripbar help`: the manuals, for whoever has only the binary.

mod guide;
mod inline;
mod manual;
mod pager;
mod sheet;
mod topics;

use std::io::IsTerminal;
use std::os::fd::AsFd;

use clap::ValueEnum;

use super::guess;
use super::messages::{BAD_USAGE, fail, print};
use crate::os::describe;
use crate::os::terminal::{USUAL_SIZE, WindowSize};
use crate::status::Status;
use crate::terminals::is_dumb;
use sheet::{Emphasis, Font, MARGIN, Sheet, Text};
pub use topics::TopicWord;
use topics::{Part, Topic};

/// Longer lines are hard to read.
const MAX_WIDTH: usize = 100;
/// Where the text starts beside a value's name, or a topic's.
const COLUMN: usize = MARGIN + 22;

pub fn run(words: &[String], cli: clap::Command) -> u8 {
    let topic = match words {
        [] => return show(topics::OVERVIEW),
        [word] => Topic::from_str(word, true).ok(),
        _ => None,
    };
    match (topic, usage(words, cli)) {
        (Some(topic), _) => show(topic.parts()),
        (None, Some(usage)) => print(usage),
        (None, None) => fail(BAD_USAGE, unknown(&words.join(" "))),
    }
}

/// What `--help` says of a subcommand, or of a verb with or without its `ctl`.
fn usage(words: &[String], mut cli: clap::Command) -> Option<String> {
    cli.build();
    let found = [Some(&cli), cli.find_subcommand("ctl")].into_iter().find_map(|top| {
        words.iter().try_fold(top?, |command, word| command.find_subcommand(word))
    })?;
    Some(found.clone().render_long_help().to_string())
}

fn unknown(topic: &str) -> String {
    let names: Vec<String> = listed_topics().map(|(name, _)| name).collect();
    match guess::nearest(topic, names.iter().map(String::as_str)) {
        Some(name) => format!("there is no help on `{topic}`: did you mean `{name}`?"),
        None => format!("there is no help on `{topic}`: the topics are {}", names.join(", ")),
    }
}

/// The name of each topic, and what it is about.
fn listed_topics() -> impl Iterator<Item = (String, String)> {
    let values = Topic::value_variants().iter().filter_map(Topic::to_possible_value);
    values.filter_map(|value| Some((value.get_name().into(), value.get_help()?.to_string())))
}

fn show(parts: &[Part]) -> u8 {
    let stdout = std::io::stdout();
    let size = WindowSize::of(stdout.as_fd(), USUAL_SIZE).cells;
    let width = usize::from(size.cols).saturating_sub(1).min(MAX_WIDTH);
    if stdout.is_terminal() && !std::env::var("TERM").is_ok_and(|term| is_dumb(&term)) {
        pager::show(&lay_out(parts, Sheet::new(width, Emphasis::Overstrike)))
    } else {
        print(lay_out(parts, Sheet::new(width, Emphasis::None)))
    }
}

fn lay_out(parts: &[Part], mut sheet: Sheet) -> String {
    for part in parts {
        match *part {
            Part::Manual(text) => manual::lay_out(text, &mut sheet),
            Part::Sections(text, titles) => {
                let sections = titles.iter().filter_map(|title| manual::section(text, title));
                sections.for_each(|section| manual::lay_out(section, &mut sheet));
            }
            Part::Guide(text) => guide::lay_out(text, &mut sheet),
            Part::Values => list_values(&mut sheet),
            Part::Topics => list_topics(&mut sheet),
        }
    }
    sheet.finish()
}

fn list_topics(sheet: &mut Sheet) {
    sheet.heading(0, "TOPICS");
    let overview = (String::new(), "The command line: ripbar(1)".into());
    for (name, about) in [overview].into_iter().chain(listed_topics()) {
        sheet.tag(MARGIN, &Text::new(&format!("ripbar help {name}"), Font::Bold));
        sheet.paragraph(COLUMN, &Text::new(&about, Font::Plain));
    }
}

fn list_values(sheet: &mut Sheet) {
    let note =
        |sheet: &mut Sheet, text: &str| sheet.paragraph(MARGIN, &Text::new(text, Font::Plain));
    sheet.heading(0, "VALUES");
    let values = match Status::listing() {
        Ok(values) => values,
        Err(error) => return note(sheet, &format!("They cannot be read: {}.", describe(&error))),
    };
    note(
        sheet,
        "After `=` stands what each is here and now. Those without are empty, or known only to a bar, as the last command's exit status is.",
    );
    sheet.blank_line();
    for value in values {
        let mut text = Text::new(value.meaning(), Font::Plain);
        if !value.now().is_empty() {
            text.push(" = ", Font::Plain);
            text.push(value.now(), Font::Bold);
        }
        sheet.tag(MARGIN, &Text::new(&format!("{{{}}}", value.name()), Font::Bold));
        sheet.paragraph(COLUMN - 3, &text);
    }
}

#[cfg(test)]
mod tests;
