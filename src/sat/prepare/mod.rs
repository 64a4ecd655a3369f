//! The techniques of preprocessing, one in each file. `rules/preprocess.rules` says which run, and in what order.
//!
//! Each [`Technique`] says what it keeps, and none brings in a new literal. Budgets count work and not seconds, so
//! the result is the same on any machine.

mod backbone;
mod blocked;
mod define;
mod eliminate;
mod equivalence;
mod local;
mod preprocessor;
mod queue;
mod resolve;
mod set;
mod sparsify;
mod subsume;
#[cfg(test)]
mod tests;
mod vivify;

pub(crate) use preprocessor::{Keeps, Preprocessor, Problem, Technique, Version, shrink_quickly};
