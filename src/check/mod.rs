//! Confluence, termination and soundness of rule sets.
//!
//! The question is always about every strategy: the order of the rules plays no part.

mod bounded;
mod checker;
mod completion;
mod confluence;
mod convergent;
mod finding;
mod input;
mod questions;
mod soundness;
mod termination;
mod trs;
mod unhandled;

pub use checker::{Checker, Report};
pub use finding::Verdict;
