//! Subsumption, and strengthening by self-subsuming resolution (Eén and Biere's SatELite, 2005). Both keep
//! equivalence.
//!
//! Beside `p | q`, the clause `p | q | r` is subsumed and goes, and `p | ~q | r` is strengthened to `p | r`.

use super::set::ClauseSet;
use crate::base::budget::Budget;
use crate::sat::literal::Lit;

/// What a clause does to another.
enum Effect {
    Nothing,
    Subsumes,
    /// The other can do without this literal.
    Strengthens(Lit),
}

/// Uses each fresh clause to remove or shorten others.
pub(super) fn subsume(set: &mut ClauseSet, budget: &Budget<'_>) {
    let mut candidates = Vec::new();
    while !set.is_refuted
        && !budget.is_spent()
        && let Some(id) = set.fresh.pop()
    {
        // Any clause that it affects has all its variables, so the rarest gives the fewest candidates.
        let Some(&rarest) = set.get(id).iter().min_by_key(|&&literal| set.count_both(literal)) else { continue };
        candidates.extend(set.with(rarest).chain(set.with(!rarest)).filter(|&other| other != id));
        let _ = budget.spend(candidates.len());

        for other in candidates.drain(..) {
            match effect(set.get(id), set.get(other)) {
                Effect::Nothing => {}
                Effect::Subsumes => {
                    set.remove(other);
                }
                Effect::Strengthens(needless) => {
                    let shorter = set.get(other).iter().copied().filter(|&literal| literal != needless).collect();
                    set.replace(other, shorter);
                }
            }
        }
        set.propagate();
    }
}

/// Both clauses are sorted.
fn effect(short: &[Lit], long: &[Lit]) -> Effect {
    if long.len() < short.len() {
        return Effect::Nothing;
    }
    // A very long clause is entered by bisection, since each of its variables may bring it up.
    let start = if long.len() > 64 { long.partition_point(|other| other.variable() < short[0].variable()) } else { 0 };
    let mut rest = long[start..].iter();
    let mut effect = Effect::Subsumes;
    for &literal in short {
        match (rest.find(|other| other.variable() >= literal.variable()), &effect) {
            (Some(&found), _) if found == literal => {}
            (Some(&found), Effect::Subsumes) if found == !literal => effect = Effect::Strengthens(found),
            _ => return Effect::Nothing,
        }
    }
    effect
}
