//! A static order of the variables, from a tree decomposition or from a sweep through the clauses.
//!
//! Splitting on a bag's variables separates the subtrees below it, so variables near the root go first
//! (Korhonen and Järvisalo's SharpSAT-TD, 2021). Numbering the variables in that order also keeps a part's key short.

mod buckets;
mod choose;
mod cost;
mod dissection;
mod elimination;
mod levels;
mod sweep;
mod tree;
mod walk;

pub(crate) use buckets::{Leaving, Plan};
pub(crate) use choose::Order;
