//! Values for the hidden variables: a graph for the projection in which each path satisfies all the clauses.
//!
//! A circuit has only kept literals, and the values must be constants. Where hidden `y` is `a & b`, the projection is
//! true, and yet the graph must decide `a`. So the circuit's decisions are taken again, on the clauses. Each branch
//! gets the hidden literals that are implied or pure, and a component with no kept variable gets a model. Where the
//! circuit has no decision left for a component, the variable that occurs most is taken.
//!
//! The circuit only *guides* this, and none of its claims is believed. So the graph is the projection of the clauses
//! even if the circuit is not.
//!
//! Invariant: the solver's model has all the literals of the context.

use super::components::{Component, Splitter};
use super::decisions::decided;
use super::solver::Solver;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::circuit::builder::Builder;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::sat::{Clauses, Lit};

/// The circuit and the result are in decision form. The solver has the clauses, and a model of them.
pub(super) fn with_values(
    circuit: &Dag,
    clauses: &Clauses,
    is_kept: &[bool],
    solver: &mut Solver<'_>,
) -> Result<Dag, Error> {
    let decisions = circuit.iter().map(|(node, gate, _)| decided(circuit, node, |_| true).filter(|_| gate == Gate::Or));
    let mut walk = Walk {
        circuit,
        decisions: decisions.collect(),
        splitter: Splitter::new(clauses, is_kept),
        solver,
        builder: Builder::default(),
        cache: HashMap::default(),
    };
    let root = walk.run()?;
    Ok(walk.builder.finish(root))
}

/// A component, with the circuit's decisions that are about it.
struct Part {
    component: Component,
    guides: Vec<NodeId>,
}

/// A conjunction that is being built.
struct Branch {
    conjuncts: Vec<NodeId>,
    /// What is yet to get a node.
    parts: Vec<Part>,
}

/// A decision that is being built.
struct Frame {
    part: Part,
    /// That of its first branch.
    literal: Lit,
    first: Option<NodeId>,
    /// What it is a conjunct of.
    parent: Branch,
}

struct Walk<'a, 'b> {
    circuit: &'a Dag,
    /// For each of the circuit's disjunctions, the literal of its first branch.
    decisions: Vec<Option<Lit>>,
    splitter: Splitter<'a>,
    solver: &'a mut Solver<'b>,
    builder: Builder,
    /// The node of each component, by its key.
    cache: HashMap<u128, NodeId>,
}

impl Walk<'_, '_> {
    fn run(&mut self) -> Result<NodeId, Error> {
        let whole = Part { component: self.splitter.everything(), guides: vec![self.circuit.root()] };
        let mut frames: Vec<Frame> = Vec::new();
        let mut branch = self.enter(&whole, &[])?;
        loop {
            self.solver.limits.check()?;
            if self.builder.is_full() {
                return Err(Stop::Memory.into());
            }
            if let Some(part) = branch.parts.pop() {
                if let Some(&node) = self.cache.get(&part.component.key) {
                    branch.conjuncts.push(node);
                } else if let Some(variable) = self.choose(&part) {
                    // The branch that has the model needs no search.
                    let literal = self.solver.in_model(variable);
                    let parent = std::mem::replace(&mut branch, self.enter(&part, &[literal])?);
                    frames.push(Frame { part, literal, first: None, parent });
                } else {
                    branch.conjuncts.push(self.model_of(&part.component));
                }
                continue;
            }

            let mut node = self.builder.join(Gate::And, &branch.conjuncts);
            self.solver.backtrack(self.solver.level() - 1);
            let Some(mut frame) = frames.pop() else { return Ok(node) };
            if let Some(first) = frame.first {
                node = self.builder.join(Gate::Or, &[first, node]);
            } else if !self.solver.implies_within(frame.literal, &frame.part.component.variables)? {
                branch = self.enter(&frame.part, &[!frame.literal])?;
                frame.first = Some(node);
                frames.push(frame);
                continue;
            }
            self.cache.insert(frame.part.component.key, node);
            branch = frame.parent;
            branch.conjuncts.push(node);
        }
    }

    /// A kept variable to decide, if the part has one.
    fn choose(&self, part: &Part) -> Option<usize> {
        let guided = part.guides.first().and_then(|&guide| self.decisions[guide as usize]);
        guided.map(Lit::variable).or(part.component.busiest)
    }

    fn model_of(&mut self, component: &Component) -> NodeId {
        let literals = component.variables.iter().map(|&variable| self.solver.in_model(variable as usize));
        let conjuncts: Vec<_> = literals.map(|literal| self.builder.literal(literal)).collect();
        let node = self.builder.join(Gate::And, &conjuncts);
        self.cache.insert(component.key, node);
        node
    }

    /// Opens a level with the decision, and gives what becomes of the part.
    fn enter(&mut self, part: &Part, decision: &[Lit]) -> Result<Branch, Error> {
        self.solver.open_level();
        self.solver.assume(decision);
        let guides = self.follow(part.guides.clone())?;
        let components = self.splitter.split(&part.component, self.solver);

        let assigned = part.component.variables.iter().filter_map(|&variable| self.solver.value(variable as usize));
        let conjuncts = assigned.map(|literal| self.builder.literal(literal)).collect();
        let mut parts: Vec<_> = components.into_iter().map(|component| Part { component, guides: vec![] }).collect();
        self.share_guides(guides, &part.component, &mut parts);
        Ok(Branch { conjuncts, parts })
    }

    /// Goes down the circuit as far as the context decides. Each literal on the way is made true if it does follow.
    /// Gives the decisions that are still open.
    fn follow(&mut self, mut pending: Vec<NodeId>) -> Result<Vec<NodeId>, Error> {
        let mut open = Vec::new();
        while !pending.is_empty() {
            while let Some(node) = pending.pop() {
                match self.circuit.gate(node) {
                    Gate::Literal(literal) => drop(self.solver.implies(literal)?),
                    Gate::And => pending.extend(self.circuit.children(node).iter().rev()),
                    Gate::Or => open.push(node),
                }
            }
            open.retain(|&node| {
                let taken = self.branch_taken(node);
                pending.extend(taken);
                taken.is_none()
            });
        }
        Ok(open)
    }

    fn branch_taken(&self, node: NodeId) -> Option<NodeId> {
        let literal = self.decisions[node as usize]?;
        let value = self.solver.value(literal.variable())?;
        Some(self.circuit.children(node)[usize::from(value != literal)])
    }

    /// Hands each decision to the part that has its variable. If none has, either branch is as good a guide.
    fn share_guides(&self, mut pending: Vec<NodeId>, whole: &Component, parts: &mut [Part]) {
        while let Some(node) = pending.pop() {
            let children = self.circuit.children(node);
            let Some(literal) = self.decisions[node as usize] else {
                pending.extend(children);
                continue;
            };
            match self.splitter.part_of(literal.variable(), whole) {
                Some(position) => parts[position].guides.push(node),
                None => pending.push(self.branch_taken(node).unwrap_or(children[0])),
            }
        }
        // Of several in one part, the order must not depend on the way there, or the cache would miss.
        for part in parts {
            part.guides.sort_unstable_by(|a, b| b.cmp(a));
        }
    }
}
