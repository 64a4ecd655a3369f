//! What becomes of a clause instance whose body is on the branch: it is redundant, or is purified, or waits.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Branch;
use super::agenda::{Class, InstanceId};
use super::atom::{ABSENT, Atom};
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::calculi::hyper::tuning::{PURIFICATION_BITS, REPEAT_WINDOW};
use crate::term::{Symbol, TermId};

impl Branch {
    /// Whether the atom, or one that is known to be more general, is on the branch.
    pub(super) fn is_known_true(&self, atom: Atom) -> bool {
        let state = self.state(atom);
        state.position != ABSENT || state.cover != atom && self.is_placed(state.cover)
    }

    /// Whether the atom is known to be true, or waits as the one head of an instance.
    pub(super) fn is_settled(&self, atom: Atom) -> bool {
        let last_use = || self.agenda.uses(self.state(atom).last_use).next();
        self.is_known_true(atom) || last_use().is_some_and(|instance| self.agenda.heads(instance).len() == 1)
    }

    /// Whether the term is an instance of an atom on the branch.
    pub(super) fn is_subsumed(&mut self, bank: &mut Bank<'_>, term: TermId) -> Result<bool, Stop> {
        let atom = self.find(term);
        if atom.is_some_and(|atom| self.is_known_true(atom)) {
            return Ok(true);
        }
        if self.generalisations.is_empty() {
            return Ok(false);
        }
        let cover = self.generalisations.find(bank, term, |bank, general| {
            let state = &self.atoms[general as usize];
            Ok(state.position != ABSENT && self.bindings.subsumes(bank, state.term, term)?)
        })?;
        if let Some((atom, cover)) = atom.zip(cover) {
            self.state_mut(atom).cover = cover;
        }
        Ok(cover.is_some())
    }

    /// Puts an instance on the agenda, unless it is redundant. Its variables are numbered across all heads.
    pub(super) fn offer(&mut self, bank: &mut Bank<'_>, body: &[Atom], heads: &[TermId]) -> Result<(), Stop> {
        for &head in heads {
            if self.find(head).is_some_and(|atom| self.is_settled(atom)) || self.is_subsumed(bank, head)? {
                return Ok(());
            }
        }
        let mut heads = SmallVec::<[TermId; 8]>::from_slice(heads);
        heads.sort_unstable();
        heads.dedup();
        let weight = heads.iter().map(|&head| bank.weight(head)).max().unwrap_or(0);

        // Heads that share a variable wait to be purified, and the longer the more ways there are.
        let shared = self.variables_to_purify(bank, &heads)?.len() as u32;
        if shared > 0 {
            let ways = (self.program.set.functions.len() as u64).saturating_pow(shared).max(1);
            let list = bank.make(Symbol::SEQUENCE, &heads);
            let weight = weight + ways.ilog2() / PURIFICATION_BITS;
            let instance = self.agenda.add([body, &[]], list, weight, |_, at| at);
            self.agenda.enqueue(instance, Class::Impure);
            return Ok(());
        }

        let mut atoms = SmallVec::<[Atom; 8]>::new();
        for &head in &heads {
            let is_normal = heads.len() == 1 || bank.is_ground(head);
            let head = if is_normal { head } else { self.bindings.normalise(bank, head)? };
            if self.demands.ceiling.as_ref().is_none_or(|ceiling| ceiling.contains(&head)) {
                atoms.push(self.intern(bank, head)?);
            }
        }
        atoms.sort_unstable();
        atoms.dedup();
        if !atoms.iter().any(|&atom| self.is_settled(atom)) && !self.is_waiting(&atoms) {
            self.add_pure(body, &atoms, weight);
        }
        Ok(())
    }

    pub(super) fn add_pure(&mut self, body: &[Atom], heads: &[Atom], weight: u32) {
        let instance = self.agenda.add([body, heads], TermId::NONE, weight, |atom, at| {
            let state = &mut self.atoms[atom as usize];
            state.is_choice |= heads.len() > 1;
            std::mem::replace(&mut state.last_use, at)
        });
        self.agenda.enqueue(instance, self.class(instance));
    }

    /// Whether a recent instance has just these heads.
    fn is_waiting(&self, heads: &[Atom]) -> bool {
        let [first, _, ..] = *heads else { return false };
        let mut recent = self.agenda.uses(self.state(first).last_use).take(REPEAT_WINDOW);
        recent.any(|instance| self.agenda.heads(instance).eq(heads.iter().copied()))
    }

    /// "For all X, p(X) or q(X)" does not give "all p, or all q". So no variable may be left in two heads.
    fn variables_to_purify(&self, bank: &mut Bank<'_>, heads: &[TermId]) -> Result<Vec<u32>, Stop> {
        if self.demands.is_ground && heads.iter().any(|&head| !bank.is_ground(head)) {
            return bank.variables_of(heads);
        }
        let mut all = Vec::new();
        for &head in heads {
            if heads.len() > 1 && !bank.is_ground(head) {
                all.extend(bank.variables_of(&[head])?);
            }
        }
        all.sort_unstable();
        Ok(all.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect())
    }

    /// Replaces an impure instance by those that have each constant or function in turn for one shared variable.
    /// Together they have the same ground instances, and in time each of those is reached.
    pub(super) fn purify(&mut self, bank: &mut Bank<'_>, instance: InstanceId) -> Result<(), Stop> {
        let list = self.agenda.impure_heads(instance);
        let body = Vec::from_iter(self.agenda.body(instance));
        let heads = bank.arguments(list).to_vec();
        let mut instances = Vec::new();
        for &head in &heads {
            if self.is_subsumed(bank, head)? {
                return Ok(());
            }
        }
        let variable = self.variables_to_purify(bank, &heads)?[0];
        let program = Arc::clone(&self.program);
        for &function in &program.set.functions {
            let value = bank.most_general(function, 0);
            self.bindings.reset(bank.span(list));
            let base = self.bindings.add_slots(bank.span(value));
            self.bindings.bind(variable, (value, base));
            instances.clear();
            self.bindings.instances(bank, heads.iter().map(|&head| (head, 0)), &mut instances)?;
            self.offer(bank, &body, &instances)?;
        }
        Ok(())
    }
}
