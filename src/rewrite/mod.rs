//! The engine: rules compiled to code, the machine that runs it, and the schedulers that say where.
//!
//! Nothing here knows of logic. Primitives and packed terms come in through [`Primitives`].

mod arithmetic;
mod code;
mod compile;
mod derivation;
mod engine;
mod machine;
mod memo;
mod observer;
mod options;
mod own;
mod payoff;
mod planner;
mod primitives;
mod rewriter;
mod saturate;
mod schedule;
mod statistics;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use engine::{Engine, Setup};
pub use observer::{Progress, TracedStep};
pub use options::Options;
pub use own::{Terms, Value};
pub(crate) use primitives::{Manner, Primitives, unpack_deeply};
pub(crate) use rewriter::ClauseFormat;
pub use rewriter::{Rewriter, Term, TestFailure};
pub use statistics::{RuleStatistics, Statistics};
