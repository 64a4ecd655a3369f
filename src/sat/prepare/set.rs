//! A clause set that can be edited, with the occurrences of each literal and a record of its edits.
//!
//! Invariant: after [`ClauseSet::propagate`], every clause is sorted, has two or more literals, and none of them
//! has a value. A clause never changes: it is removed, and another is added. So the record is just the removed ones.

use crate::sat::literal::{ByLit, Clauses, Lit, tidy};
use crate::sat::solver::Solver;

pub(super) type ClauseId = u32;

/// A point in the record: how many clauses were added and removed by then, and how many units found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Moment {
    added: usize,
    removed: usize,
    units: usize,
    is_refuted: bool,
}

pub(super) struct ClauseSet {
    /// A removed clause is empty.
    clauses: Vec<Vec<Lit>>,
    /// May still list removed clauses.
    occurrences: ByLit<Vec<ClauseId>>,
    counts: ByLit<u32>,
    size: u64,
    removed: Clauses,
    removed_ids: Vec<ClauseId>,

    is_true: ByLit<bool>,
    units: Vec<Lit>,
    propagated: usize,
    pub(super) is_refuted: bool,

    /// The projection scope, and how often it has changed.
    pub(super) kept: ByLit<bool>,
    pub(super) scope_changes: usize,
    /// Clauses that have not yet been used to subsume others.
    pub(super) fresh: Vec<ClauseId>,
    /// The last model found. It need not be one of the clauses as they are now.
    pub(super) model: Vec<Lit>,
}

impl ClauseSet {
    pub(super) fn new(clauses: &Clauses, kept: ByLit<bool>) -> ClauseSet {
        let variables = kept.variables();
        let mut set = ClauseSet {
            clauses: Vec::new(),
            occurrences: ByLit::new(variables, Vec::new()),
            counts: ByLit::new(variables, 0),
            size: 0,
            removed: Clauses::default(),
            removed_ids: Vec::new(),
            is_true: ByLit::new(variables, false),
            units: Vec::new(),
            propagated: 0,
            is_refuted: false,
            kept,
            scope_changes: 0,
            fresh: Vec::new(),
            model: Vec::new(),
        };
        for clause in clauses.iter() {
            set.add(clause.to_vec());
        }
        set.propagate();
        set
    }

    pub(super) fn variables(&self) -> usize {
        self.counts.variables()
    }

    /// The ids of the clauses so far, removed ones too.
    pub(super) fn ids(&self) -> std::ops::Range<ClauseId> {
        0..self.clauses.len() as ClauseId
    }

    pub(super) fn get(&self, id: ClauseId) -> &[Lit] {
        &self.clauses[id as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.iter().map(Vec::as_slice).filter(|clause| !clause.is_empty())
    }

    /// The number of literals in the clauses, apart from units.
    pub(super) fn size(&self) -> u64 {
        self.size
    }

    pub(super) fn count(&self, literal: Lit) -> usize {
        self.counts[literal] as usize
    }

    /// The number of clauses with either sign of the literal.
    pub(super) fn count_both(&self, literal: Lit) -> usize {
        self.count(literal) + self.count(!literal)
    }

    pub(super) fn occurs(&self, variable: usize) -> bool {
        self.count_both(Lit::new(variable, true)) > 0
    }

    /// Whether the literal is a unit.
    pub(super) fn is_true(&self, literal: Lit) -> bool {
        self.is_true[literal]
    }

    /// Whether neither literal of the variable is kept.
    pub(super) fn is_hidden(&self, variable: usize) -> bool {
        let [yes, no] = Lit::both(variable);
        !self.kept[yes] && !self.kept[no]
    }

    /// Puts the variable into the scope.
    pub(super) fn keep(&mut self, variable: usize) {
        for literal in Lit::both(variable) {
            self.kept[literal] = true;
        }
        self.scope_changes += 1;
    }

    /// Takes the variable out of the scope.
    pub(super) fn hide(&mut self, variable: usize) {
        for literal in Lit::both(variable) {
            self.kept[literal] = false;
        }
        self.scope_changes += 1;
    }

    /// The clauses that hold the literal.
    pub(super) fn with(&self, literal: Lit) -> impl Iterator<Item = ClauseId> {
        self.occurrences[literal].iter().copied().filter(|&id| !self.get(id).is_empty())
    }

    /// Adds a clause, less its false literals. A unit is noted, and waits for [`ClauseSet::propagate`].
    pub(super) fn add(&mut self, mut clause: Vec<Lit>) {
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
                let id = self.clauses.len() as ClauseId;
                for &literal in &clause {
                    self.occurrences[literal].push(id);
                    self.counts[literal] += 1;
                }
                self.size += clause.len() as u64;
                self.fresh.push(id);
                self.clauses.push(clause);
            }
        }
    }

    pub(super) fn remove(&mut self, id: ClauseId) -> Vec<Lit> {
        let clause = std::mem::take(&mut self.clauses[id as usize]);
        for &literal in &clause {
            self.counts[literal] -= 1;
            // A list is swept when most of it is stale.
            if self.occurrences[literal].len() > 2 * self.counts[literal] as usize + 4 {
                self.occurrences[literal].retain(|&other| !self.clauses[other as usize].is_empty());
            }
        }
        self.size -= clause.len() as u64;
        self.removed.push(clause.iter().copied());
        self.removed_ids.push(id);
        clause
    }

    pub(super) fn replace(&mut self, id: ClauseId, clause: Vec<Lit>) {
        self.remove(id);
        self.add(clause);
    }

    pub(super) fn remove_all_with(&mut self, literal: Lit) -> Vec<Vec<Lit>> {
        let ids: Vec<_> = self.with(literal).collect();
        ids.into_iter().map(|id| self.remove(id)).collect()
    }

    /// Drops the clauses that the units satisfy, and shortens the others.
    pub(super) fn propagate(&mut self) {
        while !self.is_refuted && self.propagated < self.units.len() {
            let unit = self.units[self.propagated];
            self.propagated += 1;
            self.remove_all_with(unit);
            for clause in self.remove_all_with(!unit) {
                self.add(clause);
            }
        }
    }

    /// A solver for the clauses, which tries the last model first.
    pub(super) fn solver(&self) -> Solver {
        let mut solver = Solver::new(self.variables(), self.iter());
        for &literal in &self.model {
            solver.suggest(literal);
        }
        solver
    }

    pub(super) fn moment(&self) -> Moment {
        Moment {
            added: self.clauses.len(),
            removed: self.removed.len(),
            units: self.units.len(),
            is_refuted: self.is_refuted,
        }
    }

    /// The units and the clauses as they were then. A refuted set is the empty clause.
    pub(super) fn clauses_at(&self, moment: Moment) -> Clauses {
        let mut clauses = Clauses::default();
        if moment.is_refuted {
            clauses.push([]);
            return clauses;
        }
        for &unit in &self.units[..moment.units] {
            clauses.push([unit]);
        }
        for clause in self.clauses[..moment.added].iter().filter(|clause| !clause.is_empty()) {
            clauses.push(clause.iter().copied());
        }
        for later in moment.removed..self.removed.len() {
            if (self.removed_ids[later] as usize) < moment.added {
                clauses.push(self.removed.get(later).iter().copied());
            }
        }
        clauses
    }
}
