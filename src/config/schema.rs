//! What a config file may say, apart from its labels, menus, alerts and commands.

use std::path::PathBuf;

use clap::ValueEnum;
use toml::de::DeTable;

use super::action::ActionReader;
use super::diagnostic::Mistake;
use super::fields::{Field, Table, names};
use super::layers::Report;
use super::markup::Markup;
use super::{Alerts, Anchor, Author, Colors, Config, Line, Overlay, Place, Segment, VerbCheck};
use super::{colors, command, labels, menu, separator, vars};
use crate::curses::{CopyMode, Edge, MAX_RIPS, Point, sanitize, text_width};
use crate::os::{describe, process};

pub const VERSION: i64 = 1;

pub const ROOT_KEYS: &[&str] = &[
    "version", "extends", "theme", "vars", "colors", "line", "command", "labels", "label", "page",
    "overlay", "login", "menu", "mouse", "alerts", "session",
];
pub const LINE_KEYS: &[&str] = &[
    "name",
    "edge",
    "when",
    "style",
    "restyle",
    "fill",
    "separator",
    "left",
    "center",
    "right",
    "add_left",
    "add_center",
    "add_right",
    "remove",
];
pub const SEGMENT_KEYS: &[&str] = &[
    "text",
    "when",
    "style",
    "restyle",
    "priority",
    "min_width",
    "send",
    "run",
    "popup",
    "goto",
    "ctl",
    "menu",
];
pub const OVERLAY_KEYS: &[&str] =
    &["name", "text", "anchor", "at", "mode", "border", "when", "style", "restyle", "remove"];
pub const LOGIN_KEYS: &[&str] = &["shell"];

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

pub fn check_version(field: &Field) {
    if let Some(version) = field.number::<i64>().filter(|&version| version != VERSION) {
        field.fail::<()>(format!(
            "unknown config version {version}: this ripbar reads version {VERSION}"
        ));
    }
}

/// Reads the merged layers. The result is of no use if the report has an error afterwards.
pub fn read(root: &DeTable, check_verb: VerbCheck, report: &Report) -> Config {
    let root = &Table::root(root, ROOT_KEYS, report);
    let commands = root.get("command").map(|field| field.entries()).unwrap_or_default();
    let colors = Colors::read(root);
    let markup = Markup::new(commands.iter().map(|field| field.name).collect(), &colors);
    let reader = Reader { markup, actions: ActionReader::new(root, check_verb) };
    let mut mouse = root.flag("mouse").unwrap_or(false);
    let labels = labels::read(root, &reader.markup, &reader.actions, &mut mouse);
    let lines = root.tables("line", LINE_KEYS);
    // The labels take their row first, so they go if the policy's lines need all five.
    let labels = labels.filter(|_| lines.iter().filter(|line| line.is_policy()).count() < MAX_RIPS);
    let overlays = root.tables("overlay", OVERLAY_KEYS);
    let room = room_for(lines.iter().map(|line| line.get("when").is_some()), labels.is_some());
    for (index, line) in lines.iter().enumerate().skip(room) {
        let name = line
            .get("name")
            .and_then(|name| name.text())
            .map_or((index + 1).to_string(), |name| format!("`{name}`"));
        report.warn(line.span.clone(), no_effect(&name));
    }
    let login = root.get("login").and_then(|login| login.table(LOGIN_KEYS));
    Config {
        themes: colors::read_themes(root),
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
        menus: menu::read(root, &reader.markup, &reader.actions),
        vars: vars::read(root),
        mouse,
        alerts: Alerts::read(root),
        session: super::SessionRules::read(root),
        login_shell: login.and_then(|login| shell(&login.get("shell")?)),
        colors,
    }
}

fn shell(field: &Field) -> Option<PathBuf> {
    let shell = PathBuf::from(field.text()?);
    if !shell.is_absolute() {
        return field
            .fail("the shell is not an absolute path: write one such as \"/bin/bash\"".to_owned());
    }
    let fault = match process::check_runnable(&shell) {
        Err(error) => Some(describe(&error)),
        Ok(()) => shell.is_dir().then(|| "it is a directory".into()),
    };
    if let Some(fault) = fault {
        let mistake = Mistake::new(format!("the shell cannot be run ({fault})"));
        field.warn(mistake.hint("logins get /bin/sh until this names one from /etc/shells"));
    }
    Some(shell)
}

/// How many lines from the first could ever show, given whether each has a `when`.
pub fn room_for(have_when: impl Iterator<Item = bool>, has_labels: bool) -> usize {
    let mut ripped = usize::from(has_labels);
    let has_room = |has_when: &bool| {
        let has_room = ripped < MAX_RIPS;
        ripped += usize::from(!has_when);
        has_room
    };
    have_when.take_while(has_room).count()
}

fn no_effect(line: &str) -> Mistake {
    Mistake::new(format!("line {line} has no effect"))
        .hint("only five lines can be ripped off, and the labels count as one")
}

fn author(table: &Table) -> Author {
    if table.is_policy() { Author::Policy } else { Author::User }
}

/// Reads the lines and the overlays.
struct Reader<'a> {
    markup: Markup<'a>,
    actions: ActionReader,
}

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
            author: author(table),
            edge: edge.unwrap_or_default(),
            rules: self.markup.rules(table),
            fill: fill.unwrap_or(" ".into()),
            separator: table
                .get("separator")
                .and_then(|field| separator::read(&field, &self.markup)),
            parts: ["left", "center", "right"].map(part),
        }
    }

    fn part(&self, field: &Field) -> Vec<Segment> {
        match field.items() {
            Some(items) => items.iter().filter_map(|item| self.segment(item)).collect(),
            None if field.is_table() => self.segment(field).into_iter().collect(),
            None => self.markup.template(field).map(Segment::fixed).into_iter().collect(),
        }
    }

    fn segment(&self, field: &Field) -> Option<Segment> {
        if !field.is_table() {
            return Some(Segment {
                priority: Some(0),
                ..Segment::fixed(self.markup.template(field)?)
            });
        }
        let table = field.table(SEGMENT_KEYS)?;
        let priority = table.get("priority").and_then(|field| field.number()).or(Some(0));
        let min_width = table.get("min_width").and_then(|field| field.number());
        let rules = self.markup.rules(&table);
        let action = self.actions.read(&table, "segment");
        Some(Segment {
            template: self.markup.template(&table.require("text")?)?,
            rules,
            priority,
            min_width,
            action,
        })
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
            author: author(table),
            place: at.map_or(Place::Anchored(anchor.unwrap_or_default()), Place::At),
            mode: table.get("mode").and_then(|field| field.choice(&modes)).unwrap_or_default(),
            border: table.flag("border").unwrap_or(false),
            rules: self.markup.rules(table),
            text: self.markup.template(&table.require("text")?)?,
        })
    }
}
