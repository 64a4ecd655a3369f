//! The primitives of tableau calculi, and the packed clause sets that make them fast.
//!
//! A primitive answers one question about one formula, and never builds a tableau node. It may use the current
//! branch and learnt clauses to be quick, but its answer is true of its arguments alone.

mod algebras;
mod clausify;
mod compiler;
mod drawing;
mod leafy;
mod logic;
mod occurrence;
mod packed;
mod plain;
mod primitives;
mod race;
mod recompile;
mod run;
mod search;
mod shown;
mod stream;

pub use compiler::Compiler;
pub(crate) use compiler::{FinishedTableau, Proofs};
pub(crate) use leafy::Tableau;
pub(crate) use logic::Logic;
pub(crate) use shown::Shown;
