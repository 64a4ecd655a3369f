//! Few models in which every tuple of one, two or three literals holds that can hold: a covering array.
//!
//! First the tuples that cannot hold are struck off. Then models are built one at a time, in the manner of Cohen and
//! others' AETG and of Bryce and Colbourn's density method. A model starts from a tuple that is still wanted, so each
//! makes progress. The other literals follow, the neediest first. Each is taken if it completes at least as many wanted
//! tuples as its complement, or may yet do so, unless the oracle forbids it.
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
    let strength = strength.min(open.len());
    let wanted = possible_tuples(oracle, &open, strength, limits)?;
    let pairs = match strength {
        1 => None,
        2 => Some(wanted.clone()),
        _ => Some(possible_tuples(oracle, &open, 2, limits)?),
    };
    let mut covering = Covering { oracle, open: &open, wanted, pairs, limits };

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

/// The tuples of the `open` variables that hold in some model.
fn possible_tuples(oracle: &mut dyn Oracle, open: &[usize], strength: usize, limits: &Limits) -> Result<Tuples, Error> {
    let mut tuples = Tuples::all(open.len(), strength, limits)?;
    if strength == 1 {
        return Ok(tuples);
    }
    // Most tuples hold in one of a few models, and need no question.
    let columns = columns(oracle, open, &mut fastrand::Rng::with_seed(0), limits)?;
    let holds_in = ByLit::from_fn(open.len(), |literal| {
        if literal.is_positive() { columns[literal.variable()] } else { !columns[literal.variable()] }
    });

    let of_input = |literal: &Lit| literal.on(open[literal.variable()]);
    let literals: Vec<Lit> = (0..open.len()).flat_map(Lit::both).collect();
    for stem in tuples.stems_among(&literals) {
        limits.check()?;
        // A tuple is settled under the stem that lacks its last variable.
        let together = stem.iter().fold(u64::MAX, |models, &literal| models & holds_in[literal]);
        let later = &literals[2 * (stem[stem.len() - 1].variable() + 1)..];
        let mut doubtful: Vec<Lit> =
            later.iter().filter(|&&last| together & holds_in[last] == 0).map(of_input).collect();
        if !doubtful.is_empty() && oracle.push(&stem.iter().map(of_input).collect::<Vec<_>>(), limits)? {
            doubtful = oracle.impossible(&doubtful, limits)?;
            oracle.pop();
        }
        for literal in doubtful {
            let position = open.binary_search(&literal.variable()).expect("it was a candidate");
            tuples.remove(&stem, literal.on(position));
        }
    }
    Ok(tuples)
}

struct Covering<'a> {
    oracle: &'a mut dyn Oracle,
    /// The variables that can have either value.
    open: &'a [usize],
    /// The tuples that no model has covered yet.
    wanted: Tuples,
    /// All pairs that can hold, which tell what a literal implies. They are not worth finding for a strength of 1.
    pairs: Option<Tuples>,
    limits: &'a Limits,
}

/// A model in the making.
struct Draft {
    chosen: Vec<Lit>,
    is_chosen: LiteralBits,
    /// Both literals of each variable that has no value yet.
    is_undecided: LiteralBits,
    /// How many levels it has on the oracle's stack.
    levels: usize,
}

impl Draft {
    fn add(&mut self, literal: Lit) {
        self.chosen.push(literal);
        self.is_chosen.insert(literal);
        self.is_undecided.remove(literal);
        self.is_undecided.remove(!literal);
    }
}

impl Covering<'_> {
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
            levels: 0,
        };
        for literal in self.wanted.first_in(order) {
            self.choose(literal, &mut draft)?;
        }
        // A literal that gains nothing is passed over, since it could stand in the way of a later one.
        for &literal in order.iter().take_while(|&&literal| needs[literal] > 0) {
            if draft.is_undecided.contains(literal)
                && self.merit(literal, &draft) >= self.merit(!literal, &draft).max(1)
            {
                self.choose(literal, &mut draft)?;
            }
        }
        for &literal in order {
            if draft.is_undecided.contains(literal) {
                let is_worse = self.merit(literal, &draft) < self.merit(!literal, &draft);
                self.choose(if is_worse { !literal } else { literal }, &mut draft)?;
            }
        }
        for _ in 0..draft.levels {
            self.oracle.pop();
        }
        Ok(draft)
    }

    /// Takes the literal, or its complement if it cannot hold, and what that implies by itself.
    fn choose(&mut self, mut literal: Lit, draft: &mut Draft) -> Result<(), Stop> {
        if !draft.is_undecided.contains(literal) {
            return Ok(());
        }
        if self.oracle.push(&[literal.on(self.open[literal.variable()])], self.limits)? {
            draft.levels += 1;
        } else {
            literal = !literal;
        }
        draft.add(literal);
        if let Some(pairs) = &self.pairs {
            for excluded in pairs.lacking(&[literal], &draft.is_undecided) {
                draft.add(!excluded);
            }
        }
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
