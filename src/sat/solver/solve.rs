//! The search for a model that extends the trail.
//!
//! A compiler asks this at every decision, so it starts from the last model and only repairs it: it looks at the
//! clauses in which the trail has flipped a true literal, and decides a literal only where one is now unsatisfied.
//! Variables that take part in a conflict are decided first, by activity, so a hard call is ordinary CDCL.
//! The next call starts with those too, since it is likely to be hard for the same reason.

use super::state::{Conflict, OPEN, Reason, Solver, TRUE};
use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::Lit;

/// Conflicts in the shortest run between restarts.
const RESTART_UNIT: u64 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Satisfiable,
    /// The top level must be undone before any other use.
    Unsatisfiable,
    /// The work is spent, or a limit was reached.
    OutOfBudget,
}

/// How far the clauses have been checked against the old model.
struct Checked {
    /// A position on the trail, and one among the clauses that its literal has shortened.
    literal: usize,
    clause: usize,
}

impl Solver {
    /// Whether the clauses have a model that extends the trail, however long that takes to find out.
    pub(crate) fn has_extension(&mut self, limits: &Limits) -> Result<bool, Stop> {
        let answer = self.solve(&Budget::new(limits));
        if answer == Answer::OutOfBudget {
            return Err(limits.check().expect_err("only a limit ends an unbounded budget"));
        }
        Ok(answer == Answer::Satisfiable)
    }

    /// Opens a level with these literals, looks for a model, and undoes the level.
    pub(crate) fn solve_assuming(&mut self, literals: &[Lit], budget: &Budget<'_>) -> Answer {
        let level = self.level();
        let answer = if self.assume(literals) { self.solve(budget) } else { Answer::Unsatisfiable };
        self.backtrack(level);
        answer
    }

    /// Whether the clauses have a model that extends the trail, as far as the budget can tell. Literals that it
    /// finds to be implied are left on the trail.
    pub(crate) fn solve(&mut self, budget: &Budget<'_>) -> Answer {
        if self.is_refuted {
            return Answer::Unsatisfiable;
        }
        if !self.has_model {
            for at in 0..self.variables.len() {
                self.prefer(self.variables[at] as usize);
            }
        }

        let base = self.level();
        let answer = self.search(base, budget);
        if answer == Answer::Satisfiable {
            self.update_model();
        }
        self.heap.keep_bumped();
        self.undo_to(base, |solver, literal| solver.phases[literal.variable()] = literal.is_positive());
        answer
    }

    /// The trail, filled up by the old model, is the new one.
    fn update_model(&mut self) {
        self.flipped.clear();
        for &literal in &self.trail[self.agreed..] {
            let value = &mut self.model[literal.variable()];
            if *value != literal.is_positive() {
                *value = literal.is_positive();
                self.flipped.push(literal);
            }
        }
        self.has_model = true;
        self.agreed = self.trail.len();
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

    /// `base` is the caller's top level.
    fn search(&mut self, base: usize, budget: &Budget<'_>) -> Answer {
        let mut checked = Checked { literal: self.agreed, clause: 0 };
        let mut restarts = 0;
        let mut next_restart = self.conflicts + RESTART_UNIT;
        loop {
            if let Some(conflict) = self.propagate() {
                if !self.learn(conflict, base) {
                    self.is_refuted |= base == 0;
                    return Answer::Unsatisfiable;
                }
                checked = Checked { literal: self.agreed, clause: 0 };
                continue;
            }
            if self.conflicts >= next_restart {
                restarts += 1;
                next_restart = self.conflicts + RESTART_UNIT * luby(restarts);
                self.retreat(base);
                checked = Checked { literal: self.agreed, clause: 0 };
            }

            let Some(decision) = self.most_active().or_else(|| self.next_repair(&mut checked)) else {
                return Answer::Satisfiable;
            };
            if !self.charge(budget) {
                return Answer::OutOfBudget;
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
            let asserting_level = clause.get(1).map_or(0, |second| self.causes[second.variable()].level as usize);
            self.retreat(asserting_level.max(base));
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
        loop {
            let variable = self.heap.pop()?;
            if self.values[Lit::new(variable, true)] == OPEN {
                return Some(Lit::new(variable, self.phases[variable]));
            }
        }
    }

    /// A literal of a given clause that the trail, filled up by the old model, leaves unsatisfied. Propagation has
    /// satisfied the binary ones.
    fn next_repair(&mut self, checked: &mut Checked) -> Option<Lit> {
        if !self.has_model {
            return None;
        }
        while let Some(&assigned) = self.trail.get(checked.literal) {
            if !self.in_model(assigned) {
                let shortened = &self.occurrences[!assigned][checked.clause..];
                self.work += shortened.len() as u64;
                for &clause in shortened {
                    checked.clause += 1;
                    if let Some(literal) = self.repair_of(self.arena.get(clause)) {
                        return Some(literal);
                    }
                }
            }
            *checked = Checked { literal: checked.literal + 1, clause: 0 };
        }
        None
    }

    /// If the clause is unsatisfied, its open literal that disturbs the fewest others.
    #[inline]
    fn repair_of(&self, clause: &[Lit]) -> Option<Lit> {
        let holds = |&literal: &Lit| match self.values[literal] {
            OPEN => self.in_model(literal),
            value => value == TRUE,
        };
        if clause.iter().any(holds) {
            return None;
        }
        let open = clause.iter().copied().filter(|&literal| self.values[literal] == OPEN);
        let disturbance = |&literal: &Lit| self.implied[literal].len() + self.occurrences[!literal].len();
        Some(open.min_by_key(disturbance).expect("propagation leaves no clause false"))
    }
}

/// The lengths of the runs between restarts (Luby, Sinclair and Zuckerman): 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u64) -> u64 {
    let mut position = index + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
