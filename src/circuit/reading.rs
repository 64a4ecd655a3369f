//! A circuit from a file, and what is known of its variables.

use super::audit::{Flaw, audit};
use super::compiled::{Circuit, Provenance};
use super::inspect::Properties;
use super::nnf::{self, CircuitFile};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::formula::{Formula, Literals, MAX_VARIABLES, Variables};
use crate::language::RuleSet;
use crate::sat::Lit;

impl Circuit {
    /// Reads c2d's format or d4's, and finds out whether the circuit is a d-DNNF. The limits hold for this call.
    /// See [`Queries`](crate::Queries) for an example.
    pub fn parse(source: &Source, limits: &Limits) -> Result<Circuit, Error> {
        let file = nnf::read(source)?;
        let flaw = audit(&file.dag, limits)?;
        let properties = Properties {
            forbidden_link: None,
            is_decomposable: !matches!(flaw, Some(Flaw::NotDecomposable { .. })),
            is_deterministic: flaw.is_none(),
        };

        let occurring = file.dag.literals().map(Lit::variable).chain(file.shown.iter().flatten().copied());
        let least_variables = occurring.max().map_or(0, |last| last + 1);
        let named_variables = file.names.iter().map(|line| line.variable + 1).max().unwrap_or(0);
        let count = file.variables.unwrap_or(least_variables.max(named_variables));

        let provenance = Provenance {
            name: source.name().into(),
            flaw: flaw.map(|flaw| describe(flaw, &file, source)),
            notices: file.notices,
            least_variables,
            states_variables: file.variables.is_some(),
        };
        Ok(Circuit {
            // This folds the file's truth constants.
            dag: file.dag.project(|_| true),
            variables: Variables::named_if_possible(count, &file.names),
            kept: Literals::shown(file.shown.as_ref()),
            properties,
            rules: RuleSet::load("formula")?,
            provenance: Some(provenance),
        })
    }

    /// What was odd about the file that it was read from, and what had to be guessed.
    pub fn notices(&self) -> Vec<String> {
        let Some(file) = &self.provenance else { return Vec::new() };
        let mut notices = file.notices.clone();
        if !file.states_variables && self.kept.is_everything() {
            notices.push(format!(
                "{} does not say how many variables there are; taking {}, and `--vars N` says otherwise",
                file.name, self.variables.count
            ));
        }
        notices
    }

    /// Sets the number of variables, which d4's format does not state. Those that do not occur are free.
    pub fn set_variables(&mut self, count: usize) -> Result<(), Error> {
        let least = self.provenance.as_ref().map_or(self.variables.count, |file| file.least_variables);
        if count < least {
            return Err(Error::input(format!("{} has the variable {least}, so {count} are too few", self.name())));
        }
        if count > MAX_VARIABLES {
            return Err(Error::input(format!("too many variables; the most is {MAX_VARIABLES}")));
        }

        let mut lines = self.variables.name_lines();
        lines.retain(|line| line.variable < count);
        self.variables = Variables::named_if_possible(count, &lines);
        // No auxiliary variable occurs in a circuit, so their numbers are free to be used.
        self.kept.set_auxiliaries(0..0);
        if let Some(file) = &mut self.provenance {
            file.states_variables = true;
        }
        Ok(())
    }

    /// Takes the names of the variables from comments such as `c 12 name` in the DIMACS file that was compiled, and
    /// their number too if that is not known.
    pub fn name_variables(&mut self, formula: &Formula) -> Result<(), Error> {
        let cnf = formula.demand_cnf()?;
        if !self.states_variables() {
            self.set_variables(cnf.variables)?;
        }
        let count = self.variables.count;
        if let Some(line) = cnf.names.iter().find(|line| line.variable >= count) {
            return Err(Error::input(format!(
                "{} calls the variable {} `{}`, but {} has only {count}",
                formula.name,
                line.variable + 1,
                line.name,
                self.name()
            )));
        }
        self.variables = Variables::named_if_possible(count, &cnf.names);
        Ok(())
    }
}

fn describe(flaw: Flaw, file: &CircuitFile, source: &Source) -> String {
    let (node, predicate) = match flaw {
        Flaw::NotDecomposable { node, variable } => {
            (node, format!("is not decomposable: two conjuncts have the variable {}", variable + 1))
        }
        Flaw::NotDeterministic { node } => (node, "is not deterministic: two disjuncts share a model".into()),
    };
    let origin = file.origins[node as usize];
    format!("{}: node {} {predicate}", source.place(origin.offset), origin.number)
}
