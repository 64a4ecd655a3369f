//! The constants that steer the search and its preparation. Each is one rule for all inputs.
//!
//! They were chosen by the steps and times on Bayesian networks, feature models, circuits, planning, colouring and
//! random formulas. Budgets count work, roughly memory accesses, and never seconds, so results repeat anywhere.

/// No cost model tells beforehand which order or how much elimination will suit a hard formula, and the times differ
/// tenfold. So a count on two cores races two approaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Approach {
    Usual,
    /// No growth in elimination, and a linear order: a sweep if the formula is small enough, and else a
    /// decomposition that is entered from one end.
    Linear,
}

/// Work for one pass of a preprocessing technique: this much, and this much more for each literal of the input.
pub(crate) const PASS_WORK: (u64, u64) = (500_000, 100);
/// The backbone and definability get several passes' worth, since a unit or a definition saves more than a literal.
pub(crate) const BACKBONE_PASSES: u64 = 10;
pub(crate) const DEFINITION_PASSES: u64 = 4;
/// How many more clauses the elimination of a variable may leave, round by round. Growth at once would spoil the
/// cheap eliminations, but circuits shrink much further with a little.
pub(crate) const GROWTH_BY_ROUND: [usize; 4] = [0, 4, 8, 12];
/// A variable with more pairs of clauses is not eliminated, and no resolvent is longer than this or its parents.
pub(crate) const MOST_PAIRS: usize = 2_500;
pub(crate) const LONGEST_RESOLVENT: usize = 24;

/// A longer clause is a vertex of its own in the graph, not a clique: to the cache it is one bit, satisfied or not.
pub(crate) const LONGEST_CLIQUE: usize = 8;
/// Work for the first tree decomposition: at least this much, or this much for each edge.
pub(crate) const FIRST_ORDER_WORK: (u64, u64) = (50_000_000, 300);
/// Work for further ones: this much for each label that the first promises, up to this much.
pub(crate) const MORE_ORDERS_WORK: (f64, f64) = (300.0, 12_000_000.0);
/// A linear order is sought only for so few variables, and only if a decomposition promises so many labels.
/// It is followed strictly, which is safe only if it promises no more than the last figure.
pub(crate) const SWEEP_RANGE: (usize, f64, f64) = (300, 10_000.0, 10_000_000.0);
/// It is taken unless it promises this many times more, since a clause across a cut is satisfied more often than not.
pub(crate) const SWEEP_ALLOWANCE: f64 = 6.0;

/// What an occurrence in a clause counts for in a variable's score. One in a clause that has just become binary
/// counts double, as it is about to propagate.
pub(crate) const SHORTENED_PAIR_WEIGHT: u32 = 2;
/// What a recent learnt clause counts for, and the factor by which that fades in a decision: half in 128.
pub(crate) const ACTIVITY_WEIGHT: f32 = 10.0;
pub(crate) const ACTIVITY_FADING: f32 = 1.005_43;
/// The bonus for the root of a decomposition is this, over the number of variables, times e to the power of that
/// number over the width (SharpSAT-TD's formula); and at most the second.
pub(crate) const ROOT_BONUS: (f64, f64) = (100.0, 1e6);
