//! Terms: symbols, the hash-consed store, bags, runs, integers, strings and collection.
//!
//! Equal terms have equal ids, modulo each operator's theory. Nothing on the store recurses on the depth of a term.
//! Terms with variables are apart from the store, in [`open`].

mod bag;
mod collect;
mod generations;
mod integer;
mod node;
pub(crate) mod open;
mod order;
mod runs;
mod store;
mod string;
mod symbol;
mod table;
mod walk;

pub(crate) use collect::Marks;
pub(crate) use node::{Head, TermId};
pub(crate) use order::compare;
pub(crate) use store::Store;
pub(crate) use symbol::{Symbol, Theory};
pub(crate) use walk::{Fold, fold, subterms};
