//! Sparsification (as in SharpSAT-TD): a clause that the others imply is dropped. This keeps equivalence, and can
//! part the graph sooner.
//!
//! Only propagation is used to show a clause implied, so the clauses that stay refute what it would have.

use super::set::ClauseSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{ByLit, Lit};

pub(super) fn sparsify(set: &mut ClauseSet, mut budget: u64, limits: &Limits) -> Result<(), Stop> {
    let mut ids: Vec<_> = set.ids().filter(|&id| !set.get(id).is_empty()).collect();
    ids.sort_by_key(|&id| std::cmp::Reverse(set.get(id).len()));
    let (mut is_true, mut trail) = (ByLit::new(set.variables(), false), Vec::new());
    for id in ids {
        limits.check()?;
        trail.extend(set.get(id).iter().map(|&literal| !literal));
        trail.iter().for_each(|&literal| is_true[literal] = true);
        let is_implied = others_conflict(set, id, &mut trail, &mut is_true, &mut budget);
        trail.drain(..).for_each(|literal| is_true[literal] = false);
        if is_implied {
            set.remove(id);
        }
    }
    Ok(())
}

/// Propagates the trail through all clauses but one. The set changes as this goes on, so it uses no watches.
fn others_conflict(
    set: &ClauseSet,
    left_out: u32,
    trail: &mut Vec<Lit>,
    is_true: &mut ByLit<bool>,
    budget: &mut u64,
) -> bool {
    let mut done = 0;
    while let Some(&literal) = trail.get(done).filter(|_| *budget > 0) {
        done += 1;
        *budget = budget.saturating_sub(set.count(!literal) as u64);
        for id in set.with(!literal).filter(|&id| id != left_out) {
            let mut open = set.get(id).iter().filter(|&&other| !is_true[!other]);
            match (open.next(), open.next()) {
                (None, _) => return true,
                (Some(&unit), None) if !is_true[unit] => {
                    is_true[unit] = true;
                    trail.push(unit);
                }
                _ => {}
            }
        }
    }
    false
}
