//! The engine: rules compiled to code, the machine that runs it, and the schedulers that say where.
//!
//! Nothing here knows of logic. Primitives and packed terms come in through [`Primitives`].

mod arithmetic;
mod blueprint;
mod code;
mod compile;
mod data;
mod derivation;
mod engine;
mod equal;
mod machine;
mod memo;
mod misses;
mod observer;
mod options;
mod own;
mod payoff;
mod places;
mod planner;
mod primitives;
mod rewriter;
mod saturate;
mod schedule;
mod search;
mod statistics;
mod step;
mod why;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use data::Data;
pub(crate) use engine::{Engine, Setup};
pub use observer::{Progress, TracedStep};
pub use options::Options;
pub use own::{Terms, Value};
pub(crate) use primitives::{Manner, Primitives, unpack_deeply};
pub(crate) use rewriter::ClauseFormat;
pub use rewriter::{Rewriter, Term, TestFailure};
pub(crate) use schedule::{Address, Advice, Guide, Place, Walk};
pub use search::Search;
pub use statistics::{RoundStatistics, RuleStatistics, Statistics};
pub use step::Step;
pub use why::Why;
