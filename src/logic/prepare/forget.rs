//! Forgetting where it is cheap. Both steps keep the projection, and not equivalence.
//!
//! To forget a literal is to replace its clauses by their resolvents on it (Wernhard 2007). So a clause that has
//! only tautologous resolvents on a forgotten literal, a *blocked* one, can go; pure literals are the simplest case.
//! A hidden variable is resolved away if that gives no more clauses than it takes. Where some of its clauses define
//! it as a gate, only resolvents between those and the others are needed (Eén and Biere's SatELite).

use super::set::ClauseSet;
use super::subsume::subsume;
use crate::limits::{Limits, Stop};
use crate::logic::literal::Lit;
use crate::logic::tune;

/// A variable with more pairs of clauses is not tried.
const MOST_PAIRS: usize = 2_500;
const LONGEST_RESOLVENT: usize = 24;

/// Works on the variables that `may_go`, until there is nothing left to do or the budget is spent.
pub(super) fn forget(set: &mut ClauseSet, mut budget: u64, limits: &Limits) -> Result<(), Stop> {
    let has_forgotten = |set: &ClauseSet, variable| Lit::both(variable).into_iter().any(|literal| !set.kept[literal]);
    let mut is_due: Vec<bool> = (0..set.variables()).map(|variable| has_forgotten(set, variable)).collect();
    let mut due: Vec<usize> = (0..set.variables()).filter(|&variable| is_due[variable]).collect();
    while !due.is_empty() {
        due.sort_by_key(|&variable| pairs(set, variable));
        for variable in std::mem::take(&mut due) {
            limits.check()?;
            is_due[variable] = false;
            if set.is_refuted || budget == 0 {
                return Ok(());
            }
            if pairs(set, variable) > MOST_PAIRS {
                continue;
            }
            budget = budget.saturating_sub(pairs(set, variable) as u64);
            let mut removed = remove_blocked(set, variable);
            if set.is_hidden(variable) {
                removed.extend(resolve_away(set, variable));
            }
            for other in removed.iter().flatten().map(|literal| literal.variable()) {
                if has_forgotten(set, other) && !std::mem::replace(&mut is_due[other], true) {
                    due.push(other);
                }
            }
            set.propagate();
            subsume(set, 100 * MOST_PAIRS as u64);
        }
    }
    Ok(())
}

fn pairs(set: &ClauseSet, variable: usize) -> usize {
    Lit::both(variable).into_iter().map(|literal| set.count(literal)).product()
}

/// Whether two sorted clauses have opposite literals besides those of the pivot.
fn clash(a: &[Lit], b: &[Lit], pivot: usize) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    short.iter().any(|&literal| literal.variable() != pivot && long.binary_search(&!literal).is_ok())
}

fn remove_blocked(set: &mut ClauseSet, variable: usize) -> Vec<Vec<Lit>> {
    let mut removed = Vec::new();
    for literal in Lit::both(variable) {
        let is_blocked = |&id: &u32| set.with(!literal).all(|other| clash(set.get(id), set.get(other), variable));
        let blocked: Vec<_> = set.with(literal).filter(|_| !set.kept[literal]).filter(is_blocked).collect();
        removed.extend(blocked.into_iter().map(|id| set.remove(id)));
    }
    removed
}

/// Gives the clauses that it has removed: none if the resolvents are too many or too long.
pub(super) fn resolve_away(set: &mut ClauseSet, variable: usize) -> Vec<Vec<Lit>> {
    let [yes, no] = Lit::both(variable);
    let gate = and_gate(set, yes).or_else(|| and_gate(set, no));
    let is_needed = |a, b| gate.as_ref().is_none_or(|gate| gate.contains(&a) != gate.contains(&b));
    let most = set.count(yes) + set.count(no) + tune("GROW", 0.0) as usize;
    let mut resolvents = Vec::new();
    for (a, b) in set.with(yes).flat_map(|a| set.with(no).map(move |b| (a, b))) {
        if !is_needed(a, b) || clash(set.get(a), set.get(b), variable) {
            continue;
        }
        let mut resolvent: Vec<_> =
            set.get(a).iter().chain(set.get(b)).copied().filter(|it| it.variable() != variable).collect();
        resolvent.sort_unstable();
        resolvent.dedup();
        if resolvents.len() == most || resolvent.len() > LONGEST_RESOLVENT.max(set.get(a).len()).max(set.get(b).len()) {
            return Vec::new();
        }
        resolvents.push(resolvent);
    }
    let removed = [yes, no].into_iter().flat_map(|literal| set.remove_all_with(literal)).collect();
    resolvents.into_iter().for_each(|resolvent| set.add(resolvent));
    removed
}

/// The clauses that make the literal equivalent to a conjunction of others, if there are such.
pub(super) fn and_gate(set: &ClauseSet, output: Lit) -> Option<Vec<u32>> {
    let other = |id: u32| if let [a, b] = *set.get(id) { Some((Lit(a.0 ^ b.0 ^ (!output).0), id)) } else { None };
    let mut implied: Vec<(Lit, u32)> = set.with(!output).filter_map(other).collect();
    implied.sort_unstable();
    let pair_for = |&input: &Lit| implied.binary_search_by_key(&!input, |pair| pair.0).ok().map(|at| implied[at].1);
    set.with(output)
        .find_map(|id| set.get(id).iter().filter(|&&it| it != output).map(pair_for).chain([Some(id)]).collect())
}
