//! A linear order of the variables with few clauses across any point of it.
//!
//! If variables are split on in a fixed order, what is left at some point depends only on which of the clauses
//! across that point are satisfied. For sparse formulas those are far fewer than the variables of a separator.
//! The order starts as a breadth-first one, and is improved by moving each variable to its best place in turn, as
//! decision diagrams are sifted (Rudell, 1993).

use std::ops::RangeInclusive;

use super::cost::labels_for;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{Clauses, Lit};

const MOST_PASSES: usize = 12;
/// Sifting ends when a pass gains less than this factor.
const LEAST_GAIN: f64 = 1.002;

pub(super) struct Sweep {
    pub(super) variables: Vec<u32>,
    /// A guess at the size of the search.
    pub(super) cost: f64,
}

struct Sifter<'a> {
    clauses: &'a Clauses,
    occurrences: &'a [Vec<u32>],
    order: Vec<u32>,
    positions: Vec<usize>,
    /// The clauses across the point before each position, and across the end.
    crossing: Vec<usize>,
    /// The cost of a point, by the clauses across it.
    costs: Vec<f64>,
}

/// The clauses across a point, by the side of it on which the variable that is being moved stands.
#[derive(Clone, Copy)]
struct Crossing {
    if_after: usize,
    if_before: usize,
}

/// `occurrences` lists the clauses of each variable.
pub(super) fn sweep(clauses: &Clauses, occurrences: &[Vec<u32>], seed: u64, limits: &Limits) -> Result<Sweep, Stop> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sifter = Sifter::new(clauses, occurrences, breadth_first(clauses, occurrences, &mut random));

    let mut last_cost = f64::INFINITY;
    for _ in 0..MOST_PASSES {
        limits.check()?;
        let mut turns = sifter.order.clone();
        turns.sort_by_cached_key(|_| random.u32(..));
        for variable in turns {
            sifter.sift(variable);
        }
        let cost: f64 = sifter.crossing.iter().map(|&count| sifter.costs[count]).sum();
        if last_cost < cost * LEAST_GAIN {
            break;
        }
        last_cost = cost;
    }

    // The clauses across a point are the same from both ends, but what is assigned of them is not.
    let forwards = sifter.as_sweep();
    sifter.order.reverse();
    sifter.set_positions();
    let backwards = sifter.as_sweep();
    Ok(if backwards.cost < forwards.cost { backwards } else { forwards })
}

/// From the least of the positions to the greatest.
fn span(positions: impl Iterator<Item = usize>) -> RangeInclusive<usize> {
    let mut first = usize::MAX;
    let mut last = 0;
    for position in positions {
        first = first.min(position);
        last = last.max(position);
    }
    first..=last
}

fn breadth_first(clauses: &Clauses, occurrences: &[Vec<u32>], random: &mut fastrand::Rng) -> Vec<u32> {
    let mut starts: Vec<_> = (0..occurrences.len()).filter(|&variable| !occurrences[variable].is_empty()).collect();
    starts.sort_by_cached_key(|_| random.u32(..));

    let mut order = Vec::new();
    let mut is_seen = vec![false; occurrences.len()];
    let mut reach = |variable: usize, order: &mut Vec<u32>| {
        if !is_seen[variable] {
            is_seen[variable] = true;
            order.push(variable as u32);
        }
    };
    let mut done = 0;
    for start in starts {
        reach(start, &mut order);
        while let Some(&variable) = order.get(done) {
            done += 1;
            for &clause in &occurrences[variable as usize] {
                for literal in clauses.get(clause as usize) {
                    reach(literal.variable(), &mut order);
                }
            }
        }
    }
    order
}

impl<'a> Sifter<'a> {
    fn new(clauses: &'a Clauses, occurrences: &'a [Vec<u32>], order: Vec<u32>) -> Sifter<'a> {
        let mut sifter = Sifter {
            clauses,
            occurrences,
            positions: vec![0; occurrences.len()],
            crossing: vec![0; order.len() + 1],
            costs: (0..=clauses.len()).map(labels_for).collect(),
            order,
        };
        sifter.set_positions();
        for clause in clauses.iter() {
            let (first, last) = span(sifter.places(clause)).into_inner();
            for count in &mut sifter.crossing[first + 1..=last] {
                *count += 1;
            }
        }
        sifter
    }

    fn set_positions(&mut self) {
        for (position, &variable) in self.order.iter().enumerate() {
            self.positions[variable as usize] = position;
        }
    }

    fn places(&self, clause: &[Lit]) -> impl Iterator<Item = usize> {
        clause.iter().map(|literal| self.positions[literal.variable()])
    }

    /// The order with its cost. A clause across a point is one bit, but all that have only one and the same variable
    /// before the point share theirs.
    fn as_sweep(&self) -> Sweep {
        let mut bits = vec![0; self.order.len() + 1];
        let mut alone_until = vec![0; self.order.len()];
        for clause in self.clauses.iter() {
            let (first, last) = span(self.places(clause)).into_inner();
            let second = *span(self.places(clause).filter(|&place| place != first)).start();
            alone_until[first] = alone_until[first].max(second);
            for count in &mut bits[second + 1..=last] {
                *count += 1;
            }
        }
        for (first, until) in alone_until.into_iter().enumerate() {
            for count in bits.iter_mut().take(until + 1).skip(first + 1) {
                *count += 1;
            }
        }
        Sweep { variables: self.order.clone(), cost: bits.into_iter().map(labels_for).sum() }
    }

    /// Moves the variable to the place where the cost is least.
    fn sift(&mut self, variable: u32) {
        let old = self.positions[variable as usize];
        let points = self.crossings_without(variable);
        let new = self.best_place(old, &points);

        if old < new {
            self.order[old..=new].rotate_left(1);
        } else {
            self.order[new..=old].rotate_right(1);
        }
        for position in old.min(new)..=old.max(new) {
            self.positions[self.order[position] as usize] = position;
            self.crossing[position] =
                if position <= new { points[position].if_after } else { points[position - 1].if_before };
        }
    }

    /// For each point of the order without the variable.
    fn crossings_without(&self, variable: u32) -> Vec<Crossing> {
        let old = self.positions[variable as usize];
        let count = self.order.len();

        // How many of its clauses cross a point only because it stands before that, or after.
        let mut from_before = vec![0; count];
        let mut from_after = vec![0; count];
        for &clause in &self.occurrences[variable as usize] {
            let others = self.places(self.clauses.get(clause as usize)).filter(|&position| position != old);
            let (first, last) = span(others.map(|position| position - usize::from(position > old))).into_inner();
            from_before[first] += 1;
            from_after[last + 1] += 1;
        }
        for point in (1..count).rev() {
            from_before[point - 1] += from_before[point];
        }
        for point in 1..count {
            from_after[point] += from_after[point - 1];
        }

        let at_point = |point: usize| {
            let always = if point <= old {
                self.crossing[point] - from_after[point]
            } else {
                self.crossing[point + 1] - from_before[point]
            };
            Crossing { if_after: always + from_after[point], if_before: always + from_before[point] }
        };
        (0..count).map(at_point).collect()
    }

    fn best_place(&self, old: usize, points: &[Crossing]) -> usize {
        // Moving the variable past a neighbour changes the one point between them.
        let step_right = |point: usize| self.costs[points[point + 1].if_after] - self.costs[points[point].if_before];
        let mut best = old;
        let mut least = 0.0;

        let mut change = 0.0;
        for place in old + 1..points.len() {
            change += step_right(place - 1);
            if change <= least {
                least = change;
                best = place;
            }
        }
        let mut change = 0.0;
        for place in (0..old).rev() {
            change -= step_right(place);
            if change <= least {
                least = change;
                best = place;
            }
        }
        best
    }
}
