//! Plain clause sets: a CDCL solver, preprocessing, and variable orders. Nothing here knows of terms.

mod literal;
mod order;
mod prepare;
mod solver;
mod tuning;

pub(crate) use literal::{ByLit, Clauses, Lit, tidy};
pub(crate) use order::Order;
pub(crate) use prepare::{Techniques, prepare, shrink_quickly};
pub(crate) use solver::{Answer, FALSE, OPEN, Solver, TRUE};
pub(crate) use tuning::{ACTIVITY_FADING, ACTIVITY_WEIGHT, Approach, ROOT_BONUS, SHORTENED_PAIR_WEIGHT};
