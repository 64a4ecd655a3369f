//! A total order on terms that depends on the terms alone, and not on their ids.
//!
//! Integers come first, by value, and then strings, by code point. Other terms go by name, by their number of
//! arguments, and by the first argument that differs. Unordered arguments are first sorted by this same order.
//!
//! Equal terms have equal ids, so the first difference lies along one path, and only the bags on it are sorted.

use std::cmp::Ordering;

use super::node::TermId;
use super::store::Store;
use super::symbol::Symbol;
use super::walk::{Fold, fold};
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};

/// The terms must hold no packed term.
pub(crate) fn compare(store: &Store, a: TermId, b: TermId, limits: &Limits) -> Result<Ordering, Stop> {
    let mut sorter = Sorter { store, limits, sorted: HashMap::default() };
    loop {
        match sorter.compare([a, b]) {
            Ok(order) => return Ok(order),
            Err(Unsorted(bag)) => fold(&mut sorter, bag)?,
        }
    }
}

struct Sorter<'a> {
    store: &'a Store,
    limits: &'a Limits,
    /// The arguments of unordered terms. With a term, all those below it are here too.
    sorted: HashMap<TermId, Vec<TermId>>,
}

/// A term whose arguments must be sorted before a comparison can go on.
#[derive(Debug)]
struct Unsorted(TermId);

impl Sorter<'_> {
    fn compare(&self, mut pair: [TermId; 2]) -> Result<Ordering, Unsorted> {
        loop {
            let [a, b] = pair;
            let order = self.compare_tops(a, b);
            if order.is_ne() || a == b {
                return Ok(order);
            }
            let mut arguments = self.arguments(a)?.iter().zip(self.arguments(b)?);
            let (&x, &y) = arguments.find(|(x, y)| x != y).expect("terms with equal tops differ in an argument");
            pair = [x, y];
        }
    }

    fn compare_tops(&self, a: TermId, b: TermId) -> Ordering {
        let store = self.store;
        let key = |term| {
            let symbol = store.symbol(term);
            let rank = [Symbol::INTEGER, Symbol::STRING].iter().position(|&it| it == symbol).unwrap_or(2);
            // Two symbols share a name and a width only if a rule file has declared one, which then came first.
            (rank, store.symbols.name(symbol), store.width(term), symbol)
        };
        key(a)
            .cmp(&key(b))
            .then_with(|| store.to_integer(a).cmp(&store.to_integer(b)))
            .then_with(|| store.points(a).cmp(&store.points(b)))
    }

    fn arguments(&self, term: TermId) -> Result<&[TermId], Unsorted> {
        if !self.store.theory(term).is_unordered() {
            return Ok(self.store.flat_arguments(term));
        }
        self.sorted.get(&term).map(Vec::as_slice).ok_or(Unsorted(term))
    }
}

impl Fold for Sorter<'_> {
    type Node = TermId;
    type Value = ();
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        if !self.sorted.contains_key(&term) {
            self.store.append_arguments(term, out);
        }
        self.limits.check()
    }

    fn combine(&mut self, term: TermId, _: &[()]) -> Result<(), Stop> {
        if self.store.theory(term).is_unordered() && !self.sorted.contains_key(&term) {
            let mut arguments = self.store.arguments(term).into_owned();
            arguments.sort_by(|&a, &b| self.compare([a, b]).expect("all below the term is sorted"));
            self.sorted.insert(term, arguments);
        }
        Ok(())
    }
}
