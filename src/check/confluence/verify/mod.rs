//! The checker. It finds the critical peaks for itself, replays each step, and holds a witness to the conditions of its
//! criterion. It calls none of the searches.

mod plain;
mod proofs;
mod refutation;
mod shapes;
#[cfg(test)]
mod tests;

pub(super) use proofs::proves;
pub(super) use refutation::refutes;
pub(super) use shapes::has_shape;
