//! The order in which variables are tried for resolution: the cheapest first, and again when their clauses change.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::set::ClauseSet;
use super::subsume::subsume;
use crate::base::budget::Budget;
use crate::sat::literal::Lit;
use crate::sat::tuning::MOST_PAIRS;

/// Calls `visit` with each candidate. It gives the clauses that it has removed, whose candidates get another turn.
pub(super) fn visit_cheapest_first(
    set: &mut ClauseSet,
    budget: &Budget<'_>,
    is_candidate: impl Fn(&ClauseSet, usize) -> bool,
    visit: impl FnMut(&mut ClauseSet, usize) -> Vec<Vec<Lit>>,
) {
    visit_cheapest_up_to(MOST_PAIRS, set, budget, is_candidate, visit);
}

/// The same, but it passes over a variable only if that has more pairs of clauses than this.
pub(super) fn visit_cheapest_up_to(
    most_pairs: usize,
    set: &mut ClauseSet,
    budget: &Budget<'_>,
    is_candidate: impl Fn(&ClauseSet, usize) -> bool,
    mut visit: impl FnMut(&mut ClauseSet, usize) -> Vec<Vec<Lit>>,
) {
    let mut queue = Queue { entries: BinaryHeap::new(), costs: vec![None; set.variables()] };
    for variable in 0..set.variables() {
        if set.occurs(variable) && is_candidate(set, variable) {
            queue.push(variable, pairs(set, variable));
        }
    }

    let unbounded = Budget::new(budget.limits());
    while let Some(variable) = queue.pop() {
        let cost = pairs(set, variable);
        if cost > most_pairs {
            continue;
        }
        if set.is_refuted || budget.spend(cost + clause_lengths(set, variable) / 16).is_err() {
            return;
        }
        let removed = visit(set, variable);
        if removed.is_empty() {
            continue;
        }

        // Resolvents often subsume other clauses, which makes the next variable cheaper.
        set.propagate();
        subsume(set, &unbounded.share(100 * MOST_PAIRS as u64));
        for literal in removed.iter().flatten() {
            if is_candidate(set, literal.variable()) {
                queue.push(literal.variable(), pairs(set, literal.variable()));
            }
        }
    }
}

/// The number of possible resolvents.
fn pairs(set: &ClauseSet, variable: usize) -> usize {
    let [yes, no] = Lit::both(variable);
    set.count(yes) * set.count(no)
}

/// A visit may read each of the variable's clauses, which counts where those are very long.
fn clause_lengths(set: &ClauseSet, variable: usize) -> usize {
    let ids = Lit::both(variable).into_iter().flat_map(|literal| set.with(literal));
    ids.map(|id| set.get(id).len()).sum()
}

struct Queue {
    /// Cost and variable. An entry whose cost is not the one in `costs` is stale.
    entries: BinaryHeap<Reverse<(usize, usize)>>,
    costs: Vec<Option<usize>>,
}

impl Queue {
    fn push(&mut self, variable: usize, cost: usize) {
        if self.costs[variable] != Some(cost) {
            self.costs[variable] = Some(cost);
            self.entries.push(Reverse((cost, variable)));
        }
    }

    fn pop(&mut self) -> Option<usize> {
        loop {
            let Reverse((cost, variable)) = self.entries.pop()?;
            if self.costs[variable] == Some(cost) {
                self.costs[variable] = None;
                return Some(variable);
            }
        }
    }
}
