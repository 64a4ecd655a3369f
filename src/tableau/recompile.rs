//! Forgetting atoms of a circuit, for which it may have to be compiled again.

use std::sync::Arc;

use super::compiler::Compiler;
use crate::base::error::Error;
use crate::circuit::{Circuit, Dag, Queries, define, inspect};
use crate::formula::{Body, Cnf, Formula, Literals, Projection, Scope};
use crate::language::RuleSet;
use crate::rewrite::Options;
use crate::sat::Lit;

impl Circuit {
    /// Makes a decomposable circuit ready for queries over the atoms of `keep`. The default is those that it was
    /// projected onto. To leave out atoms that occur may take as long as compiling does.
    pub fn queries(&self, keep: Option<&Scope>) -> Result<Queries, Error> {
        self.demand_decomposable()?;
        let kept = self.scope(keep)?;
        let projected = self.projected(&kept)?;
        Ok(Queries::new(self, kept, projected))
    }

    /// A d-DNNF for the projection of a decomposable circuit, or `None` if it has only kept variables anyway.
    pub(crate) fn projected(&self, kept: &Literals) -> Result<Option<Dag>, Error> {
        if self.dag.literals().all(|literal| kept.contains(literal)) {
            return Ok(None);
        }
        let dag = self.dag.project(|literal| kept.contains(literal));
        if inspect(&dag, |_| true, &self.limits)?.is_deterministic {
            return Ok(Some(dag));
        }
        // Forgetting has made disjuncts overlap, so the gates are compiled again.
        let (first, shown) = (self.variables.count, Some(dag.literals().map(Lit::variable).collect()));
        let cnf = Cnf { variables: first + dag.node_count(), clauses: define(&dag, first), shown, ..Cnf::default() };
        Ok(Some(self.compiler()?.compile(&self.as_formula(cnf), &Projection::default())?.dag))
    }

    pub(crate) fn compiler(&self) -> Result<Compiler, Error> {
        Ok(Compiler::with_kind(
            RuleSet::load("ddnnf")?,
            Options { limits: self.limits.clone(), ..Options::default() },
            None,
        ))
    }

    pub(crate) fn as_formula(&self, cnf: Cnf) -> Formula {
        Formula { name: self.name().into(), body: Body::Dimacs(Arc::new(cnf)) }
    }
}
