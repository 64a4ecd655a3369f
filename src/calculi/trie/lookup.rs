//! Whether a clause is an implicate: one walk down the trie, whatever its size.
//!
//! Labels are inferred from depth, so a walk takes the third edge once for each variable that the clause skips.
//! Those edges form a forest, and a jump pointer at each node (Myers, "An applicative random-access stack", 1983)
//! crosses any number of them in logarithmically many hops.

use super::nodes::{FIRST_INNER, LEAF, NodeId, Nodes};
use crate::sat::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Jump {
    target: NodeId,
    /// The third edges that it stands for.
    length: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Lookup(Vec<Jump>);

impl Lookup {
    pub(super) fn new(nodes: &Nodes) -> Lookup {
        let mut jumps: Vec<_> = (0..FIRST_INNER).map(|target| Jump { target, length: 0 }).collect();
        for &[.., third] in &nodes.inner {
            let first = jumps[third as usize];
            let second = jumps[first.target as usize];
            jumps.push(if first.length == second.length {
                Jump { target: second.target, length: 1 + 2 * first.length }
            } else {
                Jump { target: third, length: 1 }
            });
        }
        Lookup(jumps)
    }

    /// The clause is sorted, and has no variable twice.
    pub(super) fn is_implicate(&self, nodes: &Nodes, clause: &[Lit]) -> bool {
        self.walk(nodes, clause).0 == LEAF
    }

    /// Where the walk ends, and how many hops it took.
    fn walk(&self, nodes: &Nodes, clause: &[Lit]) -> (NodeId, usize) {
        let mut node = nodes.root;
        let mut level = 0;
        let mut hops = 0;
        let mut rest = clause;
        while let (Some(children), [literal, after @ ..]) = (nodes.children(node), rest) {
            let jump = self.0[node as usize];
            (node, level) = if literal.variable() == level {
                rest = after;
                (children[usize::from(!literal.is_positive())], level + 1)
            } else if level + jump.length as usize <= literal.variable() {
                (jump.target, level + jump.length as usize)
            } else {
                (children[2], level + 1)
            };
            hops += 1;
        }
        (node, hops)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calculi::trie::nodes::ABSENT;

    #[test]
    fn a_walk_does_not_pay_for_each_variable_that_it_skips() {
        let last = 100_000;
        let above = (0..last).map(|below| [FIRST_INNER + below; 3]);
        let nodes =
            Nodes { inner: [[LEAF, ABSENT, ABSENT]].into_iter().chain(above).collect(), root: FIRST_INNER + last };
        let lookup = Lookup::new(&nodes);
        for variable in (0..last as usize).step_by(997) {
            let (end, hops) = lookup.walk(&nodes, &[Lit::new(variable, false), Lit::new(last as usize, true)]);
            assert_eq!(end, LEAF);
            assert!(hops < 100, "{hops} hops");
        }
    }
}
