//! The manuals and the docs must keep up with the code.

mod schema;

use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::args::Cli;
use crate::config::tests::vocabulary;
use crate::testing::read_config as read;

fn file(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn files_in(directory: &Path) -> Vec<PathBuf> {
    let entries = directory
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| !path.ends_with("target"));
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The words that a manual sets as flags, commands or keys. A long flag keeps one of its dashes.
fn marked_words(manual: &str) -> Vec<String> {
    let text = file(manual);
    let lines = text.lines().filter(|line| {
        [".It", ".Cm", ".Ic", ".Ss", ".Op"].iter().any(|start| line.starts_with(start))
    });
    lines
        .flat_map(str::split_whitespace)
        .map(|word| {
            word.trim_end_matches("\\&").trim_matches(['[', ']', '.', ':']).replace(".NAME", "")
        })
        .collect()
}

/// Each subcommand, flag and listed value at or below a command.
fn command_words(command: &clap::Command, skipped: &str) -> Vec<String> {
    let mut words = Vec::new();
    for arg in command.get_arguments().filter(|arg| !arg.is_hide_set()) {
        words.extend(arg.get_long().map(|long| format!("-{long}")));
        words.extend(arg.get_short().map(String::from));
        if arg.get_action().takes_values() {
            words.extend(arg.get_possible_values().iter().map(|value| value.get_name().to_owned()));
        }
    }
    for below in command.get_subcommands() {
        words.push(below.get_name().into());
        if below.get_name() != skipped {
            words.extend(command_words(below, skipped));
        }
    }
    words
}

#[test]
fn the_manuals_have_every_flag_verb_key_and_value() {
    let cli = Cli::command();
    for (manual, words) in [
        ("man/ripbar.1", command_words(&cli, "ctl")),
        ("man/ripbar-ctl.1", command_words(cli.find_subcommand("ctl").unwrap(), "")),
        ("man/ripbar.toml.5", vocabulary()),
        ("man/ripbar-values.7", crate::config::value_vocabulary()),
    ] {
        let marked = marked_words(manual);
        let missing: Vec<&String> = words.iter().filter(|word| !marked.contains(word)).collect();
        assert!(words.len() > 20 && missing.is_empty(), "{manual} lacks {missing:?}");
    }
}

fn blocks<'a>(text: &'a str, start: &str, end: &'a str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

fn markdown() -> String {
    let pages = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"));
    let pages =
        pages.iter().filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| std::fs::read_to_string(path).unwrap()).chain([file("README.md")]).collect()
}

fn examples_of_configs() -> Vec<String> {
    let manual =
        ["man/ripbar.toml.5", "man/ripbar-values.7"].map(file).concat().replace("\\e", "\\");
    let markdown = markdown();
    let configs = [
        blocks(&manual, ".Bd -literal -offset indent\n", ".Ed"),
        blocks(&markdown, "```toml\n", "```"),
    ];
    configs.concat().into_iter().map(String::from).collect()
}

#[test]
fn every_example_of_a_config_or_a_request_is_good() {
    let (configs, markdown) = (examples_of_configs(), markdown());
    assert!(configs.len() >= 6);
    configs
        .iter()
        .for_each(|config| assert!(read(config).is_ok(), "{}", read(config).unwrap_err()));
    let requests: Vec<&str> =
        markdown.lines().filter_map(|line| line.strip_prefix("> {")).collect();
    assert!(!requests.is_empty());
    requests.iter().for_each(|rest| {
        _ = crate::control::decode_request(format!("{{{rest}").as_bytes()).unwrap()
    });
}

#[test]
fn every_curses_routine_has_a_test_that_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = [files_in(&root.join("src")), files_in(&root.join("tests"))].concat();
    let sources: String =
        paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()).collect();
    let page = file("docs/curses.md");
    let rows: Vec<&str> = page.lines().filter(|line| line.starts_with("| `")).collect();
    assert!(rows.len() >= 12);
    for row in rows {
        let tests: Vec<&str> =
            row.rsplit('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect();
        assert!(
            !tests.is_empty() && tests.iter().all(|test| sources.contains(&format!("fn {test}()"))),
            "{row}"
        );
    }
}
