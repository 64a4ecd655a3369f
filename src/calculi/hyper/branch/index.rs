//! The atoms of the branch by predicate and by argument, to find those that may unify with an atom of a body.

use smallvec::SmallVec;

use super::atom::Atom;
use super::program::Predicate;
use crate::base::hash::IndexMap;
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::calculi::hyper::unify::Bindings;
use crate::term::{Symbol, TermId};

/// Some of the atoms of one predicate. A number is the position of an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    All,
    NotGround,
    Is(u32, TermId),
    HasTop(u32, Symbol),
    IsVariable(u32),
    HasVariable(u32),
}

/// The last so many atoms of a list.
#[derive(Clone, Copy, Default)]
struct Tail {
    list: u32,
    left: u32,
}

/// Atoms that are still to be tried: perhaps one by itself, and the last so many of two lists. No list changes
/// while a join runs.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidates {
    single: Option<Atom>,
    lists: [Tail; 2],
}

impl Candidates {
    pub(super) fn only(atom: Atom) -> Candidates {
        Candidates { single: Some(atom), ..Candidates::default() }
    }

    pub(super) fn len(&self) -> u32 {
        u32::from(self.single.is_some()) + self.lists[0].left + self.lists[1].left
    }
}

#[derive(Default)]
pub(super) struct Index {
    lists: IndexMap<(Symbol, Key), SmallVec<[Atom; 4]>>,
    /// The list that each entry went to, oldest first.
    log: Vec<u32>,
    /// Whether an atom with a variable was ever entered. Until then half the look-ups can be saved.
    has_variables: bool,
}

impl Index {
    pub(super) fn mark(&self) -> usize {
        self.log.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for list in self.log.drain(mark..) {
            self.lists[list as usize].pop();
        }
    }

    pub(super) fn insert(&mut self, bank: &Bank<'_>, predicate: &Predicate, term: TermId, atom: Atom) {
        self.has_variables |= !bank.is_ground(term);
        let mut enter = |key| {
            let entry = self.lists.entry((bank.store.symbol(term), key));
            self.log.push(entry.index() as u32);
            entry.or_default().push(atom);
        };
        enter(Key::All);
        if !bank.is_ground(term) {
            enter(Key::NotGround);
        }
        for &at in &predicate.keys {
            let argument = bank.arguments(term)[at as usize];
            enter(if bank.is_ground(argument) { Key::Is(at, argument) } else { Key::HasVariable(at) });
            if bank.as_variable(argument).is_some() {
                enter(Key::IsVariable(at));
            } else if !bank.arguments(argument).is_empty() {
                enter(Key::HasTop(at, bank.store.symbol(argument)));
            }
        }
    }

    fn list(&self, predicate: Symbol, key: Key) -> Tail {
        if !self.has_variables && matches!(key, Key::NotGround | Key::IsVariable(_) | Key::HasVariable(_)) {
            return Tail::default();
        }
        let Some((list, _, atoms)) = self.lists.get_full(&(predicate, key)) else { return Tail::default() };
        Tail { list: list as u32, left: atoms.len() as u32 }
    }

    /// For a ground atom, which may itself be on the branch.
    pub(super) fn for_ground(&self, predicate: Symbol, itself: Option<Atom>) -> Candidates {
        Candidates { single: itself, lists: [self.list(predicate, Key::NotGround), Tail::default()] }
    }

    /// The fewest atoms that one argument leaves for an atom of a body, under the bindings.
    pub(super) fn for_open(
        &self,
        bank: &mut Bank<'_>,
        bindings: &mut Bindings,
        predicate: &Predicate,
        pattern: TermId,
    ) -> Result<Candidates, Stop> {
        let symbol = bank.store.symbol(pattern);
        let mut best = None::<Candidates>;
        for &at in &predicate.keys {
            let (argument, None) = bindings.resolve(bank, (bank.arguments(pattern)[at as usize], 0)) else { continue };
            let ground = if bank.is_ground(argument.0) { Some(argument.0) } else { bindings.probe(bank, argument)? };
            let keys = match ground {
                Some(term) => [Key::Is(at, term), Key::HasVariable(at)],
                None => [Key::HasTop(at, bank.store.symbol(argument.0)), Key::IsVariable(at)],
            };
            let found = Candidates { single: None, lists: keys.map(|key| self.list(symbol, key)) };
            if found.len() <= 1 {
                return Ok(found);
            }
            if best.is_none_or(|fewest| found.len() < fewest.len()) {
                best = Some(found);
            }
        }
        Ok(best.unwrap_or_else(|| Candidates { single: None, lists: [self.list(symbol, Key::All), Tail::default()] }))
    }

    /// Takes one out. Older atoms come first, since a closure that needs only those jumps back further.
    pub(super) fn next(&self, candidates: &mut Candidates) -> Option<Atom> {
        if let Some(single) = candidates.single.take() {
            return Some(single);
        }
        let tail = candidates.lists.iter_mut().find(|tail| tail.left > 0)?;
        let atoms = &self.lists[tail.list as usize];
        let atom = atoms[atoms.len() - tail.left as usize];
        tail.left -= 1;
        Some(atom)
    }
}
