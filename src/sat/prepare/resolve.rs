//! Forgetting literals by resolution (Wernhard 2007). This keeps the projection.
//!
//! The clauses with a literal that is not kept give way to their resolvents on it. Those with its complement stay if
//! that is kept. So to forget `+h` turns `(p | h) & (q | ~h)` into `(p | q) & (q | ~h)`.
//!
//! [Elimination](super::eliminate) only prepares a search, and takes what comes cheap. Here the clauses are the result,
//! so single literals go too, and a resolvent that the set already subsumes does not count as growth.

use super::eliminate::{and_gate, clash, resolve};
use super::queue::visit_cheapest_up_to;
use super::set::{ClauseId, ClauseSet};
use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::sat::literal::{ByLit, Lit};

/// A variable is tried if it has so many pairs of clauses, and so many more for each clause that a step may add.
const LEAST_PAIRS: usize = 1_000;
const PAIRS_PER_GROWTH: usize = 64;

/// `growth` is how many more clauses than it removes one step may add.
pub(super) fn resolve_forgotten(set: &mut ClauseSet, growth: usize, budget: &Budget<'_>) {
    let mut index = Index { entries: ByLit::new(set.variables(), Vec::new()), end: 0 };
    let most_pairs = PAIRS_PER_GROWTH.saturating_mul(growth).saturating_add(LEAST_PAIRS);
    let is_candidate = |set: &ClauseSet, variable| forgotten(set, variable).next().is_some();

    visit_cheapest_up_to(most_pairs, set, budget, is_candidate, |set, variable| {
        let leaving: Vec<Lit> = forgotten(set, variable).collect();
        if leaving.is_empty() {
            return Vec::new();
        }
        let most = leaving.iter().map(|&literal| set.count(literal)).sum::<usize>().saturating_add(growth);
        index.catch_up(set);
        let Some(resolvents) = new_resolvents(set, variable, most, &index, budget) else { return Vec::new() };

        let removed = leaving.into_iter().flat_map(|literal| set.remove_all_with(literal)).collect();
        for resolvent in resolvents {
            set.add(resolvent);
        }
        removed
    });
}

/// The literals of the variable that occur and are not kept.
fn forgotten(set: &ClauseSet, variable: usize) -> impl Iterator<Item = Lit> {
    Lit::both(variable).into_iter().filter(|&literal| !set.kept[literal] && set.count(literal) > 0)
}

/// The resolvents on the variable that no clause subsumes. `None` if they are more than `most`, or the budget ends.
fn new_resolvents(
    set: &ClauseSet,
    variable: usize,
    most: usize,
    index: &Index,
    budget: &Budget<'_>,
) -> Option<IndexSet<Vec<Lit>>> {
    // Where some clauses define the variable, the resolvents of those with the others imply all the rest.
    let [yes, no] = Lit::both(variable);
    let gate = and_gate(set, yes).or_else(|| and_gate(set, no));
    let is_needed = |a: ClauseId, b: ClauseId| gate.as_ref().is_none_or(|gate| gate.contains(&a) != gate.contains(&b));

    let mut resolvents = IndexSet::default();
    for a in set.with(yes) {
        for b in set.with(no) {
            let (first, second) = (set.get(a), set.get(b));
            if !is_needed(a, b) || clash(first, second, variable) {
                continue;
            }
            let resolvent = resolve(first, second, variable);
            budget.spend(4 + resolvent.len()).ok()?;
            if !index.subsumes(set, &resolvent, budget) {
                resolvents.insert(resolvent);
            }
            if resolvents.len() > most {
                return None;
            }
        }
    }
    Some(resolvents)
}

/// Finds the clauses that subsume a given one. Each is listed under one of its literals, with a signature that
/// rules most of them out.
struct Index {
    /// May still list removed clauses.
    entries: ByLit<Vec<(u64, ClauseId)>>,
    /// The first clause that is not yet listed.
    end: ClauseId,
}

impl Index {
    fn catch_up(&mut self, set: &ClauseSet) {
        for id in self.end..set.ids().end {
            if let Some(&rarest) = set.get(id).iter().min_by_key(|&&literal| set.count(literal)) {
                self.entries[rarest].push((signature(set.get(id)), id));
            }
        }
        self.end = set.ids().end;
    }

    /// The clause is sorted.
    fn subsumes(&self, set: &ClauseSet, clause: &[Lit], budget: &Budget<'_>) -> bool {
        let outside = !signature(clause);
        let is_within = |other: &[Lit]| !other.is_empty() && other.iter().all(|it| clause.binary_search(it).is_ok());
        clause.iter().any(|&literal| {
            let entries = &self.entries[literal];
            let _ = budget.spend(entries.len() / 16);
            entries.iter().any(|&(signature, id)| signature & outside == 0 && is_within(set.get(id)))
        })
    }
}

fn signature(clause: &[Lit]) -> u64 {
    clause.iter().fold(0, |bits, literal| bits | 1 << (literal.0.wrapping_mul(0x9e37_79b9) >> 26))
}
