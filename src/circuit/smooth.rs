//! Smoothing: every disjunct gets the variables of its siblings, and the root gets them all.

use super::dag::{Builder, Dag, Gate, NodeId};
use super::signs::{Numbering, complements};
use crate::base::hash::{HashMap, HashSet};
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

#[derive(Default)]
struct Smoother {
    builder: Builder,
    /// The node `v | ~v` of each variable.
    tautologies: HashMap<usize, NodeId>,
}

impl Smoother {
    fn padded(&mut self, node: NodeId, missing: impl Iterator<Item = usize>) -> NodeId {
        let Smoother { builder, tautologies } = self;
        let mut tautology = |variable| {
            *tautologies.entry(variable).or_insert_with(|| {
                let literals = Lit::both(variable).map(|literal| builder.literal(literal));
                builder.join(Gate::Or, &literals)
            })
        };
        let conjuncts: Vec<_> = std::iter::once(node).chain(missing.map(&mut tautology)).collect();
        builder.join(Gate::And, &conjuncts)
    }
}

pub(crate) fn smooth(dag: &Dag, variables: impl Iterator<Item = usize>, limits: &Limits) -> Result<Dag, Stop> {
    let (numbering, mut smoother, mut new_ids) = (Numbering::new(dag), Smoother::default(), Vec::new());
    dag.evaluate(limits, |node, values| {
        let (gate, all) = (dag.gate(node), numbering.signs(dag, node, values, |_, _, _| {}));
        let mut child = |&child: &NodeId| {
            let own = &values[child as usize];
            let lacks =
                |(at, word): (usize, u64)| numbering.variables(at, word & !(own.word(at) | complements(own.word(at))));
            let id = new_ids[child as usize];
            if gate == Gate::Or { smoother.padded(id, all.words().flat_map(lacks)) } else { id }
        };
        let children: Vec<_> = dag.children(node).iter().map(&mut child).collect();
        new_ids.push(match gate {
            Gate::Literal(literal) => smoother.builder.literal(literal),
            _ => smoother.builder.join(gate, &children),
        });
        all
    })?;
    let occurring: HashSet<usize> = dag.literals().map(Lit::variable).collect();
    let root =
        smoother.padded(new_ids[dag.root() as usize], variables.filter(|variable| !occurring.contains(variable)));
    Ok(smoother.builder.finish(root))
}
