//! The propagation core: a CDCL solver whose trail belongs to its caller.
//!
//! The caller opens levels with [`Solver::assume`]. [`Solver::solve`] searches above them and never undoes them.
//! A clause learnt there that would assert its literal lower down asserts it at the caller's top level instead.
//! After backtracking, that implication may be missed, which loses propagation but never a model or a conflict.

mod analyse;
mod clauses;
mod heap;
mod propagate;
mod solve;

pub(crate) use solve::Answer;

use self::clauses::{Arena, Watch};
use self::heap::Heap;
use super::literal::{ByLit, Lit};

/// The values of a literal. They are bits, so that one `|` over a clause says whether it is satisfied or shortened.
pub(crate) const OPEN: u8 = 0;
pub(crate) const TRUE: u8 = 1;
pub(crate) const FALSE: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    Assumed,
    /// The other literal of a binary clause.
    Pair(Lit),
    Clause(u32),
}

#[derive(Clone, Copy)]
struct Cause {
    level: u32,
    reason: Reason,
}

/// A falsified clause: the reason that a false literal would have had.
type Conflict = (Lit, Reason);

pub(crate) struct Solver {
    pub(crate) values: ByLit<u8>,
    causes: Vec<Cause>,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
    /// The trail is propagated up to here.
    propagated: usize,
    is_refuted: bool,

    /// What each literal implies by a binary clause.
    implied: ByLit<Vec<Lit>>,
    watches: ByLit<Vec<Watch>>,
    arena: Arena,
    /// The given clauses of three or more literals in which each literal occurs.
    occurrences: ByLit<Vec<u32>>,
    /// Units learnt above level 0, and for each level how many of them are on the trail.
    late_units: Vec<Lit>,
    late_asserted: Vec<usize>,

    /// A model of all given clauses, once there is one, which agrees with the trail up to `agreed`.
    model: Vec<bool>,
    has_model: bool,
    agreed: usize,
    flipped: Vec<Lit>,
    phases: Vec<bool>,
    heap: Heap,
    analysis: analyse::Scratch,

    /// How often each variable was in a learnt clause, counted in steps of `score_step`.
    pub(crate) scores: Vec<f32>,
    pub(crate) score_step: f32,
    pub(crate) conflicts: u64,
    /// Roughly the memory accesses so far. Budgets count these and not seconds, so that results repeat.
    pub(crate) work: u64,
}

impl Solver {
    /// The clauses have no repeated variable.
    pub(crate) fn new<'a>(variables: usize, clauses: impl IntoIterator<Item = &'a [Lit]>) -> Solver {
        let mut solver = Solver {
            values: ByLit::new(variables, OPEN),
            causes: vec![Cause { level: 0, reason: Reason::Assumed }; variables],
            trail: Vec::new(),
            level_starts: Vec::new(),
            propagated: 0,
            is_refuted: false,
            implied: ByLit::new(variables, Vec::new()),
            watches: ByLit::new(variables, Vec::new()),
            arena: Arena::default(),
            occurrences: ByLit::new(variables, Vec::new()),
            late_units: Vec::new(),
            late_asserted: Vec::new(),
            model: vec![false; variables],
            has_model: false,
            agreed: 0,
            flipped: Vec::new(),
            phases: vec![false; variables],
            heap: Heap::new(variables),
            analysis: analyse::Scratch::new(variables),
            scores: vec![0.0; variables],
            score_step: 1.0,
            conflicts: 0,
            work: 0,
        };
        for clause in clauses {
            match *clause {
                [] => solver.is_refuted = true,
                [unit] => solver.is_refuted |= !solver.enqueue(unit),
                _ => solver.add_given(clause),
            }
        }
        solver.is_refuted = solver.is_refuted || solver.propagate().is_some();
        solver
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

    /// Opens a level with these literals, and propagates. After a conflict it gives false, and the level must be
    /// undone before any other use.
    pub(crate) fn assume(&mut self, literals: &[Lit]) -> bool {
        self.open_level();
        let asserted = self.late_asserted.last().copied().unwrap_or(0);
        self.late_asserted.push(self.late_units.len());
        let mut late = asserted..self.late_units.len();
        if self.is_refuted
            || !late.all(|at| self.enqueue(self.late_units[at]))
            || !literals.iter().all(|&it| self.enqueue(it))
        {
            return false;
        }
        self.propagate().is_none()
    }

    /// Undoes the levels above this one.
    pub(crate) fn backtrack(&mut self, level: usize) {
        self.undo_to(level, |_, _| {});
        self.late_asserted.truncate(level);
        if level == 0 && !self.late_units.is_empty() {
            let consistent = std::mem::take(&mut self.late_units).into_iter().all(|unit| self.enqueue(unit));
            self.is_refuted |= !consistent || self.propagate().is_some();
        }
    }

    /// Adds a unit that the clauses imply. Only at level 0.
    pub(crate) fn learn_unit(&mut self, unit: Lit) {
        debug_assert_eq!(self.level(), 0);
        self.is_refuted |= !self.enqueue(unit) || self.propagate().is_some();
    }

    fn open_level(&mut self) {
        self.level_starts.push(self.trail.len());
    }

    #[inline]
    fn undo_to(&mut self, level: usize, mut undone: impl FnMut(&mut Solver, Lit)) {
        let Some(&start) = self.level_starts.get(level) else { return };
        for at in (start..self.trail.len()).rev() {
            let literal = self.trail[at];
            (self.values[literal], self.values[!literal]) = (OPEN, OPEN);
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
    fn assign(&mut self, literal: Lit, reason: Reason) {
        (self.values[literal], self.values[!literal]) = (TRUE, FALSE);
        self.causes[literal.variable()] = Cause { level: self.level_starts.len() as u32, reason };
        self.trail.push(literal);
    }
}
