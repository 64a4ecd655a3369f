//! What a circuit guarantees. A calculus is the user's, so its result is checked and not trusted.
//!
//! One pass gathers the literals below each node, and looks at where those of two conjuncts meet. Determinism is only
//! recognised where it is plain to see, so the pass stays near linear. A circuit may have it and not be given it here.

use super::dag::{Dag, Gate, NodeId};
use super::signs::{Numbering, Signs};
use crate::base::hash::HashSet;
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

#[derive(Clone, Copy)]
pub(crate) struct Properties {
    /// A variable that has opposite literals in two conjuncts, though it may not.
    pub(crate) forbidden_link: Option<usize>,
    /// No two conjuncts share a variable.
    pub(crate) is_decomposable: bool,
    /// Any two disjuncts are seen to imply opposite literals.
    pub(crate) is_deterministic: bool,
}

pub(crate) fn inspect(dag: &Dag, may_link: impl Fn(usize) -> bool, limits: &Limits) -> Result<Properties, Stop> {
    let numbering = Numbering::new(dag);
    let mut found = Properties { forbidden_link: None, is_decomposable: true, is_deterministic: true };
    dag.evaluate(limits, |node, below: &[Signs]| {
        if dag.gate(node) != Gate::And {
            if found.is_deterministic && decision(dag, node).is_none() {
                found.is_deterministic = are_exclusive(dag, dag.children(node));
            }
            return numbering.signs(dag, node, below, |_| {});
        }
        numbering.signs(dag, node, below, |meeting| {
            if !meeting.shares_a_variable() {
                return;
            }
            found.is_decomposable = false;
            if found.forbidden_link.is_none() {
                let mut linked = numbering.variables(meeting.position, meeting.links());
                found.forbidden_link = linked.find(|&variable| !may_link(variable));
            }
        })
    })?;
    Ok(found)
}

/// The literals that are the node, or children of it if it is a conjunction.
pub(super) fn top_literals<'a>(dag: &'a Dag, node: &'a NodeId) -> impl Iterator<Item = Lit> + 'a {
    let conjuncts = if dag.gate(*node) == Gate::And { dag.children(*node) } else { std::slice::from_ref(node) };
    conjuncts.iter().filter_map(|&conjunct| dag.gate(conjunct).literal())
}

/// A variable on which the two children of a disjunction differ, if it is among the first literals of the first.
pub(super) fn decision(dag: &Dag, node: NodeId) -> Option<usize> {
    const TRIED: usize = 4;
    let [first, second] = dag.children(node) else { return None };
    let is_opposed = |literal: &Lit| top_literals(dag, second).any(|other| other == !*literal);
    top_literals(dag, first).take(TRIED).find(is_opposed).map(Lit::variable)
}

/// Whether any two of the nodes imply opposite literals.
fn are_exclusive(dag: &Dag, nodes: &[NodeId]) -> bool {
    let mut earlier: Vec<HashSet<Lit>> = Vec::new();
    for &node in nodes {
        let implied = conjoined_literals(dag, node);
        let is_opposed = |other: &HashSet<Lit>| implied.iter().any(|&literal| other.contains(&!literal));
        if !earlier.iter().all(is_opposed) {
            return false;
        }
        earlier.push(implied);
    }
    true
}

/// The literals that are reached through conjunctions alone. The node implies each.
pub(super) fn conjoined_literals(dag: &Dag, node: NodeId) -> HashSet<Lit> {
    let mut literals = HashSet::default();
    let mut seen = HashSet::default();
    let mut pending = vec![node];
    while let Some(next) = pending.pop() {
        match dag.gate(next) {
            Gate::Literal(literal) => {
                literals.insert(literal);
            }
            Gate::And if seen.insert(next) => pending.extend(dag.children(next)),
            _ => {}
        }
    }
    literals
}
