//! The solver's clauses and trail, and how its caller moves the trail.

use super::arena::{Arena, ClauseRef};
use super::heap::Heap;
use crate::base::budget::Budget;
use crate::sat::literal::{ByLit, Lit};

/// The values of a literal. They are bits, so that one `|` over a clause says whether it is satisfied or shortened.
pub(crate) const OPEN: u8 = 0;
pub(crate) const TRUE: u8 = 1;
pub(crate) const FALSE: u8 = 2;

/// Why a literal is on the trail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Assumed,
    /// The other literal of a binary clause.
    Pair(Lit),
    Clause(ClauseRef),
}

#[derive(Clone, Copy)]
pub(super) struct Cause {
    pub(super) level: u32,
    pub(super) reason: Reason,
}

/// A falsified clause: one of its literals, and the reason that this would have had.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub(super) literal: Lit,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub(super) blocker: Lit,
    pub(super) clause: ClauseRef,
}

/// What conflict analysis knows of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Unseen,
    /// In the learnt clause, or implied by it.
    Covered,
    /// Found not to be implied by it.
    Needed,
}

#[derive(Default)]
pub(super) struct Analysis {
    pub(super) marks: Vec<Mark>,
    pub(super) marked: Vec<usize>,
    /// The last conflict whose clause had a literal of each level.
    pub(super) level_stamps: Vec<u64>,
    /// The number of the block of literals that is being shrunk, and the last block that each variable was in.
    pub(super) block: u64,
    pub(super) block_stamps: Vec<u64>,
    /// The asserting literal first, then one of the highest level among the others.
    pub(super) clause: Vec<Lit>,
}

/// The learnt clauses of the arena.
#[derive(Default)]
pub(super) struct Learnt {
    pub(super) clauses: Vec<ClauseRef>,
    /// How many of them are not kept for good.
    pub(super) forgettable: usize,
    pub(super) reductions: usize,
}

#[derive(Default)]
pub(crate) struct Solver {
    /// The variables that the clauses may have.
    pub(super) variables: Vec<u32>,
    pub(crate) values: ByLit<u8>,
    pub(super) causes: Vec<Cause>,
    pub(super) trail: Vec<Lit>,
    pub(super) level_starts: Vec<usize>,
    /// The trail is propagated up to here.
    pub(super) propagated: usize,
    pub(super) is_refuted: bool,

    /// What each literal implies by a binary clause.
    pub(super) implied: ByLit<Vec<Lit>>,
    pub(super) watches: ByLit<Vec<Watch>>,
    pub(super) arena: Arena,
    pub(super) learnt: Learnt,
    /// The given clauses of three or more literals in which each literal occurs.
    pub(super) occurrences: ByLit<Vec<ClauseRef>>,
    /// Units learnt above level 0, and for each level how many of them are on the trail.
    pub(super) late_units: Vec<Lit>,
    late_asserted: Vec<usize>,

    /// A model of all given clauses, once there is one, which agrees with the trail up to `agreed`.
    pub(super) model: Vec<bool>,
    pub(super) has_model: bool,
    pub(super) agreed: usize,
    pub(super) flipped: Vec<Lit>,
    /// The value that each variable had last, which a decision tries first.
    pub(super) phases: Vec<bool>,
    pub(super) heap: Heap,
    pub(super) analysis: Analysis,

    /// How often each variable was in a learnt clause, counted in steps of `score_step`.
    pub(crate) scores: Vec<f32>,
    pub(crate) score_step: f32,
    pub(crate) conflicts: u64,
    /// Roughly the memory accesses so far, and how many of them a budget has paid for.
    pub(crate) work: u64,
    charged: u64,
}

impl Solver {
    /// The clauses have no repeated variable.
    pub(crate) fn new<'a>(variables: usize, clauses: impl IntoIterator<Item = &'a [Lit]>) -> Solver {
        let mut solver = Solver { score_step: 1.0, ..Solver::default() };
        solver.grow(variables);
        solver.variables.extend(0..variables as u32);
        solver.add_all(clauses);
        solver
    }

    /// Makes room for so many variables. They are used from the next [`Solver::replace_clauses`] on.
    pub(crate) fn grow(&mut self, variables: usize) {
        self.values.grow(variables, OPEN);
        self.causes.resize(variables, Cause { level: 0, reason: Reason::Assumed });
        self.implied.grow(variables, Vec::new());
        self.watches.grow(variables, Vec::new());
        self.occurrences.grow(variables, Vec::new());
        self.model.resize(variables, false);
        self.phases.resize(variables, false);
        self.heap.grow(variables);
        self.analysis.marks.resize(variables, Mark::Unseen);
        self.analysis.block_stamps.resize(variables, 0);
        self.scores.resize(variables, 0.0);
    }

    /// Starts again on other clauses over these variables. It costs the size of the old and the new clauses, however
    /// many variables there is room for. Phases and activities stay, since the new clauses tend to be like the old.
    pub(crate) fn replace_clauses<'a>(&mut self, variables: &[u32], clauses: impl IntoIterator<Item = &'a [Lit]>) {
        for &variable in &self.variables {
            for literal in Lit::both(variable as usize) {
                self.values[literal] = OPEN;
                self.implied[literal].clear();
                self.watches[literal].clear();
                self.occurrences[literal].clear();
            }
        }
        self.arena.truncate(0);
        self.heap.clear();
        self.learnt = Learnt::default();
        self.trail.clear();
        self.level_starts.clear();
        self.late_units.clear();
        self.late_asserted.clear();
        self.propagated = 0;
        self.agreed = 0;
        self.is_refuted = false;
        self.has_model = false;

        variables.clone_into(&mut self.variables);
        self.add_all(clauses);
    }

    fn add_all<'a>(&mut self, clauses: impl IntoIterator<Item = &'a [Lit]>) {
        for clause in clauses {
            match *clause {
                [] => self.is_refuted = true,
                [unit] => self.is_refuted |= !self.enqueue(unit),
                _ => self.add_given(clause),
            }
        }
        self.is_refuted = self.is_refuted || self.propagate().is_some();
    }

    fn add_given(&mut self, literals: &[Lit]) {
        if let Reason::Clause(clause) = self.attach(literals, 0) {
            for &literal in literals {
                self.occurrences[literal].push(clause);
            }
        }
    }

    /// Attaches a clause of two or more literals, and gives the reason that it is for its first.
    pub(super) fn attach(&mut self, literals: &[Lit], glue: u32) -> Reason {
        if let [first, second] = *literals {
            self.implied[!first].push(second);
            self.implied[!second].push(first);
            return Reason::Pair(second);
        }
        let clause = self.arena.add(literals, glue);
        self.watch(clause);
        Reason::Clause(clause)
    }

    pub(super) fn watch(&mut self, clause: ClauseRef) {
        let first = self.arena.get(clause)[0];
        let second = self.arena.get(clause)[1];
        self.watches[first].push(Watch { blocker: second, clause });
        self.watches[second].push(Watch { blocker: first, clause });
    }

    pub(crate) fn level(&self) -> usize {
        self.level_starts.len()
    }

    pub(crate) fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Whether the literal holds in the last model found.
    pub(crate) fn in_model(&self, literal: Lit) -> bool {
        self.model[literal.variable()] == literal.is_positive()
    }

    /// The literals in which the last model differs from the one before.
    pub(crate) fn flipped(&self) -> &[Lit] {
        &self.flipped
    }

    /// Has the budget pay for the work since one last did. False if it is spent.
    #[inline]
    pub(crate) fn charge(&mut self, budget: &Budget<'_>) -> bool {
        let due = self.work - self.charged;
        self.charged = self.work;
        budget.spend(due as usize).is_ok()
    }

    /// Opens a level with these literals, and propagates. After a conflict it gives false, and the level must be
    /// undone before any other use.
    pub(crate) fn assume(&mut self, literals: &[Lit]) -> bool {
        self.open_level();
        let asserted = self.late_asserted.last().copied().unwrap_or(0);
        self.late_asserted.push(self.late_units.len());
        if self.is_refuted {
            return false;
        }
        for at in asserted..self.late_units.len() {
            if !self.enqueue(self.late_units[at]) {
                return false;
            }
        }
        literals.iter().all(|&literal| self.enqueue(literal)) && self.propagate().is_none()
    }

    /// Undoes the levels above this one.
    pub(crate) fn backtrack(&mut self, level: usize) {
        self.undo_to(level, |_, _| {});
        self.late_asserted.truncate(level);
        if level == 0 && !self.late_units.is_empty() {
            let units = std::mem::take(&mut self.late_units);
            let are_consistent = units.into_iter().all(|unit| self.enqueue(unit));
            self.is_refuted |= !are_consistent || self.propagate().is_some();
        }
    }

    /// Adds a unit that the clauses imply. Only at level 0.
    pub(crate) fn learn_unit(&mut self, unit: Lit) {
        debug_assert_eq!(self.level(), 0);
        self.is_refuted |= !self.enqueue(unit) || self.propagate().is_some();
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.trail.len());
    }

    /// Calls `undone` with each literal that leaves the trail.
    #[inline]
    pub(super) fn undo_to(&mut self, level: usize, mut undone: impl FnMut(&mut Solver, Lit)) {
        let Some(&start) = self.level_starts.get(level) else { return };
        for at in (start..self.trail.len()).rev() {
            let literal = self.trail[at];
            self.values[literal] = OPEN;
            self.values[!literal] = OPEN;
            undone(self, literal);
        }
        self.trail.truncate(start);
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(start);
        self.agreed = self.agreed.min(start);
    }

    /// False if the literal is false already.
    fn enqueue(&mut self, literal: Lit) -> bool {
        if self.values[literal] == OPEN {
            self.assign(literal, Reason::Assumed);
        }
        self.values[literal] == TRUE
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Lit, reason: Reason) {
        self.values[literal] = TRUE;
        self.values[!literal] = FALSE;
        self.causes[literal.variable()] = Cause { level: self.level_starts.len() as u32, reason };
        self.trail.push(literal);
    }
}
