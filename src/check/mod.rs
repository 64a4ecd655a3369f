//! Confluence, termination and soundness of rule sets.
//!
//! `rule_files` and `problems` say which method answers which question. Each method is a folder, with a search and a
//! checker of what that finds.

mod bounded;
mod checker;
mod completion;
mod confluence;
mod convergent;
mod finding;
mod graph;
mod guarded;
mod input;
mod linear;
mod problems;
mod question;
mod reach;
mod rule_files;
mod sorting;
mod soundness;
mod subject;
mod termination;
mod trs;
mod unhandled;
mod weights;

pub use checker::{Checker, Report};
pub use finding::Verdict;
pub use question::Question;
