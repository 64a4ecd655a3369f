//! The places of a term as a tree, outermost and leftmost first, and the term with one of them replaced.
//!
//! Equal subterms are separate places here, unlike under the schedulers. A subterm in which nothing was found is not
//! entered again, so a shared term costs its size as a graph, plus its redexes as a tree.

use super::code::{Code, ProgramId};
use super::machine::{Machine, Roots};
use super::primitives::unpack_deeply;
use crate::base::hash::HashSet;
use crate::base::limits::Stop;
use crate::term::{Store, Symbol, TermId};

/// A set of terms that stay alive, with a bit for each node of the store.
#[derive(Default)]
pub(super) struct TermSet {
    bits: Vec<u64>,
    /// Those that have no node.
    small: HashSet<TermId>,
}

impl TermSet {
    #[inline]
    pub(super) fn contains(&self, term: TermId) -> bool {
        if term.is_small() {
            return self.small.contains(&term);
        }
        self.bits.get(term.index() / 64).is_some_and(|word| word >> (term.index() % 64) & 1 == 1)
    }

    /// False if it was there.
    #[inline]
    pub(super) fn insert(&mut self, term: TermId) -> bool {
        if term.is_small() {
            return self.small.insert(term);
        }
        let is_new = !self.contains(term);
        if self.bits.len() <= term.index() / 64 {
            self.bits.resize(term.index() / 64 + 1, 0);
        }
        self.bits[term.index() / 64] |= 1 << (term.index() % 64);
        is_new
    }
}

/// Primitives are no steps, so they are computed as soon as they can be.
pub(super) struct Computing {
    /// Innermost, with no rules.
    program: ProgramId,
    symbols: Vec<Symbol>,
}

impl Computing {
    pub(super) fn new(program: ProgramId, symbols: Vec<Symbol>) -> Computing {
        Computing { program, symbols }
    }

    pub(super) fn is_primitive(&self, symbol: Symbol) -> bool {
        self.symbols.contains(&symbol)
    }

    /// The term with each primitive that has an answer replaced by that, and with no packed term.
    pub(super) fn run(
        &self,
        machine: &mut Machine,
        code: &Code,
        term: TermId,
        roots: Roots<'_>,
    ) -> Result<TermId, Stop> {
        if self.symbols.is_empty() {
            return Ok(term);
        }
        let computed = machine.run(code, self.program, term, roots)?;
        Ok(unpack_deeply(&mut *machine.primitives, &mut machine.store, computed))
    }
}

/// A place on the way down to the present one.
struct Frame {
    term: TermId,
    /// The number of its arguments that the walk has gone into or past.
    entered: usize,
    /// Whether something was found at it or below it.
    is_fruitful: bool,
}

/// The caller keeps every term alive that it has walked, for as long as it keeps this.
#[derive(Default)]
pub(super) struct Places {
    path: Vec<Frame>,
    barren: TermSet,
    arguments: Vec<TermId>,
}

impl Places {
    /// Goes to the top of the term.
    pub(super) fn start(&mut self, term: TermId) -> Option<TermId> {
        self.path.clear();
        self.path.push(Frame { term, entered: 0, is_fruitful: false });
        Some(term)
    }

    /// Notes that the present place is a redex.
    pub(super) fn found(&mut self) {
        self.path.last_mut().expect("the walk is at a place").is_fruitful = true;
    }

    /// Goes to the next place. Of the equal members of an unordered term, one stands for all.
    #[inline]
    pub(super) fn next(&mut self, store: &Store) -> Option<TermId> {
        loop {
            let frame = self.path.last_mut()?;
            while let Some(term) = store.argument(frame.term, frame.entered) {
                frame.entered += 1;
                let is_repeated = || {
                    frame.entered > 1
                        && store.argument(frame.term, frame.entered - 2) == Some(term)
                        && store.theory(frame.term).is_unordered()
                };
                if !self.barren.contains(term) && !is_repeated() {
                    self.path.push(Frame { term, entered: 0, is_fruitful: false });
                    return Some(term);
                }
            }

            let Frame { term, is_fruitful, .. } = self.path.pop()?;
            if is_fruitful {
                self.path.last_mut()?.is_fruitful = true;
            } else {
                self.barren.insert(term);
            }
        }
    }

    /// The whole term, with this one at the present place.
    #[inline]
    pub(super) fn replaced(&mut self, store: &mut Store, mut term: TermId) -> TermId {
        for frame in self.path.iter().rev().skip(1) {
            self.arguments.clear();
            store.append_arguments(frame.term, &mut self.arguments);
            self.arguments[frame.entered - 1] = term;
            term = store.make(store.symbol(frame.term), &self.arguments);
        }
        term
    }

    /// The operators above the present place.
    pub(super) fn symbols_above(&self, store: &Store) -> impl Iterator<Item = Symbol> {
        self.path.iter().rev().skip(1).map(|frame| store.symbol(frame.term))
    }
}
