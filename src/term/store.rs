//! The hash-consed store.
//!
//! A node is 16 bytes: a head and three slots. Up to three arguments sit in the slots, and more in a shared spill
//! area. Nodes never move, so an id stays valid until the collector finds it unreachable.
//!
//! A *packed* term stands for an ordinary term with the same top symbol and at least one argument, in a form that
//! only its owner can read. It shows no arguments here, so walks treat it as a leaf.
//!
//! Hash-consing: a node is looked up before it is made, so equal terms are one node and compare by id (Filliâtre and
//! Conchon, "Type-Safe Modular Hash-Consing", 2006).

use std::borrow::Cow;

use bytemuck::cast_slice;

use super::generations::{Generations, NODE_WORDS};
use super::node::{Head, Node, TermId, shape};
use super::symbol::{Symbol, Symbols, Theory};
use crate::base::hash::hash_words;

#[derive(Clone)]
pub(crate) struct Store {
    pub(crate) symbols: Symbols,
    pub(super) nodes: Vec<Node>,
    pub(super) spill: Vec<TermId>,
    pub(super) free: Vec<TermId>,
    /// Roots that last as long as the store.
    pub(super) pinned: Vec<TermId>,
    pub(super) ages: Generations,
    has_packed: bool,
    /// By symbol, as far as any has one.
    pub(super) units: Vec<Option<TermId>>,
    pub(super) scratch: Vec<TermId>,
}

impl Default for Store {
    fn default() -> Store {
        Store {
            symbols: Symbols::default(),
            // The first node is that of `TermId::NONE`.
            nodes: vec![Node { head: shape::FREE, slots: [TermId::NONE; 3] }],
            spill: Vec::new(),
            free: Vec::new(),
            pinned: Vec::new(),
            ages: Generations::default(),
            has_packed: false,
            units: Vec::new(),
            scratch: Vec::new(),
        }
    }
}

impl Store {
    /// The term with these arguments, sorted and flattened as the symbol's theory demands.
    pub(crate) fn make(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let theory = self.symbols.theory(symbol);
        match (theory, arguments) {
            (Theory::Free(_) | Theory::List, _) | (Theory::Bag, [] | [_]) => {
                return self.make_ordered(symbol, arguments);
            }
            (Theory::Commutative | Theory::Bag, &[a, b]) => return self.make_ordered(symbol, &[a.min(b), a.max(b)]),
            (Theory::Assoc, _) => return self.make_flat(symbol, arguments),
            _ => {}
        }

        // Of the arguments that are flattened into the term, the widest is added to and not copied.
        let mut widest = None;
        let mut unit = None;
        let mut members = std::mem::take(&mut self.scratch);
        members.clear();
        if theory == Theory::AssocComm {
            let nested = (0..arguments.len()).filter(|&at| self.symbol(arguments[at]) == symbol);
            widest = nested.max_by_key(|&at| self.width(arguments[at]));
            for (at, &argument) in arguments.iter().enumerate() {
                if self.symbol(argument) != symbol {
                    members.push(argument);
                } else if Some(at) != widest {
                    self.append_arguments(argument, &mut members);
                }
            }
            unit = self.unit(symbol);
            if let Some(unit) = unit {
                members.retain(|&member| member != unit);
            }
        } else {
            members.extend_from_slice(arguments);
        }
        members.sort_unstable();

        let term = match widest {
            Some(at) => self.bag_with(arguments[at], &members),
            None if theory == Theory::AssocComm && members.len() == 1 => members[0],
            None => self.bag_of_sorted(symbol, &members),
        };
        self.scratch = members;
        match unit {
            Some(unit) if self.symbol(term) == symbol && self.width(term) < 2 => self.argument(term, 0).unwrap_or(unit),
            _ => term,
        }
    }

    pub(crate) fn constant(&mut self, symbol: Symbol) -> TermId {
        self.make_ordered(symbol, &[])
    }

    /// The term with exactly these arguments in this order.
    #[inline]
    pub(crate) fn make_ordered(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let none = TermId::NONE;
        let slots = match *arguments {
            [] => [none; 3],
            [a] => [a, none, none],
            [a, b] => [a, b, none],
            [a, b, c] => [a, b, c],
            _ => return self.intern_spilled(symbol, shape::SPILLED, arguments),
        };
        self.intern(Node { head: symbol.0 << shape::BITS | arguments.len() as u32, slots })
    }

    /// The slots beyond the head's arity are `NONE`.
    #[inline(always)]
    pub(crate) fn make_small(&mut self, head: Head, slots: [TermId; 3]) -> TermId {
        self.intern(Node { head: head.0, slots })
    }

    /// A node with at most three arguments that is not shared with its equals, which saves looking for them. It is
    /// only for being matched at its top: it may neither be compared nor become an argument.
    pub(crate) fn transient(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let mut slots = [TermId::NONE; 3];
        slots[..arguments.len()].copy_from_slice(arguments);
        self.place(Node { head: symbol.0 << shape::BITS | arguments.len() as u32, slots })
    }

    /// The slots of a term, if it has this head.
    #[inline(always)]
    pub(crate) fn slots_if(&self, term: TermId, head: Head) -> Option<[TermId; 3]> {
        self.nodes.get(term.index()).filter(|node| node.head == head.0).map(|node| node.slots)
    }

    /// The term with one argument, if it is in the store.
    pub(crate) fn find_unary(&self, symbol: Symbol, argument: TermId) -> Option<TermId> {
        self.find_small(Head::new(symbol, 1)?, [argument, TermId::NONE, TermId::NONE])
    }

    /// What `make_small` would give, if it is in the store.
    pub(crate) fn find_small(&self, head: Head, slots: [TermId; 3]) -> Option<TermId> {
        let node = Node { head: head.0, slots };
        self.find(node.hash(), &slots, |other| *other == node).ok()
    }

    /// A packed term that is described by plain words.
    pub(crate) fn pack(&mut self, symbol: Symbol, words: &[u32]) -> TermId {
        self.has_packed = true;
        self.intern_spilled(symbol, shape::PACKED, cast_slice(words))
    }

    /// A packed term that is described by two other terms, and keeps them alive.
    pub(crate) fn defer(&mut self, symbol: Symbol, [a, b]: [TermId; 2]) -> TermId {
        self.has_packed = true;
        self.intern(Node { head: symbol.0 << shape::BITS | shape::DEFERRED, slots: [a, b, TermId::NONE] })
    }

    /// The node with these arguments that `is_it` accepts, or else its slot in the young index.
    #[inline(always)]
    fn find(&self, hash: u32, arguments: &[TermId], is_it: impl Fn(&Node) -> bool) -> Result<TermId, usize> {
        let is_it = |id: u32| is_it(&self.nodes[id as usize]);
        let slot = match self.ages.young_index.find(hash, is_it) {
            Ok(id) => return Ok(TermId(id)),
            Err(slot) => slot,
        };
        // An old term has only old arguments.
        if !arguments.iter().all(|&argument| self.ages.old.has(argument)) {
            return Err(slot);
        }
        self.ages.old_index.find(hash, is_it).map(TermId).map_err(|_| slot)
    }

    #[inline(always)]
    fn intern(&mut self, node: Node) -> TermId {
        let hash = node.hash();
        self.find(hash, &node.slots, |other| *other == node).unwrap_or_else(|slot| self.allocate(node, slot, hash))
    }

    pub(super) fn intern_spilled(&mut self, symbol: Symbol, shape: u32, words: &[TermId]) -> TermId {
        let head = symbol.0 << shape::BITS | shape;
        let hash = hash_words(head, cast_slice(words));
        let arguments = match shape {
            shape::SPILLED => words,
            shape::TREE => &words[..2],
            _ => &[],
        };
        let slot = match self.find(hash, arguments, |node| node.head == head && self.spill[node.spilled()] == *words) {
            Ok(term) => return term,
            Err(slot) => slot,
        };
        let narrow = |size: usize| TermId(u32::try_from(size).expect("runs stop while the store has room"));
        let slots = [narrow(self.spill.len()), narrow(words.len()), TermId::NONE];
        self.spill.extend_from_slice(words);
        self.ages.room -= words.len() as isize;
        self.allocate(Node { head, slots }, slot, hash)
    }

    #[inline(always)]
    fn allocate(&mut self, node: Node, slot: usize, hash: u32) -> TermId {
        let term = self.place(node);
        self.ages.young_index.insert(slot, hash, term.0);
        term
    }

    #[inline(always)]
    fn place(&mut self, node: Node) -> TermId {
        let term = self.free.pop().unwrap_or_else(|| self.new_node());
        self.nodes[term.index()] = node;
        self.ages.room -= NODE_WORDS as isize;
        self.ages.young.push(term);
        term
    }

    fn new_node(&mut self) -> TermId {
        let term = TermId(self.nodes.len() as u32);
        assert!(!term.is_small(), "runs stop while the store has room");
        self.nodes.push(self.nodes[0]);
        term
    }

    #[inline]
    pub(crate) fn symbol(&self, term: TermId) -> Symbol {
        // A small integer's index is out of range, so one test serves for both.
        self.nodes.get(term.index()).map_or(Symbol::INTEGER, |node| Symbol(node.head >> shape::BITS))
    }

    #[inline]
    pub(crate) fn theory(&self, term: TermId) -> Theory {
        self.symbols.theory(self.symbol(term))
    }

    #[inline]
    pub(super) fn shape(&self, term: TermId) -> u32 {
        self.nodes.get(term.index()).map_or(0, Node::shape)
    }

    /// The arguments of any term but a wide bag.
    #[inline]
    pub(crate) fn flat_arguments(&self, term: TermId) -> &[TermId] {
        let Some(node) = self.nodes.get(term.index()) else { return &[] };
        match node.shape() {
            count @ 0..=3 => &node.slots[..count as usize],
            shape::SPILLED => &self.spill[node.spilled()],
            other => {
                debug_assert!(other != shape::TREE && other != shape::FREE);
                &[]
            }
        }
    }

    /// The arguments, unless the term is a wide bag or packed.
    #[inline]
    pub(crate) fn narrow_arguments(&self, term: TermId) -> Option<&[TermId]> {
        (!matches!(self.shape(term), shape::TREE | shape::PACKED | shape::DEFERRED)).then(|| self.flat_arguments(term))
    }

    #[inline]
    pub(crate) fn arguments(&self, term: TermId) -> Cow<'_, [TermId]> {
        if self.shape(term) != shape::TREE {
            return self.flat_arguments(term).into();
        }
        let mut arguments = Vec::with_capacity(self.width(term));
        self.append_arguments(term, &mut arguments);
        arguments.into()
    }

    #[inline]
    pub(crate) fn is_packed(&self, term: TermId) -> bool {
        matches!(self.shape(term), shape::PACKED | shape::DEFERRED)
    }

    /// Whether a packed term was ever made.
    #[inline]
    pub(crate) fn has_packed(&self) -> bool {
        self.has_packed
    }

    /// Has no arguments: a name, a numeral, a string, or an empty list or bag.
    pub(crate) fn is_constant(&self, term: TermId) -> bool {
        matches!(self.shape(term), 0 | shape::DIGITS)
    }

    /// The words given to [`Store::pack`].
    pub(crate) fn packed_words(&self, term: TermId) -> Option<&[u32]> {
        (self.shape(term) == shape::PACKED).then(|| self.spilled_words(term))
    }

    /// The terms given to [`Store::defer`].
    pub(crate) fn deferred(&self, term: TermId) -> Option<[TermId; 2]> {
        let node = self.nodes.get(term.index()).filter(|node| node.shape() == shape::DEFERRED)?;
        Some([node.slots[0], node.slots[1]])
    }

    #[inline]
    pub(super) fn spilled_words(&self, term: TermId) -> &[u32] {
        cast_slice(&self.spill[self.nodes[term.index()].spilled()])
    }

    /// Keeps the term for as long as the store.
    pub(crate) fn pin(&mut self, term: TermId) -> TermId {
        self.pinned.push(term);
        term
    }

    /// One more than the largest index in use: the length of a dense side table.
    pub(crate) fn capacity(&self) -> usize {
        self.nodes.len()
    }
}
