//! Other tools' file formats.

pub(crate) mod dimacs;
pub(crate) mod nnf;
mod weight;
