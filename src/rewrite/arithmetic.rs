//! The primitives of `use int`.

use std::cmp::Ordering;

use dashu_base::DivRem;
use dashu_int::IBig;

use crate::term::{Store, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Least,
    Greatest,
    /// True when the arguments compare like this, or, if the flag is false, when they do not.
    Compare(Ordering, bool),
}

impl Arithmetic {
    pub(crate) fn named(name: &str) -> Option<Arithmetic> {
        Some(match name {
            "int'add" => Arithmetic::Add,
            "int'sub" => Arithmetic::Subtract,
            "int'mul" => Arithmetic::Multiply,
            "div" => Arithmetic::Divide,
            "mod" => Arithmetic::Modulo,
            "min" => Arithmetic::Least,
            "max" => Arithmetic::Greatest,
            "int'lt" => Arithmetic::Compare(Ordering::Less, true),
            "int'ge" => Arithmetic::Compare(Ordering::Less, false),
            "int'gt" => Arithmetic::Compare(Ordering::Greater, true),
            "int'le" => Arithmetic::Compare(Ordering::Greater, false),
            _ => return None,
        })
    }

    /// `truths` are `false` and `true`. There is no answer for other terms than numerals, or a zero divisor.
    #[inline]
    pub(crate) fn apply(self, a: TermId, b: TermId, store: &mut Store, truths: [TermId; 2]) -> Option<TermId> {
        let (Some(x), Some(y)) = (a.to_small(), b.to_small()) else { return self.apply_large(a, b, store, truths) };
        let remainder =
            || x.checked_rem(y).map(|rest| if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest });
        Some(store.word_integer(match self {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => x * y,
            Arithmetic::Divide => (x - remainder()?) / y,
            Arithmetic::Modulo => remainder()?,
            Arithmetic::Least => x.min(y),
            Arithmetic::Greatest => x.max(y),
            Arithmetic::Compare(order, wanted) => return Some(truths[usize::from((x.cmp(&y) == order) == wanted)]),
        }))
    }

    #[cold]
    fn apply_large(self, a: TermId, b: TermId, store: &mut Store, truths: [TermId; 2]) -> Option<TermId> {
        let (x, y) = (store.to_integer(a)?, store.to_integer(b)?);
        let divide = || {
            let (quotient, rest): (IBig, IBig) = (!y.is_zero()).then(|| (&x).div_rem(&y))?;
            Some(if !rest.is_zero() && rest.sign() != y.sign() { (quotient - 1, rest + &y) } else { (quotient, rest) })
        };
        Some(store.integer(&match self {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => x * y,
            Arithmetic::Divide => divide()?.0,
            Arithmetic::Modulo => divide()?.1,
            Arithmetic::Least => x.min(y),
            Arithmetic::Greatest => x.max(y),
            Arithmetic::Compare(order, wanted) => return Some(truths[usize::from((x.cmp(&y) == order) == wanted)]),
        }))
    }
}
