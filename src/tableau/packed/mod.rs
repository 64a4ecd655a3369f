//! Clause sets as packed terms, which is what makes a calculus fast.
//!
//! A *database* is a clause set with a variable order and a solver. A packed term, or *label*, is one of three kinds:
//!
//! - A *draft* is a clause set that has no database yet: the input, or what a preprocessing technique made of it.
//! - A *part* is what is left of a database under some assignment: satisfiable, connected, and with no unit clause.
//!   Equal parts of one database are one term, which makes the memo a component cache.
//! - A *restriction* is a part, or another restriction, with literals made true. Nothing is computed for it until it
//!   is *opened*, which gives its implied literals and its parts.

mod branching;
mod database;
mod drafts;
mod exchange;
mod key;
mod labels;
mod residual;
mod search;
mod stacks;
mod table;

pub(super) use branching::Weights;
pub(super) use exchange::{Exchange, Seed};
pub(super) use key::Label;
pub(super) use labels::{Labels, Setting};
pub(super) use search::{Choice, are_few_and_long};
