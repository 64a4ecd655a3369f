//! What the library offers: rewriting terms, and compiling, projecting and counting formulas.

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

pub use compiler::Compiler;
pub use formula::Formula;
pub use projection::{Links, Projection, Scope};
pub use results::{Circuit, Count, Format};
pub use rewriter::{Rewriter, Term, TestFailure};
#[allow(unused_imports)]
pub use {checks::*, prover::*, queries::*, theories::*, tries::*};
