//! A CDCL solver whose every clause has a number in the certificate: its state, and unit propagation.
//!
//! It is a twin of `sat::solver`, which stays free of the cost of logging. Its user walks down a circuit, and
//! assumes a literal for each decision on the way. Those are the *context*, and a search never jumps back into it.
//!
//! Invariant: a context that is not empty has a model, so it never meets a conflict.

use super::heap::Heap;
use super::log::{Log, Number};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::sat::{ByLit, Lit};

/// A position in [`Solver::clauses`].
pub(super) type Slot = u32;
/// The reason of a literal that was assumed or decided.
pub(super) const NO_REASON: Slot = Slot::MAX;

/// Learnt clauses are first thinned out when there are so many.
const FIRST_LEARNT_LIMIT: usize = 2_000;

/// The two kinds of clause. Given ones propagate first: a learnt one may tie a component to literals far from it,
/// and a lemma that rests on those is of no use in the next context.
#[derive(Clone, Copy)]
pub(super) enum Tier {
    Given,
    Learnt,
}

pub(super) struct Clause {
    /// The first two are watched.
    pub(super) literals: Box<[Lit]>,
    pub(super) number: Number,
    /// How many levels it spanned when it was learnt.
    pub(super) glue: u32,
    /// Whether a proof has needed it since learnt clauses were last thinned out.
    pub(super) is_used: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub(super) slot: Slot,
    /// Another literal of the clause. If it is true, the clause need not be looked at.
    blocker: Lit,
    is_binary: bool,
}

/// How a variable has got its value.
#[derive(Clone, Copy, Default)]
pub(super) struct Assignment {
    pub(super) level: u32,
    /// Its place on the trail.
    pub(super) position: u32,
    pub(super) reason: Slot,
}

pub(super) struct Solver<'a> {
    pub(super) log: Log<'a>,
    pub(super) limits: &'a Limits,
    /// Whether the certificate has the empty clause.
    pub(super) is_refuted: bool,

    pub(super) clauses: Vec<Clause>,
    pub(super) learnt: Vec<Slot>,
    pub(super) learnt_limit: usize,
    pub(super) free_slots: Vec<Slot>,
    /// The given clauses that have each variable.
    pub(super) occurrences: Vec<Vec<Slot>>,
    /// For each tier.
    pub(super) watches: [ByLit<Vec<Watch>>; 2],

    pub(super) is_true: ByLit<bool>,
    pub(super) assignments: Vec<Assignment>,
    pub(super) trail: Vec<Lit>,
    /// Where each level above 0 starts on the trail.
    pub(super) starts: Vec<usize>,
    /// How much of the trail each tier has propagated.
    heads: [usize; 2],
    /// The unit clause of each literal of level 0, by its place on the trail. They are logged when first needed.
    pub(super) units: Vec<Number>,

    pub(super) heap: Heap,
    /// The last value of each variable.
    pub(super) phases: Vec<bool>,
    /// The last model. A search in one component changes only that component's part of it.
    pub(super) model: Vec<bool>,

    // Kept between calls. No variable stays marked.
    pub(super) is_marked: Vec<bool>,
    pub(super) marked: Vec<usize>,
    pub(super) hints: Vec<Number>,
    /// For each clause, the last search that has looked at it to find its component.
    pub(super) visits: Vec<u64>,
    pub(super) searches: u64,
}

impl<'a> Solver<'a> {
    pub(super) fn new(variables: usize, log: Log<'a>, limits: &'a Limits) -> Solver<'a> {
        Solver {
            log,
            limits,
            is_refuted: false,
            clauses: Vec::new(),
            learnt: Vec::new(),
            learnt_limit: FIRST_LEARNT_LIMIT,
            free_slots: Vec::new(),
            occurrences: vec![Vec::new(); variables],
            watches: [(); 2].map(|()| ByLit::new(variables, Vec::new())),
            is_true: ByLit::new(variables, false),
            assignments: vec![Assignment::default(); variables],
            trail: Vec::new(),
            starts: Vec::new(),
            heads: [0; 2],
            units: Vec::new(),
            heap: Heap::new(variables),
            phases: vec![false; variables],
            model: vec![false; variables],
            is_marked: vec![false; variables],
            marked: Vec::new(),
            hints: Vec::new(),
            visits: Vec::new(),
            searches: 0,
        }
    }

    /// Deletes the learnt clauses from the certificate, and hands it on.
    pub(super) fn into_log(mut self) -> Result<Log<'a>, Error> {
        for &slot in &self.learnt {
            self.log.delete(self.clauses[slot as usize].number)?;
        }
        Ok(self.log)
    }

    #[inline]
    pub(super) fn level(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub(super) fn level_of(&self, literal: Lit) -> usize {
        self.assignments[literal.variable()].level as usize
    }

    /// The literal of the variable that is true, if it has a value.
    #[inline]
    pub(super) fn value(&self, variable: usize) -> Option<Lit> {
        Lit::both(variable).into_iter().find(|&literal| self.is_true[literal])
    }

    pub(super) fn in_model(&self, variable: usize) -> Lit {
        Lit::new(variable, self.model[variable])
    }

    /// Keeps a clause of the certificate. Its first two literals are watched.
    pub(super) fn attach(&mut self, literals: &[Lit], number: Number, tier: Tier) -> Slot {
        let clause = Clause { literals: literals.into(), number, glue: 0, is_used: true };
        let slot = if let Some(slot) = self.free_slots.pop() {
            self.clauses[slot as usize] = clause;
            slot
        } else {
            self.clauses.push(clause);
            self.visits.push(0);
            self.clauses.len() as Slot - 1
        };
        if let [first, second, ref others @ ..] = *literals {
            let watches = &mut self.watches[tier as usize];
            watches[first].push(Watch { slot, blocker: second, is_binary: others.is_empty() });
            watches[second].push(Watch { slot, blocker: first, is_binary: others.is_empty() });
        }
        match tier {
            Tier::Given => literals.iter().for_each(|literal| self.occurrences[literal.variable()].push(slot)),
            Tier::Learnt => self.learnt.push(slot),
        }
        slot
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Lit, reason: Slot) {
        self.is_true[literal] = true;
        let position = self.trail.len() as u32;
        self.assignments[literal.variable()] = Assignment { level: self.level() as u32, position, reason };
        self.trail.push(literal);
    }

    pub(super) fn open_level(&mut self) {
        self.starts.push(self.trail.len());
    }

    /// Adds literals to the context, at the present level. It must have a model with them.
    pub(super) fn assume(&mut self, literals: &[Lit]) {
        for &literal in literals {
            if !self.is_true[literal] {
                self.assign(literal, NO_REASON);
            }
        }
        assert!(self.propagate().is_none(), "a context has a model");
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.starts.get(level) else { return };
        for literal in self.trail.drain(start..) {
            self.is_true[literal] = false;
            self.phases[literal.variable()] = literal.is_positive();
            self.heap.restore(literal.variable());
        }
        self.starts.truncate(level);
        self.heads = [start; 2];
    }

    /// Gives a clause that is false, if it meets one.
    pub(super) fn propagate(&mut self) -> Option<Slot> {
        loop {
            let tier = self.heads.iter().position(|&head| head < self.trail.len())?;
            let falsified = !self.trail[self.heads[tier]];
            self.heads[tier] += 1;
            if self.watches[tier][falsified].is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[tier][falsified]);
            let conflict = self.visit(&mut watches, tier, falsified);
            self.watches[tier][falsified] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
    }

    /// Gives each clause that watches the false literal another to watch, or else makes its last one true.
    fn visit(&mut self, watches: &mut Vec<Watch>, tier: usize, falsified: Lit) -> Option<Slot> {
        let mut staying = 0;
        for index in 0..watches.len() {
            let mut watch = watches[index];
            if !self.is_true[watch.blocker] && !watch.is_binary {
                let literals = &mut self.clauses[watch.slot as usize].literals;
                if literals[0] == falsified {
                    literals.swap(0, 1);
                }
                watch.blocker = literals[0];
                if !self.is_true[watch.blocker]
                    && let Some(at) = literals[2..].iter().position(|&literal| !self.is_true[!literal])
                {
                    literals.swap(1, 2 + at);
                    self.watches[tier][literals[1]].push(watch);
                    continue;
                }
            }

            // The blocker is true, or it is the only literal of the clause that may not be false.
            watches[staying] = watch;
            staying += 1;
            if self.is_true[!watch.blocker] {
                watches.drain(staying..=index);
                return Some(watch.slot);
            }
            if !self.is_true[watch.blocker] {
                self.assign(watch.blocker, watch.slot);
            }
        }
        watches.truncate(staying);
        None
    }
}
