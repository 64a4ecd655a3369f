//! How far the searches go in each round.

/// How far each search goes in one round.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The work for a proof, and for a counterexample.
    pub(super) work: u64,
    /// The work for one proof of termination, one normal form, and one run of completion.
    pub(super) termination: u64,
    pub(super) normalising: u64,
    pub(super) completion: u64,
    /// How many terms are expanded to find a join, and to find several.
    pub(super) reducts: usize,
    pub(super) paths: usize,
    /// How many orders completion tries, and how many systems with redundant rules are tried.
    pub(super) orders: usize,
    pub(super) variants: u64,
    /// How many terms of each kind may start a counterexample, and how many states a guessed automaton may have.
    pub(super) starts: usize,
    pub(super) states: usize,
}

#[rustfmt::skip]
pub(super) const ROUNDS: [Effort; 3] = [
    Effort { work: 1_000_000, termination: 300_000, normalising: 5_000, completion: 30_000, reducts: 16, paths: 8, orders: 4, variants: 6, starts: 10, states: 3 },
    Effort { work: 12_000_000, termination: 1_500_000, normalising: 50_000, completion: 150_000, reducts: 60, paths: 30, orders: 24, variants: 40, starts: 60, states: 5 },
    Effort { work: 100_000_000, termination: 15_000_000, normalising: 1_000_000, completion: 1_500_000, reducts: 300, paths: 120, orders: 80, variants: 300, starts: 400, states: 8 },
];

pub(super) const LAST_TRY: Effort = Effort { work: 200_000_000, termination: 60_000_000, ..ROUNDS[2] };
