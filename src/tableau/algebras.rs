//! The two things that a leafy formula is folded into: a circuit, and a count with no circuit.

use super::leafy::Algebra;
use super::logic::Logic;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::circuit::{Builder, Gate, Measure, NodeId, Tally};
use crate::sat::{ByLit, Lit};
use crate::term::{Store, Symbol, TermId};

pub(crate) struct Circuitry {
    pub(crate) builder: Builder,
    /// The variable of each of the logic's atoms.
    numbers: Vec<usize>,
    literals: ByLit<Option<NodeId>>,
}

impl Circuitry {
    pub(crate) fn new(numbers: &[usize]) -> Circuitry {
        Circuitry { builder: Builder::default(), numbers: numbers.to_vec(), literals: ByLit::new(numbers.len(), None) }
    }
}

impl Algebra for Circuitry {
    type Value = NodeId;

    #[inline]
    fn literal(&mut self, literal: Lit, _: &Logic) -> Result<NodeId, Error> {
        Ok(*self.literals[literal]
            .get_or_insert_with(|| self.builder.literal(literal.on(self.numbers[literal.variable()]))))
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

pub(crate) struct Counter<'a> {
    measure: &'a Measure,
    numbers: Vec<usize>,
    literals: Option<ByLit<Option<Tally>>>,
    words: Vec<u32>,
    /// It has met a literal that is not kept, or a node that it cannot see to be that of a d-DNNF.
    pub(crate) has_given_up: bool,
}

impl<'a> Counter<'a> {
    pub(crate) fn new(measure: &'a Measure, numbers: &[usize]) -> Counter<'a> {
        Counter { measure, numbers: numbers.to_vec(), literals: None, words: Vec::new(), has_given_up: false }
    }

    fn give_up(&mut self) -> Error {
        self.has_given_up = true;
        Error::Incomplete("this needs a circuit".into())
    }
}

impl Algebra for Counter<'_> {
    type Value = Tally;

    fn literal(&mut self, literal: Lit, logic: &Logic) -> Result<Tally, Error> {
        // Numbered on first use, when the search has its order. Its parts then have narrow sets of variables.
        let tally = |it: Lit| {
            Tally::literal(it.on(logic.rank(it.variable())), self.measure.literal(it.on(self.numbers[it.variable()])))
        };
        let all = || ByLit::from_fn(self.numbers.len(), |it| logic.scopes.projection.members[it].then(|| tally(it)));
        self.literals.get_or_insert_with(all)[literal].clone().ok_or_else(|| self.give_up())
    }

    fn join(&mut self, gate: Gate, parts: &[Tally]) -> Result<Tally, Error> {
        Tally::join(gate, parts, self.measure).ok_or_else(|| self.give_up())
    }

    fn digest(&mut self, tally: &Tally, store: &mut Store) -> TermId {
        tally.encode(&mut self.words);
        store.pack(Symbol::DIGEST, &self.words)
    }

    fn recall(&self, digest: TermId, store: &Store) -> Tally {
        Tally::decode(store.packed_words(digest).expect("a count's digest is packed"))
    }
}
