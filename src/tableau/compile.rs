//! Compiling to a circuit.

use super::compiler::{Compiler, Proofs};
use super::given::Remainder;
use super::run::{Purpose, Run};
use super::turns::{Results, Shares};
use crate::base::error::Error;
use crate::circuit::{Circuit, GivenCircuit};
use crate::formula::{Formula, Projection};

impl Compiler {
    /// A circuit for the projection, with only kept literals and no link outside the link scope.
    pub fn compile(&mut self, formula: &Formula, projection: &Projection) -> Result<Circuit, Error> {
        if let Some(projected) = self.finish_first_order(formula, projection, Proofs::Dropped)? {
            return projected.circuit(&self.rules);
        }
        if let Some(given) = GivenCircuit::of(formula) {
            let remainder = if self.takes_any_result() {
                self.remainder(formula, given, projection)?
            } else {
                Remainder::Clauses(formula.without_gates(&self.options.limits)?.into_owned())
            };
            return Ok(match remainder {
                Remainder::Nothing(circuit) => *circuit,
                Remainder::Clauses(clauses) => {
                    Circuit { variables: given.variables.clone(), ..self.compile(&clauses, projection)? }
                }
            });
        }
        let (dag, properties, variables, kept) =
            self.in_turns(formula, Shares::usual(formula), Results::Differing, |compiler| {
                let mut run = Run::new(&compiler.rules, &compiler.options, formula, projection, Purpose::Circuit)?;
                let (dag, properties) = compiler.finish(&mut run, Run::circuit)?;
                Ok((dag, properties, run.variables, run.kept))
            })?;
        Ok(Circuit { dag, variables, kept, properties, rules: self.rules.clone(), provenance: None })
    }
}
