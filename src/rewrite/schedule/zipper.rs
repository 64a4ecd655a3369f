//! The path from the root to the place being rewritten.
//!
//! The arguments of the nodes on it are open: they are replaced in place, and a node is interned again only when
//! it is finished or a rule is to be tried on it.
//!
//! It is the zipper of Huet, "The Zipper", 1997, with the levels in flat vectors.

use std::cell::Cell;

use crate::rewrite::code::ALL_RULES;
use crate::rewrite::machine::Machine;
use crate::rewrite::memo::Strength;
use crate::term::{Marks, Store, Symbol, TermId};

/// How many terms of one chain of steps are memoised. The chain may be endless.
const KEYS_PER_PLACE: usize = 8;

/// A node with more arguments is too costly to build again after each of them.
const WIDE: usize = 64;

struct Level {
    symbol: Symbol,
    /// The node, or `NONE` if an argument has changed since it was interned.
    term: TermId,
    /// Its part of `arguments`, and the one being worked on.
    first: usize,
    current: usize,
    /// Where the keys of its own place start.
    first_key: usize,
}

/// A term that has stood at a place, and whose normal form the memo is to learn.
struct Key {
    term: TermId,
    strength: Strength,
}

pub(super) struct Zipper {
    table: u32,
    levels: Vec<Level>,
    arguments: Vec<TermId>,
    /// Those of each place on the path.
    keys: Vec<Key>,
    /// Where the keys of the place being rewritten start.
    first_key: usize,
    /// The term at that place.
    pub(super) focus: TermId,
    /// So many levels are as they were at the last collection, and so hold only old terms.
    unchanged: Cell<usize>,
}

impl Zipper {
    pub(super) fn new(table: u32, focus: TermId) -> Zipper {
        Zipper {
            table,
            levels: Vec::new(),
            arguments: Vec::new(),
            keys: Vec::new(),
            first_key: 0,
            focus,
            unchanged: Cell::new(0),
        }
    }

    /// A minor collection gets only what has changed, so the young generation stays small however deep the path is.
    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        let unchanged = self.unchanged.replace(self.levels.len());
        let levels = &self.levels[if marks.is_major() { 0 } else { unchanged }..];
        let (first, first_key) =
            levels.first().map_or((self.arguments.len(), self.first_key), |level| (level.first, level.first_key));
        marks.mark(self.focus);
        marks.mark_all(&self.arguments[first..]);
        for level in levels.iter() {
            marks.mark(level.term);
        }
        for key in self.keys[first_key..].iter() {
            marks.mark(key.term);
        }
    }

    /// Appends all that [`Zipper::mark`] would mark in a major collection.
    pub(super) fn append_terms(&self, out: &mut Vec<TermId>) {
        out.push(self.focus);
        out.extend(&self.arguments);
        out.extend(self.levels.iter().map(|level| level.term));
        out.extend(self.keys.iter().map(|key| key.term));
    }

    #[inline]
    fn note_change(&mut self, depth: usize) {
        self.unchanged.set(self.unchanged.get().min(depth));
    }

    /// The number of nodes above the focus.
    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    /// Where the focus is among the open arguments.
    pub(super) fn position(&self) -> usize {
        self.levels.last().map_or(0, |parent| parent.current)
    }

    /// The first term that was remembered at this depth.
    #[inline]
    pub(super) fn origin(&self, depth: usize) -> Option<TermId> {
        self.keys.get(self.levels.get(depth).map_or(self.first_key, |level| level.first_key)).map(|key| key.term)
    }

    /// The last open argument at this depth that lies between the path and `end`, and that the memo has nothing for.
    pub(super) fn last_waiting(&self, machine: &Machine, depth: usize, end: usize) -> Option<(usize, TermId)> {
        let end = end.min(self.levels.get(depth).map_or(self.arguments.len(), |next| next.first));
        let later = (self.levels[depth - 1].current + 1..end).map(|at| (at, self.arguments[at]));
        later.rev().find(|&(_, term)| machine.memo.peek(self.table, term) == TermId::NONE)
    }

    pub(super) fn symbol_at(&self, depth: usize) -> Symbol {
        self.levels[depth].symbol
    }

    #[inline]
    pub(super) fn is_normal(&self, machine: &Machine) -> bool {
        self.knows_normal(machine, self.focus)
    }

    #[inline]
    fn knows_normal(&self, machine: &Machine, term: TermId) -> bool {
        machine.memo.is_normal(ALL_RULES, term) || machine.memo.is_normal(self.table, term)
    }

    /// The first open argument from this position on that is not known to be normal.
    #[inline]
    fn next_to_visit(&self, machine: &Machine, from: usize) -> Option<usize> {
        (from..self.arguments.len())
            .find(|&at| !self.knows_normal(machine, self.arguments[at]) && !machine.store.is_packed(self.arguments[at]))
    }

    /// Puts the focus's normal form in its place, if the memo has it.
    #[inline]
    pub(super) fn recall(&mut self, machine: &mut Machine) -> bool {
        let Some(result) = machine.memo.get(self.table, self.focus) else { return false };
        self.focus = result;
        true
    }

    /// Notes that the focus is to be memoised: if it is the first at its place, or a rule takes a step on it.
    pub(super) fn remember(&mut self, step: Option<TermId>, store: &Store) {
        let is_redex = step.is_some();
        let earlier = self.keys.len() - self.first_key;
        if earlier == 0 || is_redex && earlier < KEYS_PER_PLACE {
            let strength = if is_redex && !self.is_passing(store) { Strength::Held } else { Strength::Weak };
            self.keys.push(Key { term: self.focus, strength });
        }
    }

    /// A deferred term is one of many names for its value, so a focus that has one is not likely to come again.
    fn is_passing(&self, store: &Store) -> bool {
        store.has_packed()
            && store.width(self.focus) <= 3
            && store.flat_arguments(self.focus).iter().any(|&argument| store.deferred(argument).is_some())
    }

    /// Whether the memo will hold on to the normal form of this place.
    pub(super) fn is_worth_holding(&self) -> bool {
        self.keys[self.first_key..].iter().any(|key| key.strength == Strength::Held)
    }

    /// The focus is in normal form.
    pub(super) fn settle(&mut self, machine: &mut Machine) {
        for key in self.keys.drain(self.first_key..) {
            machine.memo.record(self.table, key.term, self.focus, key.strength);
        }
    }

    /// Goes down to the first argument that may not be normal, if there is one.
    pub(super) fn descend(&mut self, machine: &Machine) -> bool {
        let term = self.focus;
        let first = self.arguments.len();
        machine.store.append_arguments(term, &mut self.arguments);
        let Some(current) = self.next_to_visit(machine, first) else {
            self.arguments.truncate(first);
            return false;
        };
        self.levels.push(Level { symbol: machine.store.symbol(term), term, first, current, first_key: self.first_key });
        self.focus = self.arguments[current];
        self.first_key = self.keys.len();
        true
    }

    /// Writes the focus into its parent. False if it is there already.
    pub(super) fn write_back(&mut self) -> bool {
        self.replace(self.levels.len() - 1, self.focus)
    }

    fn replace(&mut self, depth: usize, argument: TermId) -> bool {
        let level = &mut self.levels[depth];
        let is_new = std::mem::replace(&mut self.arguments[level.current], argument) != argument;
        if is_new {
            level.term = TermId::NONE;
            self.note_change(depth);
        }
        is_new
    }

    /// The node at this depth, with all that has been written back below it.
    pub(super) fn node_at(&mut self, depth: usize, store: &mut Store) -> TermId {
        for below in (depth..self.levels.len()).rev() {
            if self.levels[below].term == TermId::NONE {
                let end = self.levels.get(below + 1).map_or(self.arguments.len(), |next| next.first);
                let level = &mut self.levels[below];
                level.term = store.make(level.symbol, &self.arguments[level.first..end]);
                self.note_change(below);
            }
            if below > depth {
                self.replace(below - 1, self.levels[below].term);
            }
        }
        self.levels[depth].term
    }

    /// The focus and its next sibling, if they are among the arguments of a wide node.
    pub(super) fn pair_in_wide_parent(&self) -> Option<[TermId; 2]> {
        let parent = self.levels.last().filter(|parent| self.arguments.len() - parent.first > WIDE)?;
        Some([self.focus, *self.arguments.get(parent.current + 1)?])
    }

    /// The grandparent of the focus, with only these arguments in the parent.
    pub(super) fn narrowed_grandparent(&self, pair: [TermId; 2], store: &mut Store) -> TermId {
        let [.., holder, parent] = self.levels.as_slice() else { unreachable!("the caller has seen a grandparent") };
        let mut arguments = self.arguments[holder.first..parent.first].to_vec();
        arguments[holder.current - holder.first] = store.make(parent.symbol, &pair);
        store.make(holder.symbol, &arguments)
    }

    /// The node at this depth, as [`Zipper::node_at`] has left it.
    pub(super) fn built_at(&self, depth: usize) -> TermId {
        self.levels[depth].term
    }

    /// Gives up the work below this depth, where `term` now stands.
    pub(super) fn retreat(&mut self, depth: usize, term: TermId) {
        self.keys.truncate(self.levels.get(depth + 1).map_or(self.first_key, |next| next.first_key));
        self.arguments.truncate(self.levels[depth].first);
        self.focus = term;
        self.first_key = self.levels[depth].first_key;
        self.levels.truncate(depth);
        self.note_change(depth);
    }

    /// Goes on to the next sibling. After the last, goes up to the finished parent and returns false.
    pub(super) fn advance(&mut self, machine: &mut Machine) -> bool {
        let depth = self.levels.len() - 1;
        if let Some(next) = self.next_to_visit(machine, self.levels[depth].current + 1) {
            self.levels[depth].current = next;
            self.focus = self.arguments[next];
            return true;
        }
        let parent = self.node_at(depth, &mut machine.store);
        machine.memo.set_normal(self.table, parent);
        self.retreat(depth, parent);
        false
    }
}
