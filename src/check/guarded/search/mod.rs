//! The searches for proofs. None of this has to be right for a verdict to be.

mod components;
mod examples;
mod joins;
mod ranking;
mod recurrence;

pub(super) use components::Prover;
pub(super) use examples::instances;
pub(super) use joins::find_join;
pub(super) use recurrence::find_recurrence;
