//! Strings.
//!
//! A string is one node that holds its code points, a word each. So its length and any position in it cost no walk.

use bytemuck::cast_slice;

use super::node::{TermId, shape};
use super::store::Store;
use super::symbol::Symbol;

impl Store {
    pub(crate) fn string(&mut self, text: &str) -> TermId {
        let points: Vec<u32> = text.chars().map(u32::from).collect();
        self.string_of_points(&points)
    }

    /// The words must be code points.
    pub(crate) fn string_of_points(&mut self, points: &[u32]) -> TermId {
        self.intern_spilled(Symbol::STRING, shape::DIGITS, cast_slice(points))
    }

    /// The code points, if the term is a string.
    pub(crate) fn points(&self, term: TermId) -> Option<&[u32]> {
        (self.symbol(term) == Symbol::STRING).then(|| self.spilled_words(term))
    }

    pub(crate) fn to_text(&self, term: TermId) -> Option<String> {
        let letter = |&point: &u32| char::from_u32(point).expect("a string holds code points");
        Some(self.points(term)?.iter().map(letter).collect())
    }
}
