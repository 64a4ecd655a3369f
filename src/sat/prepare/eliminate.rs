//! Bounded variable elimination (Eén and Biere's SatELite, 2005). This keeps the projection.
//!
//! A hidden variable's clauses give way to their resolvents on it, if those are not many more. So `(p | h) & (q | ~h)`
//! becomes `p | q`. Where some of the clauses define the variable as a gate, only resolvents between those and the
//! others are needed.

use super::queue::visit_cheapest_first;
use super::set::{ClauseId, ClauseSet};
use crate::base::budget::Budget;
use crate::sat::literal::{Lit, tidy};
use crate::sat::tuning::LONGEST_RESOLVENT;

pub(super) fn eliminate_hidden(set: &mut ClauseSet, growth: usize, budget: &Budget<'_>) {
    visit_cheapest_first(set, budget, ClauseSet::is_hidden, |set, variable| {
        match Elimination::plan(set, variable, growth) {
            Some(elimination) => elimination.apply(set),
            None => Vec::new(),
        }
    });
}

/// The resolvents that can take the place of a variable's clauses.
pub(super) struct Elimination {
    variable: usize,
    resolvents: Vec<Vec<Lit>>,
}

impl Elimination {
    /// `None` if a resolvent is too long, or if they outnumber the clauses by more than `growth`.
    pub(super) fn plan(set: &ClauseSet, variable: usize, growth: usize) -> Option<Elimination> {
        let [yes, no] = Lit::both(variable);
        let gate = and_gate(set, yes).or_else(|| and_gate(set, no));
        let is_needed = |a, b| gate.as_ref().is_none_or(|gate| gate.contains(&a) != gate.contains(&b));
        let most = set.count_both(yes) + growth;

        let mut resolvents = Vec::new();
        for a in set.with(yes) {
            for b in set.with(no) {
                let first = set.get(a);
                let second = set.get(b);
                if !is_needed(a, b) || clash(first, second, variable) {
                    continue;
                }
                let resolvent = resolve(first, second, variable);
                let longest = LONGEST_RESOLVENT.max(first.len()).max(second.len());
                if resolvents.len() == most || resolvent.len() > longest {
                    return None;
                }
                resolvents.push(resolvent);
            }
        }
        Some(Elimination { variable, resolvents })
    }

    /// Gives the clauses that it has removed.
    pub(super) fn apply(self, set: &mut ClauseSet) -> Vec<Vec<Lit>> {
        let [yes, no] = Lit::both(self.variable);
        let mut removed = set.remove_all_with(yes);
        removed.extend(set.remove_all_with(no));
        for resolvent in self.resolvents {
            set.add(resolvent);
        }
        removed
    }
}

pub(super) fn resolve(a: &[Lit], b: &[Lit], pivot: usize) -> Vec<Lit> {
    let mut resolvent: Vec<_> = a.iter().chain(b).copied().filter(|literal| literal.variable() != pivot).collect();
    tidy(&mut resolvent);
    resolvent
}

/// Whether two sorted clauses have opposite literals besides those of the pivot, so their resolvent is a tautology.
pub(super) fn clash(a: &[Lit], b: &[Lit], pivot: usize) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    short.iter().any(|&literal| literal.variable() != pivot && long.binary_search(&!literal).is_ok())
}

/// The clauses that make the literal equivalent to a conjunction of others, if there are such. For `o = a & b` they
/// are `~o | a`, `~o | b` and `o | ~a | ~b`.
pub(super) fn and_gate(set: &ClauseSet, output: Lit) -> Option<Vec<ClauseId>> {
    // The literals that the output implies, each with the binary clause that says so.
    let mut implied: Vec<(Lit, ClauseId)> = Vec::new();
    for id in set.with(!output) {
        if let [a, b] = *set.get(id) {
            implied.push((if a == !output { b } else { a }, id));
        }
    }
    implied.sort_unstable();

    let pair_for = |&negated_input: &Lit| {
        let at = implied.binary_search_by_key(&!negated_input, |&(input, _)| input).ok()?;
        Some(implied[at].1)
    };
    for id in set.with(output) {
        let negated_inputs = set.get(id).iter().filter(|&&literal| literal != output);
        if let Some(mut gate) = negated_inputs.map(pair_for).collect::<Option<Vec<_>>>() {
            gate.push(id);
            return Some(gate);
        }
    }
    None
}
