//! The forward half: each model of the clauses satisfies the graph.
//!
//! The solver walks down the graph. In each branch it assumes the decision, and shows that the other literals follow:
//! most by propagation, and the rest by a search. Each sum S then gets a *lemma* `S | ~K1 | ... | ~Kn`, in which the
//! K are those literals of the context that its proof has rested on. Where S is met again and they all hold, the
//! lemma serves once more. Otherwise S is proved anew. So the walk has a cache much as the compiler had.
//!
//! The graph entails the clauses, and has no false node. That is why each context has a model.

use std::ops::Range;

use smallvec::SmallVec;

use super::log::{Name, Number};
use super::nodes::{Node, conjuncts, declare};
use super::solver::Solver;
use crate::base::error::Error;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::sat::Lit;

/// Declares the graph and proves its root, whose name it gives. If that does not follow, the solver's model is one
/// that the graph lacks.
pub(super) fn prove(graph: &Dag, is_kept: &[bool], solver: &mut Solver<'_>) -> Result<Option<Name>, Error> {
    let nodes = declare(graph, is_kept, &mut solver.log)?;
    let lemmas = vec![SmallVec::new(); graph.node_count()];
    Walk { graph, is_kept, nodes, solver, lemmas, premises: Vec::new() }.run()
}

#[derive(Clone)]
struct Lemma {
    number: Number,
    /// Where the literals that it rests on are, among the walk's premises.
    premises: Range<usize>,
}

/// A conjunction that is being proved, with the conjunctions in it flattened.
#[derive(Default)]
struct Goal {
    /// Its literals, and the premises of the lemmas that it uses.
    needed: Vec<Lit>,
    /// The sums that are yet to get a lemma.
    sums: Vec<NodeId>,
    lemmas: Vec<Number>,
    /// The clauses that then make each product true. The outermost comes first.
    products: Vec<Number>,
}

/// A sum that is being proved.
struct Frame {
    sum: NodeId,
    /// What it is a conjunct of.
    parent: Goal,
    /// Once its first branch is done: the clause that says so, and the premises of that.
    first: Option<(Number, Vec<Lit>)>,
}

struct Walk<'a, 'b> {
    graph: &'a Dag,
    is_kept: &'a [bool],
    nodes: Vec<Node>,
    solver: &'a mut Solver<'b>,
    /// Those of each sum.
    lemmas: Vec<SmallVec<[Lemma; 1]>>,
    premises: Vec<Lit>,
}

impl Walk<'_, '_> {
    fn run(&mut self) -> Result<Option<Name>, Error> {
        let root = self.graph.root();
        let mut frames: Vec<Frame> = Vec::new();
        let mut entered = self.enter(root)?;
        while let Some(mut goal) = entered {
            self.solver.limits.check()?;
            entered = if let Some(sum) = goal.sums.pop() {
                if let Some(lemma) = self.lemma_for(sum) {
                    self.rely_on(&mut goal, lemma);
                    Some(goal)
                } else {
                    frames.push(Frame { sum, parent: goal, first: None });
                    self.enter_branch(sum, 0)?
                }
            } else if let Some(Frame { sum, mut parent, first }) = frames.pop() {
                if let Some(first) = first {
                    let lemma = self.close_second(sum, &goal, first)?;
                    self.rely_on(&mut parent, lemma);
                    Some(parent)
                } else {
                    frames.push(Frame { sum, parent, first: Some(self.close_first(sum, &goal)?) });
                    self.enter_branch(sum, 1)?
                }
            } else {
                let name = self.nodes[root as usize].declared.name;
                self.explain(&goal)?;
                self.solver.log.add(Some(name), [], &self.solver.hints)?;
                return Ok(Some(name));
            };
        }
        Ok(None)
    }

    fn enter_branch(&mut self, sum: NodeId, side: usize) -> Result<Option<Goal>, Error> {
        let literal = self.nodes[sum as usize].decided;
        self.solver.open_level();
        self.solver.assume(&[if side == 0 { literal } else { !literal }]);
        self.enter(self.graph.children(sum)[side])
    }

    /// Makes the literals of the conjunction true. `None` if one does not follow from the context.
    fn enter(&mut self, node: NodeId) -> Result<Option<Goal>, Error> {
        let mut goal = Goal::default();
        let mut pending: SmallVec<[NodeId; 4]> = SmallVec::from_slice(&[node]);
        while let Some(product) = pending.pop() {
            if self.graph.gate(product) != Gate::Or {
                let Node { declared, skolem, .. } = self.nodes[product as usize];
                goal.products.push(declared.clause);
                goal.products.extend(skolem);
            }
            for &conjunct in conjuncts(self.graph, &product) {
                match self.graph.gate(conjunct) {
                    Gate::Literal(literal) if self.is_kept[literal.variable()] => goal.needed.push(literal),
                    Gate::Literal(_) => {}
                    Gate::And => pending.push(conjunct),
                    Gate::Or => goal.sums.push(conjunct),
                }
            }
        }

        for &literal in &goal.needed {
            if !self.solver.implies(literal)? {
                // That was a model of one component. The message needs one of all.
                assert!(self.solver.has_model(&[!literal])?, "a context has a model");
                return Ok(None);
            }
        }
        Ok(Some(goal))
    }

    /// The latest lemma of the sum whose premises hold.
    fn lemma_for(&self, sum: NodeId) -> Option<Lemma> {
        let holds = |lemma: &&Lemma| self.premises[lemma.premises.clone()].iter().all(|&it| self.solver.is_true[it]);
        self.lemmas[sum as usize].iter().rev().find(holds).cloned()
    }

    fn rely_on(&self, goal: &mut Goal, lemma: Lemma) {
        goal.needed.extend_from_slice(&self.premises[lemma.premises]);
        goal.lemmas.push(lemma.number);
    }

    /// Sets the solver's hints to those that make the goal true. Gives the literals that they start from, which are
    /// the last decision and some of the context before it.
    fn explain(&mut self, goal: &Goal) -> Result<Vec<Lit>, Error> {
        let premises = self.solver.explain(&goal.needed, self.solver.level())?;
        self.solver.hints.extend(&goal.lemmas);
        self.solver.hints.extend(goal.products.iter().rev());
        Ok(premises)
    }

    /// Adds the clause that the sum holds if its decision and some premises do.
    fn close_first(&mut self, sum: NodeId, goal: &Goal) -> Result<(Number, Vec<Lit>), Error> {
        let declared = self.nodes[sum as usize].declared;
        let premises = self.explain(goal)?;
        let solver = &mut *self.solver;
        solver.hints.push(declared.clause + 1);
        let number = solver.log.add(Some(declared.name), premises.iter().map(|&it| !it), &solver.hints)?;
        solver.backtrack(solver.level() - 1);
        Ok((number, premises))
    }

    /// Adds the lemma. If the sum were false, the first branch's clause would give the decision of the second.
    fn close_second(&mut self, sum: NodeId, goal: &Goal, first: (Number, Vec<Lit>)) -> Result<Lemma, Error> {
        let Node { declared, decided, .. } = self.nodes[sum as usize];
        let (first_clause, mut premises) = first;
        premises.extend(self.explain(goal)?);
        premises.retain(|literal| literal.variable() != decided.variable());
        premises.sort_unstable();
        premises.dedup();

        let solver = &mut *self.solver;
        solver.hints.insert(0, first_clause);
        solver.hints.push(declared.clause + 2);
        let number = solver.log.add(Some(declared.name), premises.iter().map(|&it| !it), &solver.hints)?;
        solver.log.delete(first_clause)?;
        solver.backtrack(solver.level() - 1);

        let start = self.premises.len();
        self.premises.extend(premises);
        let lemma = Lemma { number, premises: start..self.premises.len() };
        self.lemmas[sum as usize].push(lemma.clone());
        Ok(lemma)
    }
}
