//! Bringing a circuit to *decision form*: each disjunction has two *branches*, of which one has a kept literal as
//! a conjunct of its own, and the other has its complement. A branch may be just that literal.

use crate::base::hash::{HashMap, HashSet};
use crate::base::limits::{Limits, Stop};
use crate::circuit::builder::Builder;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::circuit::inspect::top_literals;
use crate::sat::Lit;

/// A kept literal of a disjunction's first branch whose complement is in the second.
pub(super) fn decided(dag: &Dag, node: NodeId, is_kept: impl Fn(Lit) -> bool) -> Option<Lit> {
    /// The decision is nearly always among the first few literals, and then needs no table.
    const TRIED: usize = 2;
    let [first, second] = dag.children(node) else { return None };
    let is_opposed = |literal: &Lit| top_literals(dag, second).any(|other| other == !*literal);
    let candidates = || top_literals(dag, first).filter(|&literal| is_kept(literal));
    candidates().take(TRIED).find(is_opposed).or_else(|| {
        let others: HashSet<Lit> = top_literals(dag, second).collect();
        candidates().find(|&literal| others.contains(&!literal))
    })
}

/// The decomposable circuit in decision form. `None` if some disjunction is no tree of decisions.
pub(super) fn in_decision_form(dag: &Dag, is_kept: impl Fn(Lit) -> bool, limits: &Limits) -> Result<Option<Dag>, Stop> {
    let mut builder = Builder::default();
    let mut new_ids: Vec<NodeId> = Vec::new();
    let mut parts = Vec::new();
    for (node, gate, children) in dag.iter() {
        limits.check()?;
        new_ids.push(match gate {
            Gate::Literal(literal) => builder.literal(literal),
            Gate::Or if !children.is_empty() && decided(dag, node, &is_kept).is_none() => {
                let disjuncts = children.iter().map(|&child| Disjunct::of(dag, child, &new_ids, &is_kept));
                let Some(tree) = decision_tree(disjuncts.collect(), &mut builder) else { return Ok(None) };
                tree
            }
            _ => {
                parts.clear();
                parts.extend(children.iter().map(|&child| new_ids[child as usize]));
                builder.join(gate, &parts)
            }
        });
    }
    Ok(Some(builder.finish(new_ids[dag.root() as usize])))
}

/// A conjunction, flattened.
#[derive(Default)]
struct Disjunct {
    /// The kept ones.
    literals: Vec<Lit>,
    others: Vec<NodeId>,
}

impl Disjunct {
    fn of(dag: &Dag, node: NodeId, new_ids: &[NodeId], is_kept: impl Fn(Lit) -> bool) -> Disjunct {
        let mut disjunct = Disjunct::default();
        let mut pending = vec![node];
        while let Some(next) = pending.pop() {
            match dag.gate(next) {
                Gate::Literal(literal) if is_kept(literal) => disjunct.literals.push(literal),
                Gate::And => pending.extend(dag.children(next)),
                _ => disjunct.others.push(new_ids[next as usize]),
            }
        }
        disjunct
    }
}

enum Task {
    /// Build the disjunction of these.
    Split(Vec<Disjunct>),
    /// Join the last two results: the earlier is for this literal, and the later for its complement.
    Decide(Lit),
}

/// Divides the disjuncts by a variable that all of them set, again and again.
fn decision_tree(disjuncts: Vec<Disjunct>, builder: &mut Builder) -> Option<NodeId> {
    let mut tasks = vec![Task::Split(disjuncts)];
    let mut results = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Split(mut group) if group.len() == 1 => {
                let Disjunct { literals, others: mut conjuncts } = group.remove(0);
                conjuncts.extend(literals.into_iter().map(|literal| builder.literal(literal)));
                results.push(builder.join(Gate::And, &conjuncts));
            }
            Task::Split(group) => {
                let literal = dividing_literal(&group)?;
                let (mut with, mut without): (Vec<_>, Vec<_>) =
                    group.into_iter().partition(|disjunct| disjunct.literals.contains(&literal));
                for disjunct in with.iter_mut().chain(&mut without) {
                    disjunct.literals.retain(|other| other.variable() != literal.variable());
                }
                tasks.extend([Task::Decide(literal), Task::Split(without), Task::Split(with)]);
            }
            Task::Decide(literal) => {
                let branches = [!literal, literal].map(|literal| {
                    let conjuncts = [builder.literal(literal), results.pop().expect("both sides are built")];
                    builder.join(Gate::And, &conjuncts)
                });
                results.push(builder.join(Gate::Or, &branches));
            }
        }
    }
    results.pop()
}

/// A literal that some of the group have, while all the others have its complement.
fn dividing_literal(group: &[Disjunct]) -> Option<Lit> {
    let mut counts: HashMap<Lit, usize> = HashMap::default();
    for &literal in group.iter().flat_map(|disjunct| &disjunct.literals) {
        *counts.entry(literal).or_default() += 1;
    }
    let divides = |literal: &Lit| counts.get(&!*literal).is_some_and(|others| counts[literal] + others == group.len());
    group[0].literals.iter().copied().find(divides)
}
