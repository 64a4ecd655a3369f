//! The models of a d-DNNF: all of them in turn, or drawn at random.
//!
//! A choice at each disjunction gives a tree of rows. Its literals and the assumptions set some variables, and the
//! others are free. Determinism makes each model belong to one tree.

use super::share::Share;
use super::table::{Assumed, RowId, Table};
use crate::base::limits::Stop;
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
        assumptions.literals.iter().for_each(|it| assumed[place(it.variable())] = Some(it.is_positive()));
        let places = table.variables.iter().map(|&variable| place(variable)).collect();
        Walker { table, listed, places, values: assumed.clone(), assumed }
    }

    /// `choose` gives the position of one of the children of a disjunction.
    fn walk(&mut self, mut choose: impl FnMut(&'a [RowId]) -> usize) {
        self.values.clone_from(&self.assumed);
        let (table, mut pending) = (self.table, vec![self.table.rows.len() as RowId - 1]);
        while let Some(row) = pending.pop().map(|row| &table.rows[row as usize]) {
            for literal in table.literals(row) {
                self.values[self.places[literal.variable()]] = Some(literal.is_positive());
            }
            let children = table.children(row);
            if row.is_or { pending.push(children[choose(children)]) } else { pending.extend(children) }
        }
    }

    fn model(&self, mut free: impl FnMut() -> bool) -> Vec<i32> {
        let literal = |(&variable, value): (_, &Option<bool>)| Lit::new(variable, value.unwrap_or_else(&mut free));
        self.listed.iter().zip(&self.values).map(literal).map(|literal| literal.to_dimacs() as i32).collect()
    }
}

/// Each model once. The time from one to the next is linear in the size of a tree.
pub(crate) struct Models<'a> {
    walker: Walker<'a>,
    has_model: Vec<bool>,
    /// The tree: the children of each of its disjunctions, and the chosen one.
    choices: Vec<(&'a [RowId], usize)>,
    /// The free variables, as a binary counter. `None` once all models are given.
    free: Option<Vec<bool>>,
}

impl<'a> Models<'a> {
    pub(crate) fn new(table: &'a Table, assumed: &Assumed, listed: Vec<usize>) -> Models<'a> {
        let (walker, has_model) = (Walker::new(table, assumed, listed), table.satisfiable_rows(assumed));
        let mut models = Models { walker, has_model, choices: Vec::new(), free: None };
        if models.has_model.last() == Some(&true) {
            models.complete_tree();
        }
        models
    }

    /// Follows the choices, and then takes the first child with a model.
    fn complete_tree(&mut self) {
        let mut depth = 0;
        self.walker.walk(|children| {
            if depth == self.choices.len() {
                let first = children.iter().position(|&child| self.has_model[child as usize]);
                self.choices.push((children, first.expect("the disjunction has a model")));
            }
            depth += 1;
            self.choices[depth - 1].1
        });
        self.free = Some(vec![false; self.walker.values.iter().filter(|value| value.is_none()).count()]);
    }

    fn next_tree(&mut self) {
        while let Some((children, chosen)) = self.choices.pop() {
            if let Some(next) = (chosen + 1..children.len()).find(|&at| self.has_model[children[at] as usize]) {
                self.choices.push((children, next));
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
        match free.iter().rposition(|&bit| !bit) {
            Some(last) => free[last..].iter_mut().for_each(|bit| *bit = !*bit),
            None => self.next_tree(),
        }
        Some(model)
    }
}

/// Endless, unless there is no model. Integers decide each choice, so all models have exactly the same chance.
pub(crate) struct Samples<'a> {
    walker: Walker<'a>,
    shares: Vec<Share>,
    random: fastrand::Rng,
}

impl<'a> Samples<'a> {
    pub(crate) fn new(table: &'a Table, assumed: &Assumed, listed: Vec<usize>, seed: u64) -> Result<Samples<'a>, Stop> {
        let (walker, random) = (Walker::new(table, assumed, listed), fastrand::Rng::with_seed(seed));
        Ok(Samples { walker, shares: table.shares(assumed, true)?, random })
    }
}

impl Iterator for Samples<'_> {
    type Item = Vec<i32>;

    fn next(&mut self) -> Option<Vec<i32>> {
        let Samples { walker, shares, random } = self;
        shares.last().filter(|root| !root.is_zero())?;
        walker.walk(|children| Share::draw(children.iter().map(|&child| &shares[child as usize]), random));
        Some(walker.model(|| random.bool()))
    }
}
