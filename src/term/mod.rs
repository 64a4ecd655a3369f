//! Terms: symbols, the hash-consed store, bags, integers and collection.
//!
//! Equal terms have equal ids, modulo each operator's theory. Nothing here recurses on the depth of a term.

mod bag;
mod collect;
mod integer;
mod store;
mod symbol;
mod table;
mod walk;

pub(crate) use collect::Marks;
pub(crate) use store::{Head, Store, TermId};
pub(crate) use symbol::{Symbol, Theory};
pub(crate) use walk::{Fold, fold, subterms};
