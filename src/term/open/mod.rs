//! Open terms, which may have variables: one substitution, one matcher and one unifier.
//!
//! The store has no variables, so these are plain shared trees. [`matching`] and [`unify`] are syntactic. [`matchers`]
//! and [`unifiers`] work modulo the laws of a signature, where there may be several answers, and
//! [`unifiers_up_to_order`] is for bags.
//!
//! Terms are walked by recursion. So a caller bounds the size of what it builds, and gives its thread a large stack.

mod equational;
mod modulo;
mod signature;
mod substitution;
mod term;
#[cfg(test)]
mod tests;
mod unordered;
mod written;

pub(crate) use equational::unifiers;
pub(crate) use modulo::{advance, matchers};
pub(crate) use signature::{Laws, Signature};
pub(crate) use substitution::{Substitution, matching, unify};
pub(crate) use term::{Fun, MAX_SIZE, Position, Term, Var};
pub(crate) use unordered::unifiers_up_to_order;
pub(crate) use written::{Names, Written};
