//! The instructions that search lists and bags, build terms of unknown width, or call out of the machine.

use super::Machine;
use super::bags::Remainder;
use super::index::{BY_INDEX, Site};
use crate::base::limits::Stop;
use crate::rewrite::code::{Code, Op, Registers};
use crate::term::{Symbol, TermId, Theory};

impl Machine {
    /// Runs one instruction. False if it goes to its target. It is kept out of the main loop, which then has its
    /// own variables in the processor's registers.
    #[inline(never)]
    pub(super) fn search(
        &mut self,
        code: &Code,
        op: &Op,
        target: u32,
        registers: &mut Registers,
    ) -> Result<bool, Stop> {
        macro_rules! at {
            ($register:expr) => {
                registers[usize::from($register)]
            };
        }
        macro_rules! remainder {
            ($bag:expr, $taken:expr) => {
                Remainder { bag: at!($bag), taken: code.list($taken), registers }
            };
        }
        macro_rules! or_fail {
            ($value:expr) => {{
                let Some(value) = $value else { return Ok(false) };
                value
            }};
        }
        match *op {
            Op::Unpack { from, to } if self.store.is_packed(at!(from)) => {
                at!(to) = self.primitives.unpack(at!(from), &mut self.store)
            }
            Op::Unpack { from, to } => at!(to) = at!(from),
            Op::HasKind { from, kind } => return Ok(self.connectives.has_kind(&self.store, at!(from), kind)),
            Op::Identical { a, b } => return Ok(self.identical(at!(a), at!(b))),
            Op::Width { from, least, bound } => return Ok(bound.admits(self.store.width(at!(from)), least)),
            Op::SameWidth { a, b } => return Ok(self.store.width(at!(a)) == self.store.width(at!(b))),

            Op::Pick { bag, taken, cursor, to, symbol } => {
                let fits = |member| symbol.is_none_or(|symbol| self.store.symbol(member) == symbol);
                let (member, after) =
                    or_fail!(remainder!(bag, taken).pick(&self.store, at!(cursor).count(), at!(to), fits));
                at!(to) = member;
                at!(cursor) = TermId::counter(after);
            }
            // Only one term has this head and key, so a wide bag need not be searched for it.
            Op::PickBy { bag, taken, cursor, to, head, key, .. }
                if head.is_unary() && self.store.halves(at!(bag)).is_some() && !self.store.has_packed() =>
            {
                let only = self.store.find_small(head, [at!(key), TermId::NONE, TermId::NONE]);
                at!(to) = or_fail!(
                    only.filter(|&it| at!(cursor).count() == 0 && remainder!(bag, taken).offers(&self.store, it))
                );
                at!(cursor) = TermId::counter(1);
            }
            Op::PickBy { bag, taken, cursor, to, head, position, key }
                if self.store.halves(at!(bag)).is_some()
                    && self.indexes.serves(&self.store, Site { target, head, position }, at!(bag), at!(cursor)) =>
            {
                let previous = if at!(cursor) == BY_INDEX { at!(to) } else { TermId::NONE };
                let mut members = self.indexes.members(Site { target, head, position }, at!(key), previous);
                at!(to) = or_fail!(members.find(|&member| remainder!(bag, taken).offers(&self.store, member)));
                at!(cursor) = BY_INDEX;
            }
            Op::PickBy { bag, taken, cursor, to, head, position, key } => {
                // Packed terms may be equal though their ids differ.
                let key = at!(key);
                let by_id = !self.store.has_packed();
                let fits = |member| {
                    self.store.slots_if(member, head).is_some_and(|slots| slots[usize::from(position)] == key || !by_id)
                };
                let (member, after) =
                    or_fail!(remainder!(bag, taken).pick(&self.store, at!(cursor).count(), at!(to), fits));
                at!(to) = member;
                at!(cursor) = TermId::counter(after);
            }
            Op::Holds { bag, taken, spare, bound } => {
                let left = remainder!(bag, taken).spare(&self.store, &mut self.scratch);
                return Ok(left.is_some_and(|left| bound.admits(left, spare)));
            }
            Op::Subset { bag, taken, times, cursor, to, order } => {
                let offered = at!(cursor).count();
                if offered == TermId::LAST_COUNTER.count() {
                    return Ok(false);
                }
                let part = remainder!(bag, taken).next_part(
                    &mut self.store,
                    &mut self.pools,
                    times as usize,
                    order,
                    offered,
                    at!(to),
                );
                at!(cursor) = if part.is_some() { TermId::counter(2.min(offered + 1)) } else { TermId::LAST_COUNTER };
                at!(to) = or_fail!(part.or_else(|| self.store.unit(self.store.symbol(at!(bag)))));
            }
            Op::Without { bag, taken, to } => {
                at!(to) = remainder!(bag, taken).build(&mut self.store, &mut self.scratch)
            }

            Op::Nth { from, index, offset, to } => {
                at!(to) = or_fail!(self.store.argument(at!(from), at!(index).count() + offset as usize))
            }
            Op::Offset { from, by, to } => at!(to) = TermId::counter(at!(from).count() + by as usize),
            Op::Span { list, start, cursor, spare, to } => {
                let length = at!(cursor).count();
                at!(to) = TermId::counter(at!(start).count() + length);
                at!(cursor) = TermId::counter(length + 1);
                return Ok(at!(to).count() + spare as usize <= self.store.width(at!(list)));
            }
            Op::LastSpan { list, spare, to } => at!(to) = TermId::counter(self.store.width(at!(list)) - spare as usize),
            Op::Slice { list, start, end, to } => {
                self.scratch.clear();
                self.scratch
                    .extend_from_slice(&self.store.flat_arguments(at!(list))[at!(start).count()..at!(end).count()]);
                at!(to) = self.store.make_ordered(Symbol::SEQUENCE, &self.scratch);
            }

            Op::Spread { from, symbol, to } => at!(to) = self.store.spread(symbol, at!(from)),
            Op::Leaves { list, start, spare } => {
                return Ok(at!(start).count() + spare as usize <= self.store.width(at!(list)));
            }
            Op::Follows { list, start, run, to } => at!(to) = or_fail!(self.follows(at!(list), at!(start), at!(run))),
            Op::Run { list, start, end, to } => {
                self.scratch.clear();
                self.scratch
                    .extend_from_slice(&self.store.flat_arguments(at!(list))[at!(start).count()..at!(end).count()]);
                at!(to) = self.store.run(self.store.symbol(at!(list)), &self.scratch).unwrap_or(TermId::NONE);
            }

            Op::Again { index } => {
                at!(index) = TermId::counter(at!(index).count() + 1);
                return Ok(false);
            }
            Op::Choice { frame } => self.save_choice(&registers[..usize::from(frame)], target),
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
                self.gather(registers, code.list(arguments));
                self.scratch.retain(|&argument| argument != TermId::NONE);
                at!(to) = self.store.make(symbol, &self.scratch);
            }
            Op::Begin { to } => at!(to) = TermId::counter(self.building.len()),
            Op::Push { from } => self.building.push(at!(from)),
            Op::PushAll { from } => self.store.append_arguments(at!(from), &mut self.building),
            Op::End { symbol, begin, base, to } => {
                at!(to) = self.end(symbol, at!(begin).count(), base.map(|base| at!(base)))
            }
            Op::EndLike { like, visited, begin, to } if at!(like) == at!(visited) => {
                at!(to) = self.end(self.store.symbol(at!(like)), at!(begin).count(), None)
            }
            Op::EndLike { like, visited, begin, to } => {
                at!(to) = self.replace_members(at!(like), at!(visited), at!(begin).count())
            }
            Op::Abandon { begin } => {
                self.building.truncate(at!(begin).count());
                return Ok(false);
            }

            Op::Fold { operation, from, to } => {
                at!(to) = or_fail!(operation.fold(at!(from), &mut self.store, self.truths))
            }
            Op::Data { operation, arguments, to } => {
                self.gather(registers, code.list(arguments));
                at!(to) = or_fail!(self.apply_data(operation)?);
            }
            Op::Primitive { which, arguments, to } => {
                self.gather(registers, code.list(arguments));
                at!(to) = or_fail!(self.apply_offered(which)?);
            }
            Op::Answered { from } => return Ok(!code.strict.contains(&self.store.symbol(at!(from)))),
            Op::Attempt => self.attempt()?,
            Op::Note { rule, event } => self.stopwatch.note(&mut self.statistics.rules, rule as usize, event),
            Op::Trace { rule, redex, result } => self.trace(code, rule as usize, at!(redex), at!(result))?,
            Op::Offer { rule, from } => self.offered.push((rule as usize, at!(from))),
            Op::Watch { rule, stage, from } => self.misses.note(rule as usize, stage, at!(from)),
            _ => unreachable!("the main loop runs all other instructions"),
        }
        Ok(true)
    }

    /// The position after the arguments for which `run` stands, if the associative term has them from `start` on.
    fn follows(&self, list: TermId, start: TermId, run: TermId) -> Option<TermId> {
        let run = self.store.as_run(self.store.symbol(list), &run);
        let rest = &self.store.flat_arguments(list)[start.count()..];
        rest.starts_with(run).then(|| TermId::counter(start.count() + run.len()))
    }

    /// The wide bag with what is being built from `begin` on in place of the members in the sequence `visited`.
    fn replace_members(&mut self, bag: TermId, visited: TermId, begin: usize) -> TermId {
        self.scratch.clear();
        self.store.append_arguments(visited, &mut self.scratch);
        if self.scratch == self.building[begin..] {
            self.building.truncate(begin);
            return bag;
        }
        let symbol = self.store.symbol(bag);
        let rest = self.store.bag_without(bag, &self.scratch);
        if self.store.symbols.theory(symbol) == Theory::AssocComm {
            // A new member may have the same symbol on top, so all are flattened together.
            self.building.push(rest);
            return self.end(symbol, begin, None);
        }
        self.end(symbol, begin, Some(rest))
    }

    fn end(&mut self, symbol: Symbol, begin: usize, base: Option<TermId>) -> TermId {
        let term = match base {
            Some(bag) if self.store.symbol(bag) == symbol => {
                self.building[begin..].sort_unstable();
                self.store.bag_with(bag, &self.building[begin..])
            }
            _ => {
                if let Some(other) = base {
                    self.store.append_arguments(other, &mut self.building);
                }
                self.store.make(symbol, &self.building[begin..])
            }
        };
        self.building.truncate(begin);
        term
    }
}
