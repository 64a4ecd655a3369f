//! The words of a packed term.
//!
//! A part's *key* lists its variables, and the clauses that have lost a literal. The part also holds every clause of
//! its database that has only those variables, so these are not listed. The key is exact: no hash collision can
//! change a result.
//!
//! | words | hold |
//! |---|---|
//! | the first | from the lowest bit: whether the variables are a list, the [`Listing`], the database, and their words |
//! | the next | the variables: a sorted list, or the index of a bit set's first word and then that bit set |
//! | the rest | the sorted clause ids |
//!
//! A draft is a zero and its number.

use super::table::ClauseId;
use crate::term::{Store, TermId};

const IS_LIST: u32 = 1;
const LISTS_ALL: u32 = 2;
const DATABASE_SHIFT: u32 = 2;
const LENGTH_SHIFT: u32 = 8;

pub(super) const MOST_DATABASES: usize = 1 << (LENGTH_SHIFT - DATABASE_SHIFT);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tableau) enum Label {
    /// With its number.
    Draft(usize),
    Part,
    Restriction,
}

impl Label {
    #[inline]
    pub(in crate::tableau) fn of(store: &Store, term: TermId) -> Option<Label> {
        match store.packed_words(term) {
            Some(&[0, number]) => Some(Label::Draft(number as usize)),
            Some(_) => Some(Label::Part),
            None => store.deferred(term).map(|_| Label::Restriction),
        }
    }
}

pub(super) fn draft_words(number: usize) -> [u32; 2] {
    [0, number as u32]
}

/// Which of a part's clauses its key lists.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Listing {
    /// Those that the database did not start with.
    #[default]
    Derived,
    /// All, since it comes from a clause set that a rule has built, which lacks some of the database's own.
    All,
}

/// Writes a part's key. The variables and the clauses are sorted.
pub(super) fn encode(database: usize, listing: Listing, variables: &[u32], listed: &[ClauseId], key: &mut Vec<u32>) {
    let mut header = (database as u32) << DATABASE_SHIFT;
    if listing == Listing::All {
        header |= LISTS_ALL;
    }
    let first_word = variables[0] / 32;
    let last_word = variables[variables.len() - 1] / 32;
    let bit_set_words = (last_word - first_word) as usize + 2;

    key.clear();
    if variables.len() < bit_set_words {
        key.push(header | IS_LIST | (variables.len() as u32) << LENGTH_SHIFT);
        key.extend_from_slice(variables);
    } else {
        key.extend([header | (bit_set_words as u32) << LENGTH_SHIFT, first_word]);
        key.resize(1 + bit_set_words, 0);
        for variable in variables {
            key[2 + (variable / 32 - first_word) as usize] |= 1 << (variable % 32);
        }
    }
    key.extend_from_slice(listed);
}

#[derive(Clone, Copy)]
pub(super) struct Key<'a>(&'a [u32]);

impl<'a> Key<'a> {
    /// That of a part, or of the part behind a restriction.
    #[inline]
    pub(super) fn of(store: &'a Store, mut label: TermId) -> Key<'a> {
        while let Some([inner, _]) = store.deferred(label) {
            label = inner;
        }
        Key(store.packed_words(label).expect("a restriction ends in a part"))
    }

    #[inline]
    pub(super) fn database(self) -> usize {
        (self.0[0] >> DATABASE_SHIFT) as usize % MOST_DATABASES
    }

    pub(super) fn listing(self) -> Listing {
        if self.0[0] & LISTS_ALL == 0 { Listing::Derived } else { Listing::All }
    }

    fn variable_words(self) -> &'a [u32] {
        &self.0[1..=(self.0[0] >> LENGTH_SHIFT) as usize]
    }

    pub(super) fn listed(self) -> &'a [ClauseId] {
        &self.0[1 + self.variable_words().len()..]
    }

    pub(super) fn variables(self) -> Vec<u32> {
        let words = self.variable_words();
        if self.0[0] & IS_LIST != 0 {
            return words.to_vec();
        }
        let mut variables = Vec::new();
        for (&word, index) in words[1..].iter().zip(words[0]..) {
            let mut bits = word;
            while bits != 0 {
                variables.push(32 * index + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        variables
    }

    pub(super) fn has_variable(self, variable: u32) -> bool {
        let words = self.variable_words();
        if self.0[0] & IS_LIST != 0 {
            return words.binary_search(&variable).is_ok();
        }
        let index = (variable / 32).wrapping_sub(words[0]) as usize;
        words[1..].get(index).is_some_and(|word| word >> (variable % 32) & 1 == 1)
    }
}
