//! What is known of terms, so that a primitive need not find it out again. No note keeps a term alive.

use crate::term::{Marks, TermId};

/// A value for each term. The default means that nothing is known.
#[derive(Default)]
pub(super) struct TermTable<T>(Vec<T>);

impl<T: Copy + Default> TermTable<T> {
    #[inline]
    pub(super) fn get(&self, term: TermId) -> T {
        self.0.get(term.index()).copied().unwrap_or_default()
    }

    /// A small integer has no place, and so nothing is ever known of it.
    pub(super) fn set(&mut self, term: TermId, value: T) {
        if term.is_small() {
            return;
        }
        if term.index() >= self.0.len() {
            self.0.resize(term.index() + 1, T::default());
        }
        self.0[term.index()] = value;
    }

    /// The id of a collected term may be given to another.
    fn forget(&mut self, marks: &Marks<'_>) {
        if self.0.is_empty() {
            return;
        }
        marks.for_each_candidate(|term| {
            if let Some(value) = self.0.get_mut(term.index())
                && !marks.holds(term)
            {
                *value = T::default();
            }
        });
    }
}

#[derive(Clone, Copy)]
pub(in crate::tableau) enum Fact {
    /// It is clean, and has nothing packed inside.
    Clean,
    /// A solver has failed to show it true or false.
    Contingent,
    /// It is a conjunction of kept literals and parts with no atom in common, so there is nothing to simplify.
    Settled,
}

/// The first and the last of a formula's atoms in the order of a sweep.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    /// The number of that sweep, from 1.
    pub(super) sweep: u32,
    pub(super) first: u32,
    pub(super) last: u32,
}

#[derive(Default)]
pub(in crate::tableau) struct Notes {
    facts: TermTable<u8>,
    pub(super) spans: TermTable<Span>,
    /// Only the spans of the latest sweep count.
    pub(super) sweeps: u32,
}

impl Notes {
    #[inline]
    pub(in crate::tableau) fn knows(&self, term: TermId, fact: Fact) -> bool {
        self.facts.get(term) & 1 << fact as u8 != 0
    }

    pub(in crate::tableau) fn add(&mut self, term: TermId, fact: Fact) {
        self.facts.set(term, self.facts.get(term) | 1 << fact as u8);
    }

    /// That of a swept formula.
    #[inline]
    pub(super) fn span(&self, term: TermId) -> Option<Span> {
        Some(self.spans.get(term)).filter(|span| span.sweep != 0 && span.sweep == self.sweeps)
    }

    pub(in crate::tableau) fn is_swept(&self, term: TermId) -> bool {
        self.span(term).is_some()
    }

    pub(in crate::tableau) fn forget(&mut self, marks: &Marks<'_>) {
        self.facts.forget(marks);
        self.spans.forget(marks);
    }
}
