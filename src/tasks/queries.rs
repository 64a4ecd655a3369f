//! Questions to a compiled formula.
