//! `search`: all terms that some steps reach, by any rule at any place in any way, nearest first.
//!
//! A state is a term of the store, so two states are compared by their ids and share their equal parts.

mod breadth;
mod drawing;
mod moves;
mod shortcuts;

pub use breadth::Search;
pub(super) use shortcuts::{Effort, Shortcuts};
