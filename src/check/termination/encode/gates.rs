//! Boolean gates over a SAT solver. Constants fold, and equal gates are built once.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use smallvec::SmallVec;

use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::base::limits::Limits;

/// No formula grows past this many clauses, which keeps the solver to a few hundred megabytes.
const MAX_CLAUSES: u64 = 2_000_000;

const CLAUSE_WORK: u64 = 15;

pub(crate) type Bit = Lit;
type Inputs = SmallVec<[Bit; 4]>;

/// Why a formula gave no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// There is none.
    Impossible,
    /// More effort might find one.
    Unfinished,
}

/// Stops the solver at the deadline, or after a number of conflicts, which unlike time is the same in every run.
struct Watch {
    limits: Limits,
    conflicts_left: u64,
}

impl Callbacks for Watch {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.limits.check().is_err()
    }
}

pub(crate) struct Gates {
    solver: Solver<Watch>,
    truth: Bit,
    conjunctions: HashMap<Inputs, Bit>,
    parities: HashMap<(Bit, Bit), Bit>,
    clause: Vec<Bit>,
    clauses: u64,
    /// The work that the formula may take in all, in the units of a [`Budget`].
    effort: u64,
    abandoned: bool,
}

impl Gates {
    pub fn new(budget: &Budget<'_>) -> Gates {
        let effort = budget.left();
        let watch = Watch { limits: budget.limits().clone(), conflicts_left: 1 };
        let mut solver = Solver::new(SolverOpts::default(), watch);
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Gates {
            solver,
            truth,
            conjunctions: HashMap::default(),
            parities: HashMap::default(),
            clause: Vec::new(),
            clauses: 0,
            effort,
            abandoned: false,
        }
    }

    pub fn constant(&self, value: bool) -> Bit {
        if value { self.truth } else { !self.truth }
    }

    /// Once the formula is abandoned, every bit is a constant, so that what is left of the encoding folds away.
    pub fn fresh(&mut self) -> Bit {
        if self.abandoned { !self.truth } else { Lit::new(self.solver.new_var_default(), true) }
    }

    /// Whether the formula outgrew its effort or its time.
    pub fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    /// Requires one of `bits`.
    pub fn require(&mut self, bits: &[Bit]) {
        if self.abandoned || bits.contains(&self.truth) {
            return;
        }
        self.clause.clear();
        self.clause.extend_from_slice(bits);
        self.solver.add_clause_reuse(&mut self.clause);
        self.tick();
    }

    /// Counts a clause, or as much other work.
    pub fn tick(&mut self) {
        self.clauses += 1;
        if self.clauses.is_multiple_of(1024) {
            self.abandoned |=
                self.clauses > MAX_CLAUSES.min(self.effort / (2 * CLAUSE_WORK)) || self.solver.cb().stop();
        }
    }

    pub fn require_at_most_one(&mut self, bits: &[Bit]) {
        let mut seen = self.constant(false);
        for &bit in bits {
            self.require(&[!seen, !bit]);
            seen = self.or(seen, bit);
        }
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut inputs: Inputs = bits.into_iter().filter(|&bit| bit != self.truth).collect();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.contains(&!self.truth) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !self.truth;
        }
        match inputs[..] {
            [] => return self.truth,
            [only] => return only,
            _ if self.abandoned => return !self.truth,
            _ => {}
        }
        if let Some(&known) = self.conjunctions.get(&inputs) {
            return known;
        }
        let output = self.fresh();
        for &input in &inputs {
            self.require(&[!output, input]);
        }
        self.require(&inputs.iter().map(|&input| !input).chain([output]).collect::<Inputs>());
        self.conjunctions.insert(inputs, output);
        output
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        self.all([a, b])
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.all([!a, !b])
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let (a, b) = (a.min(b), a.max(b));
        if a.var() == self.truth.var() {
            return if a == self.truth { !b } else { b };
        }
        if a.var() == b.var() {
            return self.constant(a != b);
        }
        if let Some(&known) = self.parities.get(&(a, b)) {
            return known;
        }
        let output = self.fresh();
        for clause in [[a, b, !output], [!a, !b, !output], [a, !b, output], [!a, b, output]] {
            self.require(&clause);
        }
        self.parities.insert((a, b), output);
        output
    }

    /// Whether two or more of the three hold.
    pub fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        for (known, x, y) in [(a, b, c), (b, a, c), (c, a, b)] {
            if known.var() == self.truth.var() {
                return if known == self.truth { self.or(x, y) } else { self.and(x, y) };
            }
            if x.var() == y.var() {
                return if x == y { x } else { known };
            }
        }
        let output = self.fresh();
        for (x, y) in [(a, b), (a, c), (b, c)] {
            self.require(&[!x, !y, output]);
            self.require(&[x, y, !output]);
        }
        output
    }

    pub fn choose(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let first = self.and(condition, then);
        let second = self.and(!condition, otherwise);
        self.or(first, second)
    }

    /// A conflict costs a fixed part, and a part that grows with the formula.
    fn conflict_work(&self) -> u64 {
        500 + self.clauses / 12
    }

    pub fn work_done(&self) -> u64 {
        self.clauses * CLAUSE_WORK + self.solver.num_conflicts() * self.conflict_work()
    }

    pub fn solve(&mut self, most_conflicts: u64) -> Result<(), Failure> {
        if self.abandoned {
            return Err(Failure::Unfinished);
        }
        let affordable = self.effort.saturating_sub(self.work_done()) / self.conflict_work();
        self.solver.cb_mut().conflicts_left = affordable.min(most_conflicts) + 1;
        match self.solver.solve_limited(&[]) {
            answer if answer == lbool::TRUE => Ok(()),
            answer if answer == lbool::FALSE => Err(Failure::Impossible),
            _ => Err(Failure::Unfinished),
        }
    }

    /// The bit in the model that [`Gates::solve`] found.
    pub fn value(&self, bit: Bit) -> bool {
        self.solver.value_lit(bit) == lbool::TRUE
    }
}
