//! Which literals can hold together: asked of clauses by a SAT solver, and of a DNNF by passes over it.

mod of_clauses;
mod of_table;
mod questions;

pub(super) use of_clauses::ClauseOracle;
pub(super) use of_table::TableOracle;
pub(super) use questions::Oracle;
