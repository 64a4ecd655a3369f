//! The calls that verify a circuit, and the scope that they compare over.

use super::compare::{Comparison, Effort, Outcome};
use super::findings::{Findings, Verification};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::compiled::Circuit;
use crate::formula::{Cnf, Formula, Literals, Scope, Variables};

impl Circuit {
    /// Checks that the circuit is decomposable and deterministic. Given DIMACS, also checks that it is equivalent to
    /// that, over the atoms of `keep` as for [`Circuit::queries`]. Weights play no part, and nor does the compiler.
    ///
    /// ```
    /// use linkless::{Circuit, Formula, Limits, Source};
    ///
    /// let circuit = Circuit::parse(&Source::new("p", "nnf 1 0 2\nL 1\n"), &Limits::default())?;
    /// let formula = Formula::parse(Source::new("p & q", "p cnf 2 2\n1 0\n2 0\n"))?;
    /// assert!(circuit.verify(Some(&formula), None)?.fault.is_some());
    /// assert!(circuit.verify(Some(&formula), Some(&"1".parse()?))?.is_equivalent);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn verify(&self, formula: Option<&Formula>, keep: Option<&Scope>) -> Result<Verification, Error> {
        self.verify_within(formula, keep, &Limits::default())
    }

    /// [`verify`](Circuit::verify) under limits.
    pub fn verify_within(
        &self,
        formula: Option<&Formula>,
        keep: Option<&Scope>,
        limits: &Limits,
    ) -> Result<Verification, Error> {
        self.verify_observed(formula, keep, limits, &mut |_| {})
    }

    /// [`verify_within`](Circuit::verify_within), which also hands each finding to `observer` as soon as it is made.
    /// So a caller can show progress, and knows what had been established when a limit was reached.
    ///
    /// ```
    /// use linkless::{Circuit, Formula, Limits, Source};
    ///
    /// let limits = Limits::default();
    /// let circuit = Circuit::parse(&Source::new("p", "nnf 1 0 1\nL 1\n"), &limits)?;
    /// let formula = Formula::parse(Source::new("unit", "p cnf 1 1\n1 0\n"))?;
    /// let mut seen = Vec::new();
    /// let outcome = circuit.verify_observed(Some(&formula), None, &limits, &mut |finding| {
    ///     seen.push(finding.to_owned());
    ///     limits.interrupt();
    /// });
    /// assert!(outcome.is_err());
    /// assert_eq!(seen, ["decomposable and deterministic"]);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn verify_observed(
        &self,
        formula: Option<&Formula>,
        keep: Option<&Scope>,
        limits: &Limits,
        observer: &mut dyn FnMut(&str),
    ) -> Result<Verification, Error> {
        // Bad input is refused before anything is reported.
        let mut comparison = None;
        if let Some(formula) = formula {
            let cnf = formula.demand_cnf()?;
            let kept = self.scope_against(formula, cnf, keep)?;
            let effort = Effort::usual(&self.dag);
            comparison = Some(Comparison { circuit: self, cnf, cnf_name: &formula.name, kept, effort, limits });
        }
        if let Some(flaw) = self.flaw() {
            return Ok(Verification { fault: Some(flaw), ..Verification::default() });
        }

        let mut findings = Findings::new(observer);
        findings.add("decomposable and deterministic");
        let Some(comparison) = comparison else { return Ok(findings.all) };
        match comparison.outcome(&mut findings)? {
            Outcome::Equivalent => {
                let part = if comparison.kept.is_everything() { "" } else { "the projection of " };
                findings.add(format!("equivalent to {part}{}", comparison.cnf_name));
                findings.all.is_equivalent = true;
            }
            Outcome::Different(fault) => findings.all.fault = Some(fault),
            Outcome::Open(question) => findings.add(format!("not decided: {question}")),
        }
        Ok(findings.all)
    }

    /// The atoms to compare over. `keep` may use the circuit's names or those of the CNF.
    pub(in crate::circuit) fn scope_against(
        &self,
        formula: &Formula,
        cnf: &Cnf,
        keep: Option<&Scope>,
    ) -> Result<Literals, Error> {
        let mut kept = match (self.scope(keep), keep) {
            (Err(_), Some(scope)) if !cnf.names.is_empty() || !self.states_variables() => {
                let variables = Variables::numbered(cnf.variables, &cnf.names);
                let kept = scope.resolve(&variables, &formula.name)?;
                kept.demand_whole_atoms(&variables, "a query")?;
                kept
            }
            (by_own_names, _) => by_own_names?,
        };
        // d4 follows the file's `c p show` line, and leaves no word of that.
        let shown = Literals::shown(cnf.shown.as_ref());
        if !self.states_variables() && kept.is_everything() && self.has_only(&shown) {
            kept = shown;
        }
        kept.set_auxiliaries(cnf.auxiliaries());
        Ok(kept)
    }
}
