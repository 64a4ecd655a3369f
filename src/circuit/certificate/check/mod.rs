//! The checker. It searches for nothing, and is as strict as the verified checker `cake_scpog`.
//!
//! Of the rest of the program it uses the readers and the containers that they fill. So it has its own unit
//! propagation, its own test of decomposability and its own count.

mod entry;
mod graph;
mod set;
mod steps;

pub use entry::{Certificate, Certification};
pub(super) use graph::{PRIME, first_not_entailed, value_at};
pub(super) use set::Set;
