//! The primitives on ordinary formulas, clausal or not.
//!
//! A formula is *clean* if it is in negation normal form and was built by `Vocabulary::join`: flat, and with no truth
//! constant inside. Each primitive walks the formula's DAG a fixed number of times, or less if the formula is *swept*.

mod clausify;
mod constants;
mod formulas;
mod links;
mod notes;
mod simplify;
mod sweep;
mod sweep_order;

pub(super) use formulas::{Assignment, Plain, Signed, signed_parts};
pub(super) use links::Tie;
pub(super) use notes::{Fact, Notes};
pub(super) use simplify::Units;
