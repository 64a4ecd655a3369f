//! Entering and leaving routines, and what the memo has to do with that.

use super::{Awaited, Frame, Machine};
use crate::rewrite::code::{Code, ProgramId, RoutineId};
use crate::term::TermId;

/// How a call goes on.
pub(super) enum Entry {
    /// The result is known.
    Done(TermId),
    /// The arguments are in place, and the code starts here.
    At(u32),
}

impl Machine {
    /// Whether to look this call up. A chain of tail calls has one key, that of its first.
    #[inline]
    fn consults_memo(&mut self, routine: RoutineId) -> bool {
        self.memo.is_enabled
            && self.gauges[routine as usize].is_on()
            && self.awaited.last().is_none_or(|call| call.depth != self.frames.len())
    }

    fn look_up(&mut self, code: &Code, routine: RoutineId, key: TermId) -> Entry {
        let described = &code.routines[routine as usize];
        if let Some(result) = self.memo.get(described.program, key) {
            // To learn that a term is normal saves one attempt only.
            if result == key {
                _ = self.gauges[routine as usize].miss(0)
            } else {
                self.gauges[routine as usize].hit()
            }
            return Entry::Done(result);
        }
        self.await_result(routine, key);
        Entry::At(described.start)
    }

    fn await_result(&mut self, routine: RoutineId, key: TermId) {
        self.awaited.push(Awaited { depth: self.frames.len(), key, routine, steps_before: self.statistics.steps });
    }

    /// Enters the routine of a free symbol whose arguments are in place.
    #[inline]
    pub(super) fn enter_free(&mut self, code: &Code, routine: RoutineId, base: usize, arity: usize) -> Entry {
        let described = &code.routines[routine as usize];
        if !self.consults_memo(routine) {
            return Entry::At(described.start);
        }
        let key = self.store.make_ordered(described.symbol, &self.registers[base..base + arity]);
        self.look_up(code, routine, key)
    }

    /// Enters the routine of the term's symbol.
    #[inline]
    pub(super) fn enter(&mut self, code: &Code, program: ProgramId, term: TermId, base: usize) -> Entry {
        let program = &code.programs[program as usize];
        let Some(routine) = program.routine(self.store.symbol(term)).filter(|_| !self.store.is_packed(term)) else {
            return Entry::Done(if program.is_stepwise { TermId::NONE } else { term });
        };
        let described = &code.routines[routine as usize];
        if described.is_free {
            self.load(term, base, 1)
        } else {
            self.registers[base] = term
        }
        match !program.is_stepwise && self.consults_memo(routine) {
            true => self.look_up(code, routine, term),
            false => Entry::At(described.start),
        }
    }

    /// Starts on a term of which nothing is known.
    pub(super) fn enter_traversal(&mut self, code: &Code, program: ProgramId, term: TermId, base: usize) -> Entry {
        let traversal = code.programs[program as usize].traversal;
        if self.store.is_constant(term) || self.store.is_packed(term) {
            let entry = self.enter(code, program, term, base);
            match entry {
                Entry::Done(result) => self.memo.set_normal(program, result),
                Entry::At(_) if self.awaited.last().is_some_and(|call| call.depth == self.frames.len()) => {}
                Entry::At(_) => self.await_result(traversal, term),
            }
            return entry;
        }
        self.registers[base] = term;
        self.await_result(traversal, term);
        Entry::At(code.routines[traversal as usize].start)
    }

    #[inline]
    pub(super) fn leave(&mut self, code: &Code, result: TermId) -> Frame {
        let depth = self.frames.len();
        if let Some(call) = self.awaited.pop_if(|call| call.depth == depth) {
            self.record(code, call, result);
        }
        self.frames.pop().expect("only a routine returns")
    }

    fn record(&mut self, code: &Code, call: Awaited, result: TermId) {
        let steps = self.statistics.steps - call.steps_before;
        let hold = self.gauges[call.routine as usize].miss(steps) && steps > 0;
        self.memo.record(code.routines[call.routine as usize].program, call.key, result, hold);
    }
}
