//! A hash-consed term rewriting engine in which logic calculi are rule files.
//!
//! Load a [`RuleSet`]. Then a [`Rewriter`] brings terms to normal form, and a [`Compiler`] runs the rules as a
//! tableau calculus, to compile, project or count a [`Formula`]. [`Queries`] answers questions about the
//! [`Circuit`], a [`Prover`] decides validity and satisfiability, a [`TrieBuilder`] makes implicate tries, and a
//! [`Checker`] says whether rules are confluent, terminating and sound. Each has an example.

mod check;
mod circuit;
mod error;
mod first_order;
mod formats;
mod hash;
mod language;
mod limits;
mod logic;
mod picture;
mod rewrite;
mod source;
mod tasks;
mod term;
mod theory;
mod trie;

pub use error::Error;
pub use language::{RuleSet, Style, bundled};
pub use limits::{Limits, Stop};
pub use picture::Picture;
pub use rewrite::{Options, RuleStatistics, Statistics, Terms, Value};
pub use source::{Incoming, Source};
pub use tasks::{
    Checker, Circuit, Compiler, Count, Decision, Format, Formula, Links, Model, Projection, Prover, Queries, RandomCnf,
    RandomTheory, Report, Rewriter, Scope, Status, Term, TestFailure, Theory, Trie, TrieAnswers, TrieBuilder, TrieSize,
    VariableOrder, Verdict, Verification,
};
