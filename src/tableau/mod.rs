//! Tableau calculi: their primitives, the packed labels that make them fast, and reading a tableau as a circuit.

mod algebras;
mod certify;
mod compile;
mod compiler;
mod count;
mod cubes;
mod drawing;
mod forecast;
mod given;
mod leafy;
mod numbering;
mod operators;
mod packed;
mod plain;
mod primitives;
mod querying;
mod recompile;
mod run;
mod shape;
mod shown;
mod stream;
#[cfg(test)]
mod tests;
mod threads;
mod turns;
#[cfg(test)]
mod turns_tests;

pub use compiler::Compiler;
pub(crate) use compiler::{FinishedTableau, Proofs};
pub use cubes::Cube;
pub(crate) use operators::Tableau;
pub(crate) use primitives::Logic;
pub(crate) use shown::Shown;
