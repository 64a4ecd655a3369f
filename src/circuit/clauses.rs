//! Circuits against clauses: which clauses a circuit entails, a circuit as clauses, and questions for a SAT solver.
//!
//! The solver is not that of the compiler, so `verify` shares no search with what it checks.

use std::cell::Cell;

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::dag::{Dag, Gate, NodeId};
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::sat::{Clauses, Lit, tidy};

/// The position of the first clause that a decomposable circuit does not entail. None may be a tautology.
pub(crate) fn first_not_entailed(dag: &Dag, clauses: &[&[Lit]], limits: &Limits) -> Result<Option<usize>, Stop> {
    const WORDS: usize = 8;
    // A bit for each clause of a batch: whether the node entails it.
    type Bits = [u64; WORDS];
    let mut values: Vec<Bits> = Vec::with_capacity(dag.node_count());
    for (number, batch) in clauses.chunks(64 * WORDS).enumerate() {
        limits.check()?;
        let mut holding: HashMap<Lit, Bits> = HashMap::default();
        for (at, clause) in batch.iter().enumerate() {
            clause.iter().for_each(|&literal| holding.entry(literal).or_default()[at / 64] |= 1 << (at % 64));
        }
        values.clear();
        for (_, gate, children) in dag.iter() {
            let parts = children.iter().map(|&child| &values[child as usize]);
            values.push(match gate {
                Gate::Literal(literal) => holding.get(&literal).copied().unwrap_or_default(),
                Gate::And => parts.fold([0; WORDS], |all, part| std::array::from_fn(|at| all[at] | part[at])),
                Gate::Or => parts.fold([!0; WORDS], |all, part| std::array::from_fn(|at| all[at] & part[at])),
            });
        }
        let root = values[dag.root() as usize];
        if let Some(at) = (0..batch.len()).find(|at| root[at / 64] >> (at % 64) & 1 == 0) {
            return Ok(Some(number * 64 * WORDS + at));
        }
    }
    Ok(None)
}

/// Clauses whose projection onto the variables below `first` is the circuit. Node `n` is the variable `first + n`.
pub(crate) fn define(dag: &Dag, first: usize) -> Clauses {
    let name = |node: NodeId| match dag.gate(node) {
        Gate::Literal(literal) => literal,
        _ => Lit::new(first + node as usize, true),
    };
    let mut clauses = Clauses::default();
    let mut add = |mut clause: Vec<Lit>| {
        if tidy(&mut clause) {
            clauses.push(clause);
        }
    };
    for (node, gate, children) in dag.iter().filter(|node| !matches!(node.1, Gate::Literal(_))) {
        // An `or` is the negation of an `and` of negations.
        let signed = |node: NodeId| if gate == Gate::And { name(node) } else { !name(node) };
        children.iter().for_each(|&child| add(vec![!signed(node), signed(child)]));
        add(children.iter().map(|&child| !signed(child)).chain([signed(node)]).collect());
    }
    add(vec![name(dag.root())]);
    clauses
}

pub(crate) enum Entailment {
    Holds,
    Fails,
    /// The budget ran out.
    Open,
}

/// Whether every model of the clauses is one of the circuit.
pub(crate) fn entails_circuit(clauses: &Clauses, dag: &Dag, limits: &Limits) -> Result<Entailment, Stop> {
    const DECISIONS: u64 = 200_000;
    let mut solver = Solver::new(dag, limits);
    solver.sat.cb_mut().decisions_left.set(DECISIONS);
    for clause in clauses.iter() {
        let mut literals = clause.iter().map(|&literal| solver.literal(literal)).collect();
        solver.sat.add_clause_reuse(&mut literals);
    }
    let root = solver.node(dag.root());
    Ok(solver
        .solve(&[!root])?
        .map_or(Entailment::Open, |found| if found { Entailment::Fails } else { Entailment::Holds }))
}

struct Budget<'a> {
    limits: &'a Limits,
    decisions_left: Cell<u64>,
}

impl Callbacks for Budget<'_> {
    fn stop(&self) -> bool {
        self.decisions_left.replace(self.decisions_left.get().saturating_sub(1)) == 0 || self.limits.check().is_err()
    }
}

/// A SAT solver that learns the definition of a node when it is first asked about it.
pub(super) struct Solver<'a> {
    dag: &'a Dag,
    sat: batsat::Solver<Budget<'a>>,
    variables: HashMap<usize, batsat::Var>,
    nodes: HashMap<NodeId, batsat::Lit>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(dag: &'a Dag, limits: &'a Limits) -> Solver<'a> {
        let sat = batsat::Solver::new(SolverOpts::default(), Budget { limits, decisions_left: Cell::new(u64::MAX) });
        Solver { dag, sat, variables: HashMap::default(), nodes: HashMap::default() }
    }

    /// Whether any two of the nodes do.
    pub(super) fn have_common_model(&mut self, nodes: &[NodeId]) -> Result<bool, Stop> {
        let mut earlier = self.node(nodes[0]);
        for &node in &nodes[1..] {
            let next = self.node(node);
            if self.solve(&[earlier, next])? != Some(false) {
                return Ok(true);
            }
            earlier = !self.conjunction(vec![!earlier, !next]);
        }
        Ok(false)
    }

    fn solve(&mut self, assumed: &[batsat::Lit]) -> Result<Option<bool>, Stop> {
        let answer = self.sat.solve_limited(assumed);
        self.sat.cb().limits.check()?;
        Ok((answer != lbool::UNDEF).then(|| answer == lbool::TRUE))
    }

    fn literal(&mut self, literal: Lit) -> batsat::Lit {
        let variable = self.variables.entry(literal.variable()).or_insert_with(|| self.sat.new_var_default());
        batsat::Lit::new(*variable, literal.is_positive())
    }

    fn conjunction(&mut self, parts: Vec<batsat::Lit>) -> batsat::Lit {
        let name = batsat::Lit::new(self.sat.new_var_default(), true);
        parts.iter().for_each(|&part| _ = self.sat.add_clause_reuse(&mut vec![!name, part]));
        self.sat.add_clause_reuse(&mut parts.into_iter().map(|part| !part).chain([name]).collect());
        name
    }

    fn node(&mut self, top: NodeId) -> batsat::Lit {
        let mut pending = vec![(top, false)];
        while let Some((node, is_ready)) = pending.pop() {
            let children = self.dag.children(node).iter();
            if self.nodes.contains_key(&node) {
                continue;
            } else if !is_ready {
                pending.extend([(node, true)].into_iter().chain(children.map(|&child| (child, false))));
                continue;
            }
            let parts = children.map(|child| self.nodes[child]);
            let name = match self.dag.gate(node) {
                Gate::Literal(literal) => self.literal(literal),
                Gate::And => self.conjunction(parts.collect()),
                Gate::Or => !self.conjunction(parts.map(|part| !part).collect()),
            };
            self.nodes.insert(node, name);
        }
        self.nodes[&top]
    }
}
