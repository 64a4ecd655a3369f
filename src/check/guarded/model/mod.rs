//! What rules with conditions mean, stated on terms with variables. The searches and the checkers both build on it, and
//! it searches for nothing.
//!
//! The *value* of a term is its normal form as a condition computes it: arguments first, and by the first rule that
//! applies. A call that never ends counts as stuck. So each term has a value, and that depends only on the values of its
//! arguments. A [`Fact`] speaks of values, and a [`Context`] holds the variables of some terms with the facts that are
//! known of them.

mod calls;
mod context;
mod equalities;
mod logic;
mod matching;
mod measures;
mod numbers;
mod peaks;
mod refinement;
mod rule;
mod stability;
mod steps;
mod system;
mod terms;
mod unify;

pub(super) use calls::{Call, Values};
pub(super) use context::{Claim, Context, Fact};
pub(super) use logic::Logic;
pub(super) use measures::{Measure, Transition};
pub(super) use numbers::Situation;
pub(super) use peaks::{Peak, Sides};
pub(super) use refinement::Refinement;
pub(super) use steps::Attempt;
pub(super) use system::System;
pub(super) use terms::{Head, Role, Terms};
