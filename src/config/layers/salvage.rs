//! Leaves broken layers out, so that the others still apply.

use super::{Layer, Origin, Rank, read};
use crate::config::diagnostic::{Diagnostics, Problem};
use crate::config::{Config, Preset, VerbCheck};

/// Takes layers out of a stack until it reads, and gives its config with all that was wrong.
///
/// A broken layer for which `spares` has an earlier text is replaced by that. If nothing of the
/// base is left, the default preset stands in for it.
pub fn salvage(
    layers: &mut Vec<Layer>,
    mut spares: Vec<Layer>,
    check_verb: VerbCheck,
) -> (Config, Diagnostics) {
    let mut left_out = Diagnostics::default();
    loop {
        let problems = match read(layers, check_verb) {
            Ok((config, warnings)) => {
                left_out.extend(warnings);
                return (config, left_out);
            }
            Err(problems) => problems,
        };
        let (index, reasons) = blame(layers, problems, check_verb);
        left_out.extend(reasons);
        let broken = layers.remove(index);
        let is_same =
            |layer: &Layer| layer.origin() == broken.origin() && layer.rank() == broken.rank();
        let spare = spares.extract_if(.., |spare| is_same(spare)).next();
        if let Some(spare) = spare.filter(|_| !layers.iter().any(is_same)) {
            layers.insert(index, spare);
        } else if broken.rank() == Rank::Base
            && *broken.origin() != Origin::Preset(Preset::Default)
            && layers.iter().all(|layer| layer.rank() != Rank::Base)
        {
            layers.insert(0, Layer::preset(Preset::Default, Rank::Base));
        }
    }
}

/// The position of a layer to leave out, and the errors that are the reason.
fn blame(layers: &[Layer], problems: Diagnostics, check_verb: VerbCheck) -> (usize, Diagnostics) {
    let faulty = layers.iter().enumerate().find_map(|(at, it)| Some((at, it.fault()?.clone())));
    let first = problems.first_error().cloned();
    match (faulty, first) {
        (None, Some(first)) => {
            let is_its = |problem: &Problem| problem.is_error() && problem.layer() == first.layer();
            (culprit(layers, &first, check_verb), problems.into_iter().filter(is_its).collect())
        }
        (faulty, _) => faulty.unwrap_or((0, problems)),
    }
}

/// The layer that holds an error need not be its cause: a later one may have removed the menu that
/// it opens. So the culprit is the first layer with which the error is there.
fn culprit(layers: &[Layer], error: &Problem, check_verb: VerbCheck) -> usize {
    let occurs_in = |layers: &[Layer]| read(layers, check_verb).is_err_and(|all| all.has(error));
    let (holder, last) = (error.layer(), layers.len() - 1);
    let cause = (holder..last).find(|&index| occurs_in(&layers[..=index])).unwrap_or(last);
    let policy = layers.partition_point(|layer| !layer.is_policy());
    match policy.checked_sub(1) {
        // The policy is right by itself and clashes with what is below it, which gives way.
        Some(below) if cause >= policy && !occurs_in(&layers[policy..]) => holder.min(below),
        _ => cause,
    }
}
