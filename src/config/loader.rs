//! Loads a session's config at its start and again at each change, and decides what a broken layer
//! costs.

use std::sync::{Arc, Mutex, PoisonError};

use super::layer::{Layer, Origin, Rank};
use super::layers::salvage;
use super::{Choice, Diagnostics, Loaded, Preset, Purpose};
use crate::os::watch::Watchlist;

/// What becomes of a broken config that ripbar found by itself. A login always leaves it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfBroken {
    Fail,
    /// The other layers apply, over the default preset if nothing of the base is left.
    UseDefault,
}

/// Clones of a loader share the layers in use, so that a reload can run on another thread.
#[derive(Clone)]
pub struct Loader {
    choice: Choice,
    in_use: Arc<Mutex<Vec<Layer>>>,
}

impl Loader {
    /// Reads the config for the first time. The watchlist has each file as it was just before it
    /// was read, so that no save is missed.
    pub fn start(
        choice: Choice,
        if_broken: IfBroken,
    ) -> Result<(Self, Loaded, Watchlist), Diagnostics> {
        let (mut stack, watchlist) = choice.gather();
        let is_login = choice.purpose() == Purpose::Login;
        let loaded = if is_login || (if_broken == IfBroken::UseDefault && !choice.is_named()) {
            let is_alone = |stack: &[Layer]| files_and_presets(stack).count() == 1;
            let was_alone = is_alone(&stack);
            let (config, problems) = salvage(&mut stack, Vec::new(), choice.check_verb());
            if is_login && was_alone && problems.has_errors() {
                // With no other layer there is no bar that anybody has asked for.
                return Err(problems);
            }
            choice.loaded(config, problems)
        } else {
            choice.read(&stack)?
        };
        Ok((Self { choice, in_use: Arc::new(Mutex::new(stack)) }, loaded, watchlist))
    }

    fn in_use(&self) -> Vec<Layer> {
        self.in_use.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Whether the default preset is all that is in use.
    pub fn is_default(&self) -> bool {
        let default = Origin::Preset(Preset::Default);
        files_and_presets(&self.in_use()).all(|layer| *layer.origin() == default)
    }

    /// Reads the config again. On an error the last good one stays.
    pub fn reload(&self) -> (Result<Loaded, Diagnostics>, Watchlist) {
        let (mut stack, watchlist) = self.choice.gather();
        let mut outcome = self.choice.read(&stack);
        if outcome.is_err() && self.choice.purpose() == Purpose::Login {
            outcome = Ok(self.reload_what_is_good(&mut stack));
        }
        if outcome.is_ok() {
            *self.in_use.lock().unwrap_or_else(PoisonError::into_inner) = stack;
        }
        (outcome, watchlist)
    }

    /// A login has two authors, and neither can mend the other's typo. So the user's layers and
    /// each of the policy's go back to their last good text separately.
    fn reload_what_is_good(&self, stack: &mut Vec<Layer>) -> Loaded {
        let (old_policy, old_own): (Vec<_>, _) =
            self.in_use().into_iter().partition(Layer::is_policy);
        let own = ..stack.partition_point(|layer| !layer.is_policy());
        let mut problems = self.choice.read(&stack[own]).err().unwrap_or_default();
        if problems.has_errors() {
            stack.splice(own, old_own);
        }
        let (config, others) = salvage(stack, old_policy, self.choice.check_verb());
        problems.extend(others);
        self.choice.loaded(config, problems)
    }

    /// The config with a preset in place of the files, under the policy that is in use. It reads
    /// nothing from the disk.
    pub fn with_preset(&self, preset: Preset) -> Loaded {
        let mut stack = self.in_use();
        stack.retain(|layer| matches!(layer.rank(), Rank::Arguments | Rank::Policy));
        stack.insert(0, Layer::preset(preset, Rank::Base));
        let (config, warnings) = salvage(&mut stack, Vec::new(), self.choice.check_verb());
        Loaded { config, warnings }
    }
}

fn files_and_presets(stack: &[Layer]) -> impl Iterator<Item = &Layer> {
    stack.iter().filter(|layer| layer.rank() != Rank::Arguments)
}
