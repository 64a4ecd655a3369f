//! The two things that a leafy formula is folded into: a circuit, and a count with no circuit.

use super::leafy::Algebra;
use super::primitives::{Logic, term_to_share};
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::circuit::{Builder, Gate, Measure, NodeId, Tally};
use crate::sat::{ByLit, Lit};
use crate::term::{Store, Symbol, TermId};

pub(super) struct Circuitry {
    pub(super) builder: Builder,
    /// The variable of each of the logic's atoms.
    numbers: Vec<usize>,
    literals: ByLit<Option<NodeId>>,
}

impl Circuitry {
    pub(super) fn new(numbers: &[usize]) -> Circuitry {
        Circuitry { builder: Builder::default(), numbers: numbers.to_vec(), literals: ByLit::new(numbers.len(), None) }
    }
}

impl Algebra for Circuitry {
    type Value = NodeId;

    #[inline]
    fn literal(&mut self, literal: Lit, _: &Logic) -> Result<NodeId, Error> {
        let variable = self.numbers[literal.variable()];
        Ok(*self.literals[literal].get_or_insert_with(|| self.builder.literal(literal.on(variable))))
    }

    fn join(&mut self, gate: Gate, parts: &[NodeId]) -> Result<NodeId, Error> {
        if self.builder.is_full() { Err(Stop::Memory.into()) } else { Ok(self.builder.join(gate, parts)) }
    }

    fn digest(&mut self, &node: &NodeId, store: &mut Store) -> TermId {
        store.make_ordered(Symbol::DIGEST, &[TermId::counter(node as usize)])
    }

    fn recall(&self, digest: TermId, store: &Store) -> NodeId {
        store.flat_arguments(digest)[0].count() as NodeId
    }
}

/// A digest grows with the variables below it, and the memo keeps it. So in a tableau that is one long path, they add
/// up to the square of its length, while a circuit stays linear. One is built if digests take more than so many words
/// on average, and this many more in all.
const DIGEST_ALLOWANCE: isize = 128;
const MOST_EXCESS: isize = 1 << 22;

#[derive(Clone)]
pub(super) struct Counter<'a> {
    measure: &'a Measure,
    numbers: Vec<usize>,
    /// The tally of each kept literal.
    literals: Option<ByLit<Option<Tally>>>,
    words: Vec<u32>,
    /// The words of all digests so far, less what gates in their place would have taken.
    excess: isize,
    /// It has met a literal that is not kept or a node that it cannot see to be that of a d-DNNF, or its digests
    /// have outgrown a circuit.
    pub(super) has_given_up: bool,
}

impl<'a> Counter<'a> {
    pub(super) fn new(measure: &'a Measure, numbers: &[usize]) -> Counter<'a> {
        Counter {
            measure,
            numbers: numbers.to_vec(),
            literals: None,
            words: Vec::new(),
            excess: 0,
            has_given_up: false,
        }
    }

    /// One whose digests fit with its own, as they number the variables alike.
    pub(super) fn for_another_thread(&mut self, logic: &Logic) -> Counter<'a> {
        self.tallies(logic);
        self.clone()
    }

    #[inline]
    fn tallies(&mut self, logic: &Logic) -> &ByLit<Option<Tally>> {
        // They are made on first use, when the database has its order. Its parts then have narrow sets of variables.
        self.literals.get_or_insert_with(|| {
            ByLit::from_fn(self.numbers.len(), |literal| {
                let position = literal.variable();
                let share = || self.measure.literal(literal.on(self.numbers[position]));
                logic.scopes.projection.members[literal]
                    .then(|| Tally::literal(literal.on(logic.rank(position)), share()))
            })
        })
    }

    fn give_up(&mut self) -> Error {
        self.has_given_up = true;
        Error::Incomplete("this needs a circuit".into())
    }
}

impl Algebra for Counter<'_> {
    type Value = Tally;

    fn literal(&mut self, literal: Lit, logic: &Logic) -> Result<Tally, Error> {
        self.tallies(logic)[literal].clone().ok_or_else(|| self.give_up())
    }

    fn join(&mut self, gate: Gate, parts: &[Tally]) -> Result<Tally, Error> {
        if self.excess > MOST_EXCESS {
            return Err(self.give_up());
        }
        Tally::join(gate, parts, self.measure).ok_or_else(|| self.give_up())
    }

    fn digest(&mut self, tally: &Tally, store: &mut Store) -> TermId {
        tally.encode(&mut self.words);
        self.excess += self.words.len() as isize - DIGEST_ALLOWANCE;
        store.pack(Symbol::DIGEST, &self.words)
    }

    fn recall(&self, digest: TermId, store: &Store) -> Tally {
        match store.packed_words(digest) {
            Some(words) => Tally::decode(words),
            None => Tally::of_share(term_to_share(digest, store).expect("any other digest is a share")),
        }
    }
}
