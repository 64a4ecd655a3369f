//! Declaring a graph in decision form as the nodes of a certificate.
//!
//! The hidden literals of a conjunction become one Skolem node. A branch that is only a literal gets a product of its
//! own, since a sum needs a clause of each argument as a hint.

use super::decisions::decided;
use super::log::{Declared, Log, Name, Number};
use crate::base::error::Error;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::sat::Lit;

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// For a literal, this is the product that has only it, if there is one.
    pub(super) declared: Declared,
    /// The unit clause of the Skolem node among its arguments.
    pub(super) skolem: Option<Number>,
    /// For a sum, the literal of its first branch.
    pub(super) decided: Lit,
}

/// What each node of the graph has become.
pub(super) fn declare(graph: &Dag, is_kept: &[bool], log: &mut Log<'_>) -> Result<Vec<Node>, Error> {
    let mut declarer = Declarer { graph, is_kept, log, nodes: vec![Node::default(); graph.node_count()] };
    for (node, gate, _) in graph.iter() {
        match gate {
            Gate::Literal(_) if node != graph.root() => {}
            Gate::Literal(_) | Gate::And => declarer.product(node)?,
            Gate::Or => declarer.sum(node)?,
        }
    }
    Ok(declarer.nodes)
}

/// The children of a conjunction. Any other node is its own only conjunct.
pub(super) fn conjuncts<'a>(graph: &'a Dag, node: &'a NodeId) -> &'a [NodeId] {
    if graph.gate(*node) == Gate::And { graph.children(*node) } else { std::slice::from_ref(node) }
}

struct Declarer<'a, 'b> {
    graph: &'a Dag,
    is_kept: &'a [bool],
    log: &'a mut Log<'b>,
    nodes: Vec<Node>,
}

impl Declarer<'_, '_> {
    fn product(&mut self, node: NodeId) -> Result<(), Error> {
        let mut arguments: Vec<Name> = Vec::new();
        let mut hidden: Vec<Name> = Vec::new();
        for &conjunct in conjuncts(self.graph, &node) {
            match self.graph.gate(conjunct) {
                Gate::Literal(literal) if self.is_kept[literal.variable()] => arguments.push(self.log.name(literal)),
                Gate::Literal(literal) => hidden.push(self.log.name(literal)),
                _ => arguments.push(self.nodes[conjunct as usize].declared.name),
            }
        }

        let own = &mut self.nodes[node as usize];
        if !hidden.is_empty() {
            let skolem = self.log.skolem(&hidden)?;
            if arguments.is_empty() {
                own.declared = skolem;
                return Ok(());
            }
            own.skolem = Some(skolem.clause);
            arguments.push(skolem.name);
        }
        own.declared = self.log.product(&arguments)?;
        Ok(())
    }

    fn sum(&mut self, node: NodeId) -> Result<(), Error> {
        let literal = decided(self.graph, node, |literal| self.is_kept[literal.variable()])
            .expect("the graph is in decision form");
        let branches = self.graph.children(node);
        let hints = [self.implication(branches[0], literal)?, self.implication(branches[1], !literal)?];
        let arguments = [0, 1].map(|side| self.nodes[branches[side] as usize].declared.name);
        self.nodes[node as usize] = Node { declared: self.log.sum(arguments, hints)?, skolem: None, decided: literal };
        Ok(())
    }

    /// The defining clause by which the branch implies its literal.
    fn implication(&mut self, branch: NodeId, literal: Lit) -> Result<Number, Error> {
        if self.nodes[branch as usize].declared.name == 0 {
            self.product(branch)?;
        }
        let gates = conjuncts(self.graph, &branch).iter().map(|&conjunct| self.graph.gate(conjunct));
        let arguments = gates.filter(|gate| gate.literal().is_none_or(|it| self.is_kept[it.variable()]));
        let before = arguments.take_while(|&gate| gate != Gate::Literal(literal)).count();
        Ok(self.nodes[branch as usize].declared.clause + 1 + before as Number)
    }
}
