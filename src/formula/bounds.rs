//! The largest inputs that are read.

pub(crate) const MAX_VARIABLES: usize = 100_000_000;
