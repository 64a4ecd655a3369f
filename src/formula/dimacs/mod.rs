//! DIMACS CNF as it is found, with what the Model Counting Competition, Cachet, miniC2D, Arjun and CryptoMiniSat add.

mod annotations;
mod detect;
mod reader;
mod words;
mod xor;

pub(crate) use detect::{is_dimacs, starts_with_comment};
pub(crate) use reader::parse;
