//! Compiled formulas: circuits in negation normal form, what they guarantee, and the queries on them.

mod as_formula;
mod audit;
mod builder;
mod certificate;
mod clauses;
mod clausify;
mod compiled;
mod count;
mod dag;
mod decimal;
mod dimacs;
mod inspect;
mod joiner;
mod measure;
mod models;
mod nnf;
mod query;
mod reading;
mod share;
mod signs;
mod smooth;
mod solver;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod verify;
mod writing;

pub(crate) use as_formula::GivenCircuit;
pub(crate) use builder::Builder;
pub use certificate::{Certificate, Certification};
pub(crate) use certificate::{Claim, Rejection};
pub use compiled::Circuit;
pub use count::Count;
pub(crate) use count::Number;
pub(crate) use dag::{Dag, Gate, NodeId};
pub use decimal::Decimal;
pub(crate) use inspect::{Properties, inspect};
pub(crate) use joiner::Joiner;
pub(crate) use measure::{Measure, count_exactly};
pub(crate) use query::Uncompiled;
pub use query::{Costs, Queries, Ranked, Weights};
pub(crate) use share::Share;
pub(crate) use tally::Tally;
pub use verify::Verification;
pub use writing::Format;
