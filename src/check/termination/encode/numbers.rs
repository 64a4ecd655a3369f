//! Natural numbers as bits, with arithmetic that saturates.
//!
//! Invariant: a number stands for the lesser of its true value and the ceiling. So it is always a lower bound, and is
//! exact below the ceiling. A comparison holds only if its smaller side is exact, so overflow loses models but adds none.

use smallvec::{SmallVec, smallvec};

use super::gates::{Bit, Gates};

/// How numbers are written, with the count of bits at which they saturate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::termination) enum Digits {
    /// Bit `i` says that the number exceeds `i`. This propagates best, and suits small ceilings.
    Unary(usize),
    /// The lowest bit comes first.
    Binary(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    AtLeast,
    Above,
}

/// Bits past the end are false, so the default is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Number(SmallVec<[Bit; 8]>);

impl Number {
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

pub(super) struct Arithmetic {
    pub gates: Gates,
    pub digits: Digits,
}

impl Arithmetic {
    pub fn one(&self) -> Number {
        Number(smallvec![self.gates.constant(true)])
    }

    /// An unknown from zero to `most`, which in binary is rounded up to fill its bits.
    pub fn unknown(&mut self, most: usize) -> Number {
        let count = match self.digits {
            Digits::Unary(width) => most.min(width),
            Digits::Binary(width) => width.min((usize::BITS - most.leading_zeros()) as usize),
        };
        let number = Number((0..count).map(|_| self.gates.fresh()).collect());
        if let Digits::Unary(_) = self.digits {
            for pair in number.0.windows(2) {
                self.gates.require(&[pair[0], !pair[1]]);
            }
        }
        number
    }

    pub fn value(&self, number: &Number) -> i64 {
        let set = number.0.iter().enumerate().filter(|&(_, &bit)| self.gates.value(bit));
        set.map(|(place, _)| if let Digits::Unary(_) = self.digits { 1 } else { 1 << place }).sum()
    }

    pub fn is_positive(&mut self, number: &Number) -> Bit {
        match self.digits {
            Digits::Unary(_) => self.bit(number, 0),
            Digits::Binary(_) => self.gates.any(number.0.iter().copied()),
        }
    }

    /// `number` if `condition` holds, else zero.
    pub fn when(&mut self, condition: Bit, number: &Number) -> Number {
        let bits = number.0.iter().map(|&bit| self.gates.and(condition, bit)).collect();
        self.trimmed(bits)
    }

    pub fn add(&mut self, a: &Number, b: &Number) -> Number {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b.clone() } else { a.clone() };
        }
        match self.digits {
            Digits::Unary(width) => self.tabulate(a, b, width, |x, y| x + y),
            Digits::Binary(_) => {
                let sum = self.ripple(a, b);
                self.saturated(sum)
            }
        }
    }

    pub fn multiply(&mut self, a: &Number, b: &Number) -> Number {
        let (short, long) = if a.0.len() <= b.0.len() { (a, b) } else { (b, a) };
        match (&short.0[..], self.digits) {
            ([], _) => Number::default(),
            (&[bit], _) => self.when(bit, long),
            (_, Digits::Unary(width)) => self.tabulate(a, b, width, |x, y| x * y),
            (bits, Digits::Binary(_)) => {
                let mut product = Number::default();
                for (shift, &bit) in bits.iter().enumerate() {
                    let mut row = self.when(bit, long);
                    row.0.insert_many(0, std::iter::repeat_n(self.gates.constant(false), shift));
                    product = self.ripple(&product, &row);
                }
                self.saturated(product)
            }
        }
    }

    /// `a - b`, or zero if that is negative. An `a` at the ceiling stays there, so the result is an upper bound.
    pub fn subtract(&mut self, a: &Number, b: &Number) -> Number {
        if a.is_zero() || b.is_zero() {
            return a.clone();
        }
        let exact = self.is_exact(a);
        let b = self.when(exact, b);
        if let Digits::Unary(_) = self.digits {
            let mut bits = SmallVec::new();
            for place in 0..a.0.len() {
                let ways: Vec<_> = (0..=b.0.len()).map(|y| (self.bit(a, place + y), !self.bit(&b, y))).collect();
                let ways: Vec<_> = ways.into_iter().map(|(high, low)| self.gates.and(high, low)).collect();
                bits.push(self.gates.any(ways));
            }
            return self.trimmed(bits);
        }
        let mut bits = SmallVec::new();
        let mut borrow = self.gates.constant(false);
        for place in 0..a.0.len().max(b.0.len()) {
            let x = self.bit(a, place);
            let y = self.bit(&b, place);
            let half = self.gates.xor(x, y);
            bits.push(self.gates.xor(half, borrow));
            borrow = self.gates.majority(!x, y, borrow);
        }
        self.when(!borrow, &Number(bits))
    }

    pub fn max(&mut self, a: &Number, b: &Number) -> Number {
        let places = 0..a.0.len().max(b.0.len());
        let pairs: Vec<_> = places.map(|place| (self.bit(a, place), self.bit(b, place))).collect();
        if matches!(self.digits, Digits::Unary(_)) || a.is_zero() || b.is_zero() {
            return Number(pairs.into_iter().map(|(x, y)| self.gates.or(x, y)).collect());
        }
        let first = self.compare_bits(a, b, Relation::AtLeast);
        Number(pairs.into_iter().map(|(x, y)| self.gates.choose(first, x, y)).collect())
    }

    /// Implies that the true values are in the relation.
    pub fn exceeds(&mut self, a: &Number, b: &Number, relation: Relation) -> Bit {
        let holds = self.compare_bits(a, b, relation);
        if relation == Relation::Above {
            return holds;
        }
        let exact = self.is_exact(b);
        self.gates.and(holds, exact)
    }

    /// Compares the numbers as they are written, at the ceiling or not.
    pub fn compare_bits(&mut self, a: &Number, b: &Number, relation: Relation) -> Bit {
        let strictly = relation == Relation::Above;
        // From the lowest bit up: a higher one decides, unless it ties.
        if let Digits::Binary(_) = self.digits {
            return (0..a.0.len().max(b.0.len())).fold(self.gates.constant(!strictly), |lower, place| {
                self.gates.majority(self.bit(a, place), !self.bit(b, place), lower)
            });
        }
        let shift = usize::from(strictly);
        let mut parts: Vec<_> =
            b.0.iter().enumerate().map(|(place, &bit)| self.gates.or(!bit, self.bit(a, place + shift))).collect();
        if strictly {
            parts.push(self.bit(a, 0));
        }
        self.gates.all(parts)
    }

    fn is_exact(&mut self, number: &Number) -> Bit {
        match self.digits {
            Digits::Unary(width) => !self.bit(number, width - 1),
            Digits::Binary(width) if number.0.len() < width => self.gates.constant(true),
            Digits::Binary(_) => !self.gates.all(number.0.iter().copied()),
        }
    }

    fn bit(&self, number: &Number, place: usize) -> Bit {
        number.0.get(place).copied().unwrap_or(self.gates.constant(false))
    }

    fn trimmed(&self, mut bits: SmallVec<[Bit; 8]>) -> Number {
        while bits.last() == Some(&self.gates.constant(false)) {
            bits.pop();
        }
        Number(bits)
    }

    /// A monotone operation on unary numbers, from its table.
    fn tabulate(&mut self, a: &Number, b: &Number, width: usize, operation: fn(usize, usize) -> usize) -> Number {
        let result = self.unknown(operation(a.0.len(), b.0.len()));
        let truth = self.gates.constant(true);
        let reaches = |number: &Number, value: usize| match value {
            0 => truth,
            _ => number.0.get(value - 1).copied().unwrap_or(!truth),
        };
        for x in 0..=a.0.len() {
            for y in 0..=b.0.len() {
                let value = operation(x, y);
                self.gates.require(&[!reaches(a, x), !reaches(b, y), reaches(&result, value.min(width))]);
                self.gates.require(&[reaches(a, x + 1), reaches(b, y + 1), !reaches(&result, value + 1)]);
                if value >= width {
                    break;
                }
            }
        }
        result
    }

    /// A ripple-carry adder, whose sum may have one more bit.
    fn ripple(&mut self, a: &Number, b: &Number) -> Number {
        let mut bits = SmallVec::new();
        let mut carry = self.gates.constant(false);
        for place in 0..a.0.len().max(b.0.len()) {
            let x = self.bit(a, place);
            let y = self.bit(b, place);
            let half = self.gates.xor(x, y);
            bits.push(self.gates.xor(half, carry));
            carry = self.gates.majority(x, y, carry);
        }
        bits.push(carry);
        self.trimmed(bits)
    }

    fn saturated(&mut self, number: Number) -> Number {
        let (Digits::Unary(width) | Digits::Binary(width)) = self.digits;
        let Some((low, high)) = number.0.split_at_checked(width) else { return number };
        let overflow = self.gates.any(high.iter().copied());
        Number(low.iter().map(|&bit| self.gates.or(bit, overflow)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::budget::Budget;
    use crate::base::limits::Limits;

    #[test]
    fn each_operation_agrees_with_saturated_integers() {
        let limits = Limits::default();
        for digits in [Digits::Unary(7), Digits::Binary(3)] {
            for (x, y) in (0..8).flat_map(|x| (0..8).map(move |y| (x, y))) {
                let sat = &mut Arithmetic { gates: Gates::new(&Budget::new(&limits)), digits };
                let a = sat.unknown(7);
                let b = sat.unknown(7);
                let numbers = [sat.add(&a, &b), sat.multiply(&a, &b), sat.subtract(&a, &b), sat.max(&a, &b)];
                let bits =
                    [sat.exceeds(&a, &b, Relation::AtLeast), sat.exceeds(&a, &b, Relation::Above), sat.is_positive(&a)];
                for (number, value) in [(&a, x), (&b, y)] {
                    for (place, &bit) in (0..).zip(&number.0) {
                        let is_set = if digits == Digits::Unary(7) { value > place } else { value >> place & 1 == 1 };
                        sat.gates.require(&[if is_set { bit } else { !bit }]);
                    }
                }
                sat.gates.solve(u64::MAX).unwrap();
                let expected = [x + y, x * y, if x == 7 { 7 } else { x - y }, x.max(y)].map(|it: i64| it.clamp(0, 7));
                assert_eq!(numbers.map(|number| sat.value(&number)), expected, "{digits:?} {x} {y}");
                assert_eq!(bits.map(|bit| sat.gates.value(bit)), [x >= y && y < 7, x > y, x > 0], "{digits:?} {x} {y}");
            }
        }
    }
}
