//! First-order term rewriting systems, with variables, in the plain form that proofs speak about.
//!
//! Terms are walked by recursion. The readers bound their depth, each search bounds the size of what it builds, and
//! checks run on a thread with a large stack.

mod equational;
mod modulo;
mod rewriting;
mod substitution;
mod system;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use equational::unifiers;
pub(crate) use modulo::{advance, matchers};
pub(crate) use rewriting::{Derivation, MAX_SIZE, Rewriter, Step};
pub(crate) use substitution::{Substitution, matching, unify};
pub(crate) use system::{Laws, Rule, Signature, System};
pub(crate) use term::{Fun, Position, Term, Var};
