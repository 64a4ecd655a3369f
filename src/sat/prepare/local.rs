//! Definitions that a variable's own clauses show, by a truth table. This finds any small gate, such as an XOR or a
//! multiplexer, with no call of the solver.
//!
//! A clause *forces* its literal in the rows where all its other literals are false. If in every row some clause
//! forces the variable one way or the other, the table's inputs define it.

use smallvec::SmallVec;

use super::set::ClauseSet;
use crate::base::budget::Budget;
use crate::sat::literal::{COLUMNS, Lit};

/// A bit for each assignment to the inputs.
type Rows = u64;

type Inputs = SmallVec<[usize; COLUMNS.len()]>;

/// Whether a few kept variables are seen to define this one.
pub(super) fn is_defined_locally(set: &ClauseSet, variable: usize) -> bool {
    let mut inputs = Inputs::new();
    let mut forced: Rows = 0;
    for id in Lit::both(variable).into_iter().flat_map(|literal| set.with(literal)) {
        forced |= rows_that_force(set, set.get(id), variable, &mut inputs).unwrap_or(0);
        if forced == Rows::MAX {
            return true;
        }
    }
    false
}

/// Adds the clause's other variables to the inputs. `None` if one of them is hidden, or they do not all fit.
fn rows_that_force(set: &ClauseSet, clause: &[Lit], variable: usize, inputs: &mut Inputs) -> Option<Rows> {
    let mut more = inputs.clone();
    let mut rows = Rows::MAX;
    for literal in clause.iter().filter(|literal| literal.variable() != variable) {
        if set.is_hidden(literal.variable()) {
            return None;
        }
        let place = more.iter().position(|&input| input == literal.variable()).unwrap_or(more.len());
        let column = *COLUMNS.get(place)?;
        if place == more.len() {
            more.push(literal.variable());
        }
        rows &= if literal.is_positive() { !column } else { column };
    }
    *inputs = more;
    Some(rows)
}

/// Keeps each hidden variable that is defined locally, and marks it in `may_forget`. That may define its neighbours.
pub(super) fn keep_defined_locally(set: &mut ClauseSet, may_forget: &mut [bool], budget: &Budget<'_>) {
    let mut is_pending: Vec<_> = (0..set.variables()).map(|variable| set.is_hidden(variable)).collect();
    let mut pending: Vec<_> = (0..set.variables()).filter(|&variable| is_pending[variable]).collect();
    while let Some(variable) = pending.pop() {
        is_pending[variable] = false;
        if budget.spend(set.count_both(Lit::new(variable, true))).is_err() {
            return;
        }
        if !is_defined_locally(set, variable) {
            continue;
        }
        set.keep(variable);
        may_forget[variable] = true;

        let clauses = Lit::both(variable).into_iter().flat_map(|literal| set.with(literal)).map(|id| set.get(id));
        for clause in clauses.filter(|clause| clause.len() <= COLUMNS.len() + 1) {
            for neighbour in clause.iter().map(|literal| literal.variable()) {
                if set.is_hidden(neighbour) && !is_pending[neighbour] {
                    is_pending[neighbour] = true;
                    pending.push(neighbour);
                }
            }
        }
    }
}
