//! From the solver's trail to clauses and their hints.
//!
//! The hints of a clause are the reasons of the literals that it rests on, in the order of the trail. Each of those
//! is unit when its turn comes, as it was for the solver.

use super::log::Number;
use super::solver::{Assignment, NO_REASON, Slot, Solver, Tier};
use crate::base::error::Error;
use crate::sat::Lit;

/// A learnt clause that spans no more levels is kept for good.
const KEPT_GLUE: u32 = 2;
/// How many more learnt clauses there may be after each thinning out.
const LEARNT_LIMIT_STEP: usize = 200;

impl Solver<'_> {
    /// Sets `hints` so that they make the true literals `needed` true, and gives the literals that they start from.
    /// Those are the ones with no reason, and any of the levels from 1 up to and without `level`.
    pub(super) fn explain(&mut self, needed: &[Lit], level: usize) -> Result<Vec<Lit>, Error> {
        self.log_units()?;
        Ok(self.trace(needed.iter().map(|literal| literal.variable()), level))
    }

    /// Adds a clause to the certificate. With its literals false, those of `needed` follow by propagation, and then
    /// `conflict` is false.
    pub(super) fn log_clause(&mut self, clause: &[Lit], needed: &[Lit], conflict: Number) -> Result<Number, Error> {
        self.log_units()?;
        // A literal that is marked already is taken as given. One that the solver has left open is on no path.
        for &literal in clause {
            if self.is_true[!literal] {
                self.mark(literal.variable());
            }
        }
        let assumed = self.trace(needed.iter().map(|literal| literal.variable()), 0);
        debug_assert!(assumed.is_empty(), "the clause has each assumption that it rests on");
        self.hints.push(conflict);
        self.log.add(None, clause.iter().copied(), &self.hints)
    }

    /// Adds a clause that follows from a conflict.
    pub(super) fn log_conflict(&mut self, clause: &[Lit], conflict: Slot) -> Result<Number, Error> {
        let used = &mut self.clauses[conflict as usize];
        used.is_used = true;
        let (needed, number) = (used.literals.clone(), used.number);
        self.log_clause(clause, &needed, number)
    }

    /// Gives each literal of level 0 its unit clause. So its reason is a hint once, and can then be deleted.
    pub(super) fn log_units(&mut self) -> Result<(), Error> {
        let end = self.starts.first().copied().unwrap_or(self.trail.len());
        while self.units.len() < end {
            let unit = self.trail[self.units.len()];
            let reason = &self.clauses[self.assignments[unit.variable()].reason as usize];
            let others = reason.literals.iter().filter(|&&literal| literal != unit);
            let mut hints: Vec<_> = others.map(|&literal| self.unit_of(literal)).collect();
            hints.push(reason.number);
            self.units.push(self.log.add(None, [unit], &hints)?);
        }
        Ok(())
    }

    /// The unit clause for the variable of a literal of level 0.
    pub(super) fn unit_of(&self, literal: Lit) -> Number {
        self.units[self.assignments[literal.variable()].position as usize]
    }

    #[inline]
    fn mark(&mut self, variable: usize) {
        if !self.is_marked[variable] {
            self.is_marked[variable] = true;
            self.marked.push(variable);
        }
    }

    fn unmark_from(&mut self, start: usize) {
        for variable in self.marked.drain(start..) {
            self.is_marked[variable] = false;
        }
    }

    /// As [`explain`](Solver::explain), but passes over the variables that are marked. Clears the marks.
    fn trace(&mut self, needed: impl Iterator<Item = usize>, first_level: usize) -> Vec<Lit> {
        let mut next = self.marked.len();
        needed.for_each(|variable| self.mark(variable));

        let mut steps: Vec<(u32, Number)> = Vec::new();
        let mut assumed = Vec::new();
        while let Some(&variable) = self.marked.get(next) {
            next += 1;
            let Assignment { level, position, reason } = self.assignments[variable];
            if level == 0 {
                steps.push((position, self.units[position as usize]));
            } else if reason == NO_REASON || (level as usize) < first_level {
                assumed.push(self.trail[position as usize]);
            } else {
                let reason = &mut self.clauses[reason as usize];
                reason.is_used = true;
                steps.push((position, reason.number));
                for literal in &reason.literals {
                    if !std::mem::replace(&mut self.is_marked[literal.variable()], true) {
                        self.marked.push(literal.variable());
                    }
                }
            }
        }
        self.unmark_from(0);

        steps.sort_unstable_by_key(|&(position, _)| position);
        self.hints.clear();
        self.hints.extend(steps.iter().map(|&(_, number)| number));
        assumed
    }

    /// Learns a clause from a conflict above the level `base`, jumps back no further than that, and asserts it.
    pub(super) fn learn(&mut self, conflict: Slot, base: usize) -> Result<(), Error> {
        let mut clause = self.first_unique_implication(conflict);
        self.minimise(&mut clause);
        clause[1..].sort_unstable_by_key(|&literal| std::cmp::Reverse(self.level_of(literal)));
        let glue = clause.chunk_by(|&a, &b| self.level_of(a) == self.level_of(b)).count();
        let number = self.log_conflict(&clause, conflict)?;

        self.backtrack(clause.get(1).map_or(0, |&second| self.level_of(second)).max(base));
        let slot = self.attach(&clause, number, Tier::Learnt);
        self.clauses[slot as usize].glue = glue as u32;
        self.assign(clause[0], slot);
        self.heap.decay();
        if self.learnt.len() > self.learnt_limit { self.thin_out() } else { Ok(()) }
    }

    /// Resolves until one literal of the last level is left, which comes first. All variables on the way stay marked.
    fn first_unique_implication(&mut self, conflict: Slot) -> Vec<Lit> {
        let mut clause = vec![Lit::default()];
        let mut slot = conflict;
        let mut position = self.trail.len();
        let mut unresolved = 0;
        loop {
            for index in 0..self.clauses[slot as usize].literals.len() {
                let literal = self.clauses[slot as usize].literals[index];
                if self.is_marked[literal.variable()] || self.level_of(literal) == 0 {
                    continue;
                }
                self.mark(literal.variable());
                self.heap.bump(literal.variable());
                if self.level_of(literal) == self.level() {
                    unresolved += 1;
                } else {
                    clause.push(literal);
                }
            }

            let latest = self.trail[..position].iter().rposition(|literal| self.is_marked[literal.variable()]);
            position = latest.expect("a conflict has a literal of the last level");
            unresolved -= 1;
            if unresolved == 0 {
                clause[0] = !self.trail[position];
                return clause;
            }
            slot = self.assignments[self.trail[position].variable()].reason;
        }
    }

    /// Drops the literals that the others imply (Sörensson and Biere, 2009). Clears the marks.
    fn minimise(&mut self, clause: &mut Vec<Lit>) {
        let levels = clause[1..].iter().fold(0, |levels, &literal| levels | level_bit(self.level_of(literal)));
        let asserted = clause[0];
        clause.retain(|&literal| literal == asserted || !self.follows_from_marked(literal, levels));
        self.unmark_from(0);
    }

    /// If so, what it has passed on the way stays marked. It gives up at a level that the clause does not have.
    fn follows_from_marked(&mut self, literal: Lit, levels: u64) -> bool {
        let start = self.marked.len();
        let mut next = start;
        let mut variable = literal.variable();
        loop {
            let Assignment { level, reason, .. } = self.assignments[variable];
            if reason == NO_REASON || levels & level_bit(level as usize) == 0 {
                self.unmark_from(start);
                return false;
            }
            for index in 0..self.clauses[reason as usize].literals.len() {
                let other = self.clauses[reason as usize].literals[index];
                if self.level_of(other) > 0 {
                    self.mark(other.variable());
                }
            }
            let Some(&pending) = self.marked.get(next) else { return true };
            variable = pending;
            next += 1;
        }
    }

    /// Deletes half of the learnt clauses: first those that were not used of late, and those with the most glue.
    fn thin_out(&mut self) -> Result<(), Error> {
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt.sort_by_key(|&slot| {
            let clause = &self.clauses[slot as usize];
            (!clause.is_used, clause.glue)
        });
        let half = learnt.len() / 2;
        for (rank, slot) in learnt.into_iter().enumerate() {
            let is_reason = self.is_reason(slot);
            let clause = &mut self.clauses[slot as usize];
            clause.is_used = false;
            if rank < half || is_reason || (clause.glue <= KEPT_GLUE && clause.literals.len() > 1) {
                self.learnt.push(slot);
            } else {
                clause.literals = Box::default();
                self.free_slots.push(slot);
                self.log.delete(clause.number)?;
            }
        }

        for literal in (0..self.assignments.len()).flat_map(Lit::both) {
            let watches = &mut self.watches[Tier::Learnt as usize][literal];
            watches.retain(|watch| !self.clauses[watch.slot as usize].literals.is_empty());
        }
        self.learnt_limit = (self.learnt_limit + LEARNT_LIMIT_STEP).max(3 * self.learnt.len() / 2);
        Ok(())
    }

    fn is_reason(&self, slot: Slot) -> bool {
        let mut watched = self.clauses[slot as usize].literals.iter().take(2);
        watched.any(|&literal| self.is_true[literal] && self.assignments[literal.variable()].reason == slot)
    }
}

fn level_bit(level: usize) -> u64 {
    1 << (level % 64)
}
