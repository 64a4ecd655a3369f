//! Certificates in SCPOG (Bryant, Tan and Heule, "Certifying Projected Knowledge Compilation", 2025).
//!
//! A certificate declares a graph of products, binary sums and Skolem nodes, which give values to hidden variables.
//! It has two halves:
//!
//! - *Forward*: each model of the formula satisfies the graph. Clauses are added, each with the hints that prove it
//!   by unit propagation, until one is just the root.
//! - *Reverse*: each model of the graph, with its Skolem values, satisfies the formula. That takes no steps, since a
//!   decomposable graph shows which clauses it entails.
//!
//! `derive` writes one for a finished circuit. Only `check` has to be right, and it uses nothing of `derive`.

mod check;
mod derive;

pub use check::{Certificate, Certification};
pub(crate) use derive::{Claim, Rejection};
