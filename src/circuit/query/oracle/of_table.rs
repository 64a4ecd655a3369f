//! The oracle of a DNNF, which need not be deterministic or smooth.
//!
//! A row is *dead* if it has no model under the stack. A conjunction dies with any literal or child, since its parts
//! share no variable, and a disjunction with its last child. So an assumption costs only the rows that it kills.

use super::questions::Oracle;
use crate::base::hash::IndexMap;
use crate::base::limits::{Limits, Stop};
use crate::circuit::query::uses::Uses;
use crate::circuit::table::{RowId, Table};
use crate::sat::{ByLit, Lit};

/// A bit for each candidate of one pass.
type Bits = u128;

pub(in crate::circuit::query) struct TableOracle<'a> {
    table: &'a Table,
    uses: &'a Uses,
    /// The values on the stack, in its order.
    values: IndexMap<usize, bool>,
    is_dead: Vec<bool>,
    /// For each disjunction, how many children are not known to it as dead.
    living_children: Vec<u32>,
    /// The dead rows, in the order of their death. The parents of the first `reported` have been told.
    dead: Vec<RowId>,
    reported: usize,
    levels: Vec<Level>,
}

/// The lengths of `values` and `dead` below a level.
struct Level {
    values: usize,
    dead: usize,
}

impl<'a> TableOracle<'a> {
    pub(in crate::circuit::query) fn new(table: &'a Table, uses: &'a Uses) -> TableOracle<'a> {
        TableOracle {
            table,
            uses,
            values: IndexMap::default(),
            is_dead: table.rows.iter().map(|row| row.is_or && table.children(row).is_empty()).collect(),
            living_children: table.rows.iter().map(|row| table.children(row).len() as u32).collect(),
            dead: Vec::new(),
            reported: 0,
            levels: Vec::new(),
        }
    }

    /// The table's literal for one of the input, if its variable occurs.
    fn own(&self, literal: Lit) -> Option<Lit> {
        Some(literal.on(self.table.variables.get_index_of(&literal.variable())?))
    }

    fn has_model(&self) -> bool {
        !self.is_dead[self.table.root() as usize]
    }

    /// False if the complement is on the stack.
    fn assign(&mut self, literal: Lit) -> bool {
        if let Some(&value) = self.values.get(&literal.variable()) {
            return value == literal.is_positive();
        }
        self.values.insert(literal.variable(), literal.is_positive());
        if let Some(own) = self.own(literal) {
            for &row in self.uses.rows_with(!own) {
                self.kill(row);
            }
        }
        true
    }

    fn kill(&mut self, row: RowId) {
        if !std::mem::replace(&mut self.is_dead[row as usize], true) {
            self.dead.push(row);
        }
    }

    fn report_deaths(&mut self) {
        while self.reported < self.dead.len() && self.has_model() {
            for &parent in self.uses.parents(self.dead[self.reported]) {
                self.living_children[parent as usize] -= 1;
                if !self.table.rows[parent as usize].is_or || self.living_children[parent as usize] == 0 {
                    self.kill(parent);
                }
            }
            self.reported += 1;
        }
    }

    /// A bit for each of these literals of the table that cannot hold.
    fn ruled_out(&self, candidates: impl Iterator<Item = Lit>) -> Bits {
        let mut against: ByLit<Bits> = ByLit::new(self.table.variables.len(), 0);
        for (at, candidate) in candidates.enumerate() {
            against[!candidate] |= 1 << at;
        }

        // For each row, the candidates that would kill it.
        let mut killers: Vec<Bits> = Vec::with_capacity(self.table.rows.len());
        for (row, &is_dead) in self.table.rows.iter().zip(&self.is_dead) {
            let children = self.table.children(row).iter().map(|&child| killers[child as usize]);
            killers.push(if is_dead {
                Bits::MAX
            } else if row.is_or {
                children.fold(Bits::MAX, |all, child| all & child)
            } else {
                let literals = self.table.literals(row).iter().map(|&literal| against[literal]);
                children.chain(literals).fold(0, |any, part| any | part)
            });
        }
        killers[self.table.root() as usize]
    }
}

impl Oracle for TableOracle<'_> {
    fn variables(&self) -> Vec<usize> {
        self.table.variables.iter().chain(self.values.keys()).copied().collect()
    }

    fn push(&mut self, literals: &[Lit], limits: &Limits) -> Result<bool, Stop> {
        limits.check()?;
        self.levels.push(Level { values: self.values.len(), dead: self.dead.len() });
        if literals.iter().all(|&literal| self.assign(literal)) {
            self.report_deaths();
            if self.has_model() {
                return Ok(true);
            }
        }
        self.pop();
        Ok(false)
    }

    fn pop(&mut self) {
        let level = self.levels.pop().expect("a level was pushed");
        for &row in &self.dead[level.dead..self.reported] {
            for &parent in self.uses.parents(row) {
                self.living_children[parent as usize] += 1;
            }
        }
        for row in self.dead.drain(level.dead..) {
            self.is_dead[row as usize] = false;
        }
        self.reported = level.dead;
        while self.values.len() > level.values {
            self.values.pop();
        }
    }

    fn some_model(
        &mut self,
        variables: &[usize],
        random: &mut fastrand::Rng,
        limits: &Limits,
    ) -> Result<Vec<bool>, Stop> {
        limits.check()?;
        let mut in_tree = vec![None; self.table.variables.len()];
        let mut pending = vec![self.table.root()];
        while let Some(id) = pending.pop() {
            let row = &self.table.rows[id as usize];
            for literal in self.table.literals(row) {
                in_tree[literal.variable()] = Some(literal.is_positive());
            }
            let mut living = self.table.children(row).iter().filter(|&&child| !self.is_dead[child as usize]);
            if row.is_or {
                pending.extend(living.nth(random.u32(..self.living_children[id as usize]) as usize));
            } else {
                pending.extend(living);
            }
        }

        let value = |variable: &usize| {
            let by_tree = self.table.variables.get_index_of(variable).and_then(|position| in_tree[position]);
            by_tree.or_else(|| self.values.get(variable).copied()).unwrap_or_else(|| random.bool())
        };
        Ok(variables.iter().map(value).collect())
    }

    fn impossible(&mut self, candidates: &[Lit], limits: &Limits) -> Result<Vec<Lit>, Stop> {
        let mut impossible = Vec::new();
        let mut open = Vec::new();
        for &candidate in candidates {
            match self.values.get(&candidate.variable()) {
                Some(&value) if value != candidate.is_positive() => impossible.push(candidate),
                Some(_) => {}
                None => open.extend(self.own(candidate).map(|own| (candidate, own))),
            }
        }
        for batch in open.chunks(Bits::BITS as usize) {
            limits.check()?;
            let bits = self.ruled_out(batch.iter().map(|&(_, own)| own));
            impossible.extend((0..batch.len()).filter(|at| bits >> at & 1 == 1).map(|at| batch[at].0));
        }
        Ok(impossible)
    }
}
