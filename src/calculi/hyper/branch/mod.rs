//! What is known of one branch: its atoms, an index of them, and the clause instances that wait to extend it.
//!
//! It is a cache that follows `depth-first` from label to label. Asked about a label elsewhere in the tableau, it goes
//! back to the common ancestor and down again: slower, and still right.

mod agenda;
mod atom;
mod choice;
mod generalisations;
mod index;
mod instances;
mod join;
mod learning;
mod lemmas;
mod numbers;
mod program;
mod scratch;

use std::sync::Arc;

pub(super) use atom::Atom;
pub(super) use program::Program;

use self::agenda::Agenda;
use self::atom::ABSENT;
use self::generalisations::Generalisations;
use self::index::Index;
use self::lemmas::{Ban, Lemmas};
use self::numbers::Numbers;
use self::scratch::Scratch;
use super::bank::Bank;
use super::unify::Bindings;
use crate::base::hash::HashSet;
use crate::base::limits::Stop;
use crate::formula::Vocabulary;
use crate::term::{Marks, TermId};

/// What is asked of a model, beside the clauses.
#[derive(Default)]
pub(super) struct Demands {
    /// Every variable in a head is instantiated. Only for a finite universe.
    pub(super) is_ground: bool,
    /// No other atom may be true.
    pub(super) ceiling: Option<HashSet<TermId>>,
}

struct AtomState {
    term: TermId,
    /// Its place on the trail, or `ABSENT`.
    position: u32,
    /// A more general atom, which may or may not be on the branch. At first the atom itself.
    cover: Atom,
    /// Its newest place among the heads of the agenda, or `ABSENT`.
    last_use: u32,
    ban: Option<Ban>,
    /// It unifies with a negative unit clause.
    is_refuted: bool,
    /// It has been one of several heads.
    is_choice: bool,
    activity: f32,
}

/// A label on the way from the root, and where its part of each stack starts.
struct Frame {
    label: TermId,
    trail: usize,
    index: usize,
    agenda: agenda::Mark,
    /// Whether the instances that its atoms give are on the agenda. Only the last frame's may not be.
    is_joined: bool,
    /// What was filed with a lemma whose atoms are all on the branch by now.
    refutation: Option<TermId>,
}

#[derive(Default)]
pub(super) struct Branch {
    pub(super) program: Arc<Program>,
    demands: Demands,
    /// Every atom that has been met. They are pinned and normalised.
    atoms: Vec<AtomState>,
    numbers: Numbers,
    /// The atoms on the branch, each with a number that no other entry has ever had.
    trail: Vec<(Atom, u64)>,
    placed: u64,
    frames: Vec<Frame>,
    depths: Numbers,
    index: Index,
    generalisations: Generalisations,
    agenda: Agenda,
    lemmas: Lemmas,
    /// For all but the join, which has its own.
    bindings: Bindings,
    join: Scratch,
}

impl Branch {
    pub(super) fn new(program: Arc<Program>, demands: Demands) -> Branch {
        Branch { program, demands, ..Branch::default() }
    }

    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        // The last label holds the others, and a frame has its parent's refutation unless that has none.
        if let Some(frame) = self.frames.last() {
            marks.mark_all(&[frame.label, frame.refutation.unwrap_or(TermId::NONE)]);
        }
        self.lemmas.mark(marks);
    }

    pub(super) fn term(&self, atom: Atom) -> TermId {
        self.state(atom).term
    }

    pub(super) fn find(&self, term: TermId) -> Option<Atom> {
        self.numbers.get(term)
    }

    fn state(&self, atom: Atom) -> &AtomState {
        &self.atoms[atom as usize]
    }

    fn state_mut(&mut self, atom: Atom) -> &mut AtomState {
        &mut self.atoms[atom as usize]
    }

    fn is_placed(&self, atom: Atom) -> bool {
        self.state(atom).position != ABSENT
    }

    fn intern(&mut self, bank: &mut Bank<'_>, term: TermId) -> Result<Atom, Stop> {
        if let Some(atom) = self.find(term) {
            return Ok(atom);
        }
        let atom = self.atoms.len() as Atom;
        let is_refuted = self.program.refutes(bank, &mut self.bindings, term)?;
        let position = ABSENT;
        let last_use = ABSENT;
        let is_choice = false;
        let cover = atom;
        let ban = None;
        let activity = 0.0;
        self.atoms.push(AtomState { term, position, cover, last_use, ban, is_refuted, is_choice, activity });
        self.numbers.set(bank.store.pin(term), atom);
        Ok(atom)
    }

    /// The atoms on the branch, oldest first.
    pub(super) fn terms(&self) -> Vec<TermId> {
        self.trail.iter().map(|&(atom, _)| self.term(atom)).collect()
    }

    /// The positive unit clauses.
    pub(super) fn facts(&self) -> Vec<TermId> {
        let units = self.program.set.clauses.iter().filter(|it| it.body.is_empty() && it.heads.len() == 1);
        units.filter(|it| it.span == 0 || !self.demands.is_ground).map(|it| it.heads[0]).collect()
    }

    pub(super) fn is_on_path(&self, label: TermId) -> bool {
        self.frames.last().is_some_and(|frame| frame.label == label) || self.depths.get(label).is_some()
    }

    /// Moves to the label, and asks there. A stop may come halfway through a change, so then the branch is emptied.
    pub(super) fn ask<T>(
        &mut self,
        bank: &mut Bank<'_>,
        words: &Vocabulary,
        label: TermId,
        question: impl FnOnce(&mut Branch, &mut Bank<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let answer = self.follow(bank, words, label).and_then(|()| question(self, bank));
        // After a limit nothing more is asked, and the run must end at once.
        if matches!(answer, Err(Stop::Steps)) {
            self.retreat(0);
        }
        answer
    }

    fn follow(&mut self, bank: &mut Bank<'_>, words: &Vocabulary, label: TermId) -> Result<(), Stop> {
        bank.tick()?;
        if self.frames.last().is_some_and(|frame| frame.label == label) {
            return Ok(());
        }

        // Go back to the nearest ancestor that has a frame, and down from there.
        let mut missing = Vec::new();
        let mut next = Some(label);
        while let Some(label) = next.filter(|&label| self.depths.get(label).is_none()) {
            missing.push(label);
            next = bank.store.deferred(label).map(|[parent, _]| parent);
        }
        self.retreat(next.and_then(|known| self.depths.get(known)).map_or(0, |depth| depth as usize + 1));
        for label in missing.into_iter().rev() {
            self.join_last_frame(bank)?;
            self.depths.set(label, self.frames.len() as u32);
            self.frames.push(Frame {
                label,
                trail: self.trail.len(),
                index: self.index.mark(),
                agenda: self.agenda.mark(),
                is_joined: false,
                refutation: self.refutation(),
            });
            let added = bank.store.deferred(label).map_or(Vec::new(), |[_, it]| words.conjuncts(bank.store, it));
            for term in added {
                self.place(bank, term)?;
            }
        }
        Ok(())
    }

    /// Keeps only so many frames.
    fn retreat(&mut self, depth: usize) {
        let Some(frame) = self.frames.get(depth) else { return };
        for (atom, _) in self.trail.drain(frame.trail..) {
            self.atoms[atom as usize].position = ABSENT;
        }
        self.index.undo(frame.index);
        self.agenda.undo(frame.agenda, |atom, last_use| self.atoms[atom as usize].last_use = last_use);
        for frame in self.frames.drain(depth..) {
            self.depths.set(frame.label, ABSENT);
        }
    }

    fn place(&mut self, bank: &mut Bank<'_>, term: TermId) -> Result<(), Stop> {
        let atom = self.intern(bank, term)?;
        if self.is_placed(atom) {
            return Ok(());
        }
        if !bank.is_ground(term) {
            self.generalisations.insert(bank, term, atom)?;
        }
        self.state_mut(atom).position = self.trail.len() as u32;
        self.placed += 1;
        self.trail.push((atom, self.placed));
        self.notify_lemmas(bank, atom)
    }

    /// What was filed with a lemma that closes the branch, if one is known.
    pub(super) fn refutation(&self) -> Option<TermId> {
        self.frames.last()?.refutation
    }
}
