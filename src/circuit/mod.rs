//! Compiled formulas: circuits in negation normal form, what they guarantee, and their counts.

mod count;
mod dag;
mod inspect;
mod signs;
mod smooth;

pub(crate) use count::{Number, Weights, count, weighted_count};
pub(crate) use dag::{Builder, Dag, Gate, NodeId};
pub(crate) use inspect::{Properties, decision, inspect};
pub(crate) use smooth::smooth;
