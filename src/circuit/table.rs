//! A DNNF laid out for many queries, and the queries that take one pass over it.
//!
//! A row's value is its [`Share`] of the assignments that agree with the assumptions, so nothing is smoothed. The
//! literals of a conjunction, which are most edges, get no rows: each open one halves the share, so they only add up
//! to an exponent.

use std::ops::Range;

use dashu_int::UBig;

use super::dag::{Dag, Gate};
use super::share::{Precision, Share};
use crate::base::hash::IndexSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::{ByLit, Lit, tidy};

/// What a literal adds to the exponent of a conjunction.
const TRUE: i32 = 0;
const OPEN: i32 = -1;
/// Beyond what the open literals of any conjunction add up to.
const FALSE: i32 = i32::MIN;

/// Only a circuit with more variables has numbers that are worth freeing early.
const FEW_VARIABLES: usize = 1024;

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
#[derive(Default)]
pub(super) struct Table {
    pub(super) rows: Vec<Row>,
    /// Over the positions in `variables`.
    literals: Vec<Lit>,
    children: Vec<RowId>,
    /// Those that occur.
    pub(super) variables: IndexSet<usize>,
}

/// What a node of the circuit has become.
#[derive(Clone, Copy)]
struct Place {
    /// Of no meaning for a literal that needs no row.
    row: RowId,
    literal: Option<Lit>,
}

/// Literals that are taken as true.
pub(super) struct Assumed {
    /// Sorted, and each once.
    pub(super) literals: Vec<Lit>,
    pub(super) is_consistent: bool,
    /// `TRUE`, `OPEN` or `FALSE` for each literal of the table.
    exponents: ByLit<i32>,
}

/// Which shares a pass must keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Root,
    EveryRow,
}

impl Table {
    pub(super) fn new(dag: &Dag) -> Table {
        // A literal gets a row only if a disjunction needs one, or if it is the root.
        let mut needs_row = vec![false; dag.node_count()];
        needs_row[dag.root() as usize] = true;
        for (_, gate, children) in dag.iter() {
            if gate == Gate::Or {
                for &child in children {
                    needs_row[child as usize] = true;
                }
            }
        }

        let mut table = Table::default();
        let mut places = Vec::with_capacity(dag.node_count());
        for (node, gate, children) in dag.iter() {
            let mut place = Place { row: table.rows.len() as RowId, literal: None };
            if let Gate::Literal(literal) = gate {
                let (position, _) = table.variables.insert_full(literal.variable());
                place.literal = Some(literal.on(position));
            }
            if place.literal.is_none() || needs_row[node as usize] {
                table.push_row(gate, place, children.iter().map(|&child| places[child as usize]));
            }
            places.push(place);
        }
        table
    }

    fn push_row(&mut self, gate: Gate, own: Place, children: impl Iterator<Item = Place>) {
        let first_literal = self.literals.len() as u32;
        let first_child = self.children.len() as u32;
        self.literals.extend(own.literal);
        for child in children {
            match child.literal {
                Some(literal) if gate == Gate::And => self.literals.push(literal),
                _ => {
                    self.children.push(child.row);
                    self.rows[child.row as usize].last_parent = own.row;
                }
            }
        }
        self.rows.push(Row {
            is_or: gate == Gate::Or,
            literals: first_literal..self.literals.len() as u32,
            children: first_child..self.children.len() as u32,
            last_parent: RowId::MAX,
        });
    }

    pub(super) fn root(&self) -> RowId {
        self.rows.len() as RowId - 1
    }

    #[inline]
    pub(super) fn literals(&self, row: &Row) -> &[Lit] {
        &self.literals[row.literals.start as usize..row.literals.end as usize]
    }

    #[inline]
    pub(super) fn children(&self, row: &Row) -> &[RowId] {
        &self.children[row.children.start as usize..row.children.end as usize]
    }

    pub(super) fn assume(&self, mut literals: Vec<Lit>) -> Assumed {
        let is_consistent = tidy(&mut literals);
        let mut exponents = ByLit::new(self.variables.len(), OPEN);
        for literal in &literals {
            if let Some(position) = self.variables.get_index_of(&literal.variable()) {
                exponents[literal.on(position)] = TRUE;
                exponents[!literal.on(position)] = FALSE;
            }
        }
        Assumed { literals, is_consistent, exponents }
    }

    /// The share of the row's own literals, as a power of two. `None` if they cannot hold.
    #[inline]
    pub(super) fn exponent(&self, row: &Row, assumed: &Assumed) -> Option<i64> {
        let sum: i64 = self.literals(row).iter().map(|&literal| i64::from(assumed.exponents[literal])).sum();
        (assumed.is_consistent && sum > i64::from(FALSE)).then_some(sum)
    }

    /// Whether each row has a model. This needs no determinism.
    pub(super) fn satisfiable_rows(&self, assumed: &Assumed) -> Vec<bool> {
        let mut has_model: Vec<bool> = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let mut children = self.children(row).iter();
            let holds = |&child: &RowId| has_model[child as usize];
            let by_children = if row.is_or { children.any(holds) } else { children.all(holds) };
            has_model.push(by_children && self.exponent(row, assumed).is_some());
        }
        has_model
    }

    pub(super) fn is_satisfiable(&self, assumed: &Assumed) -> bool {
        self.satisfiable_rows(assumed)[self.root() as usize]
    }

    /// The share of a row, given those of its children.
    #[inline]
    pub(super) fn share<'a>(&self, row: &Row, assumed: &Assumed, of_child: impl Fn(RowId) -> &'a Share) -> Share {
        let parts = self.children(row).iter().map(|&child| of_child(child));
        match self.exponent(row, assumed) {
            None => Share::ZERO,
            Some(_) if row.is_or => parts.fold(Share::ZERO, |sum, part| sum.plus(part, Precision::EXACT)),
            Some(exponent) => {
                parts.fold(Share::power_of_two(exponent), |product, part| product.times(part, Precision::EXACT))
            }
        }
    }

    /// The share of each row. Those that are not wanted may have been freed.
    pub(super) fn shares(&self, assumed: &Assumed, wanted: Wanted, limits: &Limits) -> Result<Vec<Share>, Stop> {
        let frees_early = wanted == Wanted::Root && self.variables.len() > FEW_VARIABLES;
        let mut shares: Vec<Share> = Vec::with_capacity(self.rows.len());
        for (id, row) in (0..).zip(&self.rows) {
            limits.check()?;
            shares.push(self.share(row, assumed, |child| &shares[child as usize]));

            if frees_early {
                for &child in self.children(row) {
                    if self.rows[child as usize].last_parent == id {
                        shares[child as usize] = Share::ZERO;
                    }
                }
            }
        }
        Ok(shares)
    }

    /// The models over so many variables, among which are all that occur or are assumed.
    pub(super) fn count(&self, assumed: &Assumed, variables: usize, limits: &Limits) -> Result<UBig, Stop> {
        let shares = self.shares(assumed, Wanted::Root, limits)?;
        Ok(shares[self.root() as usize].to_whole(variables as i64 - assumed.literals.len() as i64))
    }
}
