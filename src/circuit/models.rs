//! The models of a d-DNNF: all of them in turn, or drawn at random.
//!
//! A choice at each disjunction gives a tree of rows. Its literals and the assumptions set some variables, and the
//! others are free. Determinism makes each model belong to one tree. Without it, a model may come several times.

use super::share::Share;
use super::table::{Assumed, RowId, Table, Wanted};
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

/// The values that one tree gives to the listed variables.
struct Walker<'a> {
    table: &'a Table,
    /// Sorted. They include all that occur or are assumed.
    listed: Vec<usize>,
    /// The place in `listed` of each variable of the table.
    places: Vec<usize>,
    assumed: Vec<Option<bool>>,
    values: Vec<Option<bool>>,
}

impl<'a> Walker<'a> {
    fn new(table: &'a Table, assumptions: &Assumed, listed: Vec<usize>) -> Walker<'a> {
        let place = |variable: usize| listed.binary_search(&variable).expect("it is listed");
        let mut assumed = vec![None; listed.len()];
        for literal in &assumptions.literals {
            assumed[place(literal.variable())] = Some(literal.is_positive());
        }
        let places = table.variables.iter().map(|&variable| place(variable)).collect();
        Walker { table, listed, places, values: assumed.clone(), assumed }
    }

    /// `choose` gives the position of one of the children of a disjunction.
    fn walk(&mut self, mut choose: impl FnMut(&'a [RowId]) -> usize) {
        self.values.clone_from(&self.assumed);
        let table = self.table;
        let mut pending = vec![table.root()];
        while let Some(id) = pending.pop() {
            let row = &table.rows[id as usize];
            for literal in table.literals(row) {
                self.values[self.places[literal.variable()]] = Some(literal.is_positive());
            }
            let children = table.children(row);
            if row.is_or {
                pending.push(children[choose(children)]);
            } else {
                pending.extend(children);
            }
        }
    }

    /// A model of the last tree. `free` gives the value of each free variable in turn.
    fn model(&self, mut free: impl FnMut() -> bool) -> Vec<i32> {
        let mut model = Vec::with_capacity(self.listed.len());
        for (&variable, value) in self.listed.iter().zip(&self.values) {
            model.push(Lit::new(variable, value.unwrap_or_else(&mut free)).to_dimacs() as i32);
        }
        model
    }
}

/// A disjunction of the present tree.
struct Choice<'a> {
    children: &'a [RowId],
    chosen: usize,
}

/// Each model once. The time from one to the next is linear in the size of a tree.
pub(super) struct Models<'a> {
    walker: Walker<'a>,
    has_model: Vec<bool>,
    /// In the order of the walk.
    choices: Vec<Choice<'a>>,
    /// The free variables, as a binary counter. `None` once all models are given.
    free: Option<Vec<bool>>,
}

impl<'a> Models<'a> {
    pub(super) fn new(table: &'a Table, assumed: &Assumed, listed: Vec<usize>) -> Models<'a> {
        let mut models = Models {
            walker: Walker::new(table, assumed, listed),
            has_model: table.satisfiable_rows(assumed),
            choices: Vec::new(),
            free: None,
        };
        if models.has_model[table.root() as usize] {
            models.complete_tree();
        }
        models
    }

    /// Follows the choices, and then takes the first child with a model.
    fn complete_tree(&mut self) {
        let mut passed = 0;
        self.walker.walk(|children| {
            if passed == self.choices.len() {
                let first = children.iter().position(|&child| self.has_model[child as usize]);
                self.choices.push(Choice { children, chosen: first.expect("the disjunction has a model") });
            }
            passed += 1;
            self.choices[passed - 1].chosen
        });
        let free_variables = self.walker.values.iter().filter(|value| value.is_none()).count();
        self.free = Some(vec![false; free_variables]);
    }

    /// Backtracks to the last disjunction that has another child with a model.
    fn next_tree(&mut self) {
        while let Some(Choice { children, chosen }) = self.choices.pop() {
            if let Some(next) = (chosen + 1..children.len()).find(|&at| self.has_model[children[at] as usize]) {
                self.choices.push(Choice { children, chosen: next });
                return self.complete_tree();
            }
        }
        self.free = None;
    }
}

impl Iterator for Models<'_> {
    type Item = Vec<i32>;

    fn next(&mut self) -> Option<Vec<i32>> {
        let free = self.free.as_mut()?;
        let mut bits = free.iter();
        let model = self.walker.model(|| bits.next() == Some(&true));

        // Add one to the counter.
        match free.iter().rposition(|&bit| !bit) {
            Some(last_zero) => {
                free[last_zero] = true;
                free[last_zero + 1..].fill(false);
            }
            None => self.next_tree(),
        }
        Some(model)
    }
}

/// Endless, unless there is no model. Integers decide each choice, so all models have exactly the same chance.
pub(super) struct Samples<'a> {
    walker: Walker<'a>,
    shares: Vec<Share>,
    random: fastrand::Rng,
}

impl<'a> Samples<'a> {
    pub(super) fn new(
        table: &'a Table,
        assumed: &Assumed,
        listed: Vec<usize>,
        seed: u64,
        limits: &Limits,
    ) -> Result<Samples<'a>, Stop> {
        Ok(Samples {
            walker: Walker::new(table, assumed, listed),
            shares: table.shares(assumed, Wanted::EveryRow, limits)?,
            random: fastrand::Rng::with_seed(seed),
        })
    }
}

impl Iterator for Samples<'_> {
    type Item = Vec<i32>;

    fn next(&mut self) -> Option<Vec<i32>> {
        let Samples { walker, shares, random } = self;
        if shares[walker.table.root() as usize].is_zero() {
            return None;
        }
        walker.walk(|children| Share::draw(children.iter().map(|&child| &shares[child as usize]), random));
        Some(walker.model(|| random.bool()))
    }
}
