//! The constants that steer preprocessing and the choice of a variable order. Each is one rule for all inputs.
//!
//! They were chosen by the steps and times on Bayesian networks, feature models, circuits, planning, colouring and
//! random formulas. Budgets count work, roughly memory accesses, and never seconds, so results repeat anywhere.

/// The kind of variable order that a clause set is to get.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Approach {
    #[default]
    Usual,
    /// A sweep if the formula is small enough, and else a decomposition that is entered from one end.
    Linear,
}

/// Work for one pass of a preprocessing technique: this much, and this much more for each literal of the input.
pub(super) const PASS_WORK: u64 = 500_000;
pub(super) const PASS_WORK_PER_LITERAL: u64 = 100;
/// A pass that mostly searches gets no more than this, which grows slower, since large inputs miss the processor's cache.
pub(super) const LARGE_PASS_WORK: u64 = 5_000_000;
pub(super) const LARGE_PASS_WORK_PER_LITERAL: u64 = 10;
/// Sparsification ends when this share of its work has passed since it last dropped a clause.
pub(super) const SPARSIFYING_PATIENCE: u64 = 4;
/// The backbone and definability get several passes' worth, since a unit or a definition saves more than a literal.
pub(super) const BACKBONE_PASSES: u64 = 10;
pub(super) const DEFINITION_PASSES: u64 = 4;
/// The backbone gets at least so many times the work that the first model took.
pub(super) const BACKBONE_FIRST_MODELS: u64 = 4;
/// A variable with more pairs of clauses is not eliminated, and no resolvent is longer than this or its parents.
pub(super) const MOST_PAIRS: usize = 2_500;
pub(super) const LONGEST_RESOLVENT: usize = 24;

/// A longer clause is a vertex of its own in the graph, not a clique: to the cache it is one bit, satisfied or not.
pub(super) const LONGEST_CLIQUE: usize = 8;
/// Work for the first tree decomposition: at least this much, or this much for each edge.
pub(super) const FIRST_ORDER_WORK: u64 = 50_000_000;
pub(super) const FIRST_ORDER_WORK_PER_EDGE: u64 = 300;
/// Work for further ones: this much for each label that the first promises, up to this much.
pub(super) const MORE_ORDERS_WORK_PER_LABEL: f64 = 300.0;
pub(super) const MORE_ORDERS_WORK: f64 = 12_000_000.0;
/// A subtree is cut in the middle if it is this many times taller than the labels that a second cut multiplies.
pub(super) const TALL_SUBTREE: f64 = 24.0;

/// A sweep is sought only for so few variables, and only if a decomposition promises so many labels.
pub(super) const SWEEP_MOST_VARIABLES: usize = 300;
pub(super) const SWEEP_LEAST_LABELS: f64 = 10_000.0;
/// It is followed strictly, which is safe only if it promises no more than these.
pub(super) const SWEEP_MOST_LABELS: f64 = 10_000_000.0;
/// It is taken unless it promises this many times more, since a clause across a cut is satisfied more often than not.
pub(super) const SWEEP_ALLOWANCE: f64 = 6.0;
