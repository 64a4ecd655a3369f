//! The backbone: literals that hold in every model become units. This keeps equivalence.
//!
//! Each literal of a first model is a candidate, until some model flips it (Janota, Lynce and Marques-Silva,
//! "Algorithms for Computing Backbones of Propositional Formulae", 2015). The solver repairs its last model, so most
//! candidates cost a few propagations.

use super::set::ClauseSet;
use crate::base::budget::Budget;
use crate::sat::solver::{Answer, OPEN, Solver};

/// One candidate may take this share of what is left of the budget.
const SHARE_PER_TEST: u64 = 4;

/// The solver has found the set's model.
pub(super) fn find(set: &mut ClauseSet, solver: &mut Solver, budget: &Budget<'_>) {
    let mut is_flipped = vec![false; set.variables()];
    for &candidate in &set.model {
        if is_flipped[candidate.variable()] || solver.values[candidate] != OPEN || set.count(candidate) == 0 {
            continue;
        }
        if !solver.charge(budget) {
            break;
        }
        match solver.solve_assuming(&[!candidate], &budget.share(budget.left() / SHARE_PER_TEST)) {
            Answer::Satisfiable => {
                for literal in solver.flipped() {
                    is_flipped[literal.variable()] = true;
                }
            }
            Answer::Unsatisfiable => solver.learn_unit(candidate),
            Answer::OutOfBudget => {}
        }
    }
    solver.charge(budget);

    for &unit in solver.trail() {
        set.add(vec![unit]);
    }
    set.propagate();
}
