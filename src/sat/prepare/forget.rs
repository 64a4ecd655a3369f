//! Forgetting where it is cheap. Both steps keep the projection, and not equivalence.
//!
//! To forget a literal is to replace its clauses by their resolvents on it (Wernhard 2007). So a clause that has
//! only tautologous resolvents on a forgotten literal, a *blocked* one, can go; pure literals are the simplest case.
//! A hidden variable is resolved away if that gives few more clauses than it takes. Where some of its clauses define
//! it as a gate, only resolvents between those and the others are needed (Eén and Biere's SatELite).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::set::ClauseSet;
use super::subsume::subsume;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{Lit, tidy};
use crate::sat::tuning::{LONGEST_RESOLVENT, MOST_PAIRS};

/// Forgets what is cheap to forget. Dropping blocked clauses can rob a hidden variable of its definition.
pub(super) fn forget(set: &mut ClauseSet, drops_blocked: bool, budget: u64, limits: &Limits) -> Result<(), Stop> {
    let has_forgotten = |set: &ClauseSet, variable| Lit::both(variable).into_iter().any(|literal| !set.kept[literal]);
    sweep(set, budget, limits, has_forgotten, |set, variable| {
        let mut removed = if drops_blocked { remove_blocked(set, variable) } else { Vec::new() };
        if let Some(elimination) = set.is_hidden(variable).then(|| Elimination::plan(set, variable)).flatten() {
            removed.extend(elimination.apply(set));
        }
        Ok(removed)
    })
}

/// Visits the candidates, cheapest first, and again whenever a visit gives a removed clause of theirs.
pub(super) fn sweep(
    set: &mut ClauseSet,
    mut budget: u64,
    limits: &Limits,
    is_candidate: impl Fn(&ClauseSet, usize) -> bool,
    mut visit: impl FnMut(&mut ClauseSet, usize) -> Result<Vec<Vec<Lit>>, Stop>,
) -> Result<(), Stop> {
    let entry = |set: &ClauseSet, variable| Reverse((pairs(set, variable), variable));
    // The cost with which each variable is in the queue, if it is.
    let mut queued: Vec<_> = (0..set.variables()).map(|it| is_candidate(set, it).then(|| pairs(set, it))).collect();
    let mut queue: BinaryHeap<_> =
        (0..set.variables()).filter(|&it| queued[it].is_some()).map(|it| entry(set, it)).collect();
    while let Some(Reverse((cost, variable))) = queue.pop().filter(|_| !set.is_refuted && budget > 0) {
        limits.check()?;
        if queued[variable].take_if(|queued| *queued == cost).is_none() || pairs(set, variable) > MOST_PAIRS {
            continue;
        }
        budget = budget.saturating_sub(pairs(set, variable) as u64);
        let removed = visit(set, variable)?;
        set.propagate();
        subsume(set, 100 * MOST_PAIRS as u64);
        for other in removed.iter().flatten().map(|literal| literal.variable()).filter(|&it| is_candidate(set, it)) {
            if queued[other].replace(pairs(set, other)) != Some(pairs(set, other)) {
                queue.push(entry(set, other));
            }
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

/// The resolvents that can take the place of a variable's clauses.
pub(super) struct Elimination {
    variable: usize,
    resolvents: Vec<Vec<Lit>>,
}

impl Elimination {
    /// `None` if the resolvents are too many or too long.
    pub(super) fn plan(set: &ClauseSet, variable: usize) -> Option<Elimination> {
        let [yes, no] = Lit::both(variable);
        let gate = and_gate(set, yes).or_else(|| and_gate(set, no));
        let is_needed = |a, b| gate.as_ref().is_none_or(|gate| gate.contains(&a) != gate.contains(&b));
        let most = set.count(yes) + set.count(no) + set.growth;
        let mut resolvents = Vec::new();
        for (a, b) in set.with(yes).flat_map(|a| set.with(no).map(move |b| (a, b))) {
            if !is_needed(a, b) || clash(set.get(a), set.get(b), variable) {
                continue;
            }
            let mut resolvent: Vec<_> =
                set.get(a).iter().chain(set.get(b)).copied().filter(|it| it.variable() != variable).collect();
            tidy(&mut resolvent);
            if resolvents.len() == most
                || resolvent.len() > LONGEST_RESOLVENT.max(set.get(a).len()).max(set.get(b).len())
            {
                return None;
            }
            resolvents.push(resolvent);
        }
        Some(Elimination { variable, resolvents })
    }

    /// Gives the clauses that it has removed.
    pub(super) fn apply(self, set: &mut ClauseSet) -> Vec<Vec<Lit>> {
        let removed = Lit::both(self.variable).into_iter().flat_map(|literal| set.remove_all_with(literal)).collect();
        self.resolvents.into_iter().for_each(|resolvent| set.add(resolvent));
        removed
    }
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
