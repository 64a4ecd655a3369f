//! Reading a formula, which may be a circuit.

use std::path::PathBuf;

use linkless::{Circuit, Error, Formula, Limits, Source};

use super::status::bad_input;

/// What a circuit's file may not say.
#[derive(clap::Args)]
pub struct CircuitFacts {
    /// If FILE is a circuit: the number of variables, which d4's format does not state
    #[arg(long, value_name = "N")]
    vars: Option<usize>,
    /// If FILE is a circuit: take the variables' names from the `c 12 name` lines of this DIMACS file
    #[arg(long, value_name = "FILE")]
    names: Option<PathBuf>,
}

impl CircuitFacts {
    pub fn parse(&self, source: Source, limits: &Limits) -> Result<Formula, Error> {
        if !source.is_circuit() {
            if self.vars.is_some() || self.names.is_some() {
                return Err(bad_input(format!("--vars and --names are for circuits, and {} is none", source.name())));
            }
            return Formula::parse(source);
        }

        let mut circuit = Circuit::parse(&source, limits)?;
        if let Some(count) = self.vars {
            circuit.set_variables(count)?;
        }
        if let Some(path) = &self.names {
            circuit.name_variables(&Formula::parse(Source::read(path)?)?)?;
        }
        Ok(circuit.into())
    }
}
