//! Equality saturation on an e-graph: `saturate`, which gives the cheapest equal term, and `equal`.
//!
//! A round finds the matches of all left sides in the e-graph, and then applies them. A rule that is just two patterns
//! is applied on the classes. For any other, each variable gets the cheapest term of its class, and the machine runs
//! the rule's *residue* on those: a rule from the list of the values to the right side, with the same conditions. So
//! conditions, primitives and right sides mean just what they do under any other strategy.
//!
//! Equality saturation is due to Tate, Stepp, Tatlock and Lerner, 2009, and the e-graph is `egg` (Willsey and others,
//! 2021). Invariant: all terms of one class are equal by the rules.

mod apply;
mod backoff;
mod cheapest;
mod ematch;
mod equation;
mod explain;
mod flatten;
mod graph;
mod history;
mod matches;
mod plain;
mod recent;
mod rounds;
mod sums;
mod verbatim;

pub(super) use equation::{Equation, Saturation, residue};
pub(super) use flatten::Link;
pub(super) use history::Reason;
