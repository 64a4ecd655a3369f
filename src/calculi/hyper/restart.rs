//! When an attempt at a tableau is given up, so that the rules start again with the lemmas so far.
//!
//! It is the restart schedule of a SAT solver, and never ends the search: the next attempt gets more.

/// An attempt ends when either count has run down.
#[derive(Clone, Copy)]
pub(super) struct Restart {
    /// Steps of the inner loops.
    pub(super) work: u64,
    /// Splits whose branches have all closed.
    pub(super) closures: u64,
}

impl Restart {
    pub(super) const NEVER: Restart = Restart { work: u64::MAX, closures: u64::MAX };
}
