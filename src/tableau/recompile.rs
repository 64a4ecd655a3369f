//! Forgetting atoms of a circuit, for which it may have to be compiled again.

use super::querying::compile;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::{Circuit, Dag, Queries, inspect};
use crate::formula::{Literals, Projection, Scope};

impl Circuit {
    /// Makes a decomposable circuit ready for queries over the atoms of `keep`. The default is those that it was
    /// projected onto. To leave out atoms that occur may take as long as compiling does.
    pub fn queries(&self, keep: Option<&Scope>) -> Result<Queries, Error> {
        self.queries_within(keep, &Limits::default())
    }

    /// [`queries`](Circuit::queries) under limits. They hold for this call, and not for the queries.
    pub fn queries_within(&self, keep: Option<&Scope>, limits: &Limits) -> Result<Queries, Error> {
        self.demand_decomposable()?;
        let kept = self.scope(keep)?;
        let projected = if self.has_only(&kept) { None } else { Some(self.projected(&kept, limits)?) };
        Ok(Queries::new(self, kept, projected))
    }

    /// A d-DNNF for the projection of a decomposable circuit.
    fn projected(&self, kept: &Literals, limits: &Limits) -> Result<Dag, Error> {
        let dag = self.dag.project(|literal| kept.contains(literal));
        if inspect(&dag, |_| true, limits)?.is_deterministic {
            return Ok(dag);
        }

        // Forgetting has made disjuncts overlap, so the circuit is compiled again.
        let formula = self.as_formula(self.dag.clone(), kept);
        Ok(compile(&formula, &Projection::default(), limits)?.dag)
    }
}
