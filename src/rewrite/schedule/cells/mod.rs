//! A term opened into mutable cells, so that a step anywhere costs no walk from the root.
//!
//! A subterm has a cell unless no rule could ever apply within it. Equal subterms share one where they can.
//!
//! Invariant: a cell is *stale* if one of its edges has changed since its term was built, and then all cells above
//! it are stale too. Its term is built again only when it is asked for, and from the changed arguments alone.

mod cell;
mod graph;
mod opening;
mod roots;
mod touched;
mod wide;

pub(super) use cell::CellId;
pub(super) use graph::Cells;
pub(super) use opening::Opener;
