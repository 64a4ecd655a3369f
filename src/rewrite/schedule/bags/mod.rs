//! Steps on a wide bag that do not cost its width.
//!
//! A rule such as `f(P, Q, B...) => f(T, B...)` only exchanges the members that P and Q match. So its code is run on
//! a bag of just those, the *window*, and only for members that have changed since it last looked. Any other rule
//! gets the whole bag, once some member could match its first pattern.

mod join;
mod roles;

use smallvec::SmallVec;

use self::roles::Need;
use super::cells::{CellId, Cells, Slot};
use super::probe::widths;
use crate::base::limits::Stop;
use crate::language::{Pattern, Rule};
use crate::rewrite::code::{Code, ProgramId};
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId};
pub(super) use join::Join;

/// Up to this width, trying all members again costs less than keeping track of them.
const NARROW: usize = 16;
/// A slot has a bit for each rule.
const MAX_RULES: usize = u32::BITS as usize;

struct BagRule {
    queue: usize,
    /// Takes one step by this rule alone.
    program: ProgramId,
    widths: std::ops::RangeInclusive<usize>,
    need: Need,
}

/// The rules of each bag operator, by symbol.
#[derive(Default)]
pub(in crate::rewrite) struct BagRules(Vec<Vec<BagRule>>);

pub(super) struct Step {
    /// The members that the result's arguments replace. With none, the result replaces the bag.
    pub(super) window: SmallVec<[(Slot, TermId); 2]>,
    pub(super) result: TermId,
}

impl BagRules {
    /// `occurrences` are the primitives of that [`Manner`](crate::rewrite::Manner).
    pub(in crate::rewrite) fn add(
        &mut self,
        rule: &Rule,
        (queue, program): (usize, ProgramId),
        occurrences: &[Symbol],
        store: &Store,
    ) {
        let Pattern::Apply(symbol, arguments) = &rule.left else { return };
        self.0.resize_with(self.0.len().max(symbol.index() + 1), Vec::new);
        let need = Need::of(rule, arguments, occurrences, store);
        self.0[symbol.index()].push(BagRule { queue, program, widths: widths(arguments), need });
    }

    /// How many rules watch the term, if it is to be opened as a wide bag.
    #[inline]
    pub(super) fn watchers(&self, store: &Store, term: TermId) -> Option<usize> {
        let count = self.0.get(store.symbol(term).index())?.len();
        ((1..=MAX_RULES).contains(&count) && store.width(term) > NARROW).then_some(count)
    }

    /// One step at the top of a wide bag, by the first rule of the queue that applies.
    pub(super) fn step(
        &self,
        machine: &mut Machine,
        code: &Code,
        cells: &mut Cells,
        bag: CellId,
        queue: usize,
    ) -> Result<Option<Step>, Stop> {
        let symbol = machine.store.symbol(cells.last_term(bag));
        let width = cells.width(bag);
        for (number, rule) in self.0[symbol.index()].iter().enumerate() {
            if rule.queue == queue
                && rule.widths.contains(&width)
                && let Some(step) = (Trial { machine, code, cells, bag, symbol, number, rule }).step()?
            {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }
}

/// One rule at one bag.
struct Trial<'a> {
    machine: &'a mut Machine,
    code: &'a Code,
    cells: &'a mut Cells,
    bag: CellId,
    symbol: Symbol,
    number: usize,
    rule: &'a BagRule,
}

impl Trial<'_> {
    fn step(&mut self) -> Result<Option<Step>, Stop> {
        let (bag, number) = (self.bag, self.number);
        match &self.rule.need {
            Need::Whole(None) => self.run(&[]),
            Need::Whole(Some(probe)) | Need::One(probe) => {
                while let Some((slot, member)) = self.cells.next_unread(bag, number, self.machine) {
                    if member != TermId::NONE && probe.passes(self.machine, member) {
                        if let Need::Whole(_) = self.rule.need {
                            return self.run(&[]);
                        }
                        if let Some(step) = self.run(&[(slot, member)])? {
                            return Ok(Some(step));
                        }
                    }
                    self.cells.set_read(bag, number);
                }
                Ok(None)
            }
            Need::Two(roles) => {
                let update =
                    |join: &mut Join, slot, member, machine: &Machine| join.update(slot, member, roles, machine);
                self.cells.update_join(bag, number, self.machine, update)?.compact(roles, self.machine);
                while let Some(pair) = self.cells.wide(bag).joins[number].pair(roles, self.machine) {
                    if let Some(step) = self.run(&pair)? {
                        return Ok(Some(step));
                    }
                    self.cells.wide(bag).joins[number].pass_over();
                }
                Ok(None)
            }
        }
    }

    fn run(&mut self, window: &[(Slot, TermId)]) -> Result<Option<Step>, Stop> {
        let redex = match *window {
            [(_, only)] => self.machine.store.transient(self.symbol, &[only]),
            [(_, a), (_, b)] => self.machine.store.transient(self.symbol, &[a.min(b), a.max(b)]),
            _ => self.cells.refresh(self.bag, self.machine),
        };
        let result = self.machine.run(self.code, self.rule.program, redex, &|marks| self.cells.mark(marks))?;
        Ok((result != TermId::NONE).then(|| Step { window: window.into(), result }))
    }
}
