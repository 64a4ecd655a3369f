//! The order of the variables in decision diagrams: those that share clauses lie close together.
//!
//! It starts as a maximum cardinality search (Tarjan and Yannakakis, 1984). Then each variable is drawn again and
//! again to the centre of its clauses (Aloul, Markov and Sakallah, "FORCE", 2003), which interleaves the bits of
//! numbers that are added or compared.

use std::collections::BinaryHeap;

use crate::base::limits::{Limits, Stop};
use crate::sat::literal::Clauses;

const ROUNDS: usize = 60;

/// The level of each of the `variables`, which are those that occur. The search starts at the first.
pub(super) fn levels(
    clauses: &Clauses,
    neighbours: &[Vec<u32>],
    variables: &[u32],
    limits: &Limits,
) -> Result<Vec<u32>, Stop> {
    let mut order = most_neighbours_first(neighbours, variables);
    let mut levels = vec![0; neighbours.len()];
    let mut occurrences = vec![0.0; neighbours.len()];
    for literal in clauses.literals() {
        occurrences[literal.variable()] += 1.0;
    }

    set_levels(&order, &mut levels);
    for _ in 0..ROUNDS {
        limits.spend(clauses.literals().len() / 4 + order.len());
        limits.check()?;
        let mut pulls = vec![0.0; neighbours.len()];
        for clause in clauses.iter() {
            let sum: f64 = clause.iter().map(|literal| f64::from(levels[literal.variable()])).sum();
            for literal in clause {
                pulls[literal.variable()] += sum / clause.len() as f64;
            }
        }
        let centre = |variable: u32| pulls[variable as usize] / occurrences[variable as usize];
        order.sort_by(|&a, &b| centre(a).total_cmp(&centre(b)));
        set_levels(&order, &mut levels);
    }
    Ok(levels)
}

fn set_levels(order: &[u32], levels: &mut [u32]) {
    for (&variable, level) in order.iter().zip(0..) {
        levels[variable as usize] = level;
    }
}

/// Next comes the variable with the most neighbours placed, and of equals, the one that has gained one last.
fn most_neighbours_first(neighbours: &[Vec<u32>], variables: &[u32]) -> Vec<u32> {
    let mut placed_neighbours = vec![0; neighbours.len()];
    let mut is_placed = vec![false; neighbours.len()];
    let mut queue: BinaryHeap<_> = variables.iter().map(|&it| (0, usize::from(it == variables[0]), it)).collect();
    let mut order = Vec::new();
    while let Some((_, _, variable)) = queue.pop() {
        if std::mem::replace(&mut is_placed[variable as usize], true) {
            continue;
        }
        order.push(variable);
        for &other in neighbours[variable as usize].iter().filter(|&&other| !is_placed[other as usize]) {
            placed_neighbours[other as usize] += 1;
            queue.push((placed_neighbours[other as usize], order.len(), other));
        }
    }
    order
}
