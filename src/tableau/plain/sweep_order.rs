//! An order of a formula's atoms under which few subformulas are half assigned at any time.
//!
//! The members of the top junction are taken breadth first, from one to those that share an atom with it, starting
//! at a far end. Within a member, shallow parts go before deep ones. The *width* of the order is the most junctions
//! of which, at one point, some members have been begun and others have not. A sweep meets at most about two to the
//! power of that many formulas for each atom.

use std::cmp::Reverse;

use super::formulas::Plain;
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::limits::Stop;
use crate::term::{Fold, TermId, fold};

impl Plain<'_> {
    /// `None` if the clean formula has fewer atoms than `least`, or if the order is so wide that a sweep would cost
    /// more than a walk of the whole formula for each atom.
    pub(super) fn narrow_order(&self, formula: TermId, least: usize) -> Result<Option<IndexSet<TermId>>, Stop> {
        let mut heights = Heights { plain: self, heights: HashMap::default() };
        fold(&mut heights, formula)?;
        let members = self.atoms_of_members(formula, &heights.heights);
        let order = breadth_first(members);
        if order.len() < least {
            return Ok(None);
        }

        let mut widths = Widths { plain: self, order: &order, changes: vec![0; order.len()] };
        fold(&mut widths, formula)?;
        let mut width = 0;
        for change in widths.changes {
            width += change;
            if width > (order.len() / 4).ilog2() as i32 {
                return Ok(None);
            }
        }
        Ok(Some(order))
    }

    /// For each member, its atoms in order. Those of a shared junction go to the first member that has it.
    fn atoms_of_members(&self, formula: TermId, heights: &HashMap<TermId, usize>) -> Vec<Vec<TermId>> {
        let shallow_first = |junction: TermId| {
            let mut members = self.store.arguments(junction).into_owned();
            members.sort_by_key(|member| heights[member]);
            members
        };
        let mut seen = HashSet::default();
        let mut members = Vec::new();
        for member in shallow_first(formula) {
            let mut atoms = Vec::new();
            let mut pending = vec![member];
            while let Some(next) = pending.pop() {
                if let Some((atom, _)) = self.words.as_literal(self.store, next) {
                    atoms.push(atom);
                } else if seen.insert(next) {
                    pending.extend(shallow_first(next).into_iter().rev());
                }
            }
            members.push(atoms);
        }

        // In a clause or a cube, atoms that other members have too go first, so that those are soon done with.
        let mut holders: HashMap<TermId, usize> = HashMap::default();
        for &atom in members.iter().flatten() {
            *holders.entry(atom).or_default() += 1;
        }
        for (atoms, member) in members.iter_mut().zip(shallow_first(formula)) {
            if heights[&member] == 1 {
                atoms.sort_by_key(|atom| Reverse(holders[atom]));
            }
        }
        members
    }
}

/// The atoms of all members, one connected group after another.
fn breadth_first(members: Vec<Vec<TermId>>) -> IndexSet<TermId> {
    let mut holders: HashMap<TermId, Vec<usize>> = HashMap::default();
    for (index, atoms) in members.iter().enumerate() {
        for &atom in atoms {
            holders.entry(atom).or_default().push(index);
        }
    }
    // Adds the atoms that can be reached, and gives the member that is reached last.
    let spread = |start: usize, order: &mut IndexSet<TermId>| {
        let mut reached = IndexSet::from_iter([start]);
        let mut done = 0;
        while let Some(&member) = reached.get_index(done) {
            done += 1;
            for &atom in &members[member] {
                if order.insert(atom) {
                    reached.extend(&holders[&atom]);
                }
            }
        }
        reached[done - 1]
    };

    let mut order = IndexSet::default();
    for (start, atoms) in members.iter().enumerate() {
        if atoms.first().is_some_and(|atom| !order.contains(atom)) {
            let far_end = spread(start, &mut IndexSet::default());
            spread(far_end, &mut order);
        }
    }
    order
}

/// Notes the height of each subformula. That of a literal is 0.
struct Heights<'a, 'b> {
    plain: &'b Plain<'a>,
    heights: HashMap<TermId, usize>,
}

impl Fold for Heights<'_, '_> {
    type Node = TermId;
    type Value = usize;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        self.plain.append_members(formula, out);
        self.plain.limits.check()
    }

    fn combine(&mut self, formula: TermId, below: &[usize]) -> Result<usize, Stop> {
        let height = below.iter().max().map_or(0, |highest| highest + 1);
        self.heights.insert(formula, height);
        Ok(height)
    }
}

/// Gives the place of each subformula's first atom.
struct Widths<'a, 'b> {
    plain: &'b Plain<'a>,
    order: &'b IndexSet<TermId>,
    /// By how much the width changes at each place.
    changes: Vec<i32>,
}

impl Fold for Widths<'_, '_> {
    type Node = TermId;
    type Value = usize;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        self.plain.append_members(formula, out);
        self.plain.limits.check()
    }

    fn combine(&mut self, formula: TermId, starts: &[usize]) -> Result<usize, Stop> {
        if let Some((atom, _)) = self.plain.words.as_literal(self.plain.store, formula) {
            return Ok(self.order.get_index_of(&atom).expect("the order has every atom"));
        }
        let first = starts.iter().copied().min().unwrap_or(0);
        let last = starts.iter().copied().max().unwrap_or(0);
        self.changes[first] += 1;
        self.changes[last] -= 1;
        Ok(first)
    }
}
