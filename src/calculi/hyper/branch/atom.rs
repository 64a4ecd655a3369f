//! The numbers by which a branch knows its atoms.

/// A position in the list of all atoms that a branch has met.
pub(in crate::calculi::hyper) type Atom = u32;

/// In place of a position that there is not.
pub(super) const ABSENT: u32 = u32::MAX;
