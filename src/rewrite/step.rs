//! The steps of a path between two terms, as `equal` and `search` give them.

use super::rewriter::Term;

/// One step of a path. See [`Rewriter::explain`](crate::Rewriter::explain) for an example.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step {
    /// The rule's name. Arithmetic is `int`, and any other primitive has its own name.
    pub rule: String,
    /// The whole term after the step.
    pub term: Term,
}
