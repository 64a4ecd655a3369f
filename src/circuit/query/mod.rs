//! Questions about a circuit or a formula.

mod marginals;
mod queries;

pub use queries::Queries;
