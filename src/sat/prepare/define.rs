//! Definability (Lagniez, Lonca and Marquis's B+E). This keeps only the count.
//!
//! If the kept variables define another, each projected model has one value for it, so the count is the same
//! whether it is kept or not. That is used both ways. Hidden variables that are defined become kept, which lets
//! the search split on them. Then kept ones that the others define are resolved away, where that is cheap.
//!
//! A gate shows a definition at a glance. Otherwise Padoa's test does: two copies of the clauses that agree on the
//! defining variables cannot differ on the defined one.

use super::forget::{Elimination, and_gate, sweep};
use super::set::ClauseSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{Clauses, Lit};
use crate::sat::solver::{Answer, Solver};

/// One test may take this share of what is left of the budget.
const SHARE_PER_TEST: u64 = 20;

struct Padoa<'a> {
    /// Over three blocks of variables: the first copy, the second, and selectors that make the two agree.
    solver: Solver,
    variables: usize,
    work_limit: u64,
    limits: &'a Limits,
}

impl Padoa<'_> {
    fn new<'a>(set: &ClauseSet, budget: u64, limits: &'a Limits) -> Padoa<'a> {
        let variables = set.variables();
        let second = |literal: Lit| literal.on(variables + literal.variable());
        let mut clauses = Clauses::default();
        for clause in set.iter() {
            clauses.push(clause.iter().copied());
            clauses.push(clause.iter().copied().map(second));
        }
        for literal in (0..variables).filter(|&variable| set.occurs(variable)).flat_map(Lit::both) {
            clauses.push([Lit::new(2 * variables + literal.variable(), false), literal, !second(literal)]);
        }
        let mut solver = Solver::new(3 * variables, clauses.iter());
        set.model.iter().flat_map(|&literal| [literal, second(literal)]).for_each(|literal| solver.suggest(literal));
        Padoa { solver, variables, work_limit: budget, limits }
    }

    /// Opens a level on which the copies agree on these variables.
    fn agree_on(&mut self, variables: impl Iterator<Item = usize>) {
        let selectors: Vec<_> = variables.map(|variable| Lit::new(2 * self.variables + variable, true)).collect();
        let is_consistent = self.solver.assume(&selectors);
        debug_assert!(is_consistent, "two equal models agree on everything");
    }

    fn is_spent(&self) -> bool {
        self.solver.work >= self.work_limit
    }

    /// `Unsatisfiable` if the variable is defined by those that are agreed on.
    fn can_differ(&mut self, variable: usize) -> Result<Answer, Stop> {
        let (level, budget) = (self.solver.level(), self.work_limit.saturating_sub(self.solver.work) / SHARE_PER_TEST);
        let is_consistent = self.solver.assume(&[Lit::new(variable, true), Lit::new(self.variables + variable, false)]);
        let answer = if is_consistent { self.solver.solve(budget, self.limits)? } else { Answer::Unsatisfiable };
        self.solver.backtrack(level);
        Ok(answer)
    }

    fn differs_in_model(&self, variable: usize) -> bool {
        self.solver.in_model(Lit::new(variable, true))
            != self.solver.in_model(Lit::new(self.variables + variable, true))
    }
}

fn has_gate_on_kept(set: &ClauseSet, variable: usize) -> bool {
    let is_known = |literal: &Lit| literal.variable() == variable || !set.is_hidden(literal.variable());
    let mut gates = Lit::both(variable).into_iter().filter_map(|output| and_gate(set, output));
    gates.any(|gate| gate.iter().all(|&id| set.get(id).iter().all(is_known)))
}

fn kept_variables(set: &ClauseSet) -> impl Iterator<Item = usize> {
    (0..set.variables()).filter(|&variable| set.occurs(variable) && !set.is_hidden(variable))
}

/// Keeps the hidden variables that the kept ones define, and marks them as `negotiable`. The set has a model.
pub(super) fn keep_defined(
    set: &mut ClauseSet,
    negotiable: &mut [bool],
    budget: u64,
    limits: &Limits,
) -> Result<(), Stop> {
    let mut hidden: Vec<_> = (0..set.variables()).filter(|&it| set.occurs(it) && set.is_hidden(it)).collect();
    if hidden.is_empty() {
        return Ok(());
    }
    let mut padoa = Padoa::new(set, budget, limits);
    padoa.agree_on(kept_variables(set));
    // Those nearest the kept variables go first, since each that is defined makes the next test easier.
    let distances = distances_from_kept(set);
    hidden.sort_by_key(|&variable| std::cmp::Reverse(distances[variable]));
    let mut undecided = Vec::new();
    let mut has_gained = false;
    while let Some(variable) = hidden.pop() {
        let answer = match has_gate_on_kept(set, variable) {
            true => Answer::Unsatisfiable,
            false if padoa.is_spent() => Answer::OutOfBudget,
            false => padoa.can_differ(variable)?,
        };
        match answer {
            Answer::Unsatisfiable => {
                set.set_kept(variable, true);
                (negotiable[variable], has_gained) = (true, true);
                padoa.agree_on([variable].into_iter());
            }
            Answer::Satisfiable => hidden.retain(|&other| !padoa.differs_in_model(other)),
            Answer::OutOfBudget => undecided.push(variable),
        }
        if hidden.is_empty() && std::mem::take(&mut has_gained) {
            limits.check()?;
            hidden.extend(undecided.drain(..).rev());
        }
    }
    Ok(())
}

fn distances_from_kept(set: &ClauseSet) -> Vec<usize> {
    let mut distances = vec![usize::MAX; set.variables()];
    let mut wave: std::collections::VecDeque<_> = kept_variables(set).inspect(|&it| distances[it] = 0).collect();
    while let Some(variable) = wave.pop_front() {
        for literal in Lit::both(variable).into_iter().flat_map(|literal| set.with(literal)).flat_map(|id| set.get(id))
        {
            if distances[literal.variable()] == usize::MAX {
                distances[literal.variable()] = distances[variable] + 1;
                wave.push_back(literal.variable());
            }
        }
    }
    distances
}

/// Forgets the `negotiable` variables that the other kept ones define and that are cheap to resolve away.
pub(super) fn forget_defined(
    set: &mut ClauseSet,
    negotiable: &[bool],
    budget: u64,
    limits: &Limits,
) -> Result<(), Stop> {
    let mut padoa = None;
    // Gates go first: a test could take a gate's input, and so strand its output.
    for may_test in [false, true] {
        let mut is_undefined = vec![false; set.variables()];
        sweep(
            set,
            budget,
            limits,
            |set, it| negotiable[it] && !set.is_hidden(it),
            |set, variable| {
                let elimination = (set.occurs(variable) && !is_undefined[variable])
                    .then(|| Elimination::plan(set, variable))
                    .flatten();
                let Some(elimination) = elimination else { return Ok(Vec::new()) };
                if !has_gate_on_kept(set, variable) {
                    let padoa = may_test.then(|| padoa.get_or_insert_with(|| Padoa::new(set, budget, limits)));
                    let Some(padoa) = padoa.filter(|padoa| !padoa.is_spent()) else { return Ok(Vec::new()) };
                    padoa.agree_on(kept_variables(set).filter(|&other| other != variable));
                    is_undefined[variable] = padoa.can_differ(variable)? != Answer::Unsatisfiable;
                    padoa.solver.backtrack(0);
                    if is_undefined[variable] {
                        return Ok(Vec::new());
                    }
                }
                set.set_kept(variable, false);
                Ok(elimination.apply(set))
            },
        )?;
    }
    Ok(())
}
