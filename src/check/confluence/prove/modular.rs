//! Splitting a system into parts that cannot disturb each other: by sorts (Aoto and Toyama, "Persistency of
//! confluence", 1997), and by overlaps (Klein and Hirokawa, "Confluence of non-left-linear TRSs via relative
//! termination", 2012).

use std::collections::BTreeSet;

use super::goal::{Goal, subsystem};
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::check::confluence::proof::{Closing, Proof, Reason};
use crate::check::trs::{Rule, System};
use crate::term::open::{Term, unify};

/// Classes of numbers, by union-find. The least member names its class.
struct Classes(Vec<usize>);

impl Classes {
    fn new(count: usize) -> Classes {
        Classes((0..count).collect())
    }

    fn of(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn merge(&mut self, a: usize, b: usize) {
        let a = self.of(a);
        let b = self.of(b);
        self.0[a.max(b)] = a.min(b);
    }
}

/// The most general sorts under which each rule is well sorted: for each symbol, those of its arguments and its own.
fn infer_sorts(system: &System) -> Vec<Vec<usize>> {
    // A slot for each argument of each symbol, and one for its result. A sort is a class of slots.
    let mut slots: Vec<Vec<usize>> = Vec::new();
    let mut count = 0;
    for fun in system.signature.funs() {
        let end = count + system.signature.arity(fun) + 1;
        slots.push((count..end).collect());
        count = end;
    }
    let result_slot = |term: &Term| term.root().map(|fun| slots[fun.index()][term.args().len()]);

    let mut classes = Classes::new(count);
    for rule in &system.rules {
        // Each argument must fit its slot, and the right side must fit where the left side stands.
        let mut places = Vec::new();
        for term in rule.left.subterms().chain(rule.right.subterms()) {
            if let Term::App(fun, arguments) = term {
                places.extend(arguments.iter().zip(slots[fun.index()].iter().copied()));
            }
        }
        places.extend(result_slot(&rule.left).map(|slot| (&rule.right, slot)));

        let mut variable_slots = vec![None; rule.variable_bound() as usize];
        for (term, slot) in places {
            let own = match term {
                Term::Var(variable) => *variable_slots[*variable as usize].get_or_insert(slot),
                Term::App(..) => result_slot(term).expect("it is no variable"),
            };
            classes.merge(own, slot);
        }
    }

    let mut names = IndexSet::default();
    slots.iter().map(|slots| slots.iter().map(|&slot| names.insert_full(classes.of(slot)).0).collect()).collect()
}

/// Whether the terms unify once each occurrence of a variable is a variable of its own.
fn may_overlap(a: &Term, b: &Term) -> bool {
    a.is_var() || b.is_var() || (a.root() == b.root() && a.args().iter().zip(b.args()).all(|(a, b)| may_overlap(a, b)))
}

impl Prover {
    /// Each sort gives a part: the rules that can apply inside its terms. It is of use only if all are smaller.
    pub(super) fn by_sorts(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        let sorts = infer_sorts(goal.system);
        let rules = &goal.system.rules;
        let own = |sorts: &[usize]| sorts[sorts.len() - 1];
        let mut parts: Vec<BTreeSet<usize>> = Vec::new();
        for sort in sorts.iter().map(|sorts| own(sorts)).collect::<BTreeSet<_>>() {
            let mut inside = BTreeSet::new();
            let mut pending = vec![sort];
            while let Some(sort) = pending.pop() {
                if inside.insert(sort) {
                    budget.spend(sorts.len()).ok()?;
                    pending.extend(sorts.iter().filter(|sorts| own(sorts) == sort).flatten());
                }
            }
            let applies =
                |&at: &usize| rules[at].left.root().is_some_and(|fun| inside.contains(&own(&sorts[fun.index()])));
            let part: BTreeSet<_> = (0..rules.len()).filter(applies).collect();
            if part.len() >= rules.len() {
                return None;
            }
            if !parts.iter().any(|known| part.is_subset(known)) {
                parts.retain(|known| !known.is_subset(&part));
                parts.push(part);
            }
        }
        let prove = |part: &BTreeSet<usize>| {
            self.directly(&subsystem(goal.system, |at| part.contains(&at)), goal.nesting, budget)
        };
        Some(goal.proof(Reason::Sorted(sorts, parts.iter().map(prove).collect::<Option<_>>()?), Vec::new()))
    }

    /// Splits the rules into a confluent part and one that terminates relative to it, which cannot overlap.
    pub(super) fn apart(&self, goal: &Goal<'_>, joins: &[Closing], budget: &Budget<'_>) -> Option<Proof> {
        let rules = &goal.system.rules;
        let mut classes = Classes::new(rules.len());
        // A rule with an overlap that only the other rules could bring about must be among the confluent ones.
        let mut doubtful = Vec::new();
        for (outer, Rule { left, .. }) in rules.iter().enumerate() {
            for (inner, other) in rules.iter().enumerate() {
                budget.spend(left.size()).ok()?;
                for part in left.subterms().filter(|part| !part.is_var() && may_overlap(part, &other.left)) {
                    classes.merge(outer, inner);
                    if unify(part, &other.left.shift(left.variable_bound())).is_none() {
                        doubtful.push(outer);
                    }
                }
            }
        }

        // The terminating part is made of whole classes: those that are not left-linear, or one class, or both.
        let class: Vec<_> = (0..rules.len()).map(|at| classes.of(at)).collect();
        let free: BTreeSet<_> =
            class.iter().copied().filter(|&it| doubtful.iter().all(|&at| class[at] != it)).collect();
        let nonlinear = (0..rules.len()).filter(|&at| !rules[at].left.is_linear()).map(|at| class[at]);
        let nonlinear: BTreeSet<_> = nonlinear.filter(|it| free.contains(it)).collect();
        let with_one_more = free.iter().map(|&it| nonlinear.iter().copied().chain([it]).collect());
        let singles = free.iter().map(|&it| BTreeSet::from([it]));
        std::iter::once(nonlinear.clone()).chain(singles).chain(with_one_more).find_map(|strict| {
            let is_strict = |at: usize| strict.contains(&class[at]);
            let budget = budget.share(budget.left() / 2);
            let others = subsystem(goal.system, |at| !is_strict(at));
            if others.rules.is_empty() || strict.is_empty() {
                return None;
            }
            let termination = self.relatively(goal.system, is_strict, &budget)??;
            let inner = self.directly(&others, goal.nesting + 1, &budget)?;
            let closings = joins.iter().filter(|closing| is_strict(closing.peak.outer)).cloned().collect();
            Some(goal.proof(Reason::Apart(inner.into(), termination), closings))
        })
    }
}
