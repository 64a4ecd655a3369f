//! The three checks of what a circuit guarantees, against truth tables and plain sets: `inspect`, `audit` and `Tally`.

use std::collections::BTreeSet;

use super::audit::{Flaw, audit};
use super::dag::{Dag, Gate, NodeId};
use super::inspect::inspect;
use super::measure::Measure;
use super::tally::Tally;
use crate::base::limits::Limits;
use crate::sat::Lit;

/// A truth table over so many fits 64 bits.
const VARIABLES: usize = 6;

/// A random circuit, and the truth about it. Its root need not reach every node.
#[derive(Default)]
struct Sample {
    dag: Dag,
    literals: Vec<BTreeSet<Lit>>,
    tables: Vec<u64>,
    /// The variables that have opposite literals in two conjuncts.
    links: BTreeSet<usize>,
    first_not_decomposable: Option<NodeId>,
    first_not_deterministic: Option<NodeId>,
}

impl Sample {
    fn new(random: &mut fastrand::Rng) -> Sample {
        let mut sample = Sample::default();
        // Others come first, so that the bits of the variables in use lie in several words.
        let mut unused = VARIABLES..;
        let mut nodes = Vec::new();
        for variable in 0..VARIABLES {
            for other in unused.by_ref().take(random.usize(..20)) {
                sample.literal(Lit::new(other, true));
            }
            nodes.extend(Lit::both(variable).map(|literal| sample.literal(literal)));
        }

        let literals = nodes.clone();
        let is_careful = random.bool();
        for _ in 0..random.usize(1..5) {
            let mut children = Vec::new();
            for _ in 0..random.usize(1..=4) {
                let other = nodes[random.usize(..nodes.len()).max(random.usize(..nodes.len()))];
                // Literals of the first three variables make disjuncts that often exclude each other.
                let mut conjuncts: Vec<_> = (0..3).map(|at| literals[2 * at + random.usize(..2)]).collect();
                conjuncts.retain(|_| random.usize(..4) > 0);
                conjuncts.extend(random.bool().then_some(other));
                children.push(if random.bool() { sample.conjunction(&conjuncts, is_careful) } else { other });
            }
            let node = if random.bool() {
                sample.gate(Gate::Or, &children)
            } else {
                sample.conjunction(&children, is_careful)
            };
            nodes.push(node);
        }
        sample
    }

    fn literal(&mut self, literal: Lit) -> NodeId {
        let holds = |row: &u64| {
            literal.variable() >= VARIABLES || (row >> literal.variable() & 1 == 1) == literal.is_positive()
        };
        self.tables.push((0..64).filter(holds).map(|row| 1 << row).sum());
        self.literals.push(BTreeSet::from([literal]));
        self.dag.push(Gate::Literal(literal), [].into_iter())
    }

    /// With care, it leaves out the children that would share a variable.
    fn conjunction(&mut self, children: &[NodeId], is_careful: bool) -> NodeId {
        let mut taken: Vec<NodeId> = Vec::new();
        for &child in children {
            if !is_careful || taken.iter().all(|&other| !self.share(child, other)) {
                taken.push(child);
            }
        }
        self.gate(Gate::And, &taken)
    }

    fn share(&self, a: NodeId, b: NodeId) -> bool {
        let other = &self.literals[b as usize];
        self.literals[a as usize].iter().any(|&literal| other.contains(&literal) || other.contains(&!literal))
    }

    fn gate(&mut self, gate: Gate, children: &[NodeId]) -> NodeId {
        let node = self.dag.push(gate, children.iter().copied());
        for (at, &child) in children.iter().enumerate() {
            for &earlier in &children[..at] {
                if gate == Gate::And && self.share(child, earlier) {
                    self.first_not_decomposable.get_or_insert(node);
                    let is_opposed = |literal: &&Lit| self.literals[earlier as usize].contains(&!**literal);
                    self.links.extend(self.literals[child as usize].iter().filter(is_opposed).map(|it| it.variable()));
                }
                if gate == Gate::Or && self.tables[child as usize] & self.tables[earlier as usize] != 0 {
                    self.first_not_deterministic.get_or_insert(node);
                }
            }
        }
        let tables = children.iter().map(|&child| self.tables[child as usize]);
        let table = if gate == Gate::And { tables.fold(!0, |a, b| a & b) } else { tables.fold(0, |a, b| a | b) };
        self.tables.push(table);
        self.literals.push(children.iter().flat_map(|&child| self.literals[child as usize].clone()).collect());
        node
    }
}

fn samples() -> impl Iterator<Item = Sample> {
    let mut random = fastrand::Rng::with_seed(3);
    (0..4000).map(move |_| Sample::new(&mut random))
}

#[test]
fn inspect_finds_each_link_and_claims_no_determinism_that_is_not_there() {
    let mut recognised = 0;
    for (number, sample) in samples().enumerate() {
        let may_link = |variable: usize| number >> variable & 1 == 1;
        let found = inspect(&sample.dag, may_link, &Limits::default()).unwrap();
        assert_eq!(found.is_decomposable, sample.first_not_decomposable.is_none(), "{number}");
        assert!(!found.is_deterministic || sample.first_not_deterministic.is_none(), "{number}");
        let forbidden: Vec<usize> = sample.links.iter().copied().filter(|&variable| !may_link(variable)).collect();
        match found.forbidden_link {
            Some(variable) => assert!(forbidden.contains(&variable), "{number}"),
            None => assert!(forbidden.is_empty(), "{number}"),
        }
        let has_choice = sample.dag.iter().any(|(_, gate, children)| gate == Gate::Or && children.len() > 1);
        recognised += usize::from(found.is_deterministic && has_choice);
    }
    assert!(recognised > 100, "{recognised}");
}

#[test]
fn audit_finds_the_first_node_at_fault() {
    let mut seen = [0; 3];
    for (number, sample) in samples().enumerate() {
        let found = audit(&sample.dag, &Limits::default()).unwrap();
        let kind = match (found, sample.first_not_decomposable, sample.first_not_deterministic) {
            (None, None, None) => 0,
            (Some(Flaw::NotDecomposable { node, .. }), Some(first), _) if node == first => 1,
            (Some(Flaw::NotDeterministic { node }), None, Some(first)) if node == first => 2,
            _ => panic!("{number}"),
        };
        seen[kind] += 1;
    }
    assert!(seen.iter().all(|&count| count > 400), "{seen:?}");
}

#[test]
fn a_tally_is_right_or_is_not_given() {
    let mut refused = 0;
    for sample in samples() {
        let mut tallies: Vec<Option<Tally>> = Vec::new();
        for (node, gate, children) in sample.dag.iter() {
            if let Gate::Literal(literal) = gate {
                tallies.push(Some(Tally::literal(literal, Measure::PLAIN.literal(literal))));
                continue;
            }
            let parts: Option<Vec<Tally>> = children.iter().map(|&child| tallies[child as usize].clone()).collect();
            let Some(tally) = parts.and_then(|parts| Tally::join(gate, &parts, &Measure::PLAIN)) else {
                tallies.push(None);
                refused += 1;
                continue;
            };
            assert_eq!(tally.share.to_whole(VARIABLES as i64), sample.tables[node as usize].count_ones().into());
            let mut words = Vec::new();
            tally.encode(&mut words);
            tallies.push(Some(Tally::decode(&words)));
        }
    }
    assert!(refused > 400, "{refused}");
}

#[test]
fn a_disjunct_with_few_variables_hides_none_of_its_siblings() {
    let mut sample = Sample::default();
    let [p, q, r] = [0, 1, 2].map(|variable| sample.literal(Lit::new(variable, true)));
    let not_q = sample.literal(Lit::new(1, false));
    let all = sample.gate(Gate::And, &[p, q, r]);
    let either = sample.gate(Gate::Or, &[all, not_q]);
    sample.gate(Gate::And, &[either, r]);
    assert!(matches!(audit(&sample.dag, &Limits::default()), Ok(Some(Flaw::NotDecomposable { variable: 2, .. }))));
}
