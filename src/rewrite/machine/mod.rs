//! The machine that runs compiled rules.
//!
//! All its state is in a few vectors, never on the call stack: conditions and innermost evaluation may nest a
//! million deep. Every term that it needs is in one of them, so it can collect between any two instructions.

mod bags;
mod calls;
mod choices;
mod index;
mod run;
mod search;
mod watching;

use std::any::Any;
use std::io::Write;

use super::code::{Code, Register, WINDOW};
use super::compile::Primitive;
use super::data::Data;
use super::memo::Memo;
use super::misses::Misses;
use super::observer::Observer;
use super::own::{FIRST_OWN, OwnPrimitive};
use super::payoff::Payoff;
use super::primitives::{Primitives, unpack_deeply};
use super::statistics::{Statistics, Stopwatch};
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::limits::{Limits, Stop};
use crate::language::{Connectives, Printer, Signature, Style};
use crate::term::{Marks, Store, Symbol, TermId, Theory};

/// What the process takes before it has any term. It is not measured, so that eviction is the same on any machine.
const PROGRAM_BYTES: usize = 14 << 20;

/// The work that it takes to fill the nursery and collect it, in the units of a budget.
const COLLECTION_WORK: usize = 200_000;

/// The fewest steps between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 12;

/// Marks the terms that the caller holds.
pub(super) type Roots<'a> = &'a dyn Fn(&mut Marks<'_>);

/// The classes of equal terms of a saturation, which `===` goes by.
pub(super) trait Equalities: Any + Send {
    fn are_in_one_class(&self, terms: [TermId; 2], store: &Store) -> bool;

    fn mark(&self, marks: &mut Marks<'_>);
}

/// A step outside conditions.
#[derive(Clone, Copy)]
pub(super) struct Recorded {
    pub(super) rule: usize,
    pub(super) redex: TermId,
    pub(super) result: TermId,
}

/// A call in progress, and how to go on after it.
#[derive(Clone, Copy)]
struct Frame {
    resume: u32,
    base: u32,
    result: Register,
}

/// A call in progress whose result goes into the memo.
#[derive(Clone, Copy)]
struct Awaited {
    /// The number of frames while it runs.
    depth: usize,
    key: TermId,
    routine: u32,
    steps_before: u64,
}

pub(super) struct Machine {
    pub(super) store: Store,
    pub(super) signature: Signature,
    pub(super) primitives: Box<dyn Primitives>,
    pub(super) memo: Memo,
    pub(super) statistics: Statistics,
    pub(super) limits: Limits,
    /// The number of steps at which a run stops.
    pub(super) max_steps: u64,
    pub(super) observer: Observer,
    /// The estimate that goes with reports of progress.
    pub(super) share_done: Option<f64>,
    /// The bytes that the memo may keep alive.
    pub(super) memo_budget: usize,
    /// It has one of so many equal shares of a memory limit.
    pub(super) memory_shares: usize,
    /// Terms that are kept between runs.
    pub(super) held: Vec<TermId>,
    pub(super) connectives: Connectives,
    pub(super) random: fastrand::Rng,
    pub(super) own: Vec<OwnPrimitive>,
    /// Saturation lends these while it runs a rule that has `===`.
    pub(super) equalities: Option<Box<dyn Equalities>>,
    /// If there is one, traced steps go here and are not written.
    pub(super) record: Option<Vec<Recorded>>,
    /// The results of a program that takes every step, each with its rule.
    pub(super) offered: Vec<(usize, TermId)>,
    pub(super) misses: Misses,
    /// What the user should know about the results.
    pub(super) notices: IndexSet<String>,

    /// The numbers of the steps before which the loop is next left, and progress is next reported.
    next_pause: u64,
    next_report: u64,
    /// How often recursive conditions have been tried since the last step, and the number of that step.
    attempts: u64,
    attempts_since: u64,
    truths: [TermId; 2],
    payoffs: Vec<Payoff>,
    stopwatch: Stopwatch,
    /// The registers of all frames. It is taken out while the machine runs.
    stack: Vec<TermId>,
    frames: Vec<Frame>,
    awaited: Vec<Awaited>,
    /// The argument lists that are being built.
    building: Vec<TermId>,
    /// Saved registers and gathered elements. It only grows between a choice and the backtracking to it.
    trail: Vec<TermId>,
    /// Where the newest choice ends on the trail.
    choice: usize,
    scratch: Vec<TermId>,
    pools: bags::Pools,
    indexes: index::Indexes,
}

impl Machine {
    pub(super) fn new(
        mut store: Store,
        signature: Signature,
        primitives: Box<dyn Primitives>,
        code: &Code,
        memo: Memo,
        limits: Limits,
    ) -> Machine {
        Machine {
            truths: [false, true].map(|value| signature.truth(&mut store, value)),
            connectives: signature.connectives(),
            payoffs: vec![Payoff::default(); code.routines.len()],
            stack: bytemuck::zeroed_vec(2 * WINDOW),
            store,
            signature,
            primitives,
            memo,
            limits,
            statistics: Statistics::default(),
            max_steps: u64::MAX,
            memo_budget: usize::MAX,
            memory_shares: 1,
            held: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            own: Vec::new(),
            equalities: None,
            record: None,
            offered: Vec::new(),
            misses: Misses::default(),
            notices: IndexSet::default(),
            next_pause: 0,
            next_report: REPORT_INTERVAL,
            observer: Observer::default(),
            share_done: None,
            attempts: 0,
            attempts_since: 0,
            stopwatch: Stopwatch::default(),
            frames: Vec::new(),
            awaited: Vec::new(),
            building: Vec::new(),
            trail: Vec::new(),
            choice: 0,
            scratch: Vec::new(),
            pools: bags::Pools::default(),
            indexes: index::Indexes::default(),
        }
    }

    /// Forgets all that it has learnt about the code that this replaces.
    pub(super) fn reload(&mut self, code: &Code, tables: usize) {
        let old = std::mem::replace(&mut self.memo, Memo::new(tables));
        self.memo.is_enabled = old.is_enabled;
        self.memo.hits = old.hits;
        self.payoffs = vec![Payoff::default(); code.routines.len()];
        self.indexes = index::Indexes::default();
    }

    /// Has the memo never pause for these operators, until the next [`Machine::reload`].
    pub(super) fn cache_always(&mut self, code: &Code, symbols: &[Symbol]) {
        for (payoff, routine) in self.payoffs.iter_mut().zip(&code.routines) {
            if symbols.contains(&routine.symbol) {
                *payoff = Payoff::NEVER_PAUSING;
            }
        }
    }

    #[inline(always)]
    fn wants_poll(&self) -> bool {
        self.store.wants_collection() | self.limits.check().is_err()
    }

    /// Checks the limits, and collects if that is due.
    #[cold]
    fn poll(&mut self, registers: &[TermId], roots: Roots<'_>) -> Result<(), Stop> {
        if self.store.wants_collection() {
            self.collect(registers, roots)?;
        }
        self.limits.check()
    }

    fn collect(&mut self, registers: &[TermId], roots: Roots<'_>) -> Result<(), Stop> {
        self.statistics.collections += 1;
        self.limits.spend(COLLECTION_WORK);
        let mut live_bytes = 0;
        // The rest of a memory limit is for the collector's slack, the side tables and the primitives.
        let for_terms = |limit: usize| limit.saturating_sub(PROGRAM_BYTES).max(limit / 4) / 2 / self.memory_shares;
        let ceiling = self.limits.max_memory().map_or(usize::MAX, for_terms);
        self.store.collect(ceiling, |marks| {
            for terms in [registers, &self.building, &self.trail, &self.held, &self.truths] {
                marks.mark_all(terms);
            }
            for call in self.awaited.iter() {
                marks.mark(call.key);
            }
            for step in self.record.iter().flatten() {
                marks.mark_all(&[step.redex, step.result]);
            }
            for &(_, result) in &self.offered {
                marks.mark(result);
            }
            self.misses.mark(marks);
            if let Some(equalities) = &self.equalities {
                equalities.mark(marks);
            }
            self.indexes.mark(marks);
            self.primitives.mark(marks);
            roots(marks);
            if marks.is_major() {
                live_bytes = marks.bytes();
            }
            let room = (ceiling / 4 * 3).saturating_sub(marks.bytes()).max(ceiling / 16);
            self.memo.collect(marks, self.memo_budget.min(room));
            self.primitives.forget(marks);
        });
        let is_out_of_room = self.limits.room().is_some_and(|room| live_bytes > room);
        if self.store.is_exhausted() || is_out_of_room { Err(Stop::Memory) } else { Ok(()) }
    }

    /// Whether two terms with different ids, one of them packed, are equal once they are unpacked.
    #[cold]
    fn same_unpacked(&mut self, a: TermId, b: TermId) -> bool {
        let store = &mut self.store;
        store.symbol(a) == store.symbol(b)
            && !(store.is_constant(a) || store.is_constant(b))
            && unpack_deeply(&mut *self.primitives, store, a) == unpack_deeply(&mut *self.primitives, store, b)
    }

    #[inline(always)]
    fn same(&mut self, a: TermId, b: TermId) -> bool {
        let store = &self.store;
        a == b || store.has_packed() && (store.is_packed(a) || store.is_packed(b)) && self.same_unpacked(a, b)
    }

    /// Whether two terms are one as they stand, or under saturation, in one class.
    fn identical(&mut self, a: TermId, b: TermId) -> bool {
        let [a, b] = [a, b].map(|term| unpack_deeply(&mut *self.primitives, &mut self.store, term));
        // Only the rule that saturation has called sees the classes. What deeper calls find goes into the memo.
        let equalities = self.equalities.as_ref().filter(|_| self.frames.len() == 1);
        a == b || equalities.is_some_and(|it| it.are_in_one_class([a, b], &self.store))
    }

    pub(super) fn write(&mut self, term: TermId, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let term = unpack_deeply(&mut *self.primitives, &mut self.store, term);
        Printer { store: &self.store, signature: &self.signature, limits: &self.limits }.write(term, style, out)
    }

    /// Applies a primitive that is not arithmetic to the terms in `scratch`.
    #[inline]
    fn apply_offered(&mut self, which: u32) -> Result<Option<TermId>, Stop> {
        let Some(own) = which.checked_sub(FIRST_OWN) else {
            return self.primitives.apply(which, &self.scratch, &mut self.store);
        };
        for term in self.scratch.iter_mut() {
            *term = unpack_deeply(&mut *self.primitives, &mut self.store, *term);
        }
        Ok(self.own[own as usize].apply(&self.scratch, &mut self.store, &self.signature))
    }

    /// Applies it to the terms in `scratch`.
    fn apply_data(&mut self, operation: Data) -> Result<Option<TermId>, Stop> {
        for term in self.scratch.iter_mut().filter(|_| operation.is_verbatim()) {
            *term = unpack_deeply(&mut *self.primitives, &mut self.store, *term);
        }
        operation.apply(&self.scratch, &mut self.store, self.truths, &self.limits)
    }

    /// What the primitive on top of the term gives for the arguments as they stand.
    pub(super) fn answer(&mut self, primitive: Primitive, term: TermId) -> Result<Option<TermId>, Stop> {
        self.scratch = self.store.arguments(term).into_owned();
        match primitive {
            Primitive::Arithmetic(it) if self.store.theory(term) != Theory::Free(2) => {
                Ok(it.fold(term, &mut self.store, self.truths))
            }
            Primitive::Data(operation) => self.apply_data(operation),
            Primitive::Arithmetic(it) => Ok(it.apply(self.scratch[0], self.scratch[1], &mut self.store, self.truths)),
            Primitive::Offered(which, _) => self.apply_offered(which),
        }
    }
}
