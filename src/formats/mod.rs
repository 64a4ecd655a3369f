//! Other tools' file formats.

pub(crate) mod dimacs;
pub(crate) mod nnf;
mod weight;

pub(crate) const MAX_VARIABLES: usize = 100_000_000;
