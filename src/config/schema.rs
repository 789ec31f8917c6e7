//! What a config file may say, apart from its labels and commands.

use std::cell::RefCell;
use std::path::PathBuf;

use clap::ValueEnum;
use toml::de::DeTable;

use super::diagnostic::{Diagnostics, Mistake};
use super::fields::{Field, Table, names};
use super::template_field::Templates;
use super::{Anchor, Config, Line, Overlay, Place, Segment, VerbCheck, command, decode, labels};
use crate::curses::{CopyMode, Edge, MAX_RIPS, Point, sanitize, text_width};

const VERSION: i64 = 1;

pub const ROOT_KEYS: &[&str] =
    &["version", "line", "command", "labels", "label", "page", "overlay", "login"];
pub const LINE_KEYS: &[&str] = &["name", "edge", "style", "fill", "left", "center", "right"];
pub const SEGMENT_KEYS: &[&str] = &["text", "priority", "min_width"];
pub const OVERLAY_KEYS: &[&str] = &["name", "text", "anchor", "at", "mode", "border", "style"];
pub const LOGIN_KEYS: &[&str] = &["shell"];

/// Reads a config. The diagnostics that come with a good one are warnings.
pub fn parse(
    path: &str,
    text: &str,
    check_verb: VerbCheck,
) -> Result<(Config, Diagnostics), Diagnostics> {
    let report = RefCell::new(Diagnostics::new(path, text));
    let config = match DeTable::parse(text) {
        Ok(root) => read(&Table::root(root.get_ref(), ROOT_KEYS, &report), check_verb, &report),
        Err(error) => {
            decode::explain(text, &error, &mut report.borrow_mut());
            Config::default()
        }
    };
    let report = report.into_inner();
    if report.has_errors() { Err(report) } else { Ok((config, report)) }
}

/// `[login] shell` alone, from a file in which anything else may be wrong.
pub fn login_shell(text: &str) -> Option<PathBuf> {
    let section = text.lines().skip_while(|line| !line.trim_start().starts_with("[login]"));
    let section: Vec<&str> = section
        .enumerate()
        .take_while(|(n, line)| *n == 0 || !line.starts_with('['))
        .map(|(_, line)| line)
        .collect();
    [text, &section.join("\n")].into_iter().find_map(|text| {
        let (root, _errors) = DeTable::parse_recoverable(text);
        Some(root.get_ref().get("login")?.get_ref().get("shell")?.get_ref().as_str()?.into())
    })
}

fn read(root: &Table, check_verb: VerbCheck, report: &RefCell<Diagnostics>) -> Config {
    if let Some(field) = root.get("version")
        && let Some(version) = field.number::<i64>().filter(|&version| version != VERSION)
    {
        field.fail::<()>(format!(
            "unknown config version {version}: this ripbar reads version {VERSION}"
        ));
    }
    let commands = root.get("command").map(|field| field.entries()).unwrap_or_default();
    let reader = Reader(Templates::new(commands.iter().map(|field| field.name).collect()));
    let labels = labels::read(root, &reader.0, check_verb);
    let lines = root.tables("line", LINE_KEYS);
    let overlays = root.tables("overlay", OVERLAY_KEYS);
    for (index, line) in lines.iter().enumerate().skip(MAX_RIPS - usize::from(labels.is_some())) {
        let name = line
            .get("name")
            .and_then(|name| name.text())
            .map_or((index + 1).to_string(), |name| format!("`{name}`"));
        report.borrow_mut().warn(Some(line.span.clone()), no_effect(&name));
    }
    let login = root.get("login").and_then(|login| login.table(LOGIN_KEYS));
    Config {
        lines: lines
            .iter()
            .zip(names(&lines, "line"))
            .map(|(table, name)| reader.line(table, name))
            .collect(),
        commands: commands.iter().filter_map(command::read).collect(),
        labels,
        overlays: overlays
            .iter()
            .zip(names(&overlays, "overlay"))
            .filter_map(|(table, name)| reader.overlay(table, name))
            .collect(),
        login_shell: login.and_then(|login| login.get("shell")).and_then(|field| {
            let shell = PathBuf::from(field.text()?);
            field.check(shell.is_absolute().then_some(shell).ok_or(
                "the shell is not an absolute path: write one such as \"/bin/bash\"".to_owned(),
            ))
        }),
    }
}

pub fn no_effect(line: &str) -> Mistake {
    Mistake::new(format!("line {line} has no effect"))
        .hint("only five lines can be ripped off, and the labels count as one")
}

/// Reads the lines and the overlays.
struct Reader<'a>(Templates<'a>);

impl Reader<'_> {
    fn line(&self, table: &Table, name: Option<String>) -> Line {
        let edge = table
            .get("edge")
            .and_then(|field| field.choice(&[("top", Edge::Top), ("bottom", Edge::Bottom)]));
        let fill = table.get("fill").and_then(|field| match sanitize(field.text()?) {
            fill if text_width(&fill) == 0 => field
                .fail("the fill has no width: use a character such as \" \" or \"─\"".to_owned()),
            fill => Some(fill),
        });
        let part = |name| table.get(name).map(|field| self.part(&field)).unwrap_or_default();
        Line {
            name,
            edge: edge.unwrap_or_default(),
            style: table.parse("style").unwrap_or_default(),
            fill: fill.unwrap_or(" ".into()),
            parts: ["left", "center", "right"].map(part),
        }
    }

    fn part(&self, field: &Field) -> Vec<Segment> {
        match field.items() {
            Some(items) => items.iter().filter_map(|item| self.segment(item)).collect(),
            None if field.is_table() => self.segment(field).into_iter().collect(),
            None => self.0.read(field).map(Segment::fixed).into_iter().collect(),
        }
    }

    fn segment(&self, field: &Field) -> Option<Segment> {
        if !field.is_table() {
            return Some(Segment {
                template: self.0.read(field)?,
                priority: Some(0),
                min_width: None,
            });
        }
        let table = field.table(SEGMENT_KEYS)?;
        let priority = table.get("priority").and_then(|field| field.number()).or(Some(0));
        let min_width = table.get("min_width").and_then(|field| field.number());
        Some(Segment { template: self.0.read(&table.require("text")?)?, priority, min_width })
    }

    fn overlay(&self, table: &Table, name: Option<String>) -> Option<Overlay> {
        let anchor = table.get("anchor").and_then(|field| {
            let spellings: Vec<_> = Anchor::value_variants()
                .iter()
                .filter_map(|a| Some((a.to_possible_value()?, *a)))
                .collect();
            let choices = spellings.iter().flat_map(|(value, anchor)| {
                value.get_name_and_aliases().map(|name| (name, *anchor))
            });
            field.choice(&choices.collect::<Vec<_>>())
        });
        let at = table.get("at").and_then(|field| match field.items().as_deref() {
            _ if anchor.is_some() => {
                field.fail("the overlay has both `anchor` and `at`: keep one".to_owned())
            }
            Some([row, col]) => Some(Point::new(row.number()?, col.number()?)),
            _ => field.fail("`at` is not a place: write `at = [ROW, COLUMN]`".to_owned()),
        });
        let modes = [("overlay", CopyMode::Overlay), ("overwrite", CopyMode::Overwrite)];
        Some(Overlay {
            name,
            place: at.map_or(Place::Anchored(anchor.unwrap_or_default()), Place::At),
            mode: table.get("mode").and_then(|field| field.choice(&modes)).unwrap_or_default(),
            border: table.flag("border").unwrap_or(false),
            style: table.parse("style").unwrap_or_default(),
            text: self.0.read(&table.require("text")?)?,
        })
    }
}
