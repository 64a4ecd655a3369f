//! Plain clause sets: a CDCL solver, preprocessing, and variable orders. Nothing here knows of terms.

mod factor;
mod literal;
mod order;
mod prepare;
mod solver;
#[cfg(test)]
pub(crate) mod testing;
mod tuning;

pub(crate) use factor::{Factored, factor};
pub(crate) use literal::{ByLit, COLUMNS, Clauses, Lit, tidy};
pub(crate) use order::{Leaving, Order, Plan};
pub(crate) use prepare::{Keeps, Preprocessor, Problem, Technique, Version, shrink_quickly};
pub(crate) use solver::{Answer, FALSE, OPEN, Solver, TRUE};
pub(crate) use tuning::Approach;
