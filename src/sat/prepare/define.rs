//! Definability (Lagniez, Lonca and Marquis, "Improving Model Counting by Leveraging Definability", 2016). This
//! keeps only the count.
//!
//! If the kept variables define another, each projected model has one value for it, so the count is the same
//! whether it is kept or not. That is used both ways. Hidden variables that are defined become kept, which lets
//! the search split on them. Then kept ones that the others define are resolved away, where that is cheap.
//!
//! A gate or a small truth table shows a definition at a glance. Otherwise Padoa's test does: two copies of the clauses
//! that agree on the defining variables cannot differ on the defined one.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::eliminate::{Elimination, and_gate};
use super::local::{is_defined_locally, keep_defined_locally};
use super::queue::visit_cheapest_first;
use super::set::ClauseSet;
use crate::base::budget::Budget;
use crate::sat::literal::{Clauses, Lit};
use crate::sat::solver::{Answer, Solver};

/// One test may take this share of what is left of the budget.
const SHARE_PER_TEST: u64 = 20;

struct Padoa<'a> {
    /// Over three blocks of variables: the first copy, the second, and selectors that make the two agree.
    solver: Solver,
    variables: usize,
    budget: &'a Budget<'a>,
}

impl<'a> Padoa<'a> {
    fn new(set: &ClauseSet, budget: &'a Budget<'a>) -> Padoa<'a> {
        let variables = set.variables();
        let second = |literal: Lit| literal.on(variables + literal.variable());

        let mut clauses = Clauses::default();
        for clause in set.iter() {
            clauses.push(clause.iter().copied());
            clauses.push(clause.iter().copied().map(second));
        }
        for variable in (0..variables).filter(|&variable| set.occurs(variable)) {
            let selector = Lit::new(2 * variables + variable, true);
            for literal in Lit::both(variable) {
                clauses.push([!selector, literal, !second(literal)]);
            }
        }

        let mut solver = Solver::new(3 * variables, clauses.iter());
        for &literal in &set.model {
            solver.suggest(literal);
            solver.suggest(second(literal));
        }
        Padoa { solver, variables, budget }
    }

    /// Opens a level on which the copies agree on these variables.
    fn agree_on(&mut self, variables: impl IntoIterator<Item = usize>) {
        let selector = |variable| Lit::new(2 * self.variables + variable, true);
        let selectors: Vec<_> = variables.into_iter().map(selector).collect();
        let is_consistent = self.solver.assume(&selectors);
        debug_assert!(is_consistent, "two equal models agree on everything");
    }

    fn is_spent(&mut self) -> bool {
        !self.solver.charge(self.budget)
    }

    /// `Unsatisfiable` if the variable is defined by those that are agreed on.
    fn can_differ(&mut self, variable: usize) -> Answer {
        if self.is_spent() {
            return Answer::OutOfBudget;
        }
        let differing = [Lit::new(variable, true), Lit::new(self.variables + variable, false)];
        self.solver.solve_assuming(&differing, &self.budget.share(self.budget.left() / SHARE_PER_TEST))
    }

    fn differs_in_model(&self, variable: usize) -> bool {
        let first = self.solver.in_model(Lit::new(variable, true));
        let second = self.solver.in_model(Lit::new(self.variables + variable, true));
        first != second
    }
}

/// Keeps the hidden variables that the kept ones define, and marks them in `may_forget`. The set has a model.
pub(super) fn keep_defined(set: &mut ClauseSet, may_forget: &mut [bool], budget: &Budget<'_>) {
    keep_defined_locally(set, may_forget, budget);
    let mut hidden: Vec<_> = (0..set.variables()).filter(|&it| set.occurs(it) && set.is_hidden(it)).collect();
    if hidden.is_empty() {
        return;
    }
    let mut padoa = Padoa::new(set, budget);
    padoa.agree_on(kept_variables(set));

    // Those nearest the kept variables go first, since each that is defined makes the next test easier.
    let distances = distances_from_kept(set);
    hidden.sort_by_key(|&variable| Reverse(distances[variable]));

    let mut undecided = Vec::new();
    let mut has_gained = false;
    while let Some(variable) = hidden.pop() {
        let answer = if has_gate_on_kept(set, variable) { Answer::Unsatisfiable } else { padoa.can_differ(variable) };
        match answer {
            Answer::Unsatisfiable => {
                set.keep(variable);
                may_forget[variable] = true;
                has_gained = true;
                padoa.agree_on([variable]);
            }
            // The two models show that of any variable in which they differ.
            Answer::Satisfiable => hidden.retain(|&other| !padoa.differs_in_model(other)),
            Answer::OutOfBudget => undecided.push(variable),
        }
        if hidden.is_empty() && has_gained && budget.limits().check().is_ok() {
            has_gained = false;
            hidden.extend(undecided.drain(..).rev());
        }
    }
}

/// Forgets the variables of `may_forget` that are gates on kept ones, and are cheap to resolve away.
pub(super) fn forget_gates(set: &mut ClauseSet, may_forget: &[bool], growth: usize, budget: &Budget<'_>) {
    forget_where(set, may_forget, growth, budget, has_gate_on_kept);
}

/// The same for those that the other kept ones define in any way. The tests have a budget of their own. The set has
/// a model.
pub(super) fn forget_defined(
    set: &mut ClauseSet,
    may_forget: &[bool],
    growth: usize,
    budget: &Budget<'_>,
    tests: &Budget<'_>,
) {
    let mut padoa = None;
    let mut has_failed = vec![false; set.variables()];
    forget_where(set, may_forget, growth, budget, |set, variable| {
        if has_failed[variable] {
            return false;
        }
        if has_gate_on_kept(set, variable) || is_defined_locally(set, variable) {
            return true;
        }
        let padoa = padoa.get_or_insert_with(|| Padoa::new(set, tests));
        if padoa.is_spent() {
            return false;
        }
        padoa.agree_on(kept_variables(set).filter(|&other| other != variable));
        has_failed[variable] = padoa.can_differ(variable) != Answer::Unsatisfiable;
        padoa.solver.backtrack(0);
        !has_failed[variable]
    });
}

fn forget_where(
    set: &mut ClauseSet,
    may_forget: &[bool],
    growth: usize,
    budget: &Budget<'_>,
    mut is_defined: impl FnMut(&ClauseSet, usize) -> bool,
) {
    let is_candidate = |set: &ClauseSet, variable: usize| may_forget[variable] && !set.is_hidden(variable);
    visit_cheapest_first(set, budget, is_candidate, |set, variable| {
        // A variable that is in no clause is free, and so not defined.
        if set.occurs(variable)
            && let Some(elimination) = Elimination::plan(set, variable, growth)
            && is_defined(set, variable)
        {
            set.hide(variable);
            return elimination.apply(set);
        }
        Vec::new()
    });
}

/// Whether the variable is the output of a gate whose inputs are kept.
fn has_gate_on_kept(set: &ClauseSet, variable: usize) -> bool {
    let is_known = |literal: &Lit| literal.variable() == variable || !set.is_hidden(literal.variable());
    let mut gates = Lit::both(variable).into_iter().filter_map(|output| and_gate(set, output));
    gates.any(|gate| gate.iter().all(|&id| set.get(id).iter().all(is_known)))
}

fn kept_variables(set: &ClauseSet) -> impl Iterator<Item = usize> {
    (0..set.variables()).filter(|&variable| set.occurs(variable) && !set.is_hidden(variable))
}

/// For each variable, the fewest clauses that lead to it from a kept one.
fn distances_from_kept(set: &ClauseSet) -> Vec<usize> {
    let mut distances = vec![usize::MAX; set.variables()];
    let mut wave: VecDeque<_> = kept_variables(set).collect();
    for &variable in &wave {
        distances[variable] = 0;
    }
    let mut is_read = vec![false; set.ids().len()];
    while let Some(variable) = wave.pop_front() {
        for id in Lit::both(variable).into_iter().flat_map(|literal| set.with(literal)) {
            if std::mem::replace(&mut is_read[id as usize], true) {
                continue;
            }
            for neighbour in set.get(id).iter().map(|literal| literal.variable()) {
                if distances[neighbour] == usize::MAX {
                    distances[neighbour] = distances[variable] + 1;
                    wave.push_back(neighbour);
                }
            }
        }
    }
    distances
}
