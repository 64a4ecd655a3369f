//! Compiled formulas: circuits in negation normal form, what they guarantee, and their counts.

mod count;
mod dag;
mod inspect;
mod share;
mod signs;
mod smooth;
mod tally;

pub(crate) use count::{Measure, Number, Weights, count_exactly};
pub(crate) use dag::{Builder, Dag, Gate, NodeId};
pub(crate) use inspect::{Properties, decision, inspect};
pub(crate) use smooth::smooth;
pub(crate) use tally::Tally;
