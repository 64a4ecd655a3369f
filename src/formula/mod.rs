//! Formulas as users give them: their formats, names, weights and scopes.

mod bounds;
mod cnf;
pub(crate) mod dimacs;
mod encode;
mod foreign;
mod gates;
mod input;
mod list;
mod literals;
mod load;
mod names;
mod projection;
mod scope;
pub(crate) mod tptp;
mod vocabulary;
mod weight;

pub(crate) use bounds::MAX_VARIABLES;
pub(crate) use cnf::Cnf;
pub(crate) use foreign::name_format;
pub(crate) use gates::Gates;
pub(crate) use input::Body;
pub use input::Formula;
pub(crate) use list::{Item, items, literals};
pub(crate) use literals::Literals;
pub(crate) use load::{Content, Loaded, atoms_of, numbered_atom};
pub(crate) use names::{NameLine, Variables};
pub use projection::{Links, Projection, Scope};
pub(crate) use scope::{LiteralSet, Scopes};
pub(crate) use vocabulary::{Junction, Shape, Vocabulary};
pub(crate) use weight::{Weights, parse as parse_weight};
