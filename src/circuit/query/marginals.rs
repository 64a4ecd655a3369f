//! For each variable, the models in which it is true, from one pass up and one pass down.
//!
//! The pass down takes the derivatives of the count (Darwiche, *A Differential Approach to Inference in Bayesian
//! Networks*, 2003). The circuit is not smooth, which is made up for as follows. A model follows one tree of rows. It
//! sets a variable by a literal of that tree, or else is one of a pair of models that differ only there. So it is
//! enough to count the models whose tree has each literal.

use dashu_int::UBig;

use crate::base::limits::{Limits, Stop};
use crate::circuit::share::{Precision, Share};
use crate::circuit::table::{Assumed, RowId, Table, Wanted};
use crate::sat::{ByLit, Lit};

/// `total` and `through` are shares, times two to the number of the table's variables. So they are whole.
pub(super) struct Marginals<'a> {
    table: &'a Table,
    assumed: Assumed,
    /// How many of the counted variables are not assumed.
    open_variables: usize,
    total: UBig,
    /// For each literal of the table, the models whose tree has it.
    through: ByLit<UBig>,
}

impl<'a> Marginals<'a> {
    /// Over so many variables, among which are all that occur or are assumed.
    pub(super) fn new(table: &'a Table, assumed: Assumed, variables: usize, limits: &Limits) -> Result<Self, Stop> {
        let shares = table.shares(&assumed, Wanted::EveryRow, limits)?;
        let scale = table.variables.len() as i64;
        let times_child = |share: Share, child: RowId| share.times(&shares[child as usize], Precision::EXACT);

        let mut through = ByLit::new(table.variables.len(), UBig::ZERO);
        // For each row, the share of all that goes with it in some tree.
        let mut contexts = vec![Share::ZERO; shares.len()];
        contexts[table.root() as usize] = Share::ONE;
        let mut suffixes = Vec::new();
        for (at, row) in table.rows.iter().enumerate().rev() {
            limits.check()?;
            let context = std::mem::take(&mut contexts[at]);
            if context.is_zero() || shares[at].is_zero() {
                continue;
            }
            let children = table.children(row);
            if row.is_or {
                for &child in children {
                    add(&mut contexts[child as usize], &context);
                }
                continue;
            }

            // A conjunct goes with its siblings: the product of those before it, times that of those after it.
            let mut suffix = Share::power_of_two(table.exponent(row, &assumed).expect("its share is not zero"));
            for &child in children.iter().rev() {
                suffixes.push(suffix.clone());
                suffix = times_child(suffix, child);
            }
            let mut prefix = context.clone();
            for &child in children {
                let suffix = suffixes.pop().expect("one for each child");
                add(&mut contexts[child as usize], &suffix.times(&prefix, Precision::EXACT));
                prefix = times_child(prefix, child);
            }

            let models = context.times(&shares[at], Precision::EXACT).to_whole(scale);
            for &literal in table.literals(row) {
                through[literal] += &models;
            }
        }

        let total = shares[table.root() as usize].to_whole(scale);
        let open_variables = variables.saturating_sub(assumed.literals.len());
        Ok(Marginals { table, assumed, open_variables, total, through })
    }

    /// The number of models in which the variable is true.
    pub(super) fn of(&self, variable: usize) -> UBig {
        let [yes, no] = Lit::both(variable);
        let is_assumed = |literal: Lit| self.assumed.literals.binary_search(&literal).is_ok();
        // Of the models whose tree has neither literal, just half count.
        let twice = if is_assumed(no) {
            UBig::ZERO
        } else if is_assumed(yes) {
            &self.total << 1
        } else if let Some(position) = self.table.variables.get_index_of(&variable) {
            &self.total + &self.through[yes.on(position)] - &self.through[no.on(position)]
        } else {
            self.total.clone()
        };
        (twice << self.open_variables) >> (self.table.variables.len() + 1)
    }
}

fn add(sum: &mut Share, share: &Share) {
    *sum = std::mem::take(sum).plus(share, Precision::EXACT);
}
