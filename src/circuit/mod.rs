//! Compiled formulas: circuits in negation normal form, what they guarantee, and the queries on them.

mod audit;
mod clauses;
mod compiled;
mod count;
mod dag;
mod inspect;
mod models;
mod nnf;
mod queries;
mod reading;
mod share;
mod signs;
mod smooth;
mod table;
mod tally;

pub(crate) use clauses::{Entailment, define, entails_circuit, first_not_entailed};
pub use compiled::{Circuit, Count, Format};
pub(crate) use count::{Measure, count_exactly};
pub(crate) use dag::{Builder, Dag, Gate, NodeId};
pub(crate) use inspect::{Properties, inspect};
pub use queries::Queries;
pub(crate) use reading::dimacs_of;
pub(crate) use smooth::smooth;
pub(crate) use table::Table;
pub(crate) use tally::Tally;
