//! Deriving a certificate from a finished circuit. The search that made the circuit logs nothing, so any calculus
//! will do, and none is slowed down.
//!
//! `claim.rs` has the stages in order. They work on variables of their own, which number those that occur.

mod analysis;
mod claim;
mod components;
mod decisions;
mod difference;
mod forward;
mod heap;
mod log;
mod nodes;
mod search;
mod skolem;
mod solver;
mod tautologies;

pub(crate) use claim::{Claim, Rejection};
