//! What the library offers: each public type joins the layers below for one job.

mod algebras;
mod checks;
mod compiler;
mod drawing;
mod formula;
mod leafy;
mod projection;
mod prover;
mod queries;
mod race;
mod results;
mod rewriter;
mod run;
mod stream;
mod theories;
mod tries;

pub use checks::{Checker, Report, Verdict};
pub use compiler::Compiler;
pub use formula::Formula;
pub use projection::{Links, Projection, Scope};
pub use prover::{Decision, Model, Prover, Status};
pub use queries::{Queries, Verification};
pub use results::{Circuit, Count, Format};
pub use rewriter::{Rewriter, Term, TestFailure};
pub use theories::{RandomCnf, RandomTheory, Theory};
pub use tries::{Trie, TrieAnswers, TrieBuilder, TrieSize, VariableOrder};
