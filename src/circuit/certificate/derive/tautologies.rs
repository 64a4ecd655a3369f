//! A checker sees that a graph entails a clause only if each path has one of its literals. That holds for a
//! tautology too. So the graph is made smooth over the variable `x` of each clause `x | ~x | ...`.

use crate::base::limits::{Limits, Stop};
use crate::circuit::builder::Builder;
use crate::circuit::certificate::check::Set;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::sat::Lit;

/// An equivalent graph in which each path has a literal of each of the sorted `variables`.
pub(super) fn smooth_over(graph: &Dag, variables: &[usize], is_kept: &[bool], limits: &Limits) -> Result<Dag, Stop> {
    // A kept variable is decided, and a hidden one gets any value.
    let mut builder = Builder::default();
    let mut pads = Vec::new();
    for &variable in variables {
        let literals = Lit::both(variable).map(|literal| builder.literal(literal));
        pads.push(if is_kept[variable] { builder.join(Gate::Or, &literals) } else { literals[0] });
    }

    // A node's set has the positions of its variables in the list.
    let mut new_ids: Vec<NodeId> = Vec::new();
    let in_root = graph.evaluate(limits, |node, below: &[Set]| {
        let gate = graph.gate(node);
        if let Gate::Literal(literal) = gate {
            new_ids.push(builder.literal(literal));
            return variables.binary_search(&literal.variable()).map_or(Set::default(), Set::of);
        }
        let all = Set::union(graph.children(node).iter().map(|&child| &below[child as usize]));
        let mut parts = Vec::new();
        for &child in graph.children(node) {
            let mut conjuncts = vec![new_ids[child as usize]];
            if gate == Gate::Or {
                conjuncts.extend(all.without(&below[child as usize]).members().map(|position| pads[position]));
            }
            parts.push(builder.join(Gate::And, &conjuncts));
        }
        new_ids.push(builder.join(gate, &parts));
        all
    })?;

    let mut conjuncts = vec![new_ids[graph.root() as usize]];
    conjuncts.extend((0..pads.len()).filter(|&position| !in_root.contains(position)).map(|position| pads[position]));
    let root = builder.join(Gate::And, &conjuncts);
    Ok(builder.finish(root))
}
