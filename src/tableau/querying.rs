//! Queries on a formula, which is compiled only for a question that needs a circuit.

use super::compiler::Compiler;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::{Circuit, Queries, Uncompiled};
use crate::formula::{Formula, Projection, Scope};
use crate::language::RuleSet;
use crate::rewrite::Options;

impl Formula {
    /// Makes it ready for queries over the atoms of `keep`, with its names and weights. The default is what the file's
    /// `c p show` lines name, or else all. The atoms of a formula are numbered in the order of their text.
    ///
    /// It is compiled by `ddnnf` within the first query that needs that. See [`Queries::implied`] for an example.
    pub fn queries(&self, keep: Option<&Scope>) -> Result<Queries, Error> {
        self.queries_within(keep, &Limits::default())
    }

    /// [`queries`](Formula::queries) under limits. They hold for this call, and not for the queries.
    pub fn queries_within(&self, keep: Option<&Scope>, limits: &Limits) -> Result<Queries, Error> {
        let (variables, cnf) = self.encode(limits)?;
        let projection = Projection { keep: keep.cloned(), ..Projection::default() };
        let (kept, _) = projection.resolve(self, &variables)?;
        kept.demand_whole_atoms(&variables, "a query")?;
        Queries::of_formula(Uncompiled { formula: self.clone(), projection, cnf, compile }, &variables, kept)
    }
}

/// A d-DNNF by the bundled calculus.
pub(super) fn compile(formula: &Formula, projection: &Projection, limits: &Limits) -> Result<Circuit, Error> {
    let options = Options { limits: limits.clone(), ..Options::default() };
    Compiler::with_kind(RuleSet::load("ddnnf")?, options, None).compile(formula, projection)
}
