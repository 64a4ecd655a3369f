//! The backbone: literals that hold in every model become units. This keeps equivalence.
//!
//! Each literal of a first model is a candidate, until some model flips it. The solver repairs its last model, so
//! most candidates cost a few propagations.

use super::set::ClauseSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::Lit;
use crate::sat::solver::{Answer, OPEN, Solver};

/// Whether there is a model at all, however long that takes: the search could not start without.
pub(super) fn find_model(set: &mut ClauseSet, solver: &mut Solver, limits: &Limits) -> Result<bool, Stop> {
    let answer = solver.solve(u64::MAX, limits)?;
    set.model =
        (0..set.variables()).map(|variable| Lit::new(variable, solver.in_model(Lit::new(variable, true)))).collect();
    Ok(answer == Answer::Satisfiable)
}

/// The solver has found the set's model.
pub(super) fn find(set: &mut ClauseSet, solver: &mut Solver, budget: u64, limits: &Limits) -> Result<(), Stop> {
    // A formula whose first model was hard to find has a hard search ahead, which units shorten.
    let end = solver.work + budget.max(20 * solver.work);
    let mut is_flipped = vec![false; set.variables()];
    for &candidate in &set.model {
        if is_flipped[candidate.variable()] || solver.values[candidate] != OPEN || set.count(candidate) == 0 {
            continue;
        }
        let Some(left) = end.checked_sub(solver.work) else { break };
        let answer = if solver.assume(&[!candidate]) { solver.solve(left / 4, limits)? } else { Answer::Unsatisfiable };
        solver.backtrack(0);
        match answer {
            Answer::Satisfiable => solver.flipped().iter().for_each(|literal| is_flipped[literal.variable()] = true),
            Answer::Unsatisfiable => solver.learn_unit(candidate),
            Answer::OutOfBudget => {}
        }
    }
    set.adopt_units(solver);
    Ok(())
}
