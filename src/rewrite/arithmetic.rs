//! The primitives of `use int`.

use std::cmp::Ordering;

use dashu_base::DivRem;
use dashu_int::IBig;

use crate::term::{Store, Symbol, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Least,
    Greatest,
    /// True when the arguments compare like this.
    Is(Ordering),
    IsNot(Ordering),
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
            "int'lt" => Arithmetic::Is(Ordering::Less),
            "int'ge" => Arithmetic::IsNot(Ordering::Less),
            "int'gt" => Arithmetic::Is(Ordering::Greater),
            "int'le" => Arithmetic::IsNot(Ordering::Greater),
            _ => return None,
        })
    }

    /// `truths` are `false` and `true`. There is no answer for a zero divisor, or for other terms than numerals,
    /// except that two strings compare.
    #[inline]
    pub(crate) fn apply(self, a: TermId, b: TermId, store: &mut Store, truths: [TermId; 2]) -> Option<TermId> {
        let (Some(x), Some(y)) = (a.to_small(), b.to_small()) else { return self.apply_large(a, b, store, truths) };
        // Rust rounds towards zero, and we round down, so the remainder gets the sign of the divisor.
        let remainder = || {
            let rest = x.checked_rem(y)?;
            Some(if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest })
        };
        // Small integers have 31 bits, so nothing here overflows.
        Some(store.word_integer(match self {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => x * y,
            Arithmetic::Divide => (x - remainder()?) / y,
            Arithmetic::Modulo => remainder()?,
            Arithmetic::Least => x.min(y),
            Arithmetic::Greatest => x.max(y),
            Arithmetic::Is(order) => return Some(truths[usize::from(x.cmp(&y) == order)]),
            Arithmetic::IsNot(order) => return Some(truths[usize::from(x.cmp(&y) != order)]),
        }))
    }

    /// The same for the arguments of a user's operator that shares the sign, and may have many. Integers are joined where
    /// they are neighbours, or anywhere if they have no order. There is no answer unless two are joined.
    pub(super) fn fold(self, term: TermId, store: &mut Store, truths: [TermId; 2]) -> Option<TermId> {
        let is_unordered = store.theory(term).is_unordered();
        let arguments = store.arguments(term).into_owned();
        let mut folded = Vec::new();
        // Where the integer stands that the next one is joined to.
        let mut open: Option<usize> = None;
        for &argument in &arguments {
            if store.symbol(argument) != Symbol::INTEGER {
                open = open.filter(|_| is_unordered);
                folded.push(argument);
            } else if let Some(at) = open {
                folded[at] = self.apply(folded[at], argument, store, truths)?;
            } else {
                open = Some(folded.len());
                folded.push(argument);
            }
        }
        match *folded {
            _ if folded.len() == arguments.len() => None,
            [number] => Some(number),
            _ => Some(store.make(store.symbol(term), &folded)),
        }
    }

    #[cold]
    fn apply_large(self, a: TermId, b: TermId, store: &mut Store, truths: [TermId; 2]) -> Option<TermId> {
        if let (Some(x), Some(y)) = (store.points(a), store.points(b)) {
            return match self {
                Arithmetic::Is(order) => Some(truths[usize::from(x.cmp(y) == order)]),
                Arithmetic::IsNot(order) => Some(truths[usize::from(x.cmp(y) != order)]),
                _ => None,
            };
        }
        let x = store.to_integer(a)?;
        let y = store.to_integer(b)?;
        let divide = || {
            if y.is_zero() {
                return None;
            }
            let (quotient, rest): (IBig, IBig) = (&x).div_rem(&y);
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
            Arithmetic::Is(order) => return Some(truths[usize::from(x.cmp(&y) == order)]),
            Arithmetic::IsNot(order) => return Some(truths[usize::from(x.cmp(&y) != order)]),
        }))
    }
}
