//! A clause set that can be edited, with the occurrences of each literal.
//!
//! Invariant: after [`ClauseSet::propagate`], every clause is sorted, has two or more literals, and none of them
//! has a value.

use crate::sat::literal::{ByLit, Clauses, Lit, tidy};
use crate::sat::solver::Solver;

pub(super) struct ClauseSet {
    /// A removed clause is empty.
    clauses: Vec<Vec<Lit>>,
    /// May still list removed clauses.
    occurrences: ByLit<Vec<u32>>,
    counts: ByLit<u32>,
    is_true: ByLit<bool>,
    pub(super) units: Vec<Lit>,
    propagated: usize,
    pub(super) is_refuted: bool,
    /// The projection scope.
    pub(super) kept: ByLit<bool>,
    /// Clauses that are new or shorter since they were last used to subsume others.
    pub(super) fresh: Vec<u32>,
    /// The last model of each variable. It need not be one of the clauses as they are now.
    pub(super) model: Vec<Lit>,
    /// How many more clauses than it removes the elimination of a variable may add.
    pub(super) growth: usize,
    /// Counts the edits, so that a caller can tell whether a technique has done anything.
    pub(super) edits: u64,
}

impl ClauseSet {
    pub(super) fn new(clauses: &Clauses, kept: ByLit<bool>) -> ClauseSet {
        let variables = kept.variables();
        let mut set = ClauseSet {
            clauses: Vec::new(),
            occurrences: ByLit::new(variables, Vec::new()),
            counts: ByLit::new(variables, 0),
            is_true: ByLit::new(variables, false),
            units: Vec::new(),
            propagated: 0,
            is_refuted: false,
            kept,
            fresh: Vec::new(),
            model: Vec::new(),
            growth: 0,
            edits: 0,
        };
        clauses.iter().for_each(|clause| set.add(clause.to_vec()));
        set.propagate();
        set
    }

    pub(super) fn variables(&self) -> usize {
        self.counts.variables()
    }

    /// The ids of the clauses so far, removed ones too.
    pub(super) fn ids(&self) -> std::ops::Range<u32> {
        0..self.clauses.len() as u32
    }

    pub(super) fn get(&self, id: u32) -> &[Lit] {
        &self.clauses[id as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.iter().map(Vec::as_slice).filter(|clause| !clause.is_empty())
    }

    /// The number of literal occurrences.
    pub(super) fn size(&self) -> u64 {
        self.iter().map(|clause| clause.len() as u64).sum()
    }

    pub(super) fn count(&self, literal: Lit) -> usize {
        self.counts[literal] as usize
    }

    pub(super) fn occurs(&self, variable: usize) -> bool {
        Lit::both(variable).into_iter().any(|literal| self.count(literal) > 0)
    }

    /// Whether neither literal of the variable is kept.
    pub(super) fn is_hidden(&self, variable: usize) -> bool {
        !Lit::both(variable).into_iter().any(|literal| self.kept[literal])
    }

    pub(super) fn set_kept(&mut self, variable: usize, is_kept: bool) {
        Lit::both(variable).into_iter().for_each(|literal| self.kept[literal] = is_kept);
    }

    pub(super) fn with(&self, literal: Lit) -> impl Iterator<Item = u32> {
        self.occurrences[literal].iter().copied().filter(|&id| !self.get(id).is_empty())
    }

    pub(super) fn add(&mut self, mut clause: Vec<Lit>) {
        self.edits += 1;
        if !tidy(&mut clause) || clause.iter().any(|&literal| self.is_true[literal]) {
            return;
        }
        clause.retain(|&literal| !self.is_true[!literal]);
        match *clause {
            [] => self.is_refuted = true,
            [unit] => {
                self.is_true[unit] = true;
                self.units.push(unit);
            }
            _ => {
                let id = self.clauses.len() as u32;
                for &literal in &clause {
                    self.occurrences[literal].push(id);
                    self.counts[literal] += 1;
                }
                self.fresh.push(id);
                self.clauses.push(clause);
            }
        }
    }

    pub(super) fn remove(&mut self, id: u32) -> Vec<Lit> {
        self.edits += 1;
        let clause = std::mem::take(&mut self.clauses[id as usize]);
        for &literal in &clause {
            self.counts[literal] -= 1;
            if self.occurrences[literal].len() > 2 * self.counts[literal] as usize + 4 {
                self.occurrences[literal].retain(|&other| !self.clauses[other as usize].is_empty());
            }
        }
        clause
    }

    pub(super) fn replace(&mut self, id: u32, clause: Vec<Lit>) {
        self.remove(id);
        self.add(clause);
    }

    pub(super) fn remove_all_with(&mut self, literal: Lit) -> Vec<Vec<Lit>> {
        self.with(literal).collect::<Vec<_>>().into_iter().map(|id| self.remove(id)).collect()
    }

    pub(super) fn propagate(&mut self) {
        while let Some(&unit) = self.units.get(self.propagated).filter(|_| !self.is_refuted) {
            self.propagated += 1;
            self.remove_all_with(unit);
            self.remove_all_with(!unit).into_iter().for_each(|clause| self.add(clause));
        }
    }

    /// A solver for the clauses, which tries the last model first.
    pub(super) fn solver(&self) -> Solver {
        let mut solver = Solver::new(self.variables(), self.iter());
        self.model.iter().for_each(|&literal| solver.suggest(literal));
        solver
    }

    /// Takes over the solver's level 0.
    pub(super) fn adopt_units(&mut self, solver: &Solver) {
        solver.trail().iter().for_each(|&unit| self.add(vec![unit]));
        self.propagate();
    }
}
