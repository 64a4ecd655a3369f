//! The canonical order of arguments: by their prefix text, bytewise, without writing that text out.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::literal::quote;
use super::signature::Signature;
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::term::{Fold, Store, Symbol, TermId, fold};

/// A term that is ready to be printed.
pub(super) struct Layout<'a> {
    pub(super) store: &'a Store,
    pub(super) signature: &'a Signature,
    limits: &'a Limits,
    /// The arguments of each unordered subterm, in canonical order.
    sorted: HashMap<TermId, Box<[TermId]>>,
    /// Each compound subterm after its arguments, with its number of nodes as a tree.
    pub(super) compounds: Vec<(TermId, u64)>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        store: &'a Store,
        signature: &'a Signature,
        limits: &'a Limits,
        root: TermId,
    ) -> Result<Self, Stop> {
        let mut layout = Layout { store, signature, limits, sorted: HashMap::default(), compounds: Vec::new() };
        fold(&mut layout, root)?;
        Ok(layout)
    }

    /// The number of nodes of the whole term as a tree.
    pub(super) fn tree_size(&self) -> u64 {
        self.compounds.last().map_or(1, |&(_, size)| size)
    }

    #[inline]
    pub(super) fn arguments(&self, term: TermId) -> &[TermId] {
        let sorted = (!self.sorted.is_empty()).then(|| self.sorted.get(&term)).flatten();
        sorted.map_or_else(|| self.store.flat_arguments(term), AsRef::as_ref)
    }

    /// The text of a constant, or what stands before the bracket of any other term.
    #[inline]
    pub(super) fn head(&self, term: TermId) -> Cow<'a, str> {
        let symbol = self.store.symbol(term);
        if symbol == Symbol::INTEGER {
            return self.store.to_integer(term).expect("it has the integers' symbol").to_string().into();
        }
        if symbol == Symbol::STRING {
            return quote(&self.store.to_text(term).expect("it has the strings' symbol")).into();
        }
        let name = self.store.symbols.name(symbol);
        if !self.store.is_constant(term) || !self.store.symbols.theory(symbol).is_variadic() {
            return name.into();
        }
        self.signature.empty_names.get(&symbol).map_or_else(|| format!("{name}()").into(), Cow::from)
    }

    fn sort(&self, terms: &mut [TermId]) {
        /// Below this, comparing terms as they lie in the store is quicker than making keys.
        const MANY: usize = 64;
        if terms.len() < MANY {
            return terms.sort_by(|&a, &b| self.compare(a, b));
        }
        let mut keyed: Vec<_> = terms.iter().map(|&term| (self.text_start(term), term)).collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| self.compare(a.1, b.1)));
        for (place, (_, term)) in terms.iter_mut().zip(keyed) {
            *place = term;
        }
    }

    /// The first bytes of the text, up to the one after its first constant, as a number.
    fn text_start(&self, mut term: TermId) -> u128 {
        let mut bytes = [0; size_of::<u128>()];
        let mut used = 0;
        let mut follower = 0;
        while used < bytes.len() {
            let head = self.head(term);
            let arguments = self.arguments(term);
            let after_head = if arguments.is_empty() { follower } else { b'(' };
            for byte in head.bytes().chain([after_head]).take(bytes.len() - used) {
                bytes[used] = byte;
                used += 1;
            }
            let Some(&first) = arguments.first() else { break };
            term = first;
            follower = if arguments.len() == 1 { b')' } else { b',' };
        }
        u128::from_be_bytes(bytes)
    }

    fn compare(&self, mut a: TermId, mut b: TermId) -> Ordering {
        // The first difference lies along one path. These are the bytes that follow the two terms there.
        let mut after_a = None;
        let mut after_b = None;
        loop {
            let of_a = self.arguments(a);
            let of_b = self.arguments(b);
            let next_a = if of_a.is_empty() { after_a } else { Some(b'(') };
            let next_b = if of_b.is_empty() { after_b } else { Some(b'(') };
            let order = self.head(a).bytes().chain(next_a).cmp(self.head(b).bytes().chain(next_b));
            if order.is_ne() || a == b || of_a.is_empty() || of_b.is_empty() {
                return order;
            }

            let Some(at) = of_a.iter().zip(of_b).position(|(x, y)| x != y) else { return of_a.len().cmp(&of_b.len()) };
            let follower = |arguments: &[TermId]| Some(if at + 1 == arguments.len() { b')' } else { b',' });
            a = of_a[at];
            b = of_b[at];
            after_a = follower(of_a);
            after_b = follower(of_b);
        }
    }
}

impl Fold for Layout<'_> {
    type Node = TermId;
    type Value = u64;
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        self.store.append_arguments(term, out);
        self.limits.check()
    }

    fn combine(&mut self, term: TermId, sizes: &[u64]) -> Result<u64, Stop> {
        let size = sizes.iter().fold(1, |sum: u64, &size| sum.saturating_add(size));
        if sizes.len() > 1 && self.store.theory(term).is_unordered() {
            let mut arguments = self.store.arguments(term).into_owned();
            self.sort(&mut arguments);
            self.sorted.insert(term, arguments.into());
        }
        if !sizes.is_empty() {
            self.compounds.push((term, size));
        }
        Ok(size)
    }
}
