//! A circuit from a file, what is known of its variables, and its projections.

use std::sync::Arc;

use crate::circuit::{Dag, Flaw, Properties, audit, define, inspect};
use crate::error::Error;
use crate::formats::dimacs::Cnf;
use crate::formats::{MAX_VARIABLES, nnf};
use crate::language::RuleSet;
use crate::limits::Limits;
use crate::logic::Lit;
use crate::rewrite::Options;
use crate::source::Source;
use crate::tasks::formula::{Body, Variables};
use crate::tasks::projection::Literals;
use crate::tasks::results::Provenance;
use crate::tasks::{Circuit, Compiler, Formula, Projection, Scope};

impl Circuit {
    /// Reads c2d's format or d4's, and finds out whether the circuit is a d-DNNF. The limits hold for all that is
    /// done with it. See [`Queries`](super::Queries) for an example.
    pub fn parse(source: &Source, limits: &Limits) -> Result<Circuit, Error> {
        let nnf::CircuitFile { dag, origins, variables, shown, names, notices } = nnf::read(source)?;
        let found = audit(&dag, limits)?;
        let flaw = found.map(|(node, flaw)| {
            let (place, number) = (source.place(origins[node as usize].offset), origins[node as usize].number);
            match flaw {
                Flaw::Shares(variable) => {
                    format!(
                        "{place}: node {number} is not decomposable: two conjuncts have the variable {}",
                        variable + 1
                    )
                }
                Flaw::Overlaps => format!("{place}: node {number} is not deterministic: two disjuncts share a model"),
            }
        });
        let is_decomposable = !matches!(found, Some((_, Flaw::Shares(_))));
        let properties = Properties { forbidden_link: None, is_decomposable, is_deterministic: found.is_none() };
        let occurring = dag.literals().map(Lit::variable).chain(shown.iter().flatten().copied());
        let least_variables = occurring.max().map_or(0, |last| last + 1);
        let count = variables.unwrap_or_else(|| names.iter().map(|it| it.1 + 1).fold(least_variables, usize::max));
        let states_variables = variables.is_some();
        let provenance = Provenance { name: source.name().into(), flaw, notices, least_variables, states_variables };
        Ok(Circuit {
            dag: dag.project(|_| true),
            variables: Variables::named_if_possible(count, &names),
            kept: Literals::shown(shown.as_ref()),
            properties,
            rules: RuleSet::load("formula")?,
            limits: limits.clone(),
            provenance: Some(provenance),
        })
    }

    /// What was odd about the file that it was read from, and what had to be guessed.
    pub fn notices(&self) -> Vec<String> {
        let Some(Provenance { name, notices, states_variables, .. }) = &self.provenance else { return Vec::new() };
        let guess = (!states_variables && self.kept.is_everything()).then(|| {
            let count = self.variables.count;
            format!("{name} does not say how many variables there are; taking {count}, and `--vars N` says otherwise")
        });
        notices.iter().cloned().chain(guess).collect()
    }

    /// Sets the number of variables, which d4's format does not state. Those that do not occur are free.
    pub fn set_variables(&mut self, count: usize) -> Result<(), Error> {
        let least = self.provenance.as_ref().map_or(self.variables.count, |file| file.least_variables);
        if count < least {
            return Err(Error::input(format!("{} has the variable {least}, so {count} are too few", self.name())));
        } else if count > MAX_VARIABLES {
            return Err(Error::input(format!("too many variables; the most is {MAX_VARIABLES}")));
        }
        let known = self.variables.names.iter().filter_map(|(name, variable)| Some((name.clone(), (*variable)?)));
        self.variables = Variables::named_if_possible(count, &known.filter(|it| it.1 < count).collect::<Vec<_>>());
        self.provenance.iter_mut().for_each(|file| file.states_variables = true);
        Ok(())
    }

    /// Takes the names of the variables from comments such as `c 12 name` in the DIMACS file that was compiled, and
    /// their number too if that is not known.
    pub fn name_variables(&mut self, formula: &Formula) -> Result<(), Error> {
        let cnf = dimacs_of(formula)?;
        if self.provenance.as_ref().is_some_and(|file| !file.states_variables) {
            self.set_variables(cnf.variables)?;
        }
        let count = self.variables.count;
        if let Some((name, variable)) = cnf.names.iter().find(|it| it.1 >= count) {
            let (file, own, number) = (&formula.name, self.name(), variable + 1);
            return Err(Error::input(format!(
                "{file} calls the variable {number} `{name}`, but {own} has only {count}"
            )));
        }
        self.variables = Variables::named_if_possible(count, &cnf.names);
        Ok(())
    }

    pub(super) fn name(&self) -> &str {
        self.provenance.as_ref().map_or("the circuit", |file| &file.name)
    }

    /// Why it is no d-DNNF, with the node if it is from a file.
    pub(super) fn flaw(&self) -> Option<String> {
        let lack = if self.properties.is_decomposable { "known to be deterministic" } else { "decomposable" };
        let stated = self.provenance.as_ref().and_then(|file| file.flaw.clone());
        (!self.is_ddnnf()).then(|| stated.unwrap_or_else(|| format!("the circuit is not {lack}")))
    }

    pub(in crate::tasks) fn demand_decomposable(&self) -> Result<(), Error> {
        self.flaw().filter(|_| !self.properties.is_decomposable).map_or(Ok(()), |flaw| Err(Error::input(flaw)))
    }

    /// The atoms that queries are about.
    pub(super) fn scope(&self, keep: Option<&Scope>) -> Result<Literals, Error> {
        let variables = Variables { are_numbered: true, ..self.variables.clone() };
        let kept = keep.map_or(Ok(self.kept.clone()), |scope| scope.resolve(&variables, self.name()))?;
        kept.demand_whole_atoms(&self.variables, "a query").map(|()| kept)
    }

    /// A d-DNNF for the projection of a decomposable circuit, or `None` if it has only kept variables anyway.
    pub(super) fn projected(&self, kept: &Literals) -> Result<Option<Dag>, Error> {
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

    pub(super) fn compiler(&self) -> Result<Compiler, Error> {
        Ok(Compiler::new(RuleSet::load("ddnnf")?, Options { limits: self.limits.clone(), ..Options::default() }))
    }

    pub(super) fn as_formula(&self, cnf: Cnf) -> Formula {
        Formula { name: self.name().into(), body: Body::Dimacs(Arc::new(cnf)) }
    }
}

pub(super) fn dimacs_of(formula: &Formula) -> Result<&Cnf, Error> {
    let help = "its first line that is no comment must be `p cnf VARIABLES CLAUSES`";
    formula.cnf().ok_or_else(|| Error::input(format!("{} is not DIMACS: {help}", formula.name)))
}
