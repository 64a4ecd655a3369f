//! How a task counts, and shares as terms, for the primitives that compute with them.
//!
//! A share is a digest that names no variable: an exponent, and the digits of a mantissa. So equal counts are one
//! term, whichever formulas they come from.

use smallvec::SmallVec;

use crate::circuit::{Measure, Share};
use crate::sat::ByLit;
use crate::term::{Store, Symbol, TermId};

pub(in crate::tableau) struct Counting {
    pub(super) measure: Measure,
    /// By position.
    pub(super) literals: ByLit<Share>,
}

impl Counting {
    /// `numbers` has the variable at each position.
    pub(in crate::tableau) fn new(measure: Measure, numbers: &[usize]) -> Counting {
        let literals = ByLit::from_fn(numbers.len(), |it| measure.literal(it.on(numbers[it.variable()])));
        Counting { measure, literals }
    }
}

pub(super) fn share_to_term(share: &Share, store: &mut Store) -> TermId {
    let (exponent, digits) = share.to_digits();
    let mut arguments = SmallVec::<[TermId; 16]>::new();
    arguments.push(store.word_integer(exponent));
    arguments.extend(digits.map(|digit| TermId::counter(digit.into())));
    store.make_ordered(Symbol::DIGEST, &arguments)
}

/// `None` unless the term is one of [`share_to_term`].
pub(in crate::tableau) fn term_to_share(term: TermId, store: &Store) -> Option<Share> {
    if store.symbol(term) != Symbol::DIGEST {
        return None;
    }
    let (&exponent, digits) = store.flat_arguments(term).split_first()?;
    let exponent = exponent.to_small().or_else(|| store.to_integer(exponent)?.try_into().ok())?;
    Some(Share::from_digits(exponent, digits.iter().map(|digit| digit.count() as u16)))
}
