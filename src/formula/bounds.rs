//! The largest inputs that are read.

pub(crate) const MAX_VARIABLES: usize = 100_000_000;
/// Clause stores address their literals with 32 bits.
pub(super) const MAX_LITERALS: usize = 500_000_000;
pub(super) const MAX_CLAUSES: usize = 500_000_000;
