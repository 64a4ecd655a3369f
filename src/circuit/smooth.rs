//! Smoothing: every disjunct gets the variables of its siblings, and the root gets them all.
//!
//! A node that lacks the variable `v` is conjoined with `v | ~v`. That keeps the meaning, decomposability and
//! determinism (Darwiche and Marquis, *A Knowledge Compilation Map*, 2002).

use super::builder::Builder;
use super::dag::{Dag, Gate, NodeId};
use super::signs::{Numbering, Signs};
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

/// The root gets each of the `variables`.
pub(super) fn smooth(dag: &Dag, variables: impl Iterator<Item = usize>, limits: &Limits) -> Result<Dag, Stop> {
    let numbering = Numbering::new(dag);
    let mut smoother = Smoother::default();
    let mut new_ids = Vec::new();
    dag.evaluate(limits, |node, below: &[Signs]| {
        let gate = dag.gate(node);
        let all = numbering.signs(dag, node, below, |_| {});
        let mut children = Vec::new();
        for &child in dag.children(node) {
            let mut new_id = new_ids[child as usize];
            if gate == Gate::Or {
                new_id = smoother.padded(new_id, numbering.lacking(&below[child as usize], &all));
            }
            children.push(new_id);
        }
        new_ids.push(match gate {
            Gate::Literal(literal) => smoother.builder.literal(literal),
            _ => smoother.builder.join(gate, &children),
        });
        all
    })?;

    let free = variables.filter(|&variable| !numbering.has(variable));
    let root = smoother.padded(new_ids[dag.root() as usize], free);
    Ok(smoother.builder.finish(root))
}

#[derive(Default)]
struct Smoother {
    builder: Builder,
    /// The node `v | ~v` of each variable.
    tautologies: HashMap<usize, NodeId>,
}

impl Smoother {
    fn padded(&mut self, node: NodeId, missing: impl Iterator<Item = usize>) -> NodeId {
        let mut conjuncts = vec![node];
        for variable in missing {
            conjuncts.push(self.tautology(variable));
        }
        self.builder.join(Gate::And, &conjuncts)
    }

    fn tautology(&mut self, variable: usize) -> NodeId {
        *self.tautologies.entry(variable).or_insert_with(|| {
            let literals = Lit::both(variable).map(|literal| self.builder.literal(literal));
            self.builder.join(Gate::Or, &literals)
        })
    }
}
