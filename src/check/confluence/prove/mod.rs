//! The search for a proof of confluence: the criteria in order of cost, then the same on equivalent systems.

mod closed;
mod closers;
mod goal;
mod labelling;
mod modular;
mod prover;
mod redundant;
#[cfg(test)]
mod tests;

pub(super) use prover::Prover;
