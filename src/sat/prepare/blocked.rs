//! Blocked clause elimination (Järvisalo, Biere and Heule, 2010). This keeps the projection.
//!
//! To forget a literal is to replace its clauses by their resolvents on it (Wernhard 2007). So a clause can go if
//! all its resolvents on a literal that is not kept are tautologies. A pure literal has none at all.

use super::eliminate::clash;
use super::queue::visit_cheapest_first;
use super::set::{ClauseId, ClauseSet};
use crate::base::budget::Budget;
use crate::sat::literal::Lit;

pub(super) fn remove_blocked(set: &mut ClauseSet, budget: &Budget<'_>) {
    let has_forgotten = |set: &ClauseSet, variable| Lit::both(variable).into_iter().any(|literal| !set.kept[literal]);
    visit_cheapest_first(set, budget, has_forgotten, remove_blocked_on);
}

/// Gives the clauses that it has removed.
fn remove_blocked_on(set: &mut ClauseSet, variable: usize) -> Vec<Vec<Lit>> {
    let mut removed = Vec::new();
    for literal in Lit::both(variable) {
        if set.kept[literal] {
            continue;
        }
        let blocked: Vec<_> = set.with(literal).filter(|&id| is_blocked(set, id, literal)).collect();
        for id in blocked {
            removed.push(set.remove(id));
        }
    }
    removed
}

fn is_blocked(set: &ClauseSet, id: ClauseId, literal: Lit) -> bool {
    set.with(!literal).all(|other| clash(set.get(id), set.get(other), literal.variable()))
}
