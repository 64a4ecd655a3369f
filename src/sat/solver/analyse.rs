//! Conflict analysis.
//!
//! The falsified clause is resolved with the reasons of its literals, latest first, until one literal of the top
//! level is left: the first unique implication point. Then literals that the others imply are dropped (Sörensson
//! and Biere, "Minimizing Learned Clauses", 2009).

use super::state::{Conflict, Mark, Reason, Solver};
use crate::sat::literal::Lit;

/// Minimisation follows reasons no deeper, which also bounds its recursion.
const MAX_DEPTH: usize = 100;

impl Solver {
    /// Derives `analysis.clause` and gives its glue. There is none if the conflict rests on several assumptions of
    /// the top level, which can happen only at the caller's.
    pub(super) fn analyse(&mut self, conflict: Conflict) -> Option<u32> {
        self.conflicts += 1;
        self.heap.decay();
        let glue = if self.resolve(conflict) { Some(self.minimise()) } else { None };
        for variable in self.analysis.marked.drain(..) {
            self.analysis.marks[variable] = Mark::Unseen;
        }
        glue
    }

    /// False if there is no unique implication point.
    fn resolve(&mut self, conflict: Conflict) -> bool {
        // The first place is for the asserting literal.
        self.analysis.clause.clear();
        self.analysis.clause.push(conflict.literal);

        let mut unresolved = self.include(conflict.literal);
        let mut reason = conflict.reason;
        let mut at = self.trail.len();
        loop {
            match reason {
                Reason::Assumed => return false,
                Reason::Pair(other) => unresolved += self.include(other),
                Reason::Clause(clause) => {
                    self.arena.note_use(clause, self.conflicts);
                    for position in 1..self.arena.get(clause).len() {
                        unresolved += self.include(self.arena.get(clause)[position]);
                    }
                }
            }
            if unresolved == 0 {
                return false;
            }

            let is_covered = |literal: &Lit| self.analysis.marks[literal.variable()] == Mark::Covered;
            at = self.trail[..at].iter().rposition(is_covered).expect("one is unresolved");
            let pivot = self.trail[at];
            unresolved -= 1;
            if unresolved == 0 {
                self.analysis.clause[0] = !pivot;
                return true;
            }
            self.analysis.marks[pivot.variable()] = Mark::Unseen;
            reason = self.causes[pivot.variable()].reason;
        }
    }

    /// Adds a false literal to the clause. Gives 1 if it is new and of the top level, so is yet to be resolved on.
    #[inline]
    fn include(&mut self, literal: Lit) -> usize {
        let variable = literal.variable();
        let level = self.causes[variable].level as usize;
        if level == 0 || self.analysis.marks[variable] != Mark::Unseen {
            return 0;
        }
        self.work += 2;
        self.mark(variable, Mark::Covered);
        self.heap.bump(variable);
        if level < self.level() {
            self.analysis.clause.push(literal);
        }
        usize::from(level == self.level())
    }

    fn mark(&mut self, variable: usize, mark: Mark) {
        self.analysis.marks[variable] = mark;
        self.analysis.marked.push(variable);
    }

    /// Gives the glue.
    fn minimise(&mut self) -> u32 {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        let glue = self.stamp_levels(&clause);

        let asserting = clause[0];
        clause.retain(|&literal| literal == asserting || !self.follows(literal.variable(), 0));
        self.shrink(&mut clause);

        // The second watch must be the literal that is unassigned first.
        if let Some(highest) = (1..clause.len()).max_by_key(|&at| self.causes[clause[at].variable()].level) {
            clause.swap(1, highest);
        }
        for literal in &clause {
            self.scores[literal.variable()] += self.score_step;
        }
        self.analysis.clause = clause;
        glue
    }

    /// Notes the levels of the clause, and counts them.
    fn stamp_levels(&mut self, clause: &[Lit]) -> u32 {
        let stamps = &mut self.analysis.level_stamps;
        stamps.resize(stamps.len().max(self.level_starts.len() + 1), 0);
        let mut levels = 0;
        for literal in clause {
            let level = self.causes[literal.variable()].level as usize;
            if stamps[level] != self.conflicts {
                stamps[level] = self.conflicts;
                levels += 1;
            }
        }
        levels
    }

    /// Whether the variable's value follows from the other literals of the clause.
    fn follows(&mut self, variable: usize, depth: usize) -> bool {
        match self.causes[variable].reason {
            Reason::Assumed => false,
            Reason::Pair(other) => self.is_covered(other.variable(), depth),
            Reason::Clause(clause) => {
                let length = self.arena.get(clause).len();
                (1..length).all(|at| self.is_covered(self.arena.get(clause)[at].variable(), depth))
            }
        }
    }

    #[inline]
    pub(super) fn is_covered(&mut self, variable: usize, depth: usize) -> bool {
        let level = self.causes[variable].level as usize;
        if level == 0 || self.analysis.marks[variable] != Mark::Unseen {
            return level == 0 || self.analysis.marks[variable] == Mark::Covered;
        }
        self.work += 1;
        // A literal of a level that the clause lacks rests on that level's decision, which the clause lacks too.
        let is_covered = depth < MAX_DEPTH
            && self.analysis.level_stamps[level] == self.conflicts
            && self.follows(variable, depth + 1);
        self.mark(variable, if is_covered { Mark::Covered } else { Mark::Needed });
        is_covered
    }
}
