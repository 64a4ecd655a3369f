//! The search for a model that extends the trail.
//!
//! A compiler asks this at every decision, so it starts from the last model and only repairs it: it looks at the
//! clauses in which the trail has flipped a true literal, and decides a literal only where one is now unsatisfied.
//! Variables that take part in a conflict are decided first, by activity, so a hard call is ordinary CDCL.

use super::{Conflict, OPEN, Reason, Solver, TRUE};
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::Lit;

/// Conflicts in the shortest run between restarts.
const RESTART_UNIT: u64 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Satisfiable,
    /// The top level must be undone before any other use.
    Unsatisfiable,
    OutOfBudget,
}

/// How far the clauses have been checked: up to a position on the trail, and within that literal's occurrences.
type Checked = (usize, usize);

impl Solver {
    /// Whether the clauses have a model that extends the trail, as far as so much work can tell. Literals that it
    /// finds to be implied are left on the trail.
    pub(crate) fn solve(&mut self, budget: u64, limits: &Limits) -> Result<Answer, Stop> {
        if self.is_refuted {
            return Ok(Answer::Unsatisfiable);
        }
        let base = self.level();
        if !self.has_model {
            (0..self.model.len()).for_each(|variable| self.prefer(variable));
        }
        let answer = self.search(base, self.work.saturating_add(budget), limits);
        if answer == Ok(Answer::Satisfiable) {
            let flips =
                |it: &&Lit| std::mem::replace(&mut self.model[it.variable()], it.is_positive()) != it.is_positive();
            self.flipped.clear();
            self.flipped.extend(self.trail[self.agreed..].iter().filter(flips));
            (self.has_model, self.agreed) = (true, self.trail.len());
        }
        self.heap.clear();
        self.undo_to(base, |solver, literal| solver.phases[literal.variable()] = literal.is_positive());
        answer
    }

    /// Has the next call decide this variable, whether or not a clause needs it.
    fn prefer(&mut self, variable: usize) {
        self.heap.enrol(variable);
        self.heap.restore(variable);
    }

    /// Has the next call try this literal.
    pub(crate) fn suggest(&mut self, literal: Lit) {
        self.phases[literal.variable()] = literal.is_positive();
        self.prefer(literal.variable());
    }

    fn search(&mut self, base: usize, work_limit: u64, limits: &Limits) -> Result<Answer, Stop> {
        let mut checked = (self.agreed, 0);
        let (mut restarts, mut next_restart) = (0, self.conflicts + RESTART_UNIT);
        loop {
            if let Some(conflict) = self.propagate() {
                if !self.learn(conflict, base) {
                    self.is_refuted |= base == 0;
                    return Ok(Answer::Unsatisfiable);
                }
                checked = (self.agreed, 0);
                continue;
            }
            limits.check()?;
            if self.conflicts >= next_restart {
                restarts += 1;
                next_restart = self.conflicts + RESTART_UNIT * luby(restarts);
                self.retreat(base);
            }
            let Some(decision) = self.most_active().or_else(|| self.next_repair(&mut checked)) else {
                return Ok(Answer::Satisfiable);
            };
            if self.work > work_limit {
                return Ok(Answer::OutOfBudget);
            }
            self.open_level();
            self.assign(decision, Reason::Assumed);
        }
    }

    fn retreat(&mut self, level: usize) {
        self.undo_to(level, |solver, literal| {
            solver.phases[literal.variable()] = literal.is_positive();
            solver.heap.restore(literal.variable());
        });
    }

    /// Learns a clause and asserts its literal. False if the conflict is at the caller's level.
    fn learn(&mut self, conflict: Conflict, base: usize) -> bool {
        let is_final = self.level() == base;
        let Some(glue) = self.analyse(conflict) else {
            debug_assert!(is_final);
            return false;
        };
        let clause = std::mem::take(&mut self.analysis.clause);
        if !is_final {
            self.retreat(base.max(clause.get(1).map_or(0, |it| self.causes[it.variable()].level as usize)));
        }
        let reason = if clause.len() > 1 { self.add_learnt(&clause, glue) } else { Reason::Assumed };
        if clause.len() == 1 && base > 0 {
            self.late_units.push(clause[0]);
        }
        if !is_final {
            self.assign(clause[0], reason);
        }
        self.analysis.clause = clause;
        self.reduce_if_due();
        !is_final
    }

    fn most_active(&mut self) -> Option<Lit> {
        let variable = std::iter::from_fn(|| self.heap.pop()).find(|&it| self.values[Lit::new(it, true)] == OPEN)?;
        Some(Lit::new(variable, self.phases[variable]))
    }

    /// A literal of a given clause that the trail, filled up by the old model, leaves unsatisfied. Propagation has
    /// satisfied the binary ones.
    fn next_repair(&mut self, checked: &mut Checked) -> Option<Lit> {
        if !self.has_model {
            return None;
        }
        while let Some(&assigned) = self.trail.get(checked.0) {
            let clauses = if self.in_model(assigned) { &[][..] } else { &self.occurrences[!assigned][checked.1..] };
            self.work += clauses.len() as u64;
            for &clause in clauses {
                checked.1 += 1;
                let literals = self.arena.get(clause);
                let holds = |&it: &Lit| self.values[it] == TRUE || self.values[it] == OPEN && self.in_model(it);
                if !literals.iter().any(holds) {
                    let open = literals.iter().copied().filter(|&literal| self.values[literal] == OPEN);
                    let disturbance = |&literal: &Lit| self.implied[literal].len() + self.occurrences[!literal].len();
                    return Some(open.min_by_key(disturbance).expect("propagation leaves no clause false"));
                }
            }
            *checked = (checked.0 + 1, 0);
        }
        None
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u64) -> u64 {
    let mut position = index + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
