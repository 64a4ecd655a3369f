//! One matching automaton for the left sides of an operator.
//!
//! It is a backtracking automaton: neighbouring rules that test the
//! same position share one switch, and where all of them fail, the rules after them are tried. So file order is
//! kept, and the code grows only linearly.
//!
//! The scheme is that of Augustsson, "Compiling Pattern Matching", 1985. A *row* is what is left to match of one rule.

use super::Compiler;
use super::assembler::Label;
use crate::base::hash::IndexMap;
use crate::language::Pattern;
use crate::rewrite::code::{Op, Register};
use crate::term::Symbol;

/// Switches nest no deeper. The rest of a left side is tested by its own rule, which needs no recursion.
const MAX_NESTING: usize = 64;
/// A jump table may have this many entries for each case.
const TABLE_SPARSITY: usize = 64;

/// What is left to match of one rule.
pub(super) struct Row<'p> {
    pub(super) rule: usize,
    pub(super) open: Vec<(&'p Pattern, Register)>,
    /// Ground subpatterns whose top symbol is matched, and which are still to be compared whole.
    pub(super) compared: Vec<(&'p Pattern, Register)>,
    /// Subpatterns whose top symbol is matched, for the right side to reuse.
    pub(super) matched: Vec<(&'p Pattern, Register)>,
}

impl<'a> Compiler<'a> {
    pub(super) fn automaton(&mut self, symbol: Symbol, rules: &[usize], fail: Label) {
        let row = |&rule: &usize| {
            let open = match &self.source(rule).left {
                Pattern::Apply(_, arguments) if self.arity(symbol).is_some() => {
                    arguments.iter().zip(0..=Register::MAX).collect()
                }
                whole => vec![(whole, 0)],
            };
            Row { rule, open, compared: Vec::new(), matched: Vec::new() }
        };
        self.rows(rules.iter().map(row).collect(), fail, 0);
    }

    /// The free symbol that the pattern demands on top.
    fn demand(&self, pattern: &Pattern) -> Option<Symbol> {
        let symbol = match *pattern {
            Pattern::Apply(symbol, _) => symbol,
            Pattern::Ground(term) => self.plan.store.symbol(term),
            _ => return None,
        };
        self.arity(symbol).map(|_| symbol)
    }

    fn demand_at(&self, row: &Row<'_>, register: Register) -> Option<Symbol> {
        row.open.iter().find(|open| open.1 == register).and_then(|open| self.demand(open.0))
    }

    fn rows(&mut self, rows: Vec<Row<'a>>, fail: Label, nesting: usize) {
        let registers = self.asm.registers;
        let mut rows = std::collections::VecDeque::from(rows);
        while let Some(first) = rows.front() {
            // Of the positions that the first row tests, take the one that most rows after it test too.
            let sharing = |register| rows.iter().take_while(|row| self.demand_at(row, register).is_some()).count();
            let positions = first.open.iter().rev().map(|&(_, register)| (register, sharing(register)));
            let best = positions.max_by_key(|&(_, count)| count);
            let shared = best.filter(|&(_, count)| count > 1 && nesting < MAX_NESTING);

            let mut group: Vec<_> = rows.drain(..shared.map_or(1, |(_, count)| count)).collect();
            let next = if rows.is_empty() { fail } else { self.asm.label() };
            match shared {
                Some((register, _)) => self.switch(register, group, next, nesting),
                None => self.rule(group.remove(0), next),
            }
            self.asm.registers = registers;
            if !rows.is_empty() {
                self.asm.place(next);
            }
        }
    }

    fn switch(&mut self, from: Register, rows: Vec<Row<'a>>, fail: Label, nesting: usize) {
        let mut cases: IndexMap<Symbol, Vec<Row<'a>>> = IndexMap::default();
        for row in rows {
            cases.entry(self.demand_at(&row, from).expect("the rows share this test")).or_default().push(row);
        }
        let labels: Vec<_> = cases.keys().map(|_| self.asm.label()).collect();
        let indices = || cases.keys().map(|symbol| symbol.index());
        let first = indices().min().unwrap_or(0);
        let last = indices().max().unwrap_or(0);

        // Many cases get a jump table. A few are tested one after another.
        let by_table = cases.len() > 3 && last - first < TABLE_SPARSITY * cases.len();
        if by_table {
            let mut table = vec![fail; last - first + 1];
            for (index, &label) in indices().zip(&labels) {
                table[index - first] = label;
            }
            let table = self.asm.table(&table);
            self.asm.branch(Op::Switch { from, first: first as u32, table }, fail);
        }
        let registers = self.asm.registers;
        for (case, (symbol, mut rows)) in cases.into_iter().enumerate() {
            self.asm.place(labels[case]);
            self.asm.registers = registers;
            let count = self.arity(symbol).expect("only free symbols are switched on");
            let to = if by_table && count == 0 {
                registers
            } else {
                self.asm.expect(from, symbol, count, labels.get(case + 1).copied().unwrap_or(fail))
            };
            for row in &mut rows {
                let (pattern, _) = row.open.remove(row.open.iter().position(|open| open.1 == from).expect("tested"));
                row.matched.push((pattern, from));
                match pattern {
                    Pattern::Apply(_, arguments) => row.open.extend(arguments.iter().zip(to..=Register::MAX)),
                    _ if count > 0 => row.compared.push((pattern, from)),
                    _ => {}
                }
            }
            self.rows(rows, fail, nesting + 1);
        }
    }
}
