//! Proofs and what is left open, as text and as JSON, in the words of the rule file.

mod calls;
mod peaks;
mod wording;

pub(super) use calls::{open_calls, recurrence, termination};
pub(super) use peaks::{locally_confluent, obstacles_to_orthogonality, open_peaks, orthogonal};
pub(super) use wording::ground;
