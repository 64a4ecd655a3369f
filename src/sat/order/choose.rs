//! Trying several orders, and taking the cheapest. Which are tried depends on the clauses alone, so threads only
//! share the work.

use super::sweep::{Sweep, sweep};
use super::tree::Decomposition;
use super::walk::{Entry, walk};
use super::{dissection, elimination};
use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{ByLit, Clauses, Lit};
use crate::sat::tuning::{
    Approach, FIRST_ORDER_WORK, FIRST_ORDER_WORK_PER_EDGE, LONGEST_CLIQUE, MORE_ORDERS_WORK,
    MORE_ORDERS_WORK_PER_LABEL, SWEEP_ALLOWANCE, SWEEP_LEAST_LABELS, SWEEP_MOST_LABELS, SWEEP_MOST_VARIABLES,
};

#[derive(Default)]
pub(crate) struct Order {
    /// The variables that occur, in their new order.
    pub(crate) variables: Vec<u32>,
    /// For each of them, the depth of its highest bag.
    pub(crate) depths: Vec<u32>,
    /// The size of the largest bag. The narrower, the more strictly the order is to be followed.
    pub(crate) width: usize,
}

impl Order {
    /// The clauses have two or more literals each.
    pub(crate) fn new(
        clauses: &Clauses,
        kept: &ByLit<bool>,
        approach: Approach,
        threads: usize,
        limits: &Limits,
    ) -> Result<Order, Stop> {
        let variables = kept.variables();
        let neighbours = graph_of(clauses, variables);
        let tree = best_decomposition(&neighbours, threads, limits)?;

        // Hidden variables are never split on, so the middle of the tree would not fall apart.
        let is_hidden = |variable: usize| Lit::both(variable).into_iter().all(|literal| !kept[literal]);
        let has_hidden = clauses.literals().iter().any(|literal| is_hidden(literal.variable()));
        let entry = if approach == Approach::Linear || has_hidden { Entry::End } else { Entry::Centroid };
        let can_split = |vertex: u32| (vertex as usize) < variables && !is_hidden(vertex as usize);

        let mut order = Order { width: tree.width(), ..Order::default() };
        for placed in walk(&tree, entry, &can_split) {
            let vertex = placed.vertex as usize;
            if vertex < variables && !neighbours[vertex].is_empty() {
                order.variables.push(placed.vertex);
                order.depths.push(placed.depth);
            }
        }

        if order.variables.len() <= SWEEP_MOST_VARIABLES && tree.cost() >= SWEEP_LEAST_LABELS {
            let bound = match approach {
                Approach::Usual => SWEEP_MOST_LABELS.min(SWEEP_ALLOWANCE * tree.cost()),
                Approach::Linear => f64::INFINITY,
            };
            let Sweep { variables, cost } = best_sweep(clauses, variables, bound, approach, threads, limits)?;
            if cost < bound {
                return Ok(Order { depths: (0..variables.len() as u32).collect(), variables, width: 1 });
            }
        }
        Ok(order)
    }
}

/// Two variables are joined if they share a short clause. Each long clause is a further vertex.
fn graph_of(clauses: &Clauses, variables: usize) -> Vec<Vec<u32>> {
    let mut neighbours = vec![Vec::new(); variables];
    for clause in clauses.iter() {
        let members = clause.iter().map(|literal| literal.variable() as u32);
        if clause.len() > LONGEST_CLIQUE {
            let own = neighbours.len() as u32;
            for member in members.clone() {
                neighbours[member as usize].push(own);
            }
            neighbours.push(members.collect());
        } else {
            for member in members.clone() {
                neighbours[member as usize].extend(members.clone().filter(|&other| other != member));
            }
        }
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    neighbours
}

fn best_decomposition(neighbours: &[Vec<u32>], threads: usize, limits: &Limits) -> Result<Decomposition, Stop> {
    let edges = neighbours.iter().map(|list| list.len() as u64).sum::<u64>();
    let (first, work) = decompose(neighbours, 0, FIRST_ORDER_WORK.max(FIRST_ORDER_WORK_PER_EDGE * edges), limits)?;

    // The harder the search promises to be, the more a better order is worth.
    let further_work = (first.cost() * MORE_ORDERS_WORK_PER_LABEL).min(MORE_ORDERS_WORK) as u64;
    let tries = further_work / (2 * work + 10_000);
    let attempt = |seed| Ok(decompose(neighbours, seed, 2 * work, limits)?.0);
    cheapest(first, tries, threads, attempt, Decomposition::cost)
}

/// Min-fill alone for an even seed, and within a nested dissection for an odd one. Also gives min-fill's work.
fn decompose(neighbours: &[Vec<u32>], seed: u64, work: u64, limits: &Limits) -> Result<(Decomposition, u64), Stop> {
    let unbounded = Budget::new(limits);
    let stages = if seed % 2 == 1 {
        dissection::stages(neighbours, seed, &unbounded.share(work))
    } else {
        vec![0; neighbours.len()]
    };
    let budget = unbounded.share(2 * work);
    let order = elimination::eliminate(neighbours, &stages, seed, &budget)?;
    limits.check()?;
    Ok((Decomposition::new(neighbours.len(), order), 2 * work - budget.left()))
}

/// It is of use only if it costs less than the bound.
fn best_sweep(
    clauses: &Clauses,
    variables: usize,
    bound: f64,
    approach: Approach,
    threads: usize,
    limits: &Limits,
) -> Result<Sweep, Stop> {
    const TRIES: u64 = 40;
    // No sweep is likely to make up for a first one that is worse than the bound by this factor.
    const HOPELESS: f64 = 8.0;

    let mut occurrences = vec![Vec::new(); variables];
    for (clause, id) in clauses.iter().zip(0..) {
        for literal in clause {
            occurrences[literal.variable()].push(id);
        }
    }
    // Where both approaches sweep, they should not find the same order.
    let first_seed = approach as u64 * (TRIES + 1);
    let attempt = |seed| sweep(clauses, &occurrences, first_seed + seed, limits);
    let first = attempt(0)?;
    let tries = if first.cost < HOPELESS * bound { TRIES } else { 0 };
    cheapest(first, tries, threads, attempt, |sweep| sweep.cost)
}

/// The cheapest of `first` and of the attempts with the seeds 1 to `tries`. Of equals, the earliest.
fn cheapest<T: Send>(
    first: T,
    tries: u64,
    threads: usize,
    attempt: impl Fn(u64) -> Result<T, Stop> + Sync,
    cost: impl Fn(&T) -> f64,
) -> Result<T, Stop> {
    let threads = threads.min(tries as usize).max(1);
    let share_of = |thread: usize| -> Result<Vec<(u64, T)>, Stop> {
        let seeds = (1..=tries).skip(thread).step_by(threads);
        seeds.map(|seed| Ok((seed, attempt(seed)?))).collect()
    };

    let mut found = vec![(0, first)];
    std::thread::scope(|scope| {
        let start = |thread| std::thread::Builder::new().spawn_scoped(scope, move || share_of(thread));
        let others: Vec<_> = (1..threads).map(start).collect();
        found.extend(share_of(0)?);
        for (other, thread) in others.into_iter().zip(1..) {
            found.extend(match other {
                Ok(running) => running.join().expect("an attempt does not panic")?,
                // There was no room for another thread.
                Err(_) => share_of(thread)?,
            });
        }
        Ok(())
    })?;
    // Costs are positive, so their bits order them.
    let best = found.into_iter().min_by_key(|(seed, result)| (cost(result).to_bits(), *seed));
    Ok(best.expect("there is a first").1)
}
