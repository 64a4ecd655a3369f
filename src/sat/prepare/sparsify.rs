//! Sparsification (Korhonen and Järvisalo's SharpSAT-TD, 2021): a clause that the others imply is dropped. This
//! keeps equivalence, and can part the graph sooner.
//!
//! Only propagation is used to show a clause implied, so the clauses that stay refute what it would have.

use std::cmp::Reverse;

use super::set::{ClauseId, ClauseSet};
use crate::base::budget::Budget;
use crate::sat::literal::{ByLit, Lit};
use crate::sat::tuning::SPARSIFYING_PATIENCE;

pub(super) fn sparsify(set: &mut ClauseSet, budget: &Budget<'_>) {
    let mut ids: Vec<_> = set.ids().filter(|&id| !set.get(id).is_empty()).collect();
    ids.sort_by_key(|&id| Reverse(set.get(id).len()));

    let mut trail = Trail { literals: Vec::new(), is_true: ByLit::new(set.variables(), false) };
    let patience = budget.left() / SPARSIFYING_PATIENCE;
    let mut left_at_last_gain = budget.left();
    for id in ids {
        if budget.is_spent() || left_at_last_gain - budget.left() > patience {
            return;
        }
        for &literal in set.get(id) {
            trail.push(!literal);
        }
        if others_conflict(set, id, &mut trail, budget) {
            set.remove(id);
            left_at_last_gain = budget.left();
        }
        trail.clear();
    }
}

struct Trail {
    literals: Vec<Lit>,
    is_true: ByLit<bool>,
}

impl Trail {
    fn push(&mut self, literal: Lit) {
        self.is_true[literal] = true;
        self.literals.push(literal);
    }

    fn clear(&mut self) {
        for literal in self.literals.drain(..) {
            self.is_true[literal] = false;
        }
    }
}

/// Propagates the trail through all clauses but one. The set changes as this goes on, so it uses no watches.
fn others_conflict(set: &ClauseSet, left_out: ClauseId, trail: &mut Trail, budget: &Budget<'_>) -> bool {
    let mut done = 0;
    while let Some(&literal) = trail.literals.get(done) {
        done += 1;
        let mut work = set.count(!literal);
        for id in set.with(!literal).filter(|&id| id != left_out) {
            work += set.get(id).len() / 64;
            let mut not_false = set.get(id).iter().filter(|&&other| !trail.is_true[!other]);
            match (not_false.next(), not_false.next()) {
                (None, _) => return true,
                (Some(&unit), None) if !trail.is_true[unit] => trail.push(unit),
                _ => {}
            }
        }
        if budget.spend(work).is_err() {
            break;
        }
    }
    false
}
