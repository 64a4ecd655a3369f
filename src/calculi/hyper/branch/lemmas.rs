//! Lemmas: sets of atoms that no open branch can hold, each filed with the closed subtableau that shows it.
//!
//! Two atoms of a lemma are watched, its first two. While one of them is on the branch and the other is not, all the
//! rest are on it too, and the missing one is *banned*.

use super::atom::Atom;
use crate::calculi::hyper::tuning::FIRST_LEMMAS;
use crate::term::{Marks, TermId};

/// Why an atom would close the branch. It holds while the newest other atom of the lemma keeps its entry on the
/// trail, so nothing has to undo it.
#[derive(Clone, Copy)]
pub(super) struct Ban {
    pub(super) lemma: u32,
    /// `ABSENT` if the lemma has no other atom.
    pub(super) position: u32,
    pub(super) serial: u64,
}

pub(super) struct Lemma {
    pub(super) atoms: Vec<Atom>,
    /// `None` for an exclusion, which is no consequence of the clauses but one more of them.
    pub(super) refutation: Option<TermId>,
    /// The closures that there had been when it last closed a branch.
    pub(super) used: u64,
}

pub(super) struct Lemmas {
    pub(super) all: Vec<Lemma>,
    /// By atom: the lemmas that watch it.
    pub(super) watchers: Vec<Vec<u32>>,
    pub(super) capacity: usize,
    pub(super) has_exclusions: bool,
    pub(super) newly_banned: Vec<Atom>,
    /// The splits that have closed, and what the next adds to the activity of an atom.
    pub(super) closures: u64,
    pub(super) bump: f32,
}

impl Default for Lemmas {
    fn default() -> Lemmas {
        Lemmas {
            all: Vec::new(),
            watchers: Vec::new(),
            capacity: FIRST_LEMMAS,
            has_exclusions: false,
            newly_banned: Vec::new(),
            closures: 0,
            bump: 1.0,
        }
    }
}

impl Lemmas {
    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        for refutation in self.all.iter().filter_map(|lemma| lemma.refutation) {
            marks.mark(refutation);
        }
    }

    pub(super) fn watch(&mut self, atom: Atom, lemma: u32) {
        self.watchers.resize_with(self.watchers.len().max(atom as usize + 1), Vec::new);
        self.watchers[atom as usize].push(lemma);
    }
}
