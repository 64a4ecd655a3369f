//! A small term as words, to be built again in the store of another thread.
//!
//! A *parcel* lists the term's nodes, each after its arguments. It holds only what tableaux are made of: their
//! operators, `and`, `or`, the input's literals, digests, and the labels of the first database.

use crate::sat::Lit;
use crate::tableau::operators::Tableau;
use crate::tableau::packed::{Exchange, Label};
use crate::tableau::primitives::Logic;
use crate::term::{Store, Symbol, TermId};

/// Equal subterms are listed again, so a term could be far larger as a parcel than in its store.
const MOST_WORDS: usize = 1 << 22;

// A node is one of these words and a number: a literal, the words that follow, or the arguments that it takes.
const LITERAL: u32 = 0;
const DIGEST: u32 = 1;
const PART: u32 = 2;
const RESTRICTION: u32 = 3;
/// And so on, for each of [`Packer::operators`].
const FIRST_OPERATOR: u32 = 4;

enum Pending {
    Term(TermId),
    /// Its arguments have been written.
    Node([u32; 2]),
}

pub(super) struct Packer {
    pub(super) exchange: Exchange,
    pub(super) tableau: Tableau,
    pending: Vec<Pending>,
    terms: Vec<TermId>,
}

impl Packer {
    pub(super) fn new(exchange: Exchange, tableau: Tableau) -> Packer {
        Packer { exchange, tableau, pending: Vec::new(), terms: Vec::new() }
    }

    fn operators(&self, logic: &Logic) -> [Symbol; 5] {
        [logic.words.and, logic.words.or, self.tableau.leaf, self.tableau.node, Symbol::HOLE]
    }

    /// Replaces `out` by the term's parcel. `None` if it has none.
    pub(super) fn pack(&mut self, term: TermId, logic: &Logic, store: &Store, out: &mut Vec<u32>) -> Option<()> {
        out.clear();
        self.pending.clear();
        self.pending.push(Pending::Term(term));
        while let Some(next) = self.pending.pop() {
            match next {
                Pending::Term(term) => self.pack_top(term, logic, store, out)?,
                Pending::Node(words) => out.extend(words),
            }
            if out.len() + self.pending.len() > MOST_WORDS {
                return None;
            }
        }
        Some(())
    }

    fn pack_top(&mut self, term: TermId, logic: &Logic, store: &Store, out: &mut Vec<u32>) -> Option<()> {
        let symbol = store.symbol(term);
        if symbol == Symbol::DIGEST {
            let words = store.packed_words(term)?;
            out.extend([DIGEST, words.len() as u32]);
            out.extend_from_slice(words);
        } else if let Some(arguments) = store.deferred(term) {
            self.await_arguments(RESTRICTION, &arguments);
        } else if let Some(label) = Label::of(store, term) {
            out.extend([PART, 0]);
            let start = out.len();
            (label == Label::Part).then(|| logic.export(&mut self.exchange, store, term, out))??;
            out[start - 1] = (out.len() - start) as u32;
        } else if let Some(at) = self.operators(logic).iter().position(|&operator| operator == symbol) {
            self.await_arguments(FIRST_OPERATOR + at as u32, &store.arguments(term));
        } else {
            out.extend([LITERAL, logic.scopes.numbered(logic.words.as_literal(store, term)?)?.0]);
        }
        Some(())
    }

    fn await_arguments(&mut self, kind: u32, arguments: &[TermId]) {
        self.pending.push(Pending::Node([kind, arguments.len() as u32]));
        self.pending.extend(arguments.iter().rev().copied().map(Pending::Term));
    }

    pub(super) fn unpack(&mut self, mut parcel: &[u32], logic: &mut Logic, store: &mut Store) -> TermId {
        while let [kind, number, ref rest @ ..] = *parcel {
            let size = number as usize;
            let (words, rest) = rest.split_at(if kind == DIGEST || kind == PART { size } else { 0 });
            parcel = rest;

            let first = self.terms.len() - if kind >= RESTRICTION { size } else { 0 };
            let arguments = &self.terms[first..];
            let term = match kind {
                LITERAL => logic.scopes.term(&logic.words, store, Lit(number)),
                DIGEST => store.pack(Symbol::DIGEST, words),
                PART => logic.import(&self.exchange, store, words),
                RESTRICTION => store.defer(logic.words.and, [arguments[0], arguments[1]]),
                _ => store.make(self.operators(logic)[(kind - FIRST_OPERATOR) as usize], arguments),
            };
            self.terms.truncate(first);
            self.terms.push(term);
        }
        self.terms.pop().expect("a parcel holds one term")
    }
}
