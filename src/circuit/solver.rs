//! Questions about clauses and circuits for a SAT solver.
//!
//! This is a twin of `sat/` on purpose. It is `batsat`, a port of MiniSat, so a check shares no search with the
//! compiler whose result it checks.

use std::cell::Cell;

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::dag::{Dag, Gate, NodeId};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::sat::Lit;

/// The work of one decision, and of propagating one literal.
const DECISION_WORK: usize = 20;
const PROPAGATION_WORK: usize = 3;
/// The fewest decisions of a slice, and how many times longer than the last a slice may be.
const SHORTEST_SLICE: u64 = 1_000;
const SLICE_GROWTH: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Satisfiable,
    Unsatisfiable,
    /// The budget is spent.
    Unknown,
}

/// Charges the solver's decisions to a budget, and ends a slice of the search.
struct Meter<'a> {
    budget: Budget<'a>,
    decisions_left: Cell<u64>,
}

impl Callbacks for Meter<'_> {
    /// Called before each decision.
    fn stop(&self) -> bool {
        let left = self.decisions_left.get();
        self.decisions_left.set(left.saturating_sub(1));
        left == 0 || self.budget.spend(DECISION_WORK).is_err()
    }
}

/// It is told of a variable, and of the definition of a node, when it is first asked about it.
pub(super) struct Solver<'a> {
    sat: batsat::Solver<Meter<'a>>,
    variables: HashMap<usize, batsat::Var>,
    /// All of one circuit.
    nodes: HashMap<NodeId, batsat::Lit>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(budget: Budget<'a>) -> Solver<'a> {
        let sat = batsat::Solver::new(SolverOpts::default(), Meter { budget, decisions_left: Cell::new(0) });
        Solver { sat, variables: HashMap::default(), nodes: HashMap::default() }
    }

    pub(super) fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let mut literals = clause.into_iter().map(|literal| self.literal(literal)).collect();
        self.sat.add_clause_reuse(&mut literals);
    }

    /// Whether the clauses have a model in which the `assumed` literals hold.
    ///
    /// Most of the work is propagation, which can be read only between calls. So the search runs in slices, each
    /// of which should take at most half of what is left. Learnt clauses carry over.
    pub(super) fn solve(&mut self, assumed: &[batsat::Lit]) -> Result<Answer, Stop> {
        let mut slice = SHORTEST_SLICE + assumed.len() as u64;
        loop {
            let work_before = self.sat.cb().budget.left();
            let propagations_before = self.sat.num_propagations();
            self.sat.cb().decisions_left.set(slice);
            let answer = self.sat.solve_limited(assumed);

            let budget = &self.sat.cb().budget;
            budget.limits().check()?;
            let propagations = (self.sat.num_propagations() - propagations_before) as usize;
            let is_spent = budget.spend(PROPAGATION_WORK * propagations).is_err();
            if answer != lbool::UNDEF {
                return Ok(if answer == lbool::TRUE { Answer::Satisfiable } else { Answer::Unsatisfiable });
            }
            if is_spent {
                return Ok(Answer::Unknown);
            }

            let work_per_decision = (work_before - budget.left()) / slice + 1;
            let affordable = budget.left() / 2 / work_per_decision;
            slice = affordable.clamp(SHORTEST_SLICE, slice.saturating_mul(SLICE_GROWTH));
        }
    }

    pub(super) fn literal(&mut self, literal: Lit) -> batsat::Lit {
        let variable = self.variables.entry(literal.variable()).or_insert_with(|| self.sat.new_var_default());
        batsat::Lit::new(*variable, literal.is_positive())
    }

    /// A new literal that holds just if all the parts do.
    fn conjunction(&mut self, parts: Vec<batsat::Lit>) -> batsat::Lit {
        let name = batsat::Lit::new(self.sat.new_var_default(), true);
        let mut converse = vec![name];
        for part in parts {
            self.sat.add_clause_reuse(&mut vec![!name, part]);
            converse.push(!part);
        }
        self.sat.add_clause_reuse(&mut converse);
        name
    }

    /// A new literal that holds just if one of the parts does.
    pub(super) fn disjunction(&mut self, parts: Vec<batsat::Lit>) -> batsat::Lit {
        !self.conjunction(parts.into_iter().map(|part| !part).collect())
    }

    /// A literal that holds just if the node does.
    pub(super) fn node(&mut self, dag: &Dag, top: NodeId) -> batsat::Lit {
        let mut pending = vec![top];
        while let Some(&node) = pending.last() {
            if self.nodes.contains_key(&node) {
                pending.pop();
                continue;
            }
            // A node stays on the stack until its children have their literals.
            let children = dag.children(node);
            pending.extend(children.iter().filter(|child| !self.nodes.contains_key(child)));
            if pending.last() != Some(&node) {
                continue;
            }
            let parts = children.iter().map(|child| self.nodes[child]).collect();
            let name = match dag.gate(node) {
                Gate::Literal(literal) => self.literal(literal),
                Gate::And => self.conjunction(parts),
                Gate::Or => self.disjunction(parts),
            };
            self.nodes.insert(node, name);
        }
        self.nodes[&top]
    }
}
