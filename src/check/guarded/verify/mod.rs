//! The checkers of proofs. They use the model and the lemmas of a proof, and nothing of the searches.

mod joins;
mod recurrence;
mod termination;
#[cfg(test)]
mod tests;

pub(super) use joins::{is_locally_confluent, is_weakly_orthogonal};
pub(super) use recurrence::recurs;
pub(super) use termination::terminates;
