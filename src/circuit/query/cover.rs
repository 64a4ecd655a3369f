//! Few models in which every tuple of one, two or three literals holds that can hold: a covering array.
//!
//! First the tuples that cannot hold are struck off. Then models are built one at a time, in the manner of Cohen and
//! others' AETG and of Bryce and Colbourn's density method. A model starts from a tuple that is still wanted, so each
//! makes progress. The other variables follow, the neediest first. Each gets the value that completes more wanted
//! tuples, or may yet do so, unless the oracle forbids it.
//!
//! The oracle is only asked what is possible, so a formula and its circuit get the same models.
//!
//! Literals are here numbered by the positions of their variables among the open ones. A *stem* is a tuple without one
//! of its literals.

use std::cmp::Reverse;

use super::consequences::{columns, implied, open_variables};
use super::oracle::Oracle;
use super::tuples::{LiteralBits, Tuples};
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::sat::{ByLit, Lit};

/// Several models are built for each that is taken: at most so many, and no more than this work allows.
const MOST_TRIES: usize = 8;
const WORK_PER_MODEL: usize = 1 << 23;
/// What one call to the oracle is taken to cost, in reads of a word.
const ORACLE_WORK: usize = 256;

/// Each model has a literal for each of the sorted `variables`.
pub(super) fn cover(
    oracle: &mut dyn Oracle,
    variables: &[usize],
    strength: usize,
    limits: &Limits,
) -> Result<Vec<Vec<Lit>>, Error> {
    // An implied literal is in every model, so a tuple that has one is covered as soon as its rest is.
    let implied = implied(oracle, variables, limits)?;
    let open = open_variables(variables, &implied);
    if open.is_empty() {
        return Ok(vec![implied]);
    }
    let wanted = Tuples::all(open.len(), strength.min(open.len()), limits)?;
    let mut covering = Covering { oracle, open: &open, wanted, limits };
    covering.strike_impossible()?;

    let mut models = Vec::new();
    let mut random = fastrand::Rng::with_seed(0);
    while let Some(chosen) = covering.next_model(&mut random)? {
        let mut model: Vec<Lit> = chosen.iter().map(|literal| literal.on(open[literal.variable()])).collect();
        model.extend(&implied);
        model.sort_unstable();
        models.push(model);
    }
    Ok(models)
}

struct Covering<'a> {
    oracle: &'a mut dyn Oracle,
    /// The variables that can have either value.
    open: &'a [usize],
    /// The tuples that no model has covered yet.
    wanted: Tuples,
    limits: &'a Limits,
}

/// A model in the making.
struct Draft {
    chosen: Vec<Lit>,
    is_chosen: LiteralBits,
    /// Both literals of each variable that has no value yet.
    is_undecided: LiteralBits,
}

impl Covering<'_> {
    fn of_input(&self, literals: &[Lit]) -> Vec<Lit> {
        literals.iter().map(|literal| literal.on(self.open[literal.variable()])).collect()
    }

    fn strike_impossible(&mut self) -> Result<(), Stop> {
        if self.wanted.strength() == 1 {
            return Ok(());
        }
        // Most tuples hold in one of a few models, and need no question.
        let columns = columns(self.oracle, self.open, &mut fastrand::Rng::with_seed(0), self.limits)?;
        let holds_in = ByLit::from_fn(self.open.len(), |literal| {
            if literal.is_positive() { columns[literal.variable()] } else { !columns[literal.variable()] }
        });

        let literals: Vec<Lit> = (0..self.open.len()).flat_map(Lit::both).collect();
        for stem in self.wanted.stems_among(&literals) {
            self.limits.check()?;
            // A tuple is settled under the stem that lacks its last variable.
            let together = stem.iter().fold(u64::MAX, |models, &literal| models & holds_in[literal]);
            let later = &literals[2 * (stem[stem.len() - 1].variable() + 1)..];
            let doubtful: Vec<Lit> = later.iter().copied().filter(|&last| together & holds_in[last] == 0).collect();
            if doubtful.is_empty() {
                continue;
            }

            let mut impossible = self.of_input(&doubtful);
            if self.oracle.push(&self.of_input(&stem), self.limits)? {
                impossible = self.oracle.impossible(&impossible, self.limits)?;
                self.oracle.pop();
            }
            for literal in impossible {
                let position = self.open.binary_search(&literal.variable()).expect("it was a candidate");
                self.wanted.remove(&stem, literal.on(position));
            }
        }
        Ok(())
    }

    /// The best of some tries, with its tuples struck off. `None` once no tuple is wanted.
    fn next_model(&mut self, random: &mut fastrand::Rng) -> Result<Option<Vec<Lit>>, Stop> {
        let needs = self.wanted.needs(self.limits)?;
        let mut order: Vec<Lit> = (0..self.open.len()).flat_map(Lit::both).collect();
        if order.iter().all(|&literal| needs[literal] == 0) {
            return Ok(None);
        }

        let work_per_try = self.wanted.words() + ORACLE_WORK * self.open.len();
        let mut best: Option<(u64, Draft)> = None;
        for _ in 0..(WORK_PER_MODEL / work_per_try).clamp(1, MOST_TRIES) {
            // Each need is blurred by up to a quarter, so that the tries differ.
            order.sort_by_cached_key(|&literal| Reverse(needs[literal] * random.u64(768..=1024)));
            let draft = self.build(&order, &needs)?;
            let gain = self.wanted.count_within(&draft.chosen, &draft.is_chosen, self.limits)?;
            if best.as_ref().is_none_or(|(most, _)| gain > *most) {
                best = Some((gain, draft));
            }
        }
        let (_, draft) = best.expect("there was a try");
        self.wanted.remove_within(&draft.chosen, &draft.is_chosen, self.limits)?;
        Ok(Some(draft.chosen))
    }

    /// `order` has all literals, and the first is in a wanted tuple.
    fn build(&mut self, order: &[Lit], needs: &ByLit<u64>) -> Result<Draft, Stop> {
        let mut draft = Draft {
            chosen: Vec::new(),
            is_chosen: LiteralBits::none(self.open.len()),
            is_undecided: LiteralBits::all(self.open.len()),
        };
        for literal in self.wanted.first_in(order) {
            self.choose(literal, &mut draft)?;
        }
        for &literal in order {
            if draft.is_undecided.contains(literal) {
                let merit = |literal| (self.merit(literal, &draft), needs[literal]);
                let better = if merit(!literal) > merit(literal) { !literal } else { literal };
                self.choose(better, &mut draft)?;
            }
        }
        for _ in &draft.chosen {
            self.oracle.pop();
        }
        Ok(draft)
    }

    /// Takes the literal, or its complement if it cannot hold.
    fn choose(&mut self, mut literal: Lit, draft: &mut Draft) -> Result<(), Stop> {
        let variable = self.open[literal.variable()];
        if !self.oracle.push(&[literal.on(variable)], self.limits)? {
            literal = !literal;
            let can_hold = self.oracle.push(&[literal.on(variable)], self.limits)?;
            assert!(can_hold, "a model has one of the two");
        }
        draft.chosen.push(literal);
        draft.is_chosen.insert(literal);
        draft.is_undecided.remove(literal);
        draft.is_undecided.remove(!literal);
        Ok(())
    }

    /// The wanted tuples that the literal would complete. One that lacks a further literal counts half.
    fn merit(&self, literal: Lit, draft: &Draft) -> u64 {
        let count = |stem: &[Lit], among: &LiteralBits| self.wanted.count_completions(stem, among);
        match self.wanted.strength() {
            1 => u64::from(self.wanted.contains(&[], literal)),
            2 => 2 * count(&[literal], &draft.is_chosen) + count(&[literal], &draft.is_undecided),
            // A complete triple is met under two stems.
            _ => {
                let stems = draft.chosen.iter().map(|&other| [literal, other]);
                stems.map(|stem| count(&stem, &draft.is_chosen) + count(&stem, &draft.is_undecided)).sum()
            }
        }
    }
}
