//! Confluence, termination and soundness of rule sets.

mod bounded;
mod soundness;
mod termination;
