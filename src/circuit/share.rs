//! The share of all assignments that are models, by number or by weight.
//!
//! With shares, a variable that a disjunct lacks needs no care, so nothing is smoothed. A share is a mantissa times
//! a power of two. Most of a count is that power, so the mantissa seldom outgrows the two machine words that need no
//! allocation.

use std::cmp::Ordering;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{UBig, Word};
use dashu_ratio::RBig;
use smallvec::SmallVec;

#[derive(Clone, Default)]
pub(crate) struct Share {
    mantissa: UBig,
    exponent: i64,
}

/// The most bits that a mantissa keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Precision(usize);

impl Precision {
    pub(crate) const EXACT: Precision = Precision(usize::MAX);
    /// With no negative weight nothing cancels, so an operation loses at most the last bit, and 25 digits survive a
    /// billion of them.
    pub(crate) const WEIGHTED: Precision = Precision(120);
}

impl Share {
    pub(crate) const ZERO: Share = Share { mantissa: UBig::ZERO, exponent: 0 };
    pub(crate) const ONE: Share = Share::power_of_two(0);

    pub(crate) const fn power_of_two(exponent: i64) -> Share {
        Share { mantissa: UBig::ONE, exponent }
    }

    /// Rounded to the precision of weights. The ratio is not negative.
    pub(crate) fn near(ratio: &RBig) -> Share {
        let above = ratio.numerator().unsigned_abs();
        let below = ratio.denominator();
        // Enough that the quotient has more bits than are kept.
        let shift = (Precision::WEIGHTED.0 + below.bit_len() + 1).saturating_sub(above.bit_len());
        let share = Share { mantissa: (above << shift) / below, exponent: -(shift as i64) };
        share.normalised(Precision::WEIGHTED)
    }

    pub(crate) fn to_ratio(&self) -> RBig {
        let shift = self.exponent.unsigned_abs() as usize;
        if self.exponent >= 0 {
            RBig::from(&self.mantissa << shift)
        } else {
            RBig::from_parts(self.mantissa.clone().into(), UBig::ONE << shift)
        }
    }

    /// The nearest share that has a third fewer bits than weights are computed with. Those take up the errors of
    /// rounding, which depend on the order of the search. So all orders agree on this one, unless the true share lies
    /// within those errors of the middle between two.
    pub(super) fn without_errors(mut self) -> Share {
        let precision = Precision(Precision::WEIGHTED.0 / 3 * 2);
        if let Some(highest_dropped) = self.mantissa.bit_len().checked_sub(precision.0 + 1) {
            self.mantissa += UBig::ONE << highest_dropped;
        }
        self.normalised(precision)
    }

    /// Moves the mantissa's last zeros into the exponent, and drops the bits beyond the precision.
    fn normalised(mut self, precision: Precision) -> Share {
        let beyond_precision = self.mantissa.bit_len().saturating_sub(precision.0);
        let dropped = beyond_precision.max(self.mantissa.trailing_zeros().unwrap_or(0));
        self.mantissa >>= dropped;
        self.exponent += dropped as i64;
        self
    }

    #[inline]
    pub(crate) fn times(mut self, other: &Share, precision: Precision) -> Share {
        self.exponent += other.exponent;
        if other.mantissa.is_one() {
            return self;
        }
        self.mantissa *= &other.mantissa;
        if precision == Precision::EXACT { self } else { self.normalised(precision) }
    }

    pub(crate) fn plus(self, other: &Share, precision: Precision) -> Share {
        let (fine, coarse) = if self.exponent < other.exponent { (&self, other) } else { (other, &self) };
        let gap = (coarse.exponent - fine.exponent) as usize;
        if coarse.is_zero() {
            return fine.clone();
        }
        // So far below the other, a share would be rounded away.
        if fine.is_zero() || gap / 2 > precision.0 {
            return coarse.clone();
        }
        let mantissa = (&coarse.mantissa << gap) + &fine.mantissa;
        Share { mantissa, exponent: fine.exponent }.normalised(precision)
    }

    pub(super) fn compare(&self, other: &Share) -> Ordering {
        if self.is_zero() || other.is_zero() {
            return other.is_zero().cmp(&self.is_zero());
        }
        let magnitude = |share: &Share| share.exponent + share.mantissa.bit_len() as i64;
        magnitude(self).cmp(&magnitude(other)).then_with(|| {
            let finer = self.exponent.min(other.exponent);
            self.to_whole(-finer).cmp(&other.to_whole(-finer))
        })
    }

    pub(super) fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// The share times a power of two, which must make it whole.
    pub(super) fn to_whole(&self, exponent: i64) -> UBig {
        if self.is_zero() { UBig::ZERO } else { &self.mantissa << (self.exponent + exponent) as usize }
    }

    /// The position of one of the shares, drawn with exactly its chance. Not all are zero.
    pub(super) fn draw<'a>(shares: impl Iterator<Item = &'a Share> + Clone, random: &mut fastrand::Rng) -> usize {
        // The shares are laid end to end as whole numbers, and a point is drawn.
        let finest = shares.clone().filter(|share| !share.is_zero()).map(|share| share.exponent).min().unwrap_or(0);
        let sizes: SmallVec<[UBig; 2]> = shares.map(|share| share.to_whole(-finest)).collect();
        let bits = sizes.iter().sum::<UBig>().bit_len();

        // A point beyond the last share is drawn again, which happens at most half the time.
        loop {
            let words: SmallVec<[_; 4]> = (0..bits.div_ceil(64)).map(|_| random.u64(..).to_le_bytes()).collect();
            let mut point = UBig::from_le_bytes(words.as_flattened());
            point.clear_high_bits(bits);
            for (position, size) in sizes.iter().enumerate() {
                if point < *size {
                    return position;
                }
                point -= size;
            }
        }
    }

    /// The exponent, and the mantissa in digits of 16 bits, the lowest first.
    pub(crate) fn to_digits(&self) -> (i64, impl Iterator<Item = u16>) {
        let digits_of = |&word: &Word| (0..Word::BITS).step_by(16).map(move |shift| (word >> shift) as u16);
        (self.exponent, self.mantissa.as_words().iter().flat_map(digits_of).take(self.mantissa.bit_len().div_ceil(16)))
    }

    pub(crate) fn from_digits(exponent: i64, digits: impl Iterator<Item = u16>) -> Share {
        let mut words = SmallVec::<[Word; 4]>::new();
        for (digit, shift) in digits.zip((0..Word::BITS).step_by(16).cycle()) {
            match words.last_mut() {
                Some(word) if shift > 0 => *word |= Word::from(digit) << shift,
                _ => words.push(digit.into()),
            }
        }
        Share { mantissa: UBig::from_words(&words), exponent }
    }

    pub(super) fn encode(&self, out: &mut Vec<u32>) {
        out.extend_from_slice(bytemuck::cast_slice(&[self.exponent]));
        out.extend_from_slice(bytemuck::cast_slice(self.mantissa.as_words()));
    }

    pub(super) fn decode(words: &[u32]) -> Share {
        let (exponent, mantissa) = bytemuck::cast_slice::<u32, u8>(words).split_at(size_of::<i64>());
        let mantissa: SmallVec<[Word; 4]> =
            mantissa.chunks_exact(size_of::<Word>()).map(bytemuck::pod_read_unaligned).collect();
        Share { mantissa: UBig::from_words(&mantissa), exponent: bytemuck::pod_read_unaligned(exponent) }
    }
}
