//! A static order of the variables, from a tree decomposition or from a sweep through the clauses.
//!
//! Splitting on a bag's variables separates the subtrees below it, so variables near the root go first
//! (Korhonen and Järvisalo's SharpSAT-TD). Numbering the variables in that order also keeps a part's key short.
//!
//! Several orders are tried. Which ones depends on the clauses alone, so threads only share the work.

mod dissection;
mod elimination;
mod sweep;
mod tree;

use self::sweep::{Sweep, sweep};
use self::tree::Decomposition;
use super::literal::{ByLit, Clauses};
use super::tuning::{Approach, FIRST_ORDER_WORK, LONGEST_CLIQUE, MORE_ORDERS_WORK, SWEEP_ALLOWANCE, SWEEP_RANGE};
use crate::base::limits::{Limits, Stop};

pub(crate) struct Order {
    /// The variables that occur, in their new order.
    pub(crate) variables: Vec<u32>,
    /// For each of them, the depth of its highest bag.
    pub(crate) depths: Vec<u32>,
    /// The size of the largest bag. The narrower, the more strictly the order is to be followed.
    pub(crate) width: usize,
}

impl Order {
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
        let from_an_end = approach == Approach::Linear || clauses.literals().iter().any(|&it| !kept[it] && !kept[!it]);
        let occurs =
            |&(vertex, _): &(u32, u32)| (vertex as usize) < variables && !neighbours[vertex as usize].is_empty();
        let (order, depths): (Vec<_>, _) = tree.walk(from_an_end).into_iter().filter(occurs).unzip();
        if order.len() <= SWEEP_RANGE.0 && tree.cost() >= SWEEP_RANGE.1 {
            let bound = if approach == Approach::Linear {
                f64::INFINITY
            } else {
                SWEEP_RANGE.2.min(SWEEP_ALLOWANCE * tree.cost())
            };
            if let Some(Sweep { variables, .. }) = best_sweep(clauses, variables, bound, approach, threads, limits)? {
                return Ok(Order { depths: (0..variables.len() as u32).collect(), variables, width: 1 });
            }
        }
        Ok(Order { variables: order, depths, width: tree.width() })
    }
}

fn best_decomposition(neighbours: &[Vec<u32>], threads: usize, limits: &Limits) -> Result<Decomposition, Stop> {
    // Min-fill alone for an even seed, and within a nested dissection for an odd one.
    let attempt = |seed: u64, budget| {
        let stages = if seed % 2 == 1 {
            dissection::stages(neighbours, seed, budget, limits)?
        } else {
            vec![0; neighbours.len()]
        };
        let (order, work) = elimination::eliminate(neighbours, &stages, seed, 2 * budget, limits)?;
        Ok((Decomposition::new(neighbours.len(), order), work))
    };
    let edges = neighbours.iter().map(|list| list.len() as u64).sum::<u64>();
    let (first, work) = attempt(0, FIRST_ORDER_WORK.0.max(FIRST_ORDER_WORK.1 * edges))?;
    let tries = (first.cost() * MORE_ORDERS_WORK.0).min(MORE_ORDERS_WORK.1) as u64 / (2 * work + 10_000);
    cheapest(first, tries, threads, |seed| Ok(attempt(seed, 2 * work)?.0), Decomposition::cost)
}

/// `None` unless it costs less than the bound.
fn best_sweep(
    clauses: &Clauses,
    variables: usize,
    bound: f64,
    approach: Approach,
    threads: usize,
    limits: &Limits,
) -> Result<Option<Sweep>, Stop> {
    const TRIES: u64 = 40;
    // No sweep is likely to make up for a first one that is worse than the bound by this factor.
    const HOPELESS: f64 = 8.0;
    let mut occurrences = vec![Vec::new(); variables];
    clauses.iter().zip(0..).for_each(|(clause, id)| clause.iter().for_each(|it| occurrences[it.variable()].push(id)));
    // Where both approaches sweep, they should not run the same race.
    let attempt = |seed| sweep(clauses, &occurrences, seed + approach as u64 * (TRIES + 1), limits);
    let first = attempt(0)?;
    let tries = if first.cost < HOPELESS * bound { TRIES } else { 0 };
    Ok(Some(cheapest(first, tries, threads, attempt, |sweep| sweep.cost)?).filter(|best| best.cost < bound))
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
    let share = |thread| (1..=tries).skip(thread).step_by(threads).map(|seed| Ok((seed, attempt(seed)?))).collect();
    let shares: Result<Vec<Vec<_>>, Stop> = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|thread| scope.spawn(move || share(thread))).collect();
        [share(0)]
            .into_iter()
            .chain(others.into_iter().map(|it| it.join().expect("an attempt does not panic")))
            .collect()
    });
    let all = shares?.into_iter().flatten().chain([(0, first)]);
    Ok(all.min_by_key(|(seed, found)| (cost(found).to_bits(), *seed)).expect("there is a first").1)
}

/// Two variables are joined if they share a short clause. Each long clause is a further vertex.
fn graph_of(clauses: &Clauses, variables: usize) -> Vec<Vec<u32>> {
    let mut neighbours = vec![Vec::new(); variables];
    for clause in clauses.iter() {
        let members = clause.iter().map(|literal| literal.variable() as u32);
        if clause.len() > LONGEST_CLIQUE {
            let own = neighbours.len() as u32;
            members.clone().for_each(|member| neighbours[member as usize].push(own));
            neighbours.push(members.collect());
        } else {
            members.clone().for_each(|member| {
                neighbours[member as usize].extend(members.clone().filter(|&other| other != member))
            });
        }
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    neighbours
}

/// A guess at how many labels differ in so many bits. Propagation and sharing leave far fewer than all values, so
/// each counts as a factor of 1.5. Only multiplication is used, so the result is the same on every machine.
fn growth(bits: usize) -> f64 {
    let square = |(power, base): (f64, f64), bit: usize| {
        (if bits.min(1_000) >> bit & 1 == 1 { power * base } else { power }, base * base)
    };
    (0..10).fold((1.0, 1.5), square).0
}
