//! Questions about clauses and circuits for a SAT solver.
//!
//! This is a twin of `sat/` on purpose. It is `batsat`, a port of MiniSat, so a check shares no search with the
//! compiler whose result it checks.

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::dag::{Dag, Gate, NodeId};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::sat::Lit;

/// The work of one decision, and of one conflict, with the propagation that leads to it.
const DECISION_WORK: usize = 20;
const CONFLICT_WORK: usize = 1_000;
/// Propagation goes further among more clauses, so a conflict costs one more for so many.
const CLAUSES_PER_WORK: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Satisfiable,
    Unsatisfiable,
    /// The budget is spent.
    Unknown,
}

/// Charges the solver's steps to a budget.
struct Meter<'a> {
    budget: Budget<'a>,
    conflict_work: usize,
}

impl Callbacks for Meter<'_> {
    fn on_new_clause(&mut self, _: &[batsat::Lit], kind: batsat::ClauseKind) {
        if matches!(kind, batsat::ClauseKind::Learnt) {
            // The next call of `stop` sees it if nothing is left.
            let _ = self.budget.spend(self.conflict_work);
        }
    }

    fn stop(&self) -> bool {
        self.budget.spend(DECISION_WORK).is_err()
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
        let sat = batsat::Solver::new(SolverOpts::default(), Meter { budget, conflict_work: CONFLICT_WORK });
        Solver { sat, variables: HashMap::default(), nodes: HashMap::default() }
    }

    pub(super) fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let mut literals = clause.into_iter().map(|literal| self.literal(literal)).collect();
        self.sat.add_clause_reuse(&mut literals);
    }

    /// Whether the clauses have a model in which the `assumed` literals hold.
    pub(super) fn solve(&mut self, assumed: &[batsat::Lit]) -> Result<Answer, Stop> {
        self.sat.cb_mut().conflict_work = CONFLICT_WORK + self.sat.num_clauses() as usize / CLAUSES_PER_WORK;
        let propagations = self.sat.num_propagations();
        let answer = self.sat.solve_limited(assumed);
        let budget = &self.sat.cb().budget;
        budget.limits().check()?;
        let _ = budget.spend((self.sat.num_propagations() - propagations) as usize);
        Ok(if answer == lbool::TRUE {
            Answer::Satisfiable
        } else if answer == lbool::FALSE {
            Answer::Unsatisfiable
        } else {
            Answer::Unknown
        })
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
