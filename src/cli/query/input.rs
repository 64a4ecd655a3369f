//! What `linkless query` is asked about.

use std::path::{Path, PathBuf};

use linkless::{Circuit, Error, Formula, Limits, Queries, Source};

use crate::cli::status::bad_input;
use crate::cli::supervisor::Supervisor;

#[derive(clap::Args)]
pub struct Input {
    /// A circuit in c2d's or d4's format, DIMACS CNF or a formula; `-` is standard input
    #[arg(required_unless_present = "expression")]
    file: Option<PathBuf>,
    /// A formula in place of FILE
    #[arg(short, long, value_name = "FORMULA", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The number of a circuit's variables, which d4's format does not state
    #[arg(long, value_name = "N", global = true)]
    vars: Option<usize>,
    /// Take the names of a circuit's variables from the `c 12 name` lines of this DIMACS file
    #[arg(long, value_name = "FILE", global = true)]
    names: Option<PathBuf>,
}

pub enum Subject {
    Circuit(Box<Circuit>),
    Formula(Formula),
}

impl Input {
    pub fn is_stdin(&self) -> bool {
        self.file.as_deref() == Some(Path::new("-"))
    }

    pub fn read(&self, limits: &Limits, supervisor: &Supervisor) -> Result<Subject, Error> {
        let source = match &self.file {
            Some(path) => Source::read(path)?,
            None => Source::new("-e", self.expression.as_deref().unwrap_or("")),
        };
        // What a compiler leaves when it dies must not pass for a formula, as the single word `nnf` would.
        let is_stump = |path: &PathBuf| source.text().trim().is_empty() || path.extension() == Some("nnf".as_ref());
        if !(source.is_circuit() || self.file.as_ref().is_some_and(is_stump)) {
            if self.vars.is_some() || self.names.is_some() {
                let name = source.name();
                return Err(bad_input(format!("--vars and --names are for a circuit, and {name} has its own")));
            }
            let formula = Formula::parse(source)?;
            supervisor.notify(formula.notices());
            return Ok(Subject::Formula(formula));
        }

        let mut circuit = Circuit::parse(&source, limits)?;
        if let Some(count) = self.vars {
            circuit.set_variables(count)?;
        }
        if let Some(path) = &self.names {
            circuit.name_variables(&Formula::parse(Source::read(path)?)?)?;
        }
        supervisor.notify(circuit.notices());
        Ok(Subject::Circuit(Box::new(circuit)))
    }
}

impl Subject {
    pub fn queries(&self, keep: Option<&str>, limits: &Limits, supervisor: &Supervisor) -> Result<Queries, Error> {
        let scope = keep.map(str::parse).transpose()?;
        let queries = match self {
            Subject::Circuit(circuit) => circuit.queries_within(scope.as_ref(), limits)?,
            Subject::Formula(formula) => {
                if let (Some(factor), Some(_)) = (formula.factor(), keep) {
                    supervisor.notify([format!(
                        "counts are multiplied by the file's factor {factor}, which was meant for the file's own scope"
                    )]);
                }
                formula.queries_within(scope.as_ref(), limits)?
            }
        };
        supervisor.notify(queries.notices());
        Ok(queries)
    }
}
