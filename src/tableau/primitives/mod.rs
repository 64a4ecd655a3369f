//! The primitives of tableau calculi. `table` lists them.
//!
//! A primitive answers one question about one formula, and never builds a tableau node. It may use the current
//! branch and learnt clauses to be quick, but its answer is true of its arguments alone.

mod census;
mod counting;
mod factors;
mod heuristics;
mod logic;
mod occurrence;
mod order;
mod plan;
mod preprocessing;
mod questions;
mod shares;
mod sharing;
mod simplify;
mod slicing;
mod table;
mod techniques;

pub(super) use counting::{Counting, term_to_share};
pub(crate) use logic::Logic;
pub(super) use order::AtomOrder;
pub(super) use preprocessing::RuleFile;
pub(super) use table::SIMPLIFY_WHOLE;
