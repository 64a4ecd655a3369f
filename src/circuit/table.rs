//! A DNNF laid out for many queries, and the queries that take one or two passes over it.
//!
//! A row's value is its [`Share`] of the assignments that agree with the assumptions, so nothing is smoothed. The
//! literals of a conjunction, which are most edges, only add up to an exponent.

use std::ops::Range;

use dashu_int::UBig;

use super::dag::{Dag, Gate};
use super::share::{Precision, Share};
use crate::base::hash::IndexSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::{ByLit, Lit};

pub(super) type RowId = u32;

/// A conjunction of literals and of other rows, or a disjunction of rows.
pub(super) struct Row {
    pub(super) is_or: bool,
    literals: Range<u32>,
    children: Range<u32>,
    /// The row after which its value is needed no more.
    last_parent: RowId,
}

/// Invariant: children come before their parents, and the root is last.
pub(crate) struct Table {
    pub(super) rows: Vec<Row>,
    /// Over the positions in `variables`.
    literals: Vec<Lit>,
    children: Vec<RowId>,
    /// Those that occur.
    pub(super) variables: IndexSet<usize>,
    pub(super) limits: Limits,
}

/// Literals that are taken as true.
pub(crate) struct Assumed {
    /// Sorted, and each once.
    pub(super) literals: Vec<Lit>,
    pub(super) is_consistent: bool,
    /// What each literal of the table adds to the exponent of a conjunction.
    exponents: ByLit<i32>,
}

const TRUE: i32 = 0;
const OPEN: i32 = -1;
/// Beyond what the open literals of any conjunction add up to.
const FALSE: i32 = i32::MIN;

impl Table {
    pub(crate) fn new(dag: &Dag, limits: &Limits) -> Table {
        let (rows, literals, children, variables) = Default::default();
        let mut table = Table { rows, literals, children, variables, limits: limits.clone() };
        // A literal gets a row only if a disjunction needs one, or if it is the root.
        let mut needs_row = vec![false; dag.node_count()];
        for (_, _, children) in dag.iter().filter(|node| node.1 == Gate::Or) {
            children.iter().for_each(|&child| needs_row[child as usize] = true);
        }
        let mut places: Vec<(RowId, Option<Lit>)> = Vec::with_capacity(dag.node_count());
        for (node, gate, children) in dag.iter() {
            let (row, literals, first) =
                (table.rows.len() as RowId, table.literals.len() as u32, table.children.len() as u32);
            let own = match gate {
                Gate::Literal(literal) => Some(literal.on(table.variables.insert_full(literal.variable()).0)),
                _ => None,
            };
            places.push((row, own));
            if own.is_some() && !needs_row[node as usize] && node != dag.root() {
                continue;
            }
            table.literals.extend(own);
            for &child in children {
                match places[child as usize] {
                    (_, Some(literal)) if gate == Gate::And => table.literals.push(literal),
                    (child, _) => {
                        table.children.push(child);
                        table.rows[child as usize].last_parent = row;
                    }
                }
            }
            let (literals, children) = (literals..table.literals.len() as u32, first..table.children.len() as u32);
            table.rows.push(Row { is_or: gate == Gate::Or, literals, children, last_parent: RowId::MAX });
        }
        table
    }

    #[inline]
    pub(super) fn literals(&self, row: &Row) -> &[Lit] {
        &self.literals[row.literals.start as usize..row.literals.end as usize]
    }

    #[inline]
    pub(super) fn children(&self, row: &Row) -> &[RowId] {
        &self.children[row.children.start as usize..row.children.end as usize]
    }

    pub(crate) fn assume(&self, mut literals: Vec<Lit>) -> Assumed {
        let is_consistent = crate::sat::tidy(&mut literals);
        let mut exponents = ByLit::new(self.variables.len(), OPEN);
        for literal in &literals {
            if let Some(own) = self.variables.get_index_of(&literal.variable()).map(|position| literal.on(position)) {
                (exponents[own], exponents[!own]) = (TRUE, FALSE);
            }
        }
        Assumed { literals, is_consistent, exponents }
    }

    /// That of the share of the row's literals, unless one is false.
    #[inline]
    fn exponent(&self, row: &Row, assumed: &Assumed) -> Option<i64> {
        let sum: i64 = self.literals(row).iter().map(|&literal| i64::from(assumed.exponents[literal])).sum();
        (sum > i64::from(FALSE)).then_some(sum)
    }

    /// Whether each row has a model. This needs no determinism.
    pub(super) fn satisfiable_rows(&self, assumed: &Assumed) -> Vec<bool> {
        let mut values = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let mut parts = self.children(row).iter().map(|&child| values[child as usize]);
            let value = if row.is_or { parts.any(|it| it) } else { parts.all(|it| it) };
            values.push(value && assumed.is_consistent && self.exponent(row, assumed).is_some());
        }
        values
    }

    pub(crate) fn is_satisfiable(&self, assumed: &Assumed) -> bool {
        self.satisfiable_rows(assumed).pop() == Some(true)
    }

    /// The share of each row. Unless all are kept, only the last is of use.
    pub(super) fn shares(&self, assumed: &Assumed, keeps_all: bool) -> Result<Vec<Share>, Stop> {
        let mut values: Vec<Share> = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            self.limits.check()?;
            let parts = self.children(row).iter().map(|&child| &values[child as usize]);
            values.push(match self.exponent(row, assumed).filter(|_| assumed.is_consistent) {
                None => Share::ZERO,
                Some(_) if row.is_or => parts.fold(Share::ZERO, |sum, part| sum.plus(part, Precision::EXACT)),
                Some(exponent) => {
                    parts.fold(Share::power_of_two(exponent), |product, part| product.times(part, Precision::EXACT))
                }
            });
            // Only a circuit with many variables has numbers that are worth freeing.
            if !keeps_all && self.variables.len() > 1024 {
                let own = values.len() as RowId - 1;
                let done = self.children(row).iter().filter(|&&child| self.rows[child as usize].last_parent == own);
                done.for_each(|&child| values[child as usize] = Share::ZERO);
            }
        }
        Ok(values)
    }

    /// The models over so many variables, among which are all that occur or are assumed.
    pub(crate) fn count(&self, assumed: &Assumed, variables: usize) -> Result<UBig, Stop> {
        let root = self.shares(assumed, false)?.pop().expect("a table has a root");
        Ok(root.to_whole(variables as i64 - assumed.literals.len() as i64))
    }

    /// For each variable, the models in which it is true, from one pass up and one pass down.
    ///
    /// A model follows one tree of rows. It sets a variable by a literal of that tree, or else is one of a pair that
    /// differ only there. So it is enough to count the models whose tree has each literal.
    pub(crate) fn marginals(&self, assumed: Assumed, variables: usize) -> Result<impl Fn(usize) -> UBig, Stop> {
        let (values, occurring) = (self.shares(&assumed, true)?, self.variables.len());
        let mut through = ByLit::new(occurring, UBig::ZERO);
        // For each row, the share of all that goes with it in some tree.
        let mut contexts = vec![Share::ZERO; values.len()];
        contexts[values.len() - 1] = Share::ONE;
        let mut after = Vec::new();
        for (at, row) in self.rows.iter().enumerate().rev() {
            self.limits.check()?;
            let (context, children) = (std::mem::take(&mut contexts[at]), self.children(row));
            if context.is_zero() || values[at].is_zero() {
                continue;
            }
            let mut add = |child: RowId, share: &Share| {
                contexts[child as usize] = std::mem::take(&mut contexts[child as usize]).plus(share, Precision::EXACT);
            };
            if row.is_or {
                children.iter().for_each(|&child| add(child, &context));
                continue;
            }
            let times = |share: Share, child: RowId| share.times(&values[child as usize], Precision::EXACT);
            after.push(Share::power_of_two(self.exponent(row, &assumed).expect("its value is not zero")));
            children.iter().rev().for_each(|&child| after.push(times(after[after.len() - 1].clone(), child)));
            after.pop();
            let mut before = context.clone();
            for &child in children {
                add(child, &after.pop().expect("one for each child").times(&before, Precision::EXACT));
                before = times(before, child);
            }
            let models = context.times(&values[at], Precision::EXACT).to_whole(occurring as i64);
            self.literals(row).iter().for_each(|&literal| through[literal] += &models);
        }
        let total = values[values.len() - 1].to_whole(occurring as i64);
        let open = variables.saturating_sub(assumed.literals.len());
        Ok(move |variable| {
            let [yes, no] = Lit::both(variable);
            let twice = match self.variables.get_index_of(&variable) {
                _ if assumed.literals.binary_search(&no).is_ok() => UBig::ZERO,
                _ if assumed.literals.binary_search(&yes).is_ok() => &total << 1,
                Some(position) => &total + &through[yes.on(position)] - &through[no.on(position)],
                None => total.clone(),
            };
            (twice << open) >> (occurring + 1)
        })
    }
}
