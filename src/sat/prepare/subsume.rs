//! Subsumption, and strengthening by self-subsuming resolution (Eén and Biere's SatELite). Both keep equivalence.

use super::set::ClauseSet;
use crate::sat::literal::Lit;

/// Uses each fresh clause to remove or shorten others, for at most so much work.
pub(super) fn subsume(set: &mut ClauseSet, mut budget: u64) {
    let mut candidates = Vec::new();
    while let Some(id) = set.fresh.pop().filter(|_| !set.is_refuted && budget > 0) {
        let Some(&rarest) = set.get(id).iter().min_by_key(|&&literal| set.count(literal) + set.count(!literal)) else {
            continue;
        };
        candidates.extend(set.with(rarest).chain(set.with(!rarest)).filter(|&other| other != id));
        budget = budget.saturating_sub(candidates.len() as u64);
        for other in candidates.drain(..) {
            match compare(set.get(id), set.get(other)) {
                Some(None) => _ = set.remove(other),
                Some(Some(idle)) => {
                    set.replace(other, set.get(other).iter().copied().filter(|&it| it != idle).collect())
                }
                None => {}
            }
        }
        set.propagate();
    }
}

/// Something, if `long` holds all of `short` but for the sign of at most one literal: that literal of `long`.
fn compare(short: &[Lit], long: &[Lit]) -> Option<Option<Lit>> {
    if long.len() < short.len() {
        return None;
    }
    let (mut rest, mut flipped) = (long.iter(), None);
    for &literal in short {
        let &found = rest.find(|other| other.variable() >= literal.variable())?;
        if found != literal && (found != !literal || flipped.replace(found).is_some()) {
            return None;
        }
    }
    Some(flipped)
}
