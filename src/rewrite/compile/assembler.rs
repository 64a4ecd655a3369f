//! Emitting instructions, with labels and registers.

use crate::rewrite::code::{Code, Instruction, List, Op, Register, RoutineId};
use crate::term::{Head, Symbol, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label(u32);

#[derive(Default)]
pub(super) struct Assembler {
    pub(super) code: Code,
    /// The address of each label, and whether anything goes there.
    labels: Vec<(u32, bool)>,
    /// The instructions whose target is a label still.
    jumps: Vec<usize>,
    tables: Vec<List>,
    /// Registers are handed out as a stack: all below this one are in use.
    pub(super) registers: Register,
}

impl Assembler {
    pub(super) fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push((u32::MAX, false));
        Label(self.labels.len() as u32 - 1)
    }

    pub(super) fn place(&mut self, label: Label) {
        self.labels[label.0 as usize].0 = self.here();
    }

    pub(super) fn label_here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub(super) fn is_used(&self, label: Label) -> bool {
        self.labels[label.0 as usize].1
    }

    pub(super) fn emit(&mut self, op: Op) {
        self.code.instructions.push(Instruction { op, target: u32::MAX });
    }

    /// Emits an instruction that jumps or can fail.
    pub(super) fn branch(&mut self, op: Op, target: Label) {
        self.labels[target.0 as usize].1 = true;
        self.jumps.push(self.code.instructions.len());
        self.code.instructions.push(Instruction { op, target: target.0 });
    }

    /// The first of so many fresh registers.
    pub(super) fn reserve(&mut self, count: u32) -> Register {
        // `Expect` may write three registers more.
        let first = self.registers;
        let end = usize::from(self.registers) + count as usize;
        self.code.frame = self.code.frame.max(end + 3);
        self.registers = if self.is_overfull() { 0 } else { end as Register };
        if self.is_overfull() { 0 } else { first }
    }

    /// Whether some routine needs more registers than there are. The code is of no use then.
    pub(super) fn is_overfull(&self) -> bool {
        self.code.frame > usize::from(Register::MAX)
    }

    /// Emits an instruction that fills a fresh register.
    pub(super) fn value(&mut self, op: impl FnOnce(Register) -> Op) -> Register {
        let to = self.reserve(1);
        self.emit(op(to));
        to
    }

    pub(super) fn constant(&mut self, term: TermId) -> Register {
        self.value(|to| Op::Set { to, term })
    }

    pub(super) fn counter(&mut self) -> Register {
        self.constant(TermId::counter(0))
    }

    pub(super) fn list(&mut self, items: &[impl Into<u32> + Copy]) -> List {
        let start = self.code.lists.len() as u32;
        self.code.lists.extend(items.iter().map(|&item| item.into()));
        List { start, length: items.len() as u32 }
    }

    /// Tests for a free symbol, and gives the first of the registers that its arguments are loaded into.
    pub(super) fn expect(&mut self, from: Register, symbol: Symbol, arity: u32, fail: Label) -> Register {
        let to = self.reserve(arity);
        match Head::new(symbol, arity as usize) {
            Some(head) => self.branch(Op::Expect { from, head, to }, fail),
            None => {
                self.branch(Op::HasSymbol { from, symbol }, fail);
                self.emit(Op::Load { from, to });
            }
        }
        to
    }

    /// Builds a term of a free symbol.
    pub(super) fn make(&mut self, symbol: Symbol, arguments: &[Register], to: Register) {
        let op = match (Head::new(symbol, arguments.len()), arguments) {
            (Some(head), &[a]) => Op::Make1 { head, a, to },
            (Some(head), &[a, b]) => Op::Make2 { head, a, b, to },
            _ => Op::Make { symbol, arguments: self.list(arguments), to },
        };
        self.emit(op);
    }

    /// With no `to`, a tail call.
    pub(super) fn call(&mut self, routine: RoutineId, given: &[Register], to: Option<Register>) {
        let frame = self.registers;
        let arguments = [0, 1, 2].map(|at| given.get(at).copied().unwrap_or(0));
        let op = match to {
            _ if given.len() > 3 => Op::WideCall { routine, arguments: self.list(given), to, frame },
            Some(to) => Op::Call { routine, arguments, to, frame },
            None => Op::TailCall { routine, arguments },
        };
        self.emit(op);
    }

    pub(super) fn table(&mut self, labels: &[Label]) -> List {
        let table = self.list(&labels.iter().map(|label| label.0).collect::<Vec<_>>());
        self.tables.push(table);
        table
    }

    pub(super) fn finish(mut self) -> Code {
        for at in self.jumps {
            let target = &mut self.code.instructions[at].target;
            *target = self.labels[*target as usize].0;
        }
        for Instruction { op, target } in &mut self.code.instructions {
            if let Op::Call { routine, .. } | Op::TailCall { routine, .. } | Op::WideCall { routine, .. } = *op {
                *target = self.code.routines[routine as usize].start;
            }
        }
        for table in self.tables {
            for entry in &mut self.code.lists[table.start as usize..][..table.length as usize] {
                *entry = self.labels[*entry as usize].0;
            }
        }
        self.code
    }
}
