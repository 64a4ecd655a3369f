//! Vivification (Piette, Hamadi and Saïs): a clause loses the literals that propagation shows it does not need.
//! This keeps equivalence.

use super::set::ClauseSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::solver::{FALSE, Solver, TRUE};

/// The solver's clauses are equivalent to the set's.
pub(super) fn vivify(set: &mut ClauseSet, solver: &mut Solver, budget: u64, limits: &Limits) -> Result<(), Stop> {
    let end = solver.work + budget;
    for id in set.ids() {
        limits.check()?;
        if set.get(id).len() < 3 || solver.work > end {
            continue;
        }
        let mut literals = set.get(id).to_vec();
        literals.sort_by_key(|&literal| std::cmp::Reverse(set.count(literal)));
        let mut needed = Vec::new();
        for &literal in &literals {
            let value = solver.values[literal];
            if value != FALSE {
                needed.push(literal);
                if value == TRUE || !solver.assume(&[!literal]) {
                    break;
                }
            }
        }
        solver.backtrack(0);
        if needed.len() < literals.len() {
            set.replace(id, needed);
        }
    }
    set.propagate();
    Ok(())
}
