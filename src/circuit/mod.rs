//! Compiled formulas: circuits in negation normal form, what they guarantee, and the queries on them.

mod audit;
mod clauses;
mod count;
mod dag;
mod inspect;
mod models;
mod share;
mod signs;
mod smooth;
mod table;
mod tally;

pub(crate) use audit::{Flaw, audit};
pub(crate) use clauses::{Entailment, define, entails_circuit, first_not_entailed};
pub(crate) use count::{Measure, Number, Weights, count_exactly};
pub(crate) use dag::{Builder, Dag, Gate, NodeId};
pub(crate) use inspect::{Properties, decision, inspect};
pub(crate) use models::{Models, Samples};
pub(crate) use smooth::smooth;
pub(crate) use table::{Assumed, Table};
pub(crate) use tally::Tally;
