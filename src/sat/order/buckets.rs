//! A plan for bucket elimination on decision diagrams (Dudek, Phan and Vardi, "ProCount", 2021).
//!
//! Variables leave in min-fill order, the hidden ones before any that is kept, since forgetting and summing do not
//! commute. A clause goes into the bucket of its variable that leaves first, and a bucket's result likewise.

use super::cost::labels_for;
use super::elimination::{Eliminated, eliminate_within};
use super::levels::levels;
use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{ByLit, Clauses, Lit};

/// The graph is not built if the clauses have more pairs of variables.
const MOST_PAIRS: usize = 50_000_000;

/// Clauses and the results of earlier buckets are multiplied, and then some variables leave.
#[derive(Default)]
pub(crate) struct Bucket {
    pub(crate) clauses: Vec<usize>,
    /// The one with the fewest variables first.
    pub(crate) children: Vec<usize>,
    /// All hidden, or all kept. They occur nowhere else.
    pub(crate) leaving: Vec<u32>,
}

pub(crate) struct Plan {
    /// Each comes after its children. The last has no variables, and is all the clauses.
    pub(crate) buckets: Vec<Bucket>,
    /// For each variable that occurs, its place in the order of the diagrams.
    pub(crate) levels: Vec<u32>,
}

/// The order in which the variables leave, and the graph that it is for.
pub(crate) struct Leaving {
    neighbours: Vec<Vec<u32>>,
    is_kept: Vec<bool>,
    order: Vec<Eliminated>,
}

impl Leaving {
    /// `None` if no order is found in which each bucket has at most `widest` variables. Each seed gives one to try.
    pub(crate) fn find(
        clauses: &Clauses,
        kept: &ByLit<bool>,
        widest: usize,
        seeds: impl Iterator<Item = u64>,
        limits: &Limits,
    ) -> Result<Option<Leaving>, Stop> {
        let pairs: usize = clauses.iter().map(|clause| clause.len() * clause.len()).sum();
        if pairs > MOST_PAIRS || clauses.iter().any(|clause| clause.len() > widest) {
            return Ok(None);
        }
        let neighbours = graph_of(clauses, kept.variables());
        let is_kept: Vec<_> = (0..kept.variables()).map(|it| Lit::both(it).into_iter().any(|it| kept[it])).collect();
        let stages: Vec<_> = is_kept.iter().map(|&is_kept| u32::from(is_kept)).collect();

        let cost = |order: &[Eliminated]| order.iter().map(|step| labels_for(step.neighbours.len())).sum::<f64>();
        let mut best: Option<Vec<Eliminated>> = None;
        for seed in seeds {
            let order = eliminate_within(&neighbours, &stages, seed, widest, &Budget::new(limits))?;
            limits.check()?;
            if order.len() == neighbours.len() && best.as_ref().is_none_or(|best| cost(&order) < cost(best)) {
                best = Some(order);
            }
        }

        let Some(mut order) = best else { return Ok(None) };
        let mut occurs = vec![false; neighbours.len()];
        for literal in clauses.literals() {
            occurs[literal.variable()] = true;
        }
        order.retain(|step| occurs[step.vertex as usize]);
        Ok(Some(Leaving { neighbours, is_kept, order }))
    }

    /// The most variables in one bucket.
    pub(crate) fn width(&self) -> usize {
        self.order.iter().map(|step| step.neighbours.len() + 1).max().unwrap_or(0)
    }

    /// The variable whose buckets cost the most together, if there is any.
    pub(crate) fn costliest(&self) -> Option<usize> {
        let mut costs = vec![0.0; self.neighbours.len()];
        for step in &self.order {
            for &variable in step.neighbours.iter().chain([&step.vertex]) {
                costs[variable as usize] += labels_for(step.neighbours.len());
            }
        }
        (0..costs.len()).max_by(|&a, &b| costs[a].total_cmp(&costs[b]))
    }

    /// The clauses are those that the order was found for.
    pub(crate) fn plan(&self, clauses: &Clauses, limits: &Limits) -> Result<Plan, Stop> {
        let Leaving { neighbours, is_kept, order } = self;
        let mut turns = vec![0; neighbours.len()];
        for (turn, step) in order.iter().enumerate() {
            turns[step.vertex as usize] = turn;
        }

        // One bucket for each variable, and the last for what has none.
        let mut buckets: Vec<Bucket> = (0..=order.len()).map(|_| Bucket::default()).collect();
        for (id, clause) in clauses.iter().enumerate() {
            let first = clause.iter().map(|literal| turns[literal.variable()]).min();
            buckets[first.unwrap_or(order.len())].clauses.push(id);
        }
        for (turn, step) in order.iter().enumerate() {
            let mut bucket = std::mem::take(&mut buckets[turn]);
            bucket.children.sort_by_key(|&child| order[child].neighbours.len());

            // An only child that has all the variables of its parent is merged into that, which saves a pass.
            if let [child] = *bucket.children
                && is_kept[order[child].vertex as usize] == is_kept[step.vertex as usize]
                && (bucket.clauses.is_empty() || order[child].neighbours.len() == step.neighbours.len() + 1)
            {
                let clauses = std::mem::take(&mut bucket.clauses);
                bucket = std::mem::take(&mut buckets[child]);
                bucket.clauses.extend(clauses);
            }
            bucket.leaving.push(step.vertex);
            buckets[turn] = bucket;

            let parent = step.neighbours.iter().map(|&other| turns[other as usize]).min();
            buckets[parent.unwrap_or(order.len())].children.push(turn);
        }

        let variables: Vec<_> = order.iter().map(|step| step.vertex).collect();
        Ok(Plan { buckets, levels: levels(clauses, neighbours, &variables, limits)? })
    }
}

/// Two variables are joined if they share a clause.
fn graph_of(clauses: &Clauses, variables: usize) -> Vec<Vec<u32>> {
    let mut neighbours = vec![Vec::new(); variables];
    for clause in clauses.iter() {
        for literal in clause {
            let others = clause.iter().filter(|other| other.variable() != literal.variable());
            neighbours[literal.variable()].extend(others.map(|other| other.variable() as u32));
        }
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    neighbours
}
