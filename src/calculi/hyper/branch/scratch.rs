//! The working space of a join, which is kept between calls.

use super::atom::Atom;
use super::index::Candidates;
use crate::base::hash::HashMap;
use crate::calculi::hyper::unify::{Bindings, Mark};
use crate::term::TermId;

/// The search for a partner of one atom of the body.
pub(super) struct Level {
    pub(super) candidates: Candidates,
    pub(super) mark: Mark,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) bindings: Bindings,
    pub(super) levels: Vec<Level>,
    /// The positions of the body, those that have a level first.
    pub(super) order: Vec<u32>,
    /// The partner of each level.
    pub(super) premises: Vec<Atom>,
    pub(super) heads: Vec<TermId>,
    /// By clause: the position in a long ground body of the atom that was last found missing.
    pub(super) watches: HashMap<u32, usize>,
}
