//! First-order term rewriting systems, in the plain form that proofs speak about: rules, steps and critical peaks.
//!
//! Their terms are those of [`crate::term::open`], which are walked by recursion. The readers bound their depth, each
//! search bounds the size of what it builds, and checks run on a thread with a large stack.

mod peaks;
mod rewriting;
mod system;

pub(crate) use peaks::{InnerStep, Peak, critical_peaks, parallel_peaks, peaks_between};
pub(crate) use rewriting::{Derivation, Rewriter, Step, Strategy};
pub(crate) use system::{Rule, System};
