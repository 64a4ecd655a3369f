//! Making a counterexample smaller while it stays one.
//!
//! Each round lists simple edits of the term, and takes the lightest that still fails. The weight falls in each round,
//! so this ends.

use super::state::Ground;
use crate::base::hash::IndexSet;
use crate::term::{TermId, Theory, subterms};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
    size: usize,
    /// How late its leaves come in the list of all. So `p` is preferred to `q`.
    lateness: usize,
}

impl<'a> Ground<'a> {
    /// A term that still fails, and that no edit makes lighter. `constants` may take the place of any part.
    pub(in crate::check) fn shrink(
        &mut self,
        mut term: TermId,
        constants: &[TermId],
        fails: &mut dyn FnMut(&mut Ground<'a>, TermId) -> bool,
    ) -> TermId {
        let leaves = [&self.atoms, constants].concat();
        loop {
            let weight = self.weight(term, &leaves);
            let mut edits = Vec::from_iter(self.edits(term, &leaves));
            edits.retain(|&edit| self.weight(edit, &leaves) < weight);
            edits.sort_by_cached_key(|&edit| self.weight(edit, &leaves));
            match edits.into_iter().find(|&edit| self.spend(weight.size).is_ok() && fails(self, edit)) {
                Some(lighter) => term = lighter,
                None => return term,
            }
        }
    }

    fn edits(&mut self, term: TermId, leaves: &[TermId]) -> IndexSet<TermId> {
        let mut edits = IndexSet::default();
        // A part alone, or something simpler in its place: everywhere, or in one place.
        for part in subterms(&self.store, term).collect::<Vec<_>>() {
            edits.insert(part);
            for simpler in self.simplifications(part, leaves) {
                edits.insert(self.replaced(term, &|other| (other == part).then_some(simpler)));
                edits.extend(self.replaced_once(term, part, simpler));
            }
        }
        // Renamings, which also swap an atom with its negation.
        for (at, atom) in self.atoms.clone().into_iter().enumerate() {
            for other in self.negated(atom).into_iter().chain(self.atoms[..at].to_vec()) {
                let swap = |part| if part == other { Some(atom) } else { (part == atom).then_some(other) };
                edits.insert(self.replaced(term, &swap));
            }
        }
        edits
    }

    fn weight(&self, term: TermId, leaves: &[TermId]) -> Weight {
        let lateness = leaves.iter().position(|&leaf| leaf == term).unwrap_or(leaves.len());
        let mut weight = Weight { size: 1, lateness };
        for &argument in self.store.arguments(term).iter() {
            let below = self.weight(argument, leaves);
            weight.size += below.size;
            weight.lateness += below.lateness;
        }
        weight
    }

    /// The leaves, each argument, and the term without each argument.
    fn simplifications(&mut self, term: TermId, leaves: &[TermId]) -> Vec<TermId> {
        let arguments = self.store.arguments(term).into_owned();
        let theory = self.store.theory(term);
        let mut simpler = [leaves, &arguments].concat();
        if theory.is_variadic() || theory == Theory::AssocComm {
            for at in 0..arguments.len() {
                let mut fewer = arguments.clone();
                fewer.remove(at);
                simpler.push(self.store.make(self.store.symbol(term), &fewer));
            }
        }
        simpler
    }

    /// The term with each outermost part replaced for which the function has another.
    pub(in crate::check) fn replaced(
        &mut self,
        term: TermId,
        replacement: &dyn Fn(TermId) -> Option<TermId>,
    ) -> TermId {
        if let Some(new) = replacement(term) {
            return new;
        }
        if self.store.is_constant(term) {
            return term;
        }
        let mut arguments = self.store.arguments(term).into_owned();
        for argument in &mut arguments {
            *argument = self.replaced(*argument, replacement);
        }
        self.store.make(self.store.symbol(term), &arguments)
    }

    /// The term with `new` in the place of one occurrence of `old`, for each occurrence.
    fn replaced_once(&mut self, term: TermId, old: TermId, new: TermId) -> Vec<TermId> {
        let mut found = if term == old { vec![new] } else { Vec::new() };
        let arguments = self.store.arguments(term).into_owned();
        for (at, &argument) in arguments.iter().enumerate() {
            let mut changed = arguments.clone();
            for replaced in self.replaced_once(argument, old, new) {
                changed[at] = replaced;
                found.push(self.store.make(self.store.symbol(term), &changed));
            }
        }
        found
    }
}
