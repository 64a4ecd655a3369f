//! The stages from a circuit to its certificate.
//!
//! 1. The circuit is brought to decision form.
//! 2. The clauses that the compiler worked with after preprocessing are proved from the input. Their components are
//!    those of the circuit, so the lemmas of the later stages are shared where its nodes are.
//! 3. For a projection, a graph with values for the hidden variables is built, and compared with the circuit.
//!    Otherwise the circuit is the graph.
//! 4. The graph is checked to entail the input, and is made smooth over the variables of tautologies.
//! 5. The graph is declared, and its root is proved.

use std::io::Write;

use super::decisions::in_decision_form;
use super::difference::{self, Difference};
use super::log::{Log, Name, Number};
use super::solver::Solver;
use super::tautologies::smooth_over;
use super::{forward, skolem};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::Limits;
use crate::circuit::certificate::check::first_not_entailed;
use crate::circuit::dag::{Dag, Gate};
use crate::formula::Literals;
use crate::sat::{Clauses, Lit, tidy};

/// That a circuit is the projection of some clauses. All is over the input's variables.
pub(crate) struct Claim<'a> {
    /// It is decomposable, and has only kept literals.
    pub(crate) circuit: &'a Dag,
    /// The clauses as they are written, each sorted.
    pub(crate) input: Clauses,
    /// As the header says.
    pub(crate) variables: usize,
    /// Whole atoms.
    pub(crate) kept: &'a Literals,
    /// What preprocessing made of the input. If that is not equivalent to it, only time is lost.
    pub(crate) prepared: Option<Clauses>,
}

/// Why a circuit gets no certificate. An assignment has the kept variables that occur, in rising order.
pub(crate) enum Rejection {
    NoDecisions,
    /// The circuit has this model, and the formula does not.
    Extra(Vec<Lit>),
    /// The formula has this model, and the circuit does not.
    Missing(Vec<Lit>),
}

/// Clauses that repeat no variable, with their numbers in the certificate.
#[derive(Default)]
struct Numbered {
    clauses: Clauses,
    numbers: Vec<Number>,
}

/// The claim, over variables of our own.
struct Task<'a> {
    circuit: Dag,
    input: Numbered,
    /// One variable of each tautology, sorted.
    tautologous: Vec<usize>,
    is_kept: Vec<bool>,
    limits: &'a Limits,
}

impl Claim<'_> {
    /// Writes the certificate. What is written before a rejection or an error has no root, and so is none.
    pub(crate) fn certify(mut self, out: &mut dyn Write, limits: &Limits) -> Result<Result<(), Rejection>, Error> {
        let mut variables = IndexSet::default();
        let mut rename = |literal: Lit| literal.on(variables.insert_full(literal.variable()).0);
        self.input.rename(&mut rename);
        self.prepared.iter_mut().for_each(|prepared| prepared.rename(&mut rename));
        let mut renamed = Dag::default();
        for (_, gate, children) in self.circuit.iter() {
            renamed.push(gate.literal().map_or(gate, |it| Gate::Literal(rename(it))), children.iter().copied());
        }
        let Some(circuit) = in_decision_form(&renamed, |_| true, limits)? else {
            return Ok(Err(Rejection::NoDecisions));
        };
        drop(renamed);
        let variables: Vec<usize> = variables.into_iter().collect();
        let is_kept = variables.iter().map(|&variable| self.kept.has_atom(variable)).collect();

        let mut log = Log::new(out, &variables, self.input.len(), self.variables, limits);
        let (input, tautologous) = tidy_input(&self.input, &mut log)?;
        let task = Task { circuit, input, tautologous, is_kept, limits };

        let in_input = |model: Vec<bool>| {
            let kept = (0..variables.len()).filter(|&variable| task.is_kept[variable]);
            let mut literals: Vec<_> = kept.map(|variable| Lit::new(variables[variable], model[variable])).collect();
            literals.sort_unstable();
            literals
        };
        Ok(task.certify(self.prepared, log)?.map_err(|difference| match difference {
            Difference::Extra(model) => Rejection::Extra(in_input(model)),
            Difference::Missing(model) => Rejection::Missing(in_input(model)),
        }))
    }
}

/// The clauses that can be hints, and a variable of each tautology. A clause that repeats a literal is never unit
/// for a checker, so it gets a copy that does not.
fn tidy_input(written: &Clauses, log: &mut Log<'_>) -> Result<(Numbered, Vec<usize>), Error> {
    let mut input = Numbered::default();
    let mut tautologous = Vec::new();
    let mut literals = Vec::new();
    for (number, clause) in (1..).zip(written.iter()) {
        clause.clone_into(&mut literals);
        if !tidy(&mut literals) {
            tautologous.extend(literals.windows(2).find(|pair| pair[0] == !pair[1]).map(|pair| pair[0].variable()));
            continue;
        }
        let has_repeats = literals.len() < clause.len();
        input.numbers.push(if has_repeats { log.add(None, literals.iter().copied(), &[number])? } else { number });
        input.clauses.push(literals.iter().copied());
    }
    tautologous.sort_unstable();
    tautologous.dedup();
    Ok((input, tautologous))
}

impl<'a> Task<'a> {
    fn certify(&self, prepared: Option<Clauses>, mut log: Log<'a>) -> Result<Result<(), Difference>, Error> {
        if let Some(prepared) = prepared.filter(|_| !self.circuit.is_false()) {
            let mut solver = self.solver(&self.input, log)?;
            let derived = self.derive_all(&prepared, &mut solver)?;
            log = solver.into_log()?;

            // A difference from these clauses may be their fault, so it is looked for again in the input.
            if let Some(derived) = derived {
                let mut solver = self.solver(&derived, log)?;
                if let Ok(root) = self.prove(&derived.clauses, &mut solver)? {
                    return solver.log.finish(root).map(Ok);
                }
                log = solver.into_log()?;
            }
        }

        let mut solver = self.solver(&self.input, log)?;
        match self.prove(&self.input.clauses, &mut solver)? {
            Ok(root) => solver.log.finish(root).map(Ok),
            Err(difference) => Ok(Err(difference)),
        }
    }

    fn solver(&self, given: &Numbered, log: Log<'a>) -> Result<Solver<'a>, Error> {
        let mut solver = Solver::new(self.is_kept.len(), log, self.limits);
        for (clause, &number) in given.clauses.iter().zip(&given.numbers) {
            self.limits.check()?;
            solver.add_given(clause, number)?;
        }
        Ok(solver)
    }

    /// Proves each clause from the input, which the solver has. `None` if one does not follow.
    fn derive_all(&self, prepared: &Clauses, solver: &mut Solver<'_>) -> Result<Option<Numbered>, Error> {
        let known: HashMap<&[Lit], Number> =
            self.input.clauses.iter().zip(self.input.numbers.iter().copied()).collect();
        let mut derived = Numbered::default();
        let mut literals = Vec::new();
        for clause in prepared.iter() {
            self.limits.check()?;
            clause.clone_into(&mut literals);
            literals.sort_unstable();
            let number = if let Some(&number) = known.get(&literals[..]) {
                number
            } else {
                let Some(number) = solver.derive(&literals)? else { return Ok(None) };
                solver.add_given(&literals, number)?;
                number
            };
            derived.clauses.push(literals.iter().copied());
            derived.numbers.push(number);
        }
        Ok(Some(derived))
    }

    /// Stages 3 to 5, with a solver that has these clauses. Gives the root.
    fn prove(&self, clauses: &Clauses, solver: &mut Solver<'_>) -> Result<Result<Name, Difference>, Error> {
        let variables = self.is_kept.len();
        if self.circuit.is_false() {
            return Ok(if solver.has_model(&[])? { Err(Difference::Missing(solver.model.clone())) } else { Ok(0) });
        }

        let with_values;
        let mut graph = &self.circuit;
        if self.input.clauses.literals().iter().any(|literal| !self.is_kept[literal.variable()]) {
            if !solver.has_model(&[])? {
                return Ok(Err(Difference::Extra(difference::model_against(graph, &[], variables))));
            }
            with_values = skolem::with_values(&self.circuit, clauses, &self.is_kept, solver)?;
            graph = &with_values;
            if let Some(difference) = difference::between(&self.circuit, graph, &self.is_kept, self.limits)? {
                return Ok(Err(difference));
            }
        }

        if let Some(position) = first_not_entailed(graph, &self.input.clauses, self.limits)? {
            let clause = self.input.clauses.get(position);
            return Ok(Err(Difference::Extra(difference::model_against(graph, clause, variables))));
        }
        let smooth;
        if !self.tautologous.is_empty() {
            let padded = smooth_over(graph, &self.tautologous, &self.is_kept, self.limits)?;
            smooth = in_decision_form(&padded, |literal| self.is_kept[literal.variable()], self.limits)?
                .expect("padding keeps each decision");
            graph = &smooth;
        }

        Ok(forward::prove(graph, &self.is_kept, solver)?.ok_or_else(|| Difference::Missing(solver.model.clone())))
    }
}
