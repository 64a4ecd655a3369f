//! The first node at which a circuit from a file is no d-DNNF.
//!
//! Unlike [`inspect`](super::inspect::inspect), this decides determinism, since other compilers need not make it
//! plain to see. That is coNP-complete, so a disjunction is tried in three ways, the cheapest first: as a decision on
//! one variable, as a tree of decisions, and with a SAT solver.

use smallvec::SmallVec;

use super::dag::{Dag, Gate, NodeId};
use super::inspect::{conjoined_literals, decision};
use super::solver::{Answer, Solver};
use crate::base::budget::Budget;
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

#[derive(Clone, Copy)]
pub(super) enum Flaw {
    /// Two conjuncts of the node have the variable.
    NotDecomposable { node: NodeId, variable: usize },
    /// Two disjuncts of the node have a model in common. The circuit is decomposable.
    NotDeterministic { node: NodeId },
}

pub(super) fn audit(dag: &Dag, limits: &Limits) -> Result<Option<Flaw>, Stop> {
    match first_not_decomposable(dag, limits)? {
        Some(flaw) => Ok(Some(flaw)),
        None => first_not_deterministic(dag, limits),
    }
}

/// The numbers from `start` up to and without `end`.
#[derive(Clone, Copy)]
struct Interval {
    start: u32,
    end: u32,
}

/// Variables are numbered as the circuit first has them, so those below a node are a few intervals of numbers.
fn first_not_decomposable(dag: &Dag, limits: &Limits) -> Result<Option<Flaw>, Stop> {
    // Sorted, and with gaps between them.
    type Intervals = SmallVec<[Interval; 2]>;
    let mut numbering = IndexSet::default();
    let mut flaw = None;
    let mut gathered: Vec<Interval> = Vec::new();
    dag.evaluate(limits, |node, values: &[Intervals]| {
        let mut union = Intervals::new();
        if flaw.is_some() {
            return union;
        }
        if let Gate::Literal(literal) = dag.gate(node) {
            let number = numbering.insert_full(literal.variable()).0 as u32;
            union.push(Interval { start: number, end: number + 1 });
            return union;
        }

        gathered.clear();
        for &child in dag.children(node) {
            gathered.extend_from_slice(&values[child as usize]);
        }
        gathered.sort_by_key(|interval| interval.start);
        for &next in &gathered {
            match union.last_mut() {
                Some(last) if next.start < last.end && dag.gate(node) == Gate::And => {
                    flaw = Some(Flaw::NotDecomposable { node, variable: numbering[next.start as usize] });
                    break;
                }
                Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
                _ => union.push(next),
            }
        }
        union
    })?;
    Ok(flaw)
}

/// The circuit is decomposable, so one pass tells which nodes have a model.
fn first_not_deterministic(dag: &Dag, limits: &Limits) -> Result<Option<Flaw>, Stop> {
    let mut has_model = Vec::with_capacity(dag.node_count());
    let mut solver = Solver::new(Budget::new(limits));
    for (node, gate, children) in dag.iter() {
        limits.check()?;
        let satisfiable = || children.iter().copied().filter(|&child| has_model[child as usize]);
        let count = satisfiable().count();
        if gate == Gate::Or && count > 1 && decision(dag, node).is_none() {
            for group in undecided_groups(dag, satisfiable()) {
                if two_share_a_model(&mut solver, dag, &group)? {
                    return Ok(Some(Flaw::NotDeterministic { node }));
                }
            }
        }
        has_model.push(if gate == Gate::Or { count > 0 } else { count == children.len() });
    }
    Ok(None)
}

/// Holds each node against the disjunction of those before it.
fn two_share_a_model(solver: &mut Solver<'_>, dag: &Dag, nodes: &[NodeId]) -> Result<bool, Stop> {
    let mut earlier = solver.node(dag, nodes[0]);
    for &node in &nodes[1..] {
        let next = solver.node(dag, node);
        if solver.solve(&[earlier, next])? != Answer::Unsatisfiable {
            return Ok(true);
        }
        earlier = solver.disjunction(vec![earlier, next]);
    }
    Ok(false)
}

struct Disjunct {
    node: NodeId,
    implied: HashSet<Lit>,
}

/// Divides disjuncts by the variables that all of them set, again and again. Gives the groups that this leaves.
/// Disjuncts of different groups share no model.
fn undecided_groups(dag: &Dag, nodes: impl Iterator<Item = NodeId>) -> Vec<Vec<NodeId>> {
    let all: Vec<Disjunct> = nodes.map(|node| Disjunct { node, implied: conjoined_literals(dag, node) }).collect();
    let mut pending = vec![all];
    let mut undecided = Vec::new();
    while let Some(group) = pending.pop() {
        let Some(literal) = most_even_split(&group) else {
            undecided.push(group.into_iter().map(|member| member.node).collect());
            continue;
        };
        let (with, without): (Vec<_>, Vec<_>) = group.into_iter().partition(|member| member.implied.contains(&literal));
        pending.extend([with, without].into_iter().filter(|side| side.len() > 1));
    }
    undecided
}

/// A literal that some of the group imply, while all the others imply its complement.
fn most_even_split(group: &[Disjunct]) -> Option<Lit> {
    let mut counts: HashMap<Lit, usize> = HashMap::default();
    for &literal in group.iter().flat_map(|member| &member.implied) {
        *counts.entry(literal).or_default() += 1;
    }
    let mut best = None;
    for (&literal, &count) in &counts {
        if let Some(&opposite) = counts.get(&!literal)
            && count + opposite == group.len()
        {
            best = best.max(Some((count.min(opposite), literal)));
        }
    }
    best.map(|(_, literal)| literal)
}
