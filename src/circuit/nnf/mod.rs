//! Circuits in c2d's format and in d4's.

mod graph;
mod read;
mod write;

pub(crate) use read::{CircuitFile, read};
pub(crate) use write::{write_c2d, write_d4};
