//! Trying the rules of a wide bag on the members that have changed.

use smallvec::SmallVec;

use super::join::{Join, Slot};
use super::roles::Need;
use super::rules::{BagRule, BagRules};
use crate::base::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::rewrite::schedule::cells::{CellId, Cells};
use crate::term::{Symbol, TermId};

pub(in crate::rewrite::schedule) struct Step {
    /// The members that the result's arguments replace. With none, the result replaces the bag.
    pub(in crate::rewrite::schedule) window: SmallVec<[(Slot, TermId); 2]>,
    pub(in crate::rewrite::schedule) result: TermId,
}

impl BagRules {
    /// One step at the top of a wide bag, by the first rule of the queue that applies.
    pub(in crate::rewrite::schedule) fn step(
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
        let bag = self.bag;
        let number = self.number;
        match &self.rule.need {
            Need::Whole(None) => self.run(&[]),
            Need::Whole(Some(filter)) | Need::One(filter) => {
                while let Some((slot, member)) = self.cells.next_unread(bag, number, self.machine) {
                    if member != TermId::NONE && filter.passes(self.machine, member) {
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
