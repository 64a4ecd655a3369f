//! What a circuit guarantees. A calculus is the user's, so its result is checked and not trusted.

use super::dag::{Dag, Gate, NodeId};
use super::signs::{Numbering, complements};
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
    dag.evaluate(limits, |node, values| {
        if dag.gate(node) != Gate::And {
            found.is_deterministic =
                found.is_deterministic && (decision(dag, node).is_some() || are_exclusive(dag, node));
            return numbering.signs(dag, node, values, |_, _, _| {});
        }
        numbering.signs(dag, node, values, |position, before, word| {
            if before & (word | complements(word)) != 0 {
                found.is_decomposable = false;
                let mut linked = numbering.variables(position, before & complements(word));
                found.forbidden_link = found.forbidden_link.or_else(|| linked.find(|&variable| !may_link(variable)));
            }
        })
    })?;
    Ok(found)
}

/// The literals that are the node, or children of it if it is a conjunction.
fn top_literals<'a>(dag: &'a Dag, node: &'a NodeId) -> impl Iterator<Item = Lit> + 'a {
    let conjuncts = if dag.gate(*node) == Gate::And { dag.children(*node) } else { std::slice::from_ref(node) };
    conjuncts.iter().filter_map(|&it| if let Gate::Literal(literal) = dag.gate(it) { Some(literal) } else { None })
}

/// A variable on which the two children of a disjunction differ, if one is found at a glance.
pub(crate) fn decision(dag: &Dag, node: NodeId) -> Option<usize> {
    const GLANCE: usize = 4;
    let [a, b] = dag.children(node) else { return None };
    top_literals(dag, a)
        .take(GLANCE)
        .find(|&literal| top_literals(dag, b).any(|other| other == !literal))
        .map(Lit::variable)
}

fn are_exclusive(dag: &Dag, node: NodeId) -> bool {
    let mut earlier: Vec<HashSet<Lit>> = Vec::new();
    dag.children(node).iter().all(|&child| {
        let implied = conjoined_literals(dag, child);
        let is_exclusive = earlier.iter().all(|other| implied.iter().any(|&literal| other.contains(&!literal)));
        earlier.push(implied);
        is_exclusive
    })
}

/// The literals that are reached through conjunctions alone.
pub(super) fn conjoined_literals(dag: &Dag, node: NodeId) -> HashSet<Lit> {
    let (mut literals, mut seen, mut pending) = (HashSet::default(), HashSet::default(), vec![node]);
    while let Some(next) = pending.pop() {
        match dag.gate(next) {
            Gate::Literal(literal) => _ = literals.insert(literal),
            Gate::And if seen.insert(next) => pending.extend(dag.children(next)),
            _ => {}
        }
    }
    literals
}
