//! A circuit as the input of a compiler.
//!
//! Where it has no link in the way, literals are forgotten by putting true for them. Often that is all there is to
//! do. Otherwise the calculus gets clauses for it.

use std::sync::Arc;

use super::compiler::Compiler;
use crate::base::error::Error;
use crate::circuit::{Circuit, Dag, GivenCircuit, Properties, inspect};
use crate::formula::{Body, Formula, Gates, Links, Literals, Projection};
use crate::language::{Rival, Strategy};

/// What is left to do for a circuit.
pub(super) enum Remainder {
    /// This is the projection, and it has what was asked for.
    Nothing(Box<Circuit>),
    /// These clauses have the same projection.
    Clauses(Formula),
}

impl Compiler {
    /// Whether the result of any calculus will do. A strategy says so by letting other calculi take turns.
    pub(super) fn takes_any_result(&self) -> bool {
        let strategy = self.rules.strategy(self.options.strategy.as_deref().unwrap_or("main"));
        let is_calculus = |rival: &Rival| matches!(rival, Rival::Calculus(_));
        self.options.trace.is_none()
            && matches!(strategy, Ok(Strategy::Turns(_, rivals)) if rivals.iter().any(is_calculus))
    }

    /// `given` is the body of the formula.
    pub(super) fn remainder(
        &mut self,
        formula: &Formula,
        given: &GivenCircuit,
        projection: &Projection,
    ) -> Result<Remainder, Error> {
        let limits = &self.options.limits;
        let (kept, link) = projection.resolve(formula, &given.variables.with_numbers())?;
        let projected = self.substituted(given, &kept, &link)?;

        // A projection onto single literals is not counted, so it need not be deterministic.
        let needs_ddnnf =
            !matches!(projection.links, Links::Kept) && kept.demand_whole_atoms(&given.variables, "").is_ok();
        let projected = match projected {
            Some((dag, properties)) if !needs_ddnnf || properties.is_decomposable && properties.is_deterministic => {
                self.statistics = Default::default();
                self.statistics.result_nodes = dag.node_count();
                self.statistics.result_edges = dag.edge_count();
                let variables = given.variables.clone();
                let rules = self.rules.clone();
                let circuit = Circuit { dag, variables, kept, properties, rules, provenance: None };
                return Ok(Remainder::Nothing(Box::new(circuit)));
            }
            other => other,
        };

        // Decisions make the clauses few, so they are sought in the whole circuit. If gates need variables all the
        // same, the projection has fewer.
        let mut cnf = given.clauses(limits)?.clone();
        if let Some((dag, _)) = projected.filter(|_| !cnf.auxiliaries().is_empty()) {
            cnf = Arc::new(given.clauses_for(&dag, limits)?);
        }
        Ok(Remainder::Clauses(Formula { name: formula.name.clone(), body: Body::Dimacs(cnf) }))
    }

    /// The circuit with true for the literals that are not kept. `None` if it has a link outside the link scope.
    fn substituted(
        &self,
        given: &GivenCircuit,
        kept: &Literals,
        link: &Literals,
    ) -> Result<Option<(Dag, Properties)>, Error> {
        let limits = &self.options.limits;
        let GivenCircuit { dag, properties, .. } = given;
        if !properties.is_decomposable && inspect(dag, |it| link.has_atom(it), limits)?.forbidden_link.is_some() {
            return Ok(None);
        }
        if dag.literals().all(|literal| kept.contains(literal)) {
            return Ok(Some((dag.clone(), *properties)));
        }
        let projected = dag.project(|literal| kept.contains(literal));
        let properties = inspect(&projected, |_| true, limits)?;
        Ok(Some((projected, properties)))
    }
}
