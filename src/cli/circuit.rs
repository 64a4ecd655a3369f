//! What the commands that read a circuit share.

use std::path::PathBuf;

use linkless::{Circuit, Error, Formula, Limits, Source};

use super::running::Bounds;
use super::supervisor::Supervisor;

#[derive(clap::Args)]
pub struct CircuitFile {
    /// A circuit in c2d's or d4's format; `-` is standard input
    pub file: PathBuf,
    /// The number of variables, which d4's format does not state
    #[arg(long, value_name = "N", global = true)]
    vars: Option<usize>,
    /// Take the variables' names from the `c 12 name` lines of this DIMACS file
    #[arg(long, value_name = "FILE", global = true)]
    names: Option<PathBuf>,
    #[command(flatten)]
    pub bounds: Bounds,
}

impl CircuitFile {
    /// Reads the circuit, and runs `work` under supervision.
    pub fn with<T>(&self, work: impl FnOnce(Circuit, &Limits, &Supervisor) -> Result<T, Error>) -> Result<T, Error> {
        let limits = self.bounds.start();
        let supervisor = Supervisor::start(&limits);
        let outcome = self.read(&limits).and_then(|circuit| work(circuit, &limits, &supervisor));
        supervisor.finish();
        outcome
    }

    fn read(&self, limits: &Limits) -> Result<Circuit, Error> {
        let mut circuit = Circuit::parse(&Source::read(&self.file)?, limits)?;
        if let Some(count) = self.vars {
            circuit.set_variables(count)?;
        }
        if let Some(path) = &self.names {
            circuit.name_variables(&Formula::parse(Source::read(path)?)?)?;
        }
        Ok(circuit)
    }
}
