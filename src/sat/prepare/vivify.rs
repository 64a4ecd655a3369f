//! Vivification (Piette, Hamadi and Saïs, 2008): a clause loses the literals that propagation shows it does not
//! need. This keeps equivalence.
//!
//! The literals are made false one by one. One that is false already is not needed. After a conflict, or at one
//! that is true already, those so far are enough.

use std::cmp::Reverse;

use super::set::ClauseSet;
use crate::base::budget::Budget;
use crate::sat::literal::Lit;
use crate::sat::solver::{FALSE, Solver, TRUE};

/// Each literal that is made false moves a watch further along the clause, so the cost is the square of its length.
const LONGEST: usize = 1_000;

/// The solver's clauses are equivalent to the set's.
pub(super) fn vivify(set: &mut ClauseSet, solver: &mut Solver, budget: &Budget<'_>) {
    for id in set.ids() {
        if !(3..=LONGEST).contains(&set.get(id).len()) {
            continue;
        }
        if !solver.charge(budget) {
            break;
        }
        let mut literals = set.get(id).to_vec();
        literals.sort_by_key(|&literal| Reverse(set.count(literal)));
        let needed = needed_literals(solver, &literals);
        if needed.len() < literals.len() {
            set.replace(id, needed);
        }
    }
    set.propagate();
}

fn needed_literals(solver: &mut Solver, clause: &[Lit]) -> Vec<Lit> {
    let mut needed = Vec::new();
    for &literal in clause {
        let value = solver.values[literal];
        if value == FALSE {
            continue;
        }
        needed.push(literal);
        if value == TRUE || !solver.assume(&[!literal]) {
            break;
        }
    }
    solver.backtrack(0);
    needed
}
