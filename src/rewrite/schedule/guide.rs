//! How the engine's user takes part in `depth-first`: it sees each place, and may answer for it or pause there.

use super::zipper::Zipper;
use crate::base::error::Error;
use crate::rewrite::machine::Machine;
use crate::rewrite::primitives::Primitives;
use crate::term::{Store, TermId};

/// What is to become of the focus.
pub(crate) enum Advice {
    Rewrite,
    /// This is its normal form.
    Known(TermId),
    /// The walk ends for now. When it is taken up again, the guide is asked again.
    Pause,
}

/// After a rule has fired above the focus, and so has given up the places between, the guide is called at that
/// rule's depth before any deeper one.
pub(crate) trait Guide {
    /// Gives a term to stand for a normal form that was reached by rewriting. No rule may apply to that term, or tell it
    /// from the normal form.
    #[inline]
    fn digest(&mut self, term: TermId, _: &mut dyn Primitives, _: &mut Store) -> Result<TermId, Error> {
        Ok(term)
    }

    /// The memo has nothing for the focus, and rules are about to be tried on it.
    #[inline]
    fn enter(&mut self, _: &mut Place<'_>) -> Result<Advice, Error> {
        Ok(Advice::Rewrite)
    }

    /// The focus is the normal form of its place.
    #[inline]
    fn leave(&mut self, _: &mut Place<'_>) {}
}

/// No guide.
impl Guide for () {}

/// The place being rewritten, with the path to it. The root has depth 0.
pub(crate) struct Place<'a> {
    pub(super) path: &'a Zipper,
    pub(super) machine: &'a mut Machine,
}

/// A place on the path or beside it. Of two arguments of one node, the later has the higher position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Address {
    pub(crate) depth: usize,
    pub(crate) position: usize,
}

impl Place<'_> {
    #[inline]
    pub(crate) fn focus(&self) -> TermId {
        self.path.focus
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.path.depth()
    }

    pub(crate) fn address(&self) -> Address {
        Address { depth: self.depth(), position: self.path.position() }
    }

    /// The term that first stood at this depth of the path, once rules have been tried on it.
    #[inline]
    pub(crate) fn origin(&self, depth: usize) -> Option<TermId> {
        self.path.origin(depth)
    }

    /// The last of the path's later siblings at the depth of `end`, and before that, which the memo has nothing for.
    pub(crate) fn last_waiting(&self, end: Address) -> Option<(Address, TermId)> {
        let (position, term) = self.path.last_waiting(self.machine, end.depth, end.position)?;
        Some((Address { position, ..end }, term))
    }

    /// Those of all walks of this engine.
    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.machine.statistics.steps
    }

    /// Sets what the next reports of progress say.
    pub(crate) fn report_share_done(&mut self, share: f64) {
        self.machine.share_done = Some(share);
    }

    #[inline]
    pub(crate) fn store(&self) -> &Store {
        &self.machine.store
    }

    #[inline]
    pub(crate) fn parts(&mut self) -> (&mut dyn Primitives, &mut Store) {
        (&mut *self.machine.primitives, &mut self.machine.store)
    }
}
