//! Conflict analysis: the first unique implication point, then recursive minimisation of the clause.

use super::{Conflict, Reason, Solver};
use crate::sat::literal::Lit;

/// Minimisation follows reasons no deeper, which also bounds its recursion.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// In the clause, or implied by it.
    Covered,
    Needed,
}

pub(super) struct Scratch {
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// The last conflict whose clause had a literal of each level.
    level_stamps: Vec<u64>,
    /// The asserting literal first, then one of the highest level among the others.
    pub(super) clause: Vec<Lit>,
}

impl Scratch {
    pub(super) fn new(variables: usize) -> Scratch {
        Scratch {
            marks: vec![Mark::Unseen; variables],
            marked: Vec::new(),
            level_stamps: Vec::new(),
            clause: Vec::new(),
        }
    }

    fn mark(&mut self, variable: usize, mark: Mark) {
        self.marks[variable] = mark;
        self.marked.push(variable);
    }
}

impl Solver {
    /// Derives `analysis.clause` and gives its glue. There is none if the conflict rests on several assumptions of
    /// the top level, which can happen only at the caller's.
    pub(super) fn analyse(&mut self, conflict: Conflict) -> Option<u32> {
        self.conflicts += 1;
        self.heap.decay();
        let glue = self.resolve(conflict).then(|| self.minimise());
        let Scratch { marks, marked, .. } = &mut self.analysis;
        marked.drain(..).for_each(|variable| marks[variable] = Mark::Unseen);
        glue
    }

    fn resolve(&mut self, (falsified, mut reason): Conflict) -> bool {
        self.analysis.clause.clear();
        self.analysis.clause.push(falsified);
        let mut open = self.include(falsified);
        let mut at = self.trail.len();
        loop {
            match reason {
                Reason::Assumed => return false,
                Reason::Pair(other) => open += self.include(other),
                Reason::Clause(clause) => {
                    self.arena.note_use(clause, self.conflicts);
                    open += (1..self.arena.get(clause).len())
                        .map(|it| self.include(self.arena.get(clause)[it]))
                        .sum::<usize>();
                }
            }
            if open == 0 {
                return false;
            }
            at = self.trail[..at]
                .iter()
                .rposition(|it| self.analysis.marks[it.variable()] == Mark::Covered)
                .expect("one is open");
            open -= 1;
            if open == 0 {
                self.analysis.clause[0] = !self.trail[at];
                return true;
            }
            self.analysis.marks[self.trail[at].variable()] = Mark::Unseen;
            reason = self.causes[self.trail[at].variable()].reason;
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
        self.analysis.mark(variable, Mark::Covered);
        self.heap.bump(variable);
        if level < self.level() {
            self.analysis.clause.push(literal);
        }
        usize::from(level == self.level())
    }

    fn minimise(&mut self) -> u32 {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        let stamps = &mut self.analysis.level_stamps;
        stamps.resize(stamps.len().max(self.level_starts.len() + 1), 0);
        let mut glue = 0;
        for literal in &clause {
            let stamp = &mut stamps[self.causes[literal.variable()].level as usize];
            glue += u32::from(std::mem::replace(stamp, self.conflicts) != self.conflicts);
        }
        let asserting = clause[0];
        clause.retain(|&literal| literal == asserting || !self.follows(literal.variable(), 0));
        if let Some(highest) = (1..clause.len()).max_by_key(|&at| self.causes[clause[at].variable()].level) {
            clause.swap(1, highest);
        }
        clause.iter().for_each(|literal| self.scores[literal.variable()] += self.score_step);
        self.analysis.clause = clause;
        glue
    }

    /// Whether the variable's value follows from the other literals of the clause.
    fn follows(&mut self, variable: usize, depth: usize) -> bool {
        match self.causes[variable].reason {
            Reason::Assumed => false,
            Reason::Pair(other) => self.is_covered(other.variable(), depth),
            Reason::Clause(it) => {
                (1..self.arena.get(it).len()).all(|at| self.is_covered(self.arena.get(it)[at].variable(), depth))
            }
        }
    }

    #[inline]
    fn is_covered(&mut self, variable: usize, depth: usize) -> bool {
        let level = self.causes[variable].level as usize;
        if level == 0 || self.analysis.marks[variable] != Mark::Unseen {
            return level == 0 || self.analysis.marks[variable] == Mark::Covered;
        }
        self.work += 1;
        let is_covered = depth < MAX_DEPTH
            && self.analysis.level_stamps[level] == self.conflicts
            && self.follows(variable, depth + 1);
        self.analysis.mark(variable, if is_covered { Mark::Covered } else { Mark::Needed });
        is_covered
    }
}
