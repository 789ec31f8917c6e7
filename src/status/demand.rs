//! Works out from the values in use what each part of `Status` has to do.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use super::Status;
use super::environment::mentioned;
use super::foreground::{Cadence, Interest};
use super::recipe::Recipe;
use crate::config::{Command, Trigger, ValueName, Variable};

/// How closely the shell must be followed for a value. `configure` adds what git's need.
fn interest_of(name: &ValueName) -> Interest {
    match Recipe::of(name) {
        Some(Recipe::Shell(interest, _)) => interest,
        Some(Recipe::Job(value)) if value.variables().is_empty() => Interest::Jobs,
        Some(Recipe::Job(_) | Recipe::Live(..)) => Interest::Lines,
        _ if matches!(name, ValueName::UserVar(_)) => Interest::Jobs,
        _ => Interest::None,
    }
}

/// Whether a sign of the shell can change a value.
pub fn follows_signs(name: &ValueName) -> bool {
    matches!(Recipe::of(name), Some(Recipe::Shell(..) | Recipe::Repository(_) | Recipe::Count(_)))
        || interest_of(name) != Interest::None
}

impl Status {
    /// Sets what is in use: the values in `used`, and those whose `RIPBAR_` variables are mentioned
    /// by a command in use or by one of the `scripts`.
    pub fn configure(
        &mut self,
        mut used: BTreeSet<ValueName>,
        commands: &[Command],
        scripts: &[&str],
        now: Instant,
    ) {
        used = used.iter().flat_map(ValueName::with_source).cloned().collect();
        let commands: Vec<&Command> = commands
            .iter()
            .filter(|command| used.contains(&ValueName::Command(command.name.clone())))
            .collect();
        let inherits = !scripts.is_empty() || commands.iter().any(|command| command.inherits);
        let scripts =
            scripts.iter().copied().chain(commands.iter().map(|command| command.run.as_str()));
        used.extend(scripts.flat_map(mentioned));

        let (mut of_machine, mut of_job, mut counts) = (BTreeMap::new(), Vec::new(), Vec::new());
        let (mut cadence, mut wants_git) = (Cadence::OnSigns, false);
        for name in used.iter().cloned() {
            match Recipe::of(&name) {
                Some(Recipe::Fixed(read)) => _ = self.fixed.entry(name).or_insert_with(read),
                Some(Recipe::Live(own, _)) => cadence = cadence.max(own),
                Some(Recipe::Job(value)) => of_job.push((name, value)),
                Some(Recipe::Machine(lane, read)) => {
                    of_machine.entry(lane).or_insert_with(Vec::new).push((name, read))
                }
                Some(Recipe::Repository(_)) => wants_git = true,
                Some(Recipe::Count(_)) => counts.push(name),
                Some(Recipe::Clock(_) | Recipe::Shell(..)) | None => {}
            }
        }
        wants_git |= !counts.is_empty();
        self.clock.configure(&used, now);
        self.git.configure(counts);
        self.graphs.configure(&used);
        self.system.configure(of_machine, !self.graphs.is_empty());
        self.commands.configure(&commands, now);

        let waits_for_prompt = self.commands.waits_for(Trigger::Prompt);
        let least = match () {
            _ if inherits => Interest::Variables,
            _ if wants_git || waits_for_prompt || self.alerts.finished.is_some() => Interest::Lines,
            _ if self.alerts.waiting => Interest::Jobs,
            _ if !commands.is_empty() => Interest::Place,
            _ => Interest::None,
        };
        let interest = used.iter().map(interest_of).fold(least, Interest::max);
        self.tracker.configure(interest, cadence, of_job, wants_git, now);
        self.used = used;
    }

    /// Whether the hooks must have been asked before a prompt for this value to be known at it.
    /// `running` is left out, since it would keep a timer going.
    pub fn needs_hooks(name: &ValueName) -> bool {
        interest_of(name) == Interest::Lines && *name != ValueName::Plain(Variable::Running)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A far shell's OSC 7 empties them, which must bring a repaint whichever of them is shown.
    #[test]
    fn every_value_of_git_follows_signs() {
        let mut of_git = Variable::all().filter(|(name, _)| name.starts_with("git_"));
        assert!(of_git.all(|(_, variable)| follows_signs(&ValueName::Plain(variable))));
    }
}
