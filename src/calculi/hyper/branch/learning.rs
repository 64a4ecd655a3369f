//! Filing lemmas, and finding those that a branch completes.
//!
//! It is the scheme of two watched literals (Moskewicz and others, "Chaff", 2001), with the invariant of `lemmas`.

use super::Branch;
use super::atom::{ABSENT, Atom};
use super::lemmas::{Ban, Lemma};
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::calculi::hyper::tuning::{ACTIVITY_GROWTH, SHORT_LEMMA};
use crate::term::TermId;

impl Branch {
    /// The lemma that the atom would complete.
    pub(super) fn ban(&self, atom: Atom) -> Option<u32> {
        let Ban { lemma, position, serial } = self.state(atom).ban?;
        (position == ABSENT || self.trail.get(position as usize).is_some_and(|it| it.1 == serial)).then_some(lemma)
    }

    /// Bans the first atom of a lemma whose others are all on the branch, the second being the newest.
    fn set_ban(&mut self, lemma: u32) {
        let atoms = &self.lemmas.all[lemma as usize].atoms;
        let atom = atoms[0];
        let position = atoms.get(1).map_or(ABSENT, |&newest| self.state(newest).position);
        // Of two bans, the one that lasts longer stays. `ABSENT` wraps to the least.
        let lasts = |ban: Ban| ban.position.wrapping_add(1) <= position.wrapping_add(1);
        if self.ban(atom).is_none() || !self.state(atom).ban.is_some_and(lasts) {
            let serial = self.trail.get(position as usize).map_or(0, |entry| entry.1);
            self.state_mut(atom).ban = Some(Ban { lemma, position, serial });
            self.lemmas.newly_banned.push(atom);
        }
    }

    /// The atom has just been put on the branch.
    pub(super) fn notify_lemmas(&mut self, bank: &mut Bank<'_>, atom: Atom) -> Result<(), Stop> {
        // This leaves the watches behind, which below a closed leaf can lose a lemma, but must not lose an exclusion.
        if let Some(lemma) = self.ban(atom).filter(|_| !self.lemmas.has_exclusions) {
            self.complete(lemma);
            return Ok(());
        }
        let mut at = 0;
        while let Some(&lemma) = self.lemmas.watchers.get(atom as usize).and_then(|watchers| watchers.get(at)) {
            bank.tick()?;
            let atoms = &mut self.lemmas.all[lemma as usize].atoms;
            if atoms.len() > 1 && atoms[0] == atom {
                atoms.swap(0, 1);
            }
            // Watch another atom that is not on the branch, if there is one.
            if let Some(other) = (2..atoms.len()).find(|&it| self.atoms[atoms[it] as usize].position == ABSENT) {
                atoms.swap(1, other);
                let watched = atoms[1];
                self.lemmas.watch(watched, lemma);
                self.lemmas.watchers[atom as usize].swap_remove(at);
                continue;
            }
            let first = atoms[0];
            if self.is_placed(first) {
                self.complete(lemma)
            } else {
                self.set_ban(lemma)
            }
            at += 1;
        }
        Ok(())
    }

    /// All atoms of the lemma are on the branch.
    fn complete(&mut self, lemma: u32) {
        let lemma = &mut self.lemmas.all[lemma as usize];
        lemma.used = self.lemmas.closures;
        if lemma.refutation.is_some() {
            let frame = self.frames.last_mut().expect("an atom is placed in a frame");
            frame.refutation = frame.refutation.or(lemma.refutation);
        } else {
            let body = lemma.atoms.clone();
            self.add_pure(&body, &[], 0);
        }
    }

    /// Notes that all branches of a split have closed, on account of these atoms.
    pub(in crate::calculi::hyper) fn reward(&mut self, atoms: impl Iterator<Item = Atom>) {
        for atom in atoms {
            self.atoms[atom as usize].activity += self.lemmas.bump;
        }
        self.lemmas.closures += 1;
        self.lemmas.bump *= ACTIVITY_GROWTH;
        if self.lemmas.bump > 1e20 {
            for state in self.atoms.iter_mut() {
                state.activity /= self.lemmas.bump;
            }
            self.lemmas.bump = 1.0;
        }
    }

    /// Files a lemma if it is likely to be of use: if it is short, or its newest atom was chosen among several.
    pub(in crate::calculi::hyper) fn learn(&mut self, atoms: &[Atom], refutation: TermId) {
        let Some(&newest) = atoms.iter().max_by_key(|&&atom| self.state(atom).position) else { return };
        if atoms.len() <= SHORT_LEMMA || self.state(newest).is_choice {
            if self.lemmas.all.len() >= self.lemmas.capacity {
                self.forget_lemmas();
            }
            self.file(Lemma { atoms: atoms.to_vec(), refutation: Some(refutation), used: self.lemmas.closures });
        }
    }

    /// From now on no model may have all these atoms, of which there is at least one.
    pub(in crate::calculi::hyper) fn exclude(&mut self, bank: &mut Bank<'_>, terms: &[TermId]) -> Result<(), Stop> {
        self.retreat(0);
        let atoms = terms.iter().rev().map(|&term| self.intern(bank, term)).collect::<Result<_, _>>()?;
        self.lemmas.has_exclusions = true;
        self.file(Lemma { atoms, refutation: None, used: 0 });
        Ok(())
    }

    fn file(&mut self, mut lemma: Lemma) {
        lemma.atoms.sort_by_key(|&atom| std::cmp::Reverse(self.state(atom).position));
        let number = self.lemmas.all.len() as u32;
        for &atom in lemma.atoms.iter().take(2) {
            self.lemmas.watch(atom, number);
        }
        let is_unit = lemma.atoms.get(1).is_none_or(|&second| self.is_placed(second));
        self.lemmas.all.push(lemma);
        if is_unit {
            self.set_ban(number);
        }
    }

    /// Keeps the half that was used last, and those that are short, are exclusions or ban an atom now.
    fn forget_lemmas(&mut self) {
        let mut ages: Vec<_> = self.lemmas.all.iter().map(|lemma| lemma.used).collect();
        let middle = ages.len() / 2;
        let median = *ages.select_nth_unstable(middle).1;
        let mut kept = Vec::new();
        for (lemma, number) in std::mem::take(&mut self.lemmas.all).into_iter().zip(0..) {
            let is_lasting = lemma.atoms.len() <= SHORT_LEMMA || lemma.refutation.is_none();
            let bans = lemma.atoms.iter().take(2).any(|&atom| self.ban(atom) == Some(number));
            if is_lasting || bans || lemma.used > median {
                kept.push(lemma);
            }
        }
        for state in self.atoms.iter_mut() {
            state.ban = None;
        }
        for watchers in &mut self.lemmas.watchers {
            watchers.clear();
        }
        self.lemmas.capacity = (self.lemmas.capacity + self.lemmas.capacity / 10).max(kept.len() + kept.len() / 2);
        for lemma in kept {
            self.file(lemma);
        }
    }
}
