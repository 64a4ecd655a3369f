//! The first node at which a circuit from a file is no d-DNNF.
//!
//! Unlike [`inspect`](super::inspect()), this decides determinism, since other compilers need not make it plain to see.

use smallvec::SmallVec;

use super::clauses::Solver;
use super::dag::{Dag, Gate, NodeId};
use super::inspect::{conjoined_literals, decision};
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

#[derive(Clone, Copy)]
pub(crate) enum Flaw {
    /// Two conjuncts have this variable.
    Shares(usize),
    /// Two disjuncts have a model in common. The circuit is decomposable.
    Overlaps,
}

pub(crate) fn audit(dag: &Dag, limits: &Limits) -> Result<Option<(NodeId, Flaw)>, Stop> {
    match first_sharing(dag, limits)? {
        Some((node, variable)) => Ok(Some((node, Flaw::Shares(variable)))),
        None => Ok(first_overlapping(dag, limits)?.map(|node| (node, Flaw::Overlaps))),
    }
}

/// Variables are numbered as the circuit first has them, so those below a node are a few runs of numbers.
fn first_sharing(dag: &Dag, limits: &Limits) -> Result<Option<(NodeId, usize)>, Stop> {
    type Runs = SmallVec<[(u32, u32); 2]>;
    let (mut numbering, mut found, mut gathered) = (IndexSet::default(), None, Vec::new());
    dag.evaluate(limits, |node, values: &[Runs]| {
        let mut runs = Runs::new();
        if let Gate::Literal(literal) = dag.gate(node) {
            let number = numbering.insert_full(literal.variable()).0 as u32;
            runs.push((number, number + 1));
        } else if found.is_none() {
            gathered.clear();
            dag.children(node).iter().for_each(|&child| gathered.extend_from_slice(&values[child as usize]));
            gathered.sort_by_key(|run| run.0);
            for &(start, end) in &gathered {
                match runs.last_mut().filter(|last| start <= last.1) {
                    Some(last) if start < last.1 && dag.gate(node) == Gate::And => {
                        found.get_or_insert((node, numbering[start as usize]));
                    }
                    Some(last) => last.1 = last.1.max(end),
                    None => runs.push((start, end)),
                }
            }
        }
        runs
    })?;
    Ok(found)
}

fn first_overlapping(dag: &Dag, limits: &Limits) -> Result<Option<NodeId>, Stop> {
    let (mut has_model, mut solver) = (Vec::with_capacity(dag.node_count()), Solver::new(dag, limits));
    for (node, gate, children) in dag.iter() {
        limits.check()?;
        let live = || children.iter().copied().filter(|&child| has_model[child as usize]);
        let count = live().count();
        if gate == Gate::Or && count > 1 && decision(dag, node).is_none() {
            for group in undivided(dag, live()) {
                if solver.have_common_model(&group)? {
                    return Ok(Some(node));
                }
            }
        }
        has_model.push(if gate == Gate::Or { count > 0 } else { count == children.len() });
    }
    Ok(None)
}

/// Divides disjuncts by the variables that all of them set, again and again. Gives the groups that this leaves.
fn undivided(dag: &Dag, disjuncts: impl Iterator<Item = NodeId>) -> Vec<Vec<NodeId>> {
    let described: Vec<(NodeId, HashSet<Lit>)> = disjuncts.map(|node| (node, conjoined_literals(dag, node))).collect();
    let (mut pending, mut left) = (vec![described], Vec::new());
    while let Some(group) = pending.pop() {
        let mut counts: HashMap<Lit, usize> = HashMap::default();
        group.iter().flat_map(|member| &member.1).for_each(|&literal| *counts.entry(literal).or_default() += 1);
        let divides = |(&literal, &count): (&Lit, &usize)| {
            counts
                .get(&!literal)
                .filter(|&&other| count + other == group.len())
                .map(|&other| (count.min(other), literal))
        };
        match counts.iter().filter_map(divides).max() {
            Some((_, literal)) => {
                let sides: (Vec<_>, Vec<_>) = group.into_iter().partition(|member| member.1.contains(&literal));
                pending.extend([sides.0, sides.1].into_iter().filter(|side| side.len() > 1));
            }
            None => left.push(group.into_iter().map(|member| member.0).collect()),
        }
    }
    left
}
