//! Linear arithmetic over the integers and the rationals, in exact numbers.
//!
//! A constraint is a [`Linear`] form that must not be negative. [`simplex`] and [`integers`] search, and leave a
//! [`Refutation`] for each system that has no solution. [`verify`] checks those by adding up, so it alone is trusted.
//!
//! The solvers that Rust has as crates work in floating point, which a rule's numerals may exceed, and cannot be
//! charged to a budget of work.

mod form;
mod integers;
mod refutation;
mod simplex;
#[cfg(test)]
mod tests;
mod verify;

pub(super) use form::Linear;
pub(super) use integers::{Finder, integer_solution};
pub(super) use refutation::Oracle;
pub(super) use simplex::scaled_solution;
pub(super) use verify::Auditor;
