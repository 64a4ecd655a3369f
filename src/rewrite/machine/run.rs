//! The instruction loop. `code` says what each instruction does.

use super::bags::Remainder;
use super::calls::Entry;
use super::{Frame, Machine, Roots};
use crate::limits::Stop;
use crate::rewrite::code::{Code, Instruction, Op, ProgramId, Register};
use crate::term::{Symbol, TermId};

/// Deeper than this, frames could not be addressed in 32 bits.
const MAX_REGISTERS: usize = 1 << 31;
/// Under a step limit, conditions that nest this much deeper than the limit count as a loop.
const MAX_OPEN_CONDITIONS: u64 = 1 << 20;

impl Machine {
    /// Applies a program to a term. A stepwise one gives `NONE` where no rule applies.
    pub(in crate::rewrite) fn run(
        &mut self,
        code: &Code,
        program: ProgramId,
        term: TermId,
        roots: Roots<'_>,
    ) -> Result<TermId, Stop> {
        self.registers[0] = term;
        let result = self.execute(code, code.programs[program as usize].start as usize, roots);
        self.stopwatch.stop(&mut self.statistics.rules);
        if result.is_err() {
            (self.frames, self.awaited, self.building, self.trail, self.choice) = Default::default();
        }
        result
    }

    fn execute(&mut self, code: &Code, mut next: usize, roots: Roots<'_>) -> Result<TermId, Stop> {
        let mut base = 0;
        macro_rules! at {
            ($register:expr) => {
                self.registers[base + $register as usize]
            };
        }
        macro_rules! remainder {
            ($bag:expr, $taken:expr) => {
                Remainder { bag: at!($bag), taken: code.list($taken), registers: &self.registers[base..] }
            };
        }
        macro_rules! leave {
            ($result:expr) => {{
                let result = $result;
                let frame = self.leave(code, result);
                (next, base) = (frame.resume as usize, frame.base as usize);
                at!(frame.result) = result;
            }};
        }
        // The callee's frame is pushed before its entry is looked up, so that the memo sees the right depth.
        macro_rules! call {
            ($to:expr, $frame:expr, |$callee:ident| $entry:expr) => {{
                let $callee = base + $frame as usize;
                self.reserve($callee + 2 * code.frame)?;
                self.frames.push(Frame { resume: next as u32, base: base as u32, result: $to });
                match $entry {
                    Entry::At(start) => (next, base) = (start as usize, $callee),
                    Entry::Done(result) => {
                        self.frames.pop();
                        at!($to) = result;
                    }
                }
            }};
        }
        macro_rules! tail_call {
            ($entry:expr) => {
                match $entry {
                    Entry::At(start) => next = start as usize,
                    Entry::Done(result) => leave!(result),
                }
            };
        }
        loop {
            let Instruction { ref op, ref target } = code.instructions[next];
            next += 1;
            macro_rules! require {
                ($holds:expr) => {
                    if !$holds {
                        next = *target as usize;
                    }
                };
            }
            macro_rules! store_or_fail {
                ($to:expr, $value:expr) => {
                    match $value {
                        Some(value) => at!($to) = value,
                        None => next = *target as usize,
                    }
                };
            }
            match *op {
                Op::Set { to, term } => at!(to) = term,
                Op::Move { from, to } => at!(to) = at!(from),
                Op::Jump => next = *target as usize,

                Op::Switch { from, first, table } => {
                    let case = self.store.symbol(at!(from)).index().wrapping_sub(first as usize);
                    next = *code.list(table).get(case).unwrap_or(target) as usize;
                }
                Op::Expect { from, symbol, to, count } => match self.store.symbol(at!(from)) == symbol {
                    true => self.load(at!(from), base + to as usize, count),
                    false => next = *target as usize,
                },
                Op::Load { from, to, count } => self.load(at!(from), base + to as usize, count),
                Op::Unpack { from, to } => {
                    let term = at!(from);
                    at!(to) =
                        if self.store.is_packed(term) { self.primitives.unpack(term, &mut self.store) } else { term };
                }
                Op::Is { from, term } => require!(self.same(at!(from), term)),
                Op::Same { a, b } => require!(self.same(at!(a), at!(b))),
                Op::HasKind { from, kind } => require!(self.connectives.has_kind(&self.store, at!(from), kind)),
                Op::Width { from, least, exact } => require!(suffices(self.store.width(at!(from)), least, exact)),
                Op::SameWidth { a, b } => require!(self.store.width(at!(a)) == self.store.width(at!(b))),

                Op::Pick { bag, taken, cursor, to, symbol } => {
                    self.limits.check()?;
                    match remainder!(bag, taken).pick(&self.store, at!(cursor).count(), at!(to), symbol) {
                        Some((member, after)) => (at!(to), at!(cursor)) = (member, TermId::counter(after)),
                        None => next = *target as usize,
                    }
                }
                Op::Holds { bag, taken, spare, exact } => {
                    let left = remainder!(bag, taken).spare(&self.store, &mut self.scratch);
                    require!(left.is_some_and(|left| suffices(left, spare, exact)));
                }
                Op::Subset { bag, taken, times, to, order } => {
                    self.poll(base + code.frame, roots)?;
                    let offered = at!(to + 1).count();
                    at!(to + 1) = TermId::counter(2.min(offered + 1));
                    store_or_fail!(
                        to,
                        remainder!(bag, taken).next_part(&mut self.store, times as usize, order, offered, at!(to))
                    );
                }
                Op::Without { bag, taken, to } => {
                    at!(to) = remainder!(bag, taken).build(&mut self.store, &mut self.scratch)
                }

                Op::Nth { from, index, offset, to } => {
                    store_or_fail!(to, self.store.argument(at!(from), at!(index).count() + offset as usize));
                }
                Op::Offset { from, by, to } => at!(to) = TermId::counter(at!(from).count() + by as usize),
                Op::Span { list, start, cursor, spare, to } => {
                    self.poll(base + code.frame, roots)?;
                    let length = at!(cursor).count();
                    (at!(to), at!(cursor)) =
                        (TermId::counter(at!(start).count() + length), TermId::counter(length + 1));
                    require!(at!(to).count() + spare as usize <= self.store.width(at!(list)));
                }
                Op::LastSpan { list, spare, to } => {
                    at!(to) = TermId::counter(self.store.width(at!(list)) - spare as usize)
                }
                Op::Slice { list, start, end, to } => {
                    self.scratch.clear();
                    self.scratch
                        .extend_from_slice(&self.store.flat_arguments(at!(list))[at!(start).count()..at!(end).count()]);
                    at!(to) = self.store.make_ordered(Symbol::SEQUENCE, &self.scratch);
                }

                Op::Again { index } => {
                    self.poll(base + code.frame, roots)?;
                    (at!(index), next) = (TermId::counter(at!(index).count() + 1), *target as usize);
                }
                Op::Choice { frame } => self.save_choice(base, frame, *target),
                Op::Backtrack => next = self.backtrack(base),
                Op::Mark { to } => at!(to) = TermId::counter(self.choice),
                Op::Cut { mark } => {
                    self.choice = at!(mark).count();
                    self.trail.truncate(self.choice);
                }
                Op::Gather { chain, from } => {
                    self.trail.extend([at!(from), at!(chain)]);
                    at!(chain) = TermId::counter(self.trail.len() - 2);
                }
                Op::Collect { chain, symbol, to } => at!(to) = self.collect_chain(at!(chain), symbol),

                Op::Make { symbol, arguments, to } => {
                    at!(to) = match *code.list(arguments) {
                        [a] => self.store.make_ordered(symbol, &[at!(a)]),
                        [a, b] => self.store.make_ordered(symbol, &[at!(a), at!(b)]),
                        ref many => {
                            self.gather(base, many);
                            self.store.make_ordered(symbol, &self.scratch)
                        }
                    }
                }
                Op::MakeAny { symbol, arguments, to } => {
                    self.gather(base, code.list(arguments));
                    self.scratch.retain(|&argument| argument != TermId::NONE);
                    at!(to) = self.store.make(symbol, &self.scratch);
                }
                Op::Begin { to } => at!(to) = TermId::counter(self.building.len()),
                Op::Push { from } => self.building.push(at!(from)),
                Op::PushAll { from } => self.store.append_arguments(at!(from), &mut self.building),
                Op::End { symbol, begin, base: spliced, to } => {
                    at!(to) = self.end(symbol, at!(begin).count(), spliced.map(|spliced| at!(spliced)));
                }
                Op::EndLike { like, begin, to } => {
                    at!(to) = self.end(self.store.symbol(at!(like)), at!(begin).count(), None)
                }
                Op::Abandon { begin } => {
                    self.building.truncate(at!(begin).count());
                    next = *target as usize;
                }

                Op::Arithmetic { operation, a, b, to } => {
                    store_or_fail!(to, operation.apply(at!(a), at!(b), &mut self.store, self.truths));
                }
                Op::Primitive { which, arguments, to } => {
                    self.gather(base, code.list(arguments));
                    store_or_fail!(to, self.primitives.apply(which, &self.scratch, &mut self.store)?);
                }
                Op::Answered { from } => require!(!code.strict.contains(&self.store.symbol(at!(from)))),

                Op::Call { routine, arguments, to, frame } => call!(to, frame, |callee| {
                    let arity = self.pass(base, code.list(arguments), callee);
                    self.enter_free(code, routine, callee, arity)
                }),
                Op::TailCall { routine, arguments, frame } => {
                    let above = base + frame as usize;
                    let arity = self.pass(base, code.list(arguments), above);
                    (0..arity).for_each(|position| at!(position) = self.registers[above + position]);
                    tail_call!(self.enter_free(code, routine, base, arity));
                }
                Op::Reduce { program, from, to, frame } => {
                    call!(to, frame, |callee| self.enter(code, program, at!(from), callee))
                }
                Op::TailReduce { program, from } => tail_call!(self.enter(code, program, at!(from), base)),
                Op::Normalise { program, from, to, frame } => match self.memo.get(program, at!(from)) {
                    Some(result) => at!(to) = result,
                    None => call!(to, frame, |callee| self.enter_traversal(code, program, at!(from), callee)),
                },
                Op::Return { from } => leave!(at!(from)),
                Op::Halt => return Ok(self.registers[0]),

                Op::Fire => {
                    if self.statistics.steps == self.max_steps {
                        return Err(Stop::Steps);
                    }
                    self.statistics.steps += 1;
                    self.poll(base + code.frame, roots)?;
                }
                Op::Note { rule, event } => self.stopwatch.note(&mut self.statistics.rules, rule as usize, event),
                Op::Trace { rule, redex, result } => self.trace(rule as usize, at!(redex), at!(result))?,
            }
        }
    }

    #[inline]
    fn reserve(&mut self, registers: usize) -> Result<(), Stop> {
        if registers > self.registers.len() { self.grow(registers) } else { Ok(()) }
    }

    /// Conditions can recurse without ever firing a rule, so the limits are checked here too.
    #[cold]
    fn grow(&mut self, registers: usize) -> Result<(), Stop> {
        self.limits.check()?;
        if registers > MAX_REGISTERS {
            return Err(Stop::Memory);
        }
        // Calls nest no deeper than terms do, but for one with each step or each condition that is being tried.
        if self.frames.len() as u64 > self.max_steps.saturating_add(self.store.capacity() as u64 + MAX_OPEN_CONDITIONS)
        {
            return Err(Stop::Steps);
        }
        self.registers.resize(registers + 4096, TermId::NONE);
        Ok(())
    }

    #[inline]
    pub(super) fn load(&mut self, term: TermId, first: usize, count: u32) {
        if count > 0 {
            let arguments = self.store.flat_arguments(term);
            match *arguments {
                [a] => self.registers[first] = a,
                [a, b] => self.registers[first..first + 2].copy_from_slice(&[a, b]),
                _ => self.registers[first..first + arguments.len()].copy_from_slice(arguments),
            }
        }
    }

    #[inline]
    fn gather(&mut self, base: usize, registers: &[Register]) {
        self.scratch.clear();
        self.scratch.extend(registers.iter().map(|&register| self.registers[base + register as usize]));
    }

    #[inline]
    fn pass(&mut self, base: usize, arguments: &[Register], first: usize) -> usize {
        for (position, &register) in arguments.iter().enumerate() {
            self.registers[first + position] = self.registers[base + register as usize];
        }
        arguments.len()
    }

    fn end(&mut self, symbol: Symbol, begin: usize, spliced: Option<TermId>) -> TermId {
        let term = match spliced {
            Some(bag) if self.store.symbol(bag) == symbol => {
                self.building[begin..].sort_unstable();
                self.store.bag_with(bag, &self.building[begin..])
            }
            _ => {
                spliced.into_iter().for_each(|other| self.store.append_arguments(other, &mut self.building));
                self.store.make(symbol, &self.building[begin..])
            }
        };
        self.building.truncate(begin);
        term
    }
}

fn suffices(count: usize, least: u32, exact: bool) -> bool {
    if exact { count == least as usize } else { count >= least as usize }
}
