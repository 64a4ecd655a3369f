//! Circuits in c2d's format and in d4's.
//!
//! Nothing is allocated on the word of a header. A file that is cut short is refused wherever that can be seen.

mod c2d;
mod d4;
mod graph;
mod line;
mod read;
mod writer;

pub(super) use c2d::write as write_c2d;
pub(super) use d4::{write as write_d4, write_smooth as write_smooth_d4};
pub(super) use read::{CircuitFile, read};
pub(super) use writer::Writer;
