//! Rule files as first-order systems.
//!
//! **Invariant.** Each step of the engine is one or more steps of the translation, and so is the way from a redex to
//! each term that a condition makes the engine rewrite. So the engine ends if the translation terminates. What
//! first-order rules cannot say is *widened*: the translation then has steps that the engine lacks, and its
//! [`Fidelity`] says so.
//!
//! `encoder` turns operators into function symbols, and `rule` turns one rule into first-order rules.

mod encoder;
mod fidelity;
mod rule;
#[cfg(test)]
mod tests;
mod whole;

pub(crate) use fidelity::{Fidelity, Translation};
pub(crate) use whole::{translate, translate_with_choice};
