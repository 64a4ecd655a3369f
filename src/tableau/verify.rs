//! Whether a circuit is a d-DNNF, and whether it is equivalent to a CNF.
//!
//! If it entails each clause, its models are among the CNF's, and an equal count makes them the same. A projection
//! can be held only against the clauses over kept variables, so there a SAT solver is asked for the converse.

use crate::base::error::Error;
use crate::base::source::excerpt;
use crate::circuit::{Circuit, Entailment, Table, dimacs_of, entails_circuit, first_not_entailed};
use crate::formula::{Cnf, Formula, Literals, Projection, Scope, Weights};
use crate::sat::Lit;

/// What [`Circuit::verify`] has found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// A line for each finding before the fault.
    pub findings: Vec<String>,
    /// The node or the clause at fault, if there is one.
    pub fault: Option<String>,
}

impl Circuit {
    /// Checks that the circuit is decomposable and deterministic. Given DIMACS, also checks that it is equivalent to
    /// that, over the atoms of `keep` as for [`Circuit::queries`]. Weights play no part.
    pub fn verify(&self, formula: Option<&Formula>, keep: Option<&Scope>) -> Result<Verification, Error> {
        let cnf = formula.map(dimacs_of).transpose()?;
        let mut findings = Vec::new();
        let mut fault = self.flaw();
        if fault.is_none() {
            findings.push("decomposable and deterministic".into());
            if let Some((formula, cnf)) = formula.zip(cnf) {
                fault = self.compare(&formula.name, cnf, self.scope(keep)?, &mut findings)?;
            }
        }
        Ok(Verification { findings, fault })
    }

    fn compare(
        &self,
        name: &str,
        cnf: &Cnf,
        mut kept: Literals,
        findings: &mut Vec<String>,
    ) -> Result<Option<String>, Error> {
        let states_variables = self.provenance.as_ref().is_none_or(|file| file.states_variables);
        let (own, count) = (self.name(), self.variables.count);
        if count > cnf.variables || count < cnf.variables && states_variables && kept.is_everything() {
            return Ok(Some(format!("{own} has {count} variables, but {name} has {}", cnf.variables)));
        }
        // d4 follows the file's `c p show` line, and leaves no word of that.
        let shown = Literals::shown(cnf.shown.as_ref());
        if !states_variables && kept.is_everything() && self.dag.literals().all(|literal| shown.contains(literal)) {
            kept = shown;
        }
        let (projected, listed) = (self.projected(&kept)?, kept.variables(cnf.variables).count());
        let dag = projected.as_ref().unwrap_or(&self.dag);

        let is_kept = |clause: &&[Lit]| clause.iter().all(|&literal| kept.contains(literal));
        let clauses: Vec<_> = cnf.clauses.iter().filter(is_kept).collect();
        if let Some(at) = first_not_entailed(dag, &clauses, &self.limits)? {
            let clause: String = clauses[at].iter().map(|literal| format!("{} ", literal.to_dimacs())).collect();
            return Ok(Some(format!("{own} does not entail the clause `{clause}0` of {name}")));
        }
        let is_whole = clauses.len() == cnf.clauses.len();
        findings.push(format!("entails each clause{}", if is_whole { "" } else { " over the kept variables" }));

        let table = Table::new(dag, &self.limits);
        let found = table.count(&table.assume(Vec::new()), listed)?.to_string();
        let shown = (!kept.is_everything()).then(|| kept.variables(cnf.variables).collect());
        let plain = self.as_formula(Cnf { shown, weights: Weights::new(), ..cnf.clone() });
        let expected = self.compiler()?.count(&plain, &Projection::default())?.to_string();
        if found != expected {
            return Ok(Some(format!("{own} has {} models, but {name} has {}", excerpt(&found), excerpt(&expected))));
        }
        findings.push(format!("has the same count: {found}"));

        let converse = if is_whole { Entailment::Holds } else { entails_circuit(&cnf.clauses, dag, &self.limits)? };
        findings.push(match converse {
            Entailment::Holds if kept.is_everything() => format!("equivalent to {name}"),
            Entailment::Holds => format!("equivalent to the projection of {name}"),
            Entailment::Open => format!("not decided: whether {name} entails it, which would prove them equivalent"),
            Entailment::Fails => return Ok(Some(format!("{name} has a model that {own} lacks"))),
        });
        Ok(None)
    }
}
