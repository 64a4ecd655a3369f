//! What the search below a cube is expected to cost, by the bags of the decomposition that it follows.
//!
//! A variable's *bag* is itself and the earlier variables that the label can still depend on when it is split on. The
//! cache keeps a label for each value of a bag, so the cost is a sum of powers of their sizes.
//!
//! Two jobs both do the work of each bag that lacks the variable on which they differ, and share out the work of each
//! that has it. So a cube is best made of variables that are in all the large bags. Tensor networks are *sliced* by
//! the same rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::limits::{Limits, Stop};
use crate::sat::{ByLit, Clauses, Lit};

/// A longer clause is a member of bags itself, as it is in the decomposition: a label either has it or not.
const LONGEST_CLIQUE: usize = 8;
/// Only the largest bags are kept. The cost of the others hardly counts.
const MOST_BAGS: usize = 1024;
/// By how much a further member multiplies the labels of a bag. Propagation leaves far fewer than twice as many.
const GROWTH: f64 = 1.5;
/// A formula with much wider bags can be solved only if it grows more slowly, so that is assumed.
const WIDEST_AT_FULL_GROWTH: f64 = 40.0;

pub(super) struct Bags {
    /// The members that each literal settles: its variable, and the long clauses that it satisfies.
    settled_by: ByLit<Vec<u32>>,
    /// The bags of each member.
    bags_of: Vec<Vec<u32>>,
    sizes: Vec<usize>,
    /// The labels of a bag, by the number of its open members.
    labels: Vec<f64>,
}

impl Bags {
    /// The search splits on variables of lower `rank` first.
    pub(super) fn new(
        clauses: &Clauses,
        variables: usize,
        rank: impl Fn(usize) -> usize,
        limits: &Limits,
    ) -> Result<Bags, Stop> {
        let (settled_by, earlier) = members(clauses, variables, rank);
        let mut bags_of = vec![Vec::new(); earlier.len()];
        let mut sizes = Vec::new();
        for bag in largest_bags(earlier, limits)? {
            for &member in &bag {
                bags_of[member as usize].push(sizes.len() as u32);
            }
            sizes.push(bag.len());
        }

        let width = sizes.iter().copied().max().unwrap_or(0);
        let growth = 1.0 + (GROWTH - 1.0) * (WIDEST_AT_FULL_GROWTH / width as f64).min(1.0);
        let labels = std::iter::successors(Some(1.0), |labels| Some(labels * growth)).take(width + 1).collect();
        Ok(Bags { settled_by, bags_of, sizes, labels })
    }

    /// The labels of each bag, once these literals hold.
    pub(super) fn costs(&self, literals: &[Lit]) -> Vec<f64> {
        let mut settled: Vec<_> = literals.iter().flat_map(|&literal| &self.settled_by[literal]).collect();
        settled.sort_unstable();
        settled.dedup();

        let mut sizes = self.sizes.clone();
        for &member in settled {
            for &bag in &self.bags_of[member as usize] {
                sizes[bag as usize] -= 1;
            }
        }
        sizes.into_iter().map(|size| self.labels[size]).collect()
    }

    /// The part of those costs that a split on the variable shares out.
    pub(super) fn cost_with(&self, variable: usize, costs: &[f64]) -> f64 {
        // The first member that a literal settles is its variable.
        let Some(&member) = self.settled_by[Lit::new(variable, true)].first() else { return 0.0 };
        self.bags_of[member as usize].iter().map(|&bag| costs[bag as usize]).fold(0.0, |sum, cost| sum + cost)
    }
}

/// Numbers the members in the order of the search. Gives those that each literal settles, and for each member some
/// earlier neighbours, from which elimination finds the others.
fn members(clauses: &Clauses, variables: usize, rank: impl Fn(usize) -> usize) -> (ByLit<Vec<u32>>, Vec<Vec<u32>>) {
    let mut order: Vec<_> = clauses.iter().filter(|it| it.len() > 1).flatten().map(|it| it.variable()).collect();
    order.sort_unstable();
    order.dedup();
    order.sort_by_cached_key(|&variable| rank(variable));

    // A long clause comes just after its first variable.
    let mut long_clauses = vec![Vec::new(); variables];
    for clause in clauses.iter().filter(|clause| clause.len() > LONGEST_CLIQUE) {
        let first = clause.iter().map(|literal| literal.variable()).min_by_key(|&variable| rank(variable));
        long_clauses[first.expect("it is long")].push(clause);
    }
    let mut settled_by = ByLit::new(variables, Vec::new());
    let mut member_of = vec![0; variables];
    let mut count = 0;
    for &variable in &order {
        member_of[variable] = count;
        for literal in Lit::both(variable) {
            settled_by[literal].push(count);
        }
        count += 1 + long_clauses[variable].len() as u32;
    }

    let mut earlier = vec![Vec::new(); count as usize];
    let mut join = |a: u32, b: u32| earlier[a.max(b) as usize].push(a.min(b));
    for &variable in &order {
        for (clause, member) in long_clauses[variable].iter().zip(member_of[variable] + 1..) {
            for &literal in *clause {
                settled_by[literal].push(member);
                join(member, member_of[literal.variable()]);
            }
        }
    }
    for clause in clauses.iter().filter(|clause| (2..=LONGEST_CLIQUE).contains(&clause.len())) {
        let members = clause.iter().map(|literal| member_of[literal.variable()]);
        let last = members.clone().max().expect("it has two literals");
        members.filter(|&member| member != last).for_each(|member| join(member, last));
    }
    (settled_by, earlier)
}

/// Eliminates the members from the last to the first. The latest neighbour of each inherits the others.
fn largest_bags(mut earlier: Vec<Vec<u32>>, limits: &Limits) -> Result<Vec<Vec<u32>>, Stop> {
    let mut largest = BinaryHeap::new();
    while let Some(mut bag) = earlier.pop() {
        limits.check()?;
        bag.sort();
        bag.dedup();
        if let Some((&latest, others)) = bag.split_last() {
            earlier[latest as usize].extend(others);
        }
        bag.push(earlier.len() as u32);
        largest.push(Reverse((bag.len(), bag)));
        if largest.len() > MOST_BAGS {
            largest.pop();
        }
    }
    Ok(largest.into_sorted_vec().into_iter().map(|Reverse((_, bag))| bag).collect())
}
