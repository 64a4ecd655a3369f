//! Finding and replacing an atom in a formula, with nothing simplified.
//!
//! Only `and` and `or` are looked into, as in negation normal form. A wide clause costs the logarithm of its width:
//! its literals are looked up, and the parts of it that hold only literals are remembered.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::base::hash::{HashMap, HashSet};
use crate::formula::Vocabulary;
use crate::term::{Marks, Store, TermId};

type Terms = SmallVec<[TermId; 16]>;

pub(super) struct Occurrences {
    words: Vocabulary,
    /// Halves of wide bags that have no junction among their members.
    flat: RefCell<HashSet<TermId>>,
}

impl Occurrences {
    pub(super) fn new(words: Vocabulary) -> Occurrences {
        Occurrences { words, flat: RefCell::default() }
    }

    /// The id of a collected term may be given to another.
    pub(super) fn forget(&self, marks: &Marks<'_>) {
        self.flat.borrow_mut().retain(|&half| marks.holds(half));
    }

    /// Whether the literal or its complement occurs.
    pub(super) fn mentions(&self, store: &Store, formula: TermId, literal: TermId) -> Option<bool> {
        let (atom, _) = self.words.as_literal(store, literal)?;
        if !self.is_junction(store, formula) {
            return Some(self.words.as_literal(store, formula).is_some_and(|(other, _)| other == atom));
        }
        let mut pending = Terms::from_slice(&[formula]);
        let mut seen = HashSet::default();
        while let Some(junction) = pending.pop() {
            let mut literals = Terms::new();
            self.literals_of(store, junction, atom, &mut literals);
            if !literals.is_empty() {
                return Some(true);
            }
            pending.extend(self.junctions_of(store, junction).into_iter().filter(|&inner| seen.insert(inner)));
        }
        Some(false)
    }

    /// The formula with the truth constant for the literal, and the other one for its complement.
    pub(super) fn assign(&self, store: &mut Store, formula: TermId, literal: TermId, value: TermId) -> Option<TermId> {
        let (atom, is_positive) = self.words.as_literal(store, literal)?;
        if !self.words.is_truth(value) {
            return None;
        }
        let atom_is_true = is_positive == (value == self.words.truth(true));
        let constant_for = |literal: TermId| self.words.truth(atom_is_true == (literal == atom));
        if !self.is_junction(store, formula) {
            return Some(if self.mentions(store, formula, atom)? { constant_for(formula) } else { formula });
        }

        // Inner junctions are done before those that hold them.
        let mut done: HashMap<TermId, TermId> = HashMap::default();
        let mut pending = Terms::from_slice(&[formula]);
        loop {
            let junction = *pending.last().expect("the formula is the last to be done");
            let mut removed = self.junctions_of(store, junction);
            let waiting = pending.len();
            pending.extend(removed.iter().copied().filter(|inner| !done.contains_key(inner)));
            if pending.len() > waiting {
                continue;
            }

            // Changed junctions give way to their results, and literals of the atom to constants.
            removed.retain(|inner| done[inner] != *inner);
            let mut added: Terms = removed.iter().map(|inner| done[inner]).collect();
            let first_literal = removed.len();
            self.literals_of(store, junction, atom, &mut removed);
            added.extend(removed[first_literal..].iter().copied().map(constant_for));
            let result = store.bag_changed(junction, &mut removed, &mut added);
            if junction == formula {
                return Some(result);
            }

            done.insert(junction, result);
            while pending.last().is_some_and(|it| done.contains_key(it)) {
                pending.pop();
            }
        }
    }

    #[inline]
    fn is_junction(&self, store: &Store, term: TermId) -> bool {
        let symbol = store.symbol(term);
        (symbol == self.words.and || symbol == self.words.or) && !store.is_constant(term)
    }

    /// Adds each member that is a literal of the atom.
    fn literals_of(&self, store: &Store, junction: TermId, atom: TermId, out: &mut Terms) {
        if let Some(members) = store.narrow_arguments(junction) {
            return out.extend(members.iter().copied().filter(|&it| it == atom || self.words.negates(store, it, atom)));
        }
        for literal in [Some(atom), self.words.known_negation(store, atom)].into_iter().flatten() {
            out.extend(std::iter::repeat_n(literal, store.multiplicity(junction, literal)));
        }
    }

    fn junctions_of(&self, store: &Store, bag: TermId) -> Terms {
        let mut junctions = Terms::new();
        self.add_junctions(store, bag, &mut junctions);
        junctions
    }

    /// It recurses on the tree of one bag, which is at most 64 deep.
    fn add_junctions(&self, store: &Store, bag: TermId, out: &mut Terms) {
        let Some(halves) = store.halves(bag) else {
            return out.extend(store.flat_arguments(bag).iter().copied().filter(|&it| self.is_junction(store, it)));
        };
        for half in halves {
            if !self.flat.borrow().contains(&half) {
                let before = out.len();
                self.add_junctions(store, half, out);
                if out.len() == before {
                    self.flat.borrow_mut().insert(half);
                }
            }
        }
    }
}
