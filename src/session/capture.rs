//! `[session] capture = false`: what a client of the control socket may then not learn.

use crate::config::{Config, Template, ValueName, Variable};
use crate::status::Launch;

/// The values that repeat what the user has typed. Shells put that in the title too.
const REVEALING: [Variable; 3] = [Variable::Typed, Variable::Command, Variable::Title];

const REASON: &str = "this session's config has `capture = false` under [session]";

/// The values that are kept from clients, with their names.
fn withheld(config: &Config) -> impl Iterator<Item = (&'static str, Variable)> {
    let is_withheld =
        |variable: &_| !config.session.allows_capture() && REVEALING.contains(variable);
    Variable::all().filter(move |(_, variable)| is_withheld(variable))
}

/// Refuses a client the screen, if the config says so.
pub fn check_screen(config: &Config) -> Result<(), String> {
    config.session.allows_capture().then_some(()).ok_or(format!("`capture` is refused: {REASON}"))
}

/// Refuses a client's template if it uses a withheld value.
pub fn check_template(config: &Config, template: &Template) -> Result<(), String> {
    let is_used = |variable| {
        let mut used = template.values().flat_map(ValueName::with_source);
        used.any(|name| *name == ValueName::Plain(variable))
    };
    match withheld(config).find(|&(_, variable)| is_used(variable)) {
        Some((name, _)) => Err(format!("`{{{name}}}` is refused: {REASON}")),
        None => Ok(()),
    }
}

/// Takes the withheld values out of the environment of a command that a client has chosen.
pub fn withhold(config: &Config, launch: &mut Launch) {
    withheld(config).for_each(|(name, _)| launch.withhold(name));
}
