//! Termination by weights, for rules with bags, lists and patterns under `...`, just as they are written.
//!
//! A term weighs as much as its symbols together, however many arguments each has. If no rule makes a term heavier, those
//! that make it lighter fire only finitely often, and can be left out. The rest get other weights, round by round.
//!
//! [`demands`] says what weights must satisfy. [`search`] finds some by linear programming, and [`verify`] puts them in.

mod demands;
mod obligation;
mod report;
mod search;
mod swaps;
#[cfg(test)]
mod tests;
mod verify;

use super::finding::Finding;
use crate::base::budget::Budget;
use crate::language::{Rule, RuleSet};

/// YES, or a MAYBE that names the rules which are left. `None` if they call a primitive whose result may weigh anything.
pub(super) fn prove(set: &RuleSet, rules: &[&Rule], budget: &Budget<'_>) -> Option<Finding> {
    let problem = obligation::Problem::new(set, rules)?;
    let rounds = search::rounds(&problem, budget);
    let left = verify::left_after(&problem, &rounds);
    debug_assert!(left.is_some(), "the checker refuses the weights that the search found");
    Some(report::finding(&problem, &rounds, &left?))
}
