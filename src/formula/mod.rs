//! Formulas as users give them: their formats, names, weights and scopes.

mod bounds;
pub(crate) mod dimacs;
mod input;
mod projection;
mod scope;
pub(crate) mod tptp;
mod vocabulary;
mod weight;

pub(crate) use bounds::MAX_VARIABLES;
pub(crate) use dimacs::Cnf;
pub use input::Formula;
pub(crate) use input::{Body, Content, Loaded, Variables, atoms_of, numbered_atom};
pub(crate) use projection::{Item, Literals, items, literals};
pub use projection::{Links, Projection, Scope};
pub(crate) use scope::{LiteralSet, Scopes};
pub(crate) use vocabulary::{Shape, Vocabulary};
pub(crate) use weight::Weights;
