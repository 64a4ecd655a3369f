//! Integers of any size.
//!
//! Invariant: an integer that fits 31 bits is in its id, and only a larger one has a node. That node holds a sign
//! word and then the magnitude, least significant word first.

use bytemuck::cast_slice;
use dashu_int::{IBig, Sign, UBig};

use super::node::{TermId, shape};
use super::store::Store;
use super::symbol::Symbol;

/// Added to a small integer, so that ids sort as the numbers do.
const BIAS: i64 = 1 << 30;

impl TermId {
    /// A counter that is greater than any position in a term.
    pub(crate) const LAST_COUNTER: TermId = TermId(u32::MAX);

    #[inline]
    pub(crate) fn from_small(value: i64) -> Option<TermId> {
        (-BIAS..BIAS).contains(&value).then(|| TermId((value + BIAS) as u32 | Self::SMALL_TAG))
    }

    #[inline]
    pub(crate) fn to_small(self) -> Option<i64> {
        self.is_small().then(|| i64::from(self.0 & !Self::SMALL_TAG) - BIAS)
    }

    /// A position or a height, in a form that the collector passes over.
    #[inline]
    pub(crate) fn counter(value: usize) -> TermId {
        debug_assert!(value < Self::SMALL_TAG as usize);
        TermId(value as u32 | Self::SMALL_TAG)
    }

    /// The value given to [`TermId::counter`].
    #[inline]
    pub(crate) fn count(self) -> usize {
        (self.0 & !Self::SMALL_TAG) as usize
    }
}

impl Store {
    pub(crate) fn integer(&mut self, value: &IBig) -> TermId {
        if let Ok(word) = i64::try_from(value) {
            return self.word_integer(word);
        }
        let (sign, magnitude) = value.as_sign_words();
        let mut digits = vec![u32::from(sign == Sign::Negative)];
        let bytes: Vec<u8> = magnitude.iter().flat_map(|word| word.to_le_bytes()).collect();
        digits.extend(bytes.as_chunks::<4>().0.iter().map(|&chunk| u32::from_le_bytes(chunk)));
        digits.truncate(1 + digits.iter().rposition(|&digit| digit != 0).unwrap_or(0));
        self.intern_spilled(Symbol::INTEGER, shape::DIGITS, cast_slice(&digits))
    }

    #[inline]
    pub(crate) fn word_integer(&mut self, value: i64) -> TermId {
        TermId::from_small(value).unwrap_or_else(|| {
            let magnitude = value.unsigned_abs();
            let digits = [u32::from(value < 0), magnitude as u32, (magnitude >> 32) as u32];
            self.intern_spilled(Symbol::INTEGER, shape::DIGITS, cast_slice(&digits))
        })
    }

    pub(crate) fn to_integer(&self, term: TermId) -> Option<IBig> {
        if let Some(small) = term.to_small() {
            return Some(small.into());
        }
        let (&sign, digits) =
            (self.symbol(term) == Symbol::INTEGER).then(|| self.spilled_words(term))?.split_first()?;
        let bytes: Vec<u8> = digits.iter().flat_map(|digit| digit.to_le_bytes()).collect();
        Some(IBig::from_parts(if sign == 1 { Sign::Negative } else { Sign::Positive }, UBig::from_le_bytes(&bytes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_round_trip_at_every_boundary() {
        let mut store = Store::default();
        for bits in [0usize, 29, 30, 31, 32, 62, 63, 64, 65, 96, 200] {
            for value in [-1i32, 0, 1].map(|offset| -> IBig { (IBig::ONE << bits) + offset }) {
                for value in [-value.clone(), value] {
                    let term = store.integer(&value);
                    assert_eq!(store.symbol(term), Symbol::INTEGER);
                    assert_eq!(store.to_integer(term), Some(value));
                }
            }
        }
    }
}
