//! Keeping and forgetting learnt clauses, by glue (Audemard and Simon's Glucose) and by age.

use super::arena::ClauseRef;
use super::state::{Reason, Solver, TRUE};
use crate::sat::literal::Lit;

/// Learnt clauses that span no more levels than this are kept for good.
const CORE_GLUE: u32 = 2;
/// How many others there may be at first, and how many more after each reduction.
const FIRST_LIMIT: usize = 500;
const LIMIT_STEP: usize = 30;

struct Survivor {
    clause: ClauseRef,
    is_reason: bool,
}

impl Solver {
    pub(super) fn add_learnt(&mut self, literals: &[Lit], glue: u32) -> Reason {
        let reason = self.attach(literals, glue);
        if let Reason::Clause(clause) = reason {
            self.arena.note_use(clause, self.conflicts);
            self.list_learnt(clause);
        }
        reason
    }

    fn list_learnt(&mut self, clause: ClauseRef) {
        self.learnt.clauses.push(clause);
        if !self.is_core(clause) {
            self.learnt.forgettable += 1;
        }
    }

    /// When there are too many, forgets the worse half of the learnt clauses.
    pub(super) fn reduce_if_due(&mut self) {
        if self.learnt.forgettable < FIRST_LIMIT + LIMIT_STEP * self.learnt.reductions {
            return;
        }
        let forgettable = self.learnt.clauses.iter().filter(|&&clause| !self.is_core(clause));
        let mut badnesses: Vec<_> = forgettable.map(|&clause| self.badness(clause)).collect();
        let middle = badnesses.len() / 2;
        let median = *badnesses.select_nth_unstable(middle).1;

        let mut survivors = Vec::new();
        for &clause in &self.learnt.clauses {
            let is_reason = self.is_reason(clause);
            if is_reason || self.is_core(clause) || self.badness(clause) < median {
                survivors.push(Survivor { clause, is_reason });
            }
        }
        self.keep_only(&survivors);
        self.learnt.reductions += 1;
    }

    fn is_core(&self, clause: ClauseRef) -> bool {
        self.arena.glue(clause) <= CORE_GLUE
    }

    fn badness(&self, clause: ClauseRef) -> u64 {
        let age = (self.conflicts as u32).wrapping_sub(self.arena.last_use(clause));
        (u64::from(age) + 100) * u64::from(self.arena.glue(clause))
    }

    fn is_reason(&self, clause: ClauseRef) -> bool {
        let first = self.arena.get(clause)[0];
        self.values[first] == TRUE && self.causes[first.variable()].reason == Reason::Clause(clause)
    }

    /// Slides the survivors down, and watches them anew.
    fn keep_only(&mut self, survivors: &[Survivor]) {
        let mut end = self.learnt.clauses[0];
        for &variable in &self.variables {
            for literal in Lit::both(variable as usize) {
                self.watches[literal].retain(|watch| watch.clause < end);
            }
        }
        self.learnt.clauses.clear();
        self.learnt.forgettable = 0;

        for survivor in survivors {
            let moved = end;
            end = self.arena.slide(survivor.clause, moved);
            self.watch(moved);
            self.list_learnt(moved);
            if survivor.is_reason {
                let implied = self.arena.get(moved)[0];
                self.causes[implied.variable()].reason = Reason::Clause(moved);
            }
        }
        self.arena.truncate(end);
    }
}
