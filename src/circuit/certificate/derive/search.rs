//! The questions that the solver answers, and the search behind them.
//!
//! The context has a model. So a question about a literal concerns only its component, and the search decides no
//! variable outside that.

use super::log::Number;
use super::solver::{NO_REASON, Solver, Tier};
use crate::base::error::Error;
use crate::sat::Lit;

/// The conflicts before a restart are this many times a term of Luby's sequence.
const RESTART_UNIT: u64 = 100;

/// The variables that a search decides.
#[derive(Clone, Copy)]
enum Focus<'a> {
    /// Those that the open clauses connect with an assumption.
    Component,
    /// The same, where the caller knows them.
    Known(&'a [u32]),
    Everything,
}

enum Answer {
    Satisfiable,
    /// The assumptions before this one make it false.
    Failed(Lit),
    /// The clauses have no model at all.
    Refuted,
}

impl Solver<'_> {
    /// Takes a clause that the certificate has under this number. It repeats no variable, and the context is empty.
    pub(super) fn add_given(&mut self, clause: &[Lit], number: Number) -> Result<(), Error> {
        if self.is_refuted || clause.iter().any(|&literal| self.is_true[literal]) {
            return Ok(());
        }
        let mut literals = clause.to_vec();
        literals.sort_by_key(|&literal| self.is_true[!literal]);
        let slot = self.attach(&literals, number, Tier::Given);

        let conflict = match literals.partition_point(|&literal| !self.is_true[!literal]) {
            0 => Some(slot),
            1 => {
                self.assign(literals[0], slot);
                self.propagate()
            }
            _ => None,
        };
        if let Some(conflict) = conflict {
            self.log_conflict(&[], conflict)?;
            self.is_refuted = true;
        }
        Ok(())
    }

    /// Whether the clauses have a model with the context and these literals. If so, `model` is one.
    pub(super) fn has_model(&mut self, literals: &[Lit]) -> Result<bool, Error> {
        let base = self.level();
        let answer = self.search(literals, Focus::Everything)?;
        self.backtrack(base);
        Ok(matches!(answer, Answer::Satisfiable))
    }

    /// Whether the context implies the literal. If so, it is made true. If not, `model` gets its complement.
    pub(super) fn implies(&mut self, literal: Lit) -> Result<bool, Error> {
        self.implies_with(literal, Focus::Component)
    }

    /// The same for a literal whose component has these variables.
    pub(super) fn implies_within(&mut self, literal: Lit, variables: &[u32]) -> Result<bool, Error> {
        self.implies_with(literal, Focus::Known(variables))
    }

    fn implies_with(&mut self, literal: Lit, focus: Focus<'_>) -> Result<bool, Error> {
        if !self.is_true[literal] {
            let base = self.level();
            self.search(&[!literal], focus)?;
            self.backtrack(base);
        }
        Ok(self.is_true[literal])
    }

    /// Adds the clause to the certificate, if it is seen to follow. The context is empty.
    pub(super) fn derive(&mut self, clause: &[Lit]) -> Result<Option<Number>, Error> {
        let negations: Vec<_> = clause.iter().map(|&literal| !literal).collect();
        let Answer::Failed(assumption) = self.search(&negations, Focus::Component)? else {
            self.backtrack(0);
            return Ok(None);
        };

        // A literal of the clause has become true. With all of them false, its reason is a conflict.
        let implied = !assumption;
        self.log_units()?;
        let number = if self.level_of(implied) > 0 {
            let reason = &self.clauses[self.assignments[implied.variable()].reason as usize];
            let needed: Vec<_> = reason.literals.iter().copied().filter(|&literal| literal != implied).collect();
            self.log_clause(clause, &needed, reason.number)?
        } else if clause.len() > 1 {
            self.log_clause(clause, &[], self.unit_of(implied))?
        } else {
            self.unit_of(implied)
        };
        self.backtrack(0);
        Ok(Some(number))
    }

    /// Leaves the trail as it is when the answer is known.
    fn search(&mut self, assumptions: &[Lit], focus: Focus<'_>) -> Result<Answer, Error> {
        let answer = if self.is_refuted { Answer::Refuted } else { self.run(assumptions, focus)? };
        self.heap.clear();
        Ok(answer)
    }

    fn run(&mut self, assumptions: &[Lit], focus: Focus<'_>) -> Result<Answer, Error> {
        let base = self.level();
        let mut has_focus = false;
        let mut restarts = 1;
        let mut conflicts = 0;
        loop {
            if let Some(conflict) = self.propagate() {
                self.limits.check()?;
                if self.level() == 0 {
                    self.log_conflict(&[], conflict)?;
                    self.is_refuted = true;
                    return Ok(Answer::Refuted);
                }
                assert!(self.level() > base, "a context has a model");
                self.learn(conflict, base)?;
                conflicts += 1;
                continue;
            }
            if conflicts >= RESTART_UNIT * luby(restarts) {
                self.backtrack(base + assumptions.len());
                restarts += 1;
                conflicts = 0;
            }

            // Each assumption has a level, even if it is true already.
            if let Some(&assumption) = assumptions.get(self.level() - base) {
                if self.is_true[!assumption] {
                    return Ok(Answer::Failed(assumption));
                }
                self.open_level();
                if !self.is_true[assumption] {
                    self.assign(assumption, NO_REASON);
                }
                continue;
            }

            // Most questions are settled by propagation, and never get here.
            if !has_focus {
                has_focus = true;
                match focus {
                    Focus::Component => self.admit_component(assumptions, base),
                    Focus::Known(variables) => variables.iter().for_each(|&it| self.heap.admit(it as usize)),
                    Focus::Everything => (0..self.assignments.len()).for_each(|variable| self.heap.admit(variable)),
                }
            }
            let Some(variable) = self.most_active() else {
                self.keep_model();
                return Ok(Answer::Satisfiable);
            };
            self.open_level();
            self.assign(Lit::new(variable, self.phases[variable]), NO_REASON);
        }
    }

    /// Admits the variables that are connected with the assumptions, by the clauses that are open at level `base`.
    fn admit_component(&mut self, assumptions: &[Lit], base: usize) {
        self.searches += 1;
        let Solver { heap, occurrences, clauses, visits, searches, is_true, assignments, .. } = self;
        let holds = |literal: Lit| is_true[literal] && assignments[literal.variable()].level as usize <= base;
        for literal in assumptions.iter().filter(|&&literal| !holds(literal)) {
            heap.admit(literal.variable());
        }

        let mut next = 0;
        while let Some(&variable) = heap.members.get(next) {
            next += 1;
            for &slot in &occurrences[variable as usize] {
                if std::mem::replace(&mut visits[slot as usize], *searches) == *searches {
                    continue;
                }
                let literals = &clauses[slot as usize].literals;
                if !literals.iter().any(|&literal| holds(literal)) {
                    literals.iter().filter(|&&literal| !holds(!literal)).for_each(|it| heap.admit(it.variable()));
                }
            }
        }
    }

    fn most_active(&mut self) -> Option<usize> {
        loop {
            let variable = self.heap.pop()?;
            if self.value(variable).is_none() {
                return Some(variable);
            }
        }
    }

    fn keep_model(&mut self) {
        for &variable in &self.heap.members {
            self.model[variable as usize] = self.is_true[Lit::new(variable as usize, true)];
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4 and so on, counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
