//! Why constraints have no solution in integers: what the search writes, and the checker reads.

use dashu_int::IBig;

use super::form::Linear;
use crate::base::hash::HashMap;

/// Positions of constraints, each with a factor that is not negative.
pub(super) type Combination = Vec<(usize, IBig)>;

/// A constraint that a step adds goes after all others.
#[derive(Clone, Debug)]
pub(in crate::check) enum Refutation {
    /// The unknowns cancel, and a negative number is left (Farkas).
    Sum(Combination),
    /// The sum is rounded, and added (a cut of Chvátal and Gomory).
    Cut(Combination, Box<Refutation>),
    /// With the constraint added, and with its opposite.
    Split(Linear, Box<[Refutation; 2]>),
}

/// The systems that a proof needs to have no solution.
pub(in crate::check) type Lemmas = HashMap<Vec<Linear>, Refutation>;

/// Who answers the questions of arithmetic: a solver during the search, and the checker of its lemmas afterwards.
pub(in crate::check) trait Oracle {
    /// True only if no integers satisfy the constraints.
    fn refutes(&self, constraints: &[Linear]) -> bool;
}
