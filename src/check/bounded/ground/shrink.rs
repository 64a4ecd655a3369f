//! Making a counterexample smaller while it stays one.

use super::state::Ground;
use crate::base::hash::IndexSet;
use crate::term::{TermId, Theory, subterms};

impl<'a> Ground<'a> {
    /// A term that still fails, and that no edit below makes smaller. `constants` may take the place of any part.
    pub(in crate::check) fn shrink(
        &mut self,
        mut term: TermId,
        constants: &[TermId],
        fails: &mut dyn FnMut(&mut Ground<'a>, TermId) -> bool,
    ) -> TermId {
        loop {
            let leaves: Vec<_> = self.atoms.iter().chain(constants).copied().collect();
            let mut edits = IndexSet::default();
            for part in subterms(&self.store, term).collect::<Vec<_>>() {
                edits.insert(part);
                for simpler in self.simplifications(part, &leaves) {
                    edits.insert(self.replaced(term, &|it| (it == part).then_some(simpler)));
                    edits.extend(self.replaced_once(term, part, simpler));
                }
            }
            // Renamings, which also swap an atom with its negation.
            for (at, atom) in self.atoms.clone().into_iter().enumerate() {
                for other in self.negated(atom).into_iter().chain(self.atoms[..at].to_vec()) {
                    let swap = |it| if it == other { Some(atom) } else { (it == atom).then_some(other) };
                    edits.insert(self.replaced(term, &swap));
                }
            }
            let weight = self.weight(term, &leaves);
            let mut edits: Vec<_> =
                edits.into_iter().map(|it| (self.weight(it, &leaves), it)).filter(|it| it.0 < weight).collect();
            edits.sort_by_key(|&(weight, _)| weight);
            match edits.into_iter().find(|&(_, edit)| self.spend(weight.0).is_ok() && fails(self, edit)) {
                Some((_, smaller)) => term = smaller,
                None => return term,
            }
        }
    }

    /// Its size, and then how late its leaves come in the list.
    fn weight(&self, term: TermId, leaves: &[TermId]) -> (usize, usize) {
        let own = leaves.iter().position(|&leaf| leaf == term).unwrap_or(leaves.len());
        let parts = self.store.arguments(term);
        parts.iter().map(|&part| self.weight(part, leaves)).fold((1, own), |a, b| (a.0 + b.0, a.1 + b.1))
    }

    /// The leaves, each argument, and the term without each argument.
    fn simplifications(&mut self, term: TermId, leaves: &[TermId]) -> Vec<TermId> {
        let (arguments, theory) = (self.store.arguments(term).into_owned(), self.store.theory(term));
        let mut simpler = [leaves, &arguments].concat();
        for at in (0..arguments.len()).filter(|_| theory.is_variadic() || theory == Theory::AssocComm) {
            simpler.push(self.store.make(self.store.symbol(term), &[&arguments[..at], &arguments[at + 1..]].concat()));
        }
        simpler
    }

    fn replaced(&mut self, term: TermId, replacement: &dyn Fn(TermId) -> Option<TermId>) -> TermId {
        replacement(term).or(self.store.is_constant(term).then_some(term)).unwrap_or_else(|| {
            let arguments = self.store.arguments(term).into_owned();
            let arguments: Vec<_> = arguments.into_iter().map(|it| self.replaced(it, replacement)).collect();
            self.store.make(self.store.symbol(term), &arguments)
        })
    }

    /// The term with `new` in the place of one occurrence of `old`, for each occurrence.
    fn replaced_once(&mut self, term: TermId, old: TermId, new: TermId) -> Vec<TermId> {
        let (arguments, mut found) =
            (self.store.arguments(term).into_owned(), Vec::from_iter((term == old).then_some(new)));
        for (at, &argument) in arguments.iter().enumerate() {
            for changed in self.replaced_once(argument, old, new) {
                found.push(
                    self.store
                        .make(self.store.symbol(term), &[&arguments[..at], &[changed], &arguments[at + 1..]].concat()),
                );
            }
        }
        found
    }
}
