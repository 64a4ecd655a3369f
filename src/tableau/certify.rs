//! Compiling and counting with a certificate, which is derived from the finished circuit.

use std::io::Write;

use super::compiler::Compiler;
use super::run::{Purpose, Run};
use crate::base::error::Error;
use crate::circuit::{Circuit, Claim, Count, Rejection, count_exactly};
use crate::formula::{Formula, Projection};
use crate::sat::Lit;

impl Compiler {
    /// As [`compile`](Compiler::compile), and also writes a certificate in SCPOG. See
    /// [`Certificate`](crate::Certificate) for an example.
    ///
    /// The formula must be DIMACS with no XOR, and the scope whole atoms. If the calculus gives no decision circuit,
    /// or a wrong one, that is an [`Error::Incomplete`]. What has been written by the time of an error is no
    /// certificate.
    pub fn compile_certified(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        proof: &mut dyn Write,
    ) -> Result<Circuit, Error> {
        let Some(cnf) = formula.cnf() else {
            let name = &formula.name;
            return Err(Error::input(format!(
                "a certificate is about the clauses of a DIMACS file, and {name} is none"
            )));
        };
        let input = cnf.as_written()?;
        if self.refuse_first_order().is_err() {
            return Err(Error::input(format!("{} is first-order, so it cannot be certified", self.rules.name)));
        }
        let mut run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Certificate)?;
        run.kept.demand_whole_atoms(&run.variables, "a certificate")?;

        let calculus = self.rules.name.clone();
        let limits = self.options.limits.clone();
        let (dag, properties) = self.finish(&mut run, |run| {
            let (circuit, properties) = run.circuit()?;
            if !(properties.is_decomposable && properties.is_deterministic) {
                return Err(rejected(Rejection::NoDecisions, &calculus, formula));
            }

            let mut prepared = run.logic_and_store().0.prepared.take();
            if let Some(clauses) = &mut prepared {
                clauses.rename(|literal| literal.on(run.numbers[literal.variable()]));
            }
            run.timed("certify", |run| {
                let claim = Claim { circuit: &circuit, input, variables: cnf.variables, kept: &run.kept, prepared };
                claim.certify(proof, &limits)?.map_err(|rejection| rejected(rejection, &calculus, formula))
            })?;
            Ok((circuit, properties))
        })?;
        let rules = self.rules.clone();
        Ok(Circuit { dag, variables: run.variables, kept: run.kept, properties, rules, provenance: None })
    }

    /// As [`count`](Compiler::count), by way of [`compile_certified`](Compiler::compile_certified). Weights are
    /// evaluated exactly.
    pub fn count_certified(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        proof: &mut dyn Write,
    ) -> Result<Count, Error> {
        let circuit = self.compile_certified(formula, projection, proof)?;
        let limits = &self.options.limits;
        let mut count = circuit.count_within(limits)?.expect("a certified circuit is a d-DNNF over whole atoms");
        if formula.is_weighted() {
            let is_kept = |variable| circuit.kept.has_atom(variable);
            let mut weights = formula.demand_cnf()?.weights.clone();
            weights.retain(|&variable, _| is_kept(variable));
            let kept_count = circuit.kept.variables(circuit.variables.count).count();
            count.number = count_exactly(&circuit.dag, kept_count, is_kept, &weights, limits)?;
        }
        Ok(count.with_factor_of(formula))
    }
}

fn rejected(rejection: Rejection, calculus: &str, formula: &Formula) -> Error {
    let wrong = |assignment: Vec<Lit>, of: &str, not_of: &str| {
        let literals: Vec<_> = assignment.iter().map(|literal| literal.to_dimacs().to_string()).collect();
        let assignment = if literals.is_empty() { "any assignment".into() } else { literals.join(",") };
        format!("{calculus} gives a wrong circuit: {assignment} holds in {of}, but not in {not_of}")
    };
    Error::Incomplete(match rejection {
        Rejection::NoDecisions => format!("what {calculus} gives is no decision circuit, so it cannot be certified"),
        Rejection::Extra(assignment) => wrong(assignment, "the circuit", &formula.name),
        Rejection::Missing(assignment) => wrong(assignment, &formula.name, "the circuit"),
    })
}
