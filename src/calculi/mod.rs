//! What each of the other calculi needs beside its rule file, and the choice of primitives for a rule set.

mod analytic;
mod assemble;
mod decision;
mod hyper;
mod operators;
mod opposites;
pub(crate) mod propagation;
mod prover;
pub(crate) mod trie;

pub(crate) use assemble::primitives_for;
pub use decision::{Decision, Model, Status};
pub use prover::Prover;
