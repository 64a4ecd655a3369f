//! What the library offers: rewriting terms, and compiling, projecting and counting formulas.

mod algebras;
mod compiler;
mod formula;
mod leafy;
mod projection;
mod race;
mod results;
mod rewriter;
mod run;
mod stream;

pub use compiler::Compiler;
pub use formula::Formula;
pub use projection::{Links, Projection, Scope};
pub use results::{Circuit, Count, Format};
pub use rewriter::{Rewriter, Term, TestFailure};
