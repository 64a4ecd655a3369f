//! A linear order of the variables with few clauses across any point of it.
//!
//! If variables are split on in a fixed order, what is left at some point depends only on which of the clauses
//! across that point are satisfied. For sparse formulas those are far fewer than the variables of a separator.
//! The order starts as a breadth-first one, and is improved by moving each variable to its best place in turn, as
//! decision diagrams are sifted.

use super::growth;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::Clauses;

const MOST_PASSES: usize = 12;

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

/// `occurrences` lists the clauses of each variable.
pub(super) fn sweep(clauses: &Clauses, occurrences: &[Vec<u32>], seed: u64, limits: &Limits) -> Result<Sweep, Stop> {
    let mut random = fastrand::Rng::with_seed(seed);
    let order = breadth_first(clauses, occurrences, &mut random);
    let mut positions = vec![0; occurrences.len()];
    order.iter().enumerate().for_each(|(position, &variable)| positions[variable as usize] = position);
    let mut crossing = vec![0; order.len() + 1];
    for clause in clauses.iter() {
        let (first, last) = span(clause.iter().map(|literal| positions[literal.variable()]));
        crossing[first + 1..=last].iter_mut().for_each(|count| *count += 1);
    }
    let costs = (0..=clauses.len()).map(growth).collect();
    let mut sifter = Sifter { clauses, occurrences, order, positions, crossing, costs };
    let mut cost = f64::INFINITY;
    for _ in 0..MOST_PASSES {
        limits.check()?;
        let mut turns = sifter.order.clone();
        turns.sort_by_cached_key(|_| random.u32(..));
        turns.into_iter().for_each(|variable| sifter.sift(variable));
        if std::mem::replace(&mut cost, sifter.crossing.iter().map(|&count| sifter.costs[count]).sum()) < cost * 1.002 {
            break;
        }
    }
    // The clauses across a point are the same from both ends, but what is assigned of them is not.
    let forwards =
        Sweep { cost: directed_cost(clauses, &sifter.positions, sifter.order.len()), variables: sifter.order.clone() };
    sifter.order.reverse();
    sifter.order.iter().enumerate().for_each(|(position, &variable)| sifter.positions[variable as usize] = position);
    let backwards =
        Sweep { cost: directed_cost(clauses, &sifter.positions, sifter.order.len()), variables: sifter.order };
    Ok(if backwards.cost < forwards.cost { backwards } else { forwards })
}

/// Clauses across a point that have only one and the same variable before it share one bit.
fn directed_cost(clauses: &Clauses, positions: &[usize], count: usize) -> f64 {
    let (mut bits, mut alone_until) = (vec![0; count + 1], vec![0; count]);
    for clause in clauses.iter() {
        let places = || clause.iter().map(|literal| positions[literal.variable()]);
        let (first, last) = span(places());
        let (second, _) = span(places().filter(|&place| place != first));
        alone_until[first] = alone_until[first].max(second);
        bits[second + 1..=last].iter_mut().for_each(|bits| *bits += 1);
    }
    alone_until
        .into_iter()
        .enumerate()
        .for_each(|(first, until)| (first + 1..=until).for_each(|point| bits[point] += 1));
    bits.into_iter().map(growth).sum()
}

fn span(positions: impl Iterator<Item = usize>) -> (usize, usize) {
    positions.fold((usize::MAX, 0), |(first, last), position| (first.min(position), last.max(position)))
}

fn breadth_first(clauses: &Clauses, occurrences: &[Vec<u32>], random: &mut fastrand::Rng) -> Vec<u32> {
    let mut starts: Vec<u32> =
        (0..occurrences.len() as u32).filter(|&it| !occurrences[it as usize].is_empty()).collect();
    starts.sort_by_cached_key(|_| random.u32(..));
    let (mut order, mut is_seen, mut done) = (Vec::new(), vec![false; occurrences.len()], 0);
    let mut is_new = |&variable: &u32| !std::mem::replace(&mut is_seen[variable as usize], true);
    for start in starts {
        order.extend(Some(start).filter(&mut is_new));
        while let Some(&variable) = order.get(done) {
            done += 1;
            let around = occurrences[variable as usize].iter().flat_map(|&clause| clauses.get(clause as usize));
            order.extend(around.map(|literal| literal.variable() as u32).filter(&mut is_new));
        }
    }
    order
}

impl Sifter<'_> {
    /// Moves the variable to the place where the cost is least.
    fn sift(&mut self, variable: u32) {
        let (old, count) = (self.positions[variable as usize], self.order.len());
        // At each point of the order without it: how many clauses it would make cross from before, and from after.
        let (mut from_before, mut from_after) = (vec![0; count], vec![0; count]);
        for &clause in &self.occurrences[variable as usize] {
            let others = self
                .clauses
                .get(clause as usize)
                .iter()
                .map(|literal| self.positions[literal.variable()])
                .filter(|&it| it != old);
            let (first, last) = span(others.map(|position| position - usize::from(position > old)));
            from_before[first] += 1;
            from_after[last + 1] += 1;
        }
        (1..count).rev().for_each(|point| from_before[point - 1] += from_before[point]);
        (1..count).for_each(|point| from_after[point] += from_after[point - 1]);
        let without = |point: usize| {
            if point <= old {
                self.crossing[point] - from_after[point]
            } else {
                self.crossing[point + 1] - from_before[point]
            }
        };
        let both: Vec<_> =
            (0..count).map(|point| [without(point) + from_after[point], without(point) + from_before[point]]).collect();
        // Moving it past a neighbour changes the one point between them.
        let gain = |point: usize| self.costs[both[point + 1][0]] - self.costs[both[point][1]];
        let (mut best, mut right, mut left) = ((0.0, old), 0.0, 0.0);
        for place in old + 1..count {
            right += gain(place - 1);
            best = if right <= best.0 { (right, place) } else { best };
        }
        for place in (0..old).rev() {
            left -= gain(place);
            best = if left <= best.0 { (left, place) } else { best };
        }
        let new = best.1;
        if old < new {
            self.order[old..=new].rotate_left(1)
        } else {
            self.order[new..=old].rotate_right(1)
        }
        for position in old.min(new)..=old.max(new) {
            self.positions[self.order[position] as usize] = position;
            self.crossing[position] = if position <= new { both[position][0] } else { both[position - 1][1] };
        }
    }
}
