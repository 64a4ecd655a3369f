//! A circuit from a file, and what is known of its variables.

use super::audit::{Flaw, audit};
use super::compiled::{Circuit, Provenance};
use super::inspect::Properties;
use super::nnf;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::formula::{Cnf, Formula, Literals, MAX_VARIABLES, Scope, Variables};
use crate::language::RuleSet;
use crate::sat::Lit;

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

    pub(crate) fn name(&self) -> &str {
        self.provenance.as_ref().map_or("the circuit", |file| &file.name)
    }

    /// Why it is no d-DNNF, with the node if it is from a file.
    pub(crate) fn flaw(&self) -> Option<String> {
        let lack = if self.properties.is_decomposable { "known to be deterministic" } else { "decomposable" };
        let stated = self.provenance.as_ref().and_then(|file| file.flaw.clone());
        (!self.is_ddnnf()).then(|| stated.unwrap_or_else(|| format!("the circuit is not {lack}")))
    }

    pub(crate) fn demand_decomposable(&self) -> Result<(), Error> {
        self.flaw().filter(|_| !self.properties.is_decomposable).map_or(Ok(()), |flaw| Err(Error::input(flaw)))
    }

    /// The atoms that queries are about.
    pub(crate) fn scope(&self, keep: Option<&Scope>) -> Result<Literals, Error> {
        let variables = Variables { are_numbered: true, ..self.variables.clone() };
        let kept = keep.map_or(Ok(self.kept.clone()), |scope| scope.resolve(&variables, self.name()))?;
        kept.demand_whole_atoms(&self.variables, "a query").map(|()| kept)
    }
}

pub(crate) fn dimacs_of(formula: &Formula) -> Result<&Cnf, Error> {
    let help = "its first line that is no comment must be `p cnf VARIABLES CLAUSES`";
    formula.cnf().ok_or_else(|| Error::input(format!("{} is not DIMACS: {help}", formula.name)))
}
