//! The primitives of `use string`, `use bits` and `use order`.
//!
//! They behave as arithmetic does: they compute under every strategy, and with no answer the term stays.

use dashu_base::BitTest;
use dashu_int::IBig;

use crate::base::limits::{Limits, Stop};
use crate::term::{Fold, Store, TermId, compare, fold};

/// One call can ask for a result of any size. Past these, it is out of memory before it starts.
const MOST_BITS: usize = 1 << 32;
const MOST_POINTS: usize = 1 << 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Data {
    Concat,
    Length,
    Slice,
    Text,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Power,
    Before,
    Size,
}

type Answer = Result<Option<TermId>, Stop>;

impl Data {
    pub(crate) fn named(name: &str, arity: usize) -> Option<Data> {
        Some(match (name, arity) {
            ("concat", 2) => Data::Concat,
            ("length", 1) => Data::Length,
            ("slice", 3) => Data::Slice,
            ("text", 1) => Data::Text,
            ("band", 2) => Data::And,
            ("bor", 2) => Data::Or,
            ("bxor", 2) => Data::Xor,
            ("shl", 2) => Data::ShiftLeft,
            ("shr", 2) => Data::ShiftRight,
            ("pow", 2) => Data::Power,
            ("before", 2) => Data::Before,
            ("size", 1) => Data::Size,
            _ => return None,
        })
    }

    /// Whether it is about the form of its arguments, and so takes them as they stand.
    pub(super) fn is_verbatim(self) -> bool {
        matches!(self, Data::Before | Data::Size)
    }

    /// `truths` are `false` and `true`. The arguments of a verbatim one must hold no packed term.
    pub(super) fn apply(self, arguments: &[TermId], store: &mut Store, truths: [TermId; 2], limits: &Limits) -> Answer {
        let first = arguments[0];
        Ok(match self {
            Data::Concat => concat(first, arguments[1], store)?,
            Data::Length => store.points(first).map(<[u32]>::len).map(|length| store.word_integer(length as i64)),
            Data::Slice => slice(first, arguments[1], arguments[2], store),
            Data::Text => store.to_integer(first).map(|number| store.string(&number.to_string())),
            Data::Before => Some(truths[usize::from(compare(store, first, arguments[1], limits)?.is_lt())]),
            Data::Size => {
                let size = fold(&mut TreeSize { store, limits }, first)?;
                Some(store.integer(&size))
            }
            Data::And | Data::Or | Data::Xor | Data::ShiftLeft | Data::ShiftRight | Data::Power => {
                let [Some(x), Some(y)] = [first, arguments[1]].map(|it| store.to_integer(it)) else { return Ok(None) };
                self.on_integers(x, &y)?.map(|result| store.integer(&result))
            }
        })
    }

    fn on_integers(self, x: IBig, y: &IBig) -> Result<Option<IBig>, Stop> {
        // A count that fits no word acts as the largest that does, or the one before it, so a power keeps its sign.
        let count = usize::try_from(y).unwrap_or(usize::MAX - usize::from(!y.bit(0)));
        let fits = |bits: usize| if bits <= MOST_BITS { Ok(()) } else { Err(Stop::Memory) };
        Ok(Some(match self {
            Data::And => x & y,
            Data::Or => x | y,
            Data::Xor => x ^ y,
            _ if *y < IBig::ZERO => return Ok(None),
            Data::ShiftRight => {
                let count = count.min(x.bit_len() + 1);
                x >> count
            }
            Data::ShiftLeft if x.is_zero() => x,
            Data::ShiftLeft => {
                fits(count.saturating_add(x.bit_len()))?;
                x << count
            }
            // The powers of 0, 1 and -1 repeat from the first on.
            _ if (IBig::NEG_ONE..=IBig::ONE).contains(&x) => x.pow(count.min(2 + count % 2)),
            _ => {
                fits(count.saturating_mul(x.bit_len()))?;
                x.pow(count)
            }
        }))
    }
}

fn concat(a: TermId, b: TermId, store: &mut Store) -> Answer {
    let (Some(a), Some(b)) = (store.points(a), store.points(b)) else { return Ok(None) };
    if a.len() + b.len() > MOST_POINTS {
        return Err(Stop::Memory);
    }
    let joined = [a, b].concat();
    Ok(Some(store.string_of_points(&joined)))
}

fn slice(string: TermId, from: TermId, to: TermId, store: &mut Store) -> Option<TermId> {
    let position = |term: TermId| usize::try_from(term.to_small()?).ok();
    let part = store.points(string)?.get(position(from)?..position(to)?)?.to_vec();
    Some(store.string_of_points(&part))
}

/// The number of symbols in a term as a tree, which may be exponential in its nodes.
struct TreeSize<'a> {
    store: &'a Store,
    limits: &'a Limits,
}

impl Fold for TreeSize<'_> {
    type Node = TermId;
    type Value = IBig;
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        self.store.append_arguments(term, out);
        self.limits.check()
    }

    fn combine(&mut self, _: TermId, sizes: &[IBig]) -> Result<IBig, Stop> {
        Ok(sizes.iter().fold(IBig::ONE, |sum, size| sum + size))
    }
}
