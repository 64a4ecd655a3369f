//! A hash-consed term rewriting engine in which logic calculi are rule files.
//!
//! Load a [`RuleSet`]. Then a [`Rewriter`] brings terms to normal form, and a [`Compiler`] runs the rules as a
//! tableau calculus, to compile, project or count a [`Formula`]. [`Queries`] answers questions about the
//! [`Circuit`], and a [`Certificate`] shows it to be right. A [`Prover`] decides validity and satisfiability, a
//! [`TrieBuilder`] makes implicate tries, and a [`Checker`] says whether rules are confluent, terminating and sound.
//! Each has an example.
//!
//! Bad input is an [`Error::Input`], whose [`Diagnostic`]s give the file, the place and the cause. [`Limits`] bound a
//! call, and its result does not keep them.
//!
//! The default feature `cli` builds the `linkless` program. With `default-features = false`, the library is the same
//! and has fewer dependencies. The feature `python` is only for building the Python package.

#![forbid(unsafe_code)]

// The bindings name the library as any other user does.
#[cfg(feature = "python")]
extern crate self as linkless;

mod base;
mod calculi;
mod check;
mod circuit;
mod formula;
mod language;
#[cfg(feature = "python")]
#[allow(clippy::field_reassign_with_default, reason = "other crates cannot write these structs as literals")]
mod python;
mod rewrite;
mod sat;
mod tableau;
mod term;

pub use base::diagnostic::Diagnostic;
pub use base::error::Error;
pub use base::limits::{Limits, Stop};
pub use base::picture::Picture;
pub use base::source::{Incoming, Source};
pub use calculi::propagation::{RandomCnf, RandomTheory, Theory};
pub use calculi::trie::{Trie, TrieAnswers, TrieBuilder, TrieSize, VariableOrder};
pub use calculi::{Decision, Model, Prover, Status};
pub use check::{Checker, Question, Report, Verdict};
pub use circuit::{
    Certificate, Certification, Circuit, Costs, Count, Decimal, Format, Queries, Ranked, Verification, Weights,
};
pub use formula::{Formula, Links, Projection, Scope};
pub use language::{Parameter, RuleSet, SaturationBounds, Style, bundled};
pub use rewrite::{
    Options, Progress, Rewriter, RoundStatistics, RuleStatistics, Search, Statistics, Step, Term, Terms, TestFailure,
    TracedStep, Value, Why,
};
pub use tableau::{Compiler, Cube};
