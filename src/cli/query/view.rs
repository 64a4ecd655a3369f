//! The flags that go with any query, on the command line or in a line of a batch.

use std::path::{Path, PathBuf};

use linkless::{Decimal, Error, Queries, Source, Weights};

use super::reply::To;
use crate::cli::status::bad_input;
use crate::cli::supervisor::Supervisor;

#[derive(clap::Args)]
pub struct View {
    /// Ask about the formula conjoined with these, such as `-3,5` or `bell,-basket`
    #[arg(long, value_name = "LITERALS", global = true, allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Count and list over these atoms only [default: the file's `c p show` line, or all]
    #[arg(long, value_name = "SCOPE", global = true)]
    pub keep: Option<String>,
    /// Take the weight lines of this DIMACS file [default: those of FILE]
    #[arg(long, value_name = "FILE", global = true)]
    weights: Option<PathBuf>,
    /// Give one literal a weight, such as `rain=0.2`; may be repeated
    #[arg(long, value_name = "LITERAL=W", global = true, allow_hyphen_values = true)]
    weight: Vec<String>,
    /// The form of the answer [default: text]
    #[arg(long, value_name = "FORMAT", global = true)]
    pub to: Option<To>,
}

/// The assumptions and the weights of a view, with their names looked up.
pub struct Given {
    pub assumed: Vec<i32>,
    from_file: Option<Weights>,
    single: Vec<(i32, Decimal)>,
}

impl View {
    pub fn reads_stdin(&self) -> bool {
        self.weights.as_deref() == Some(Path::new("-"))
    }

    pub fn read(&self, queries: &Queries, supervisor: &Supervisor) -> Result<Given, Error> {
        let mut given = Given { assumed: Vec::new(), from_file: None, single: Vec::new() };
        for list in &self.assume {
            given.assumed.extend(queries.literals(list)?);
        }
        if let Some(path) = &self.weights {
            let weights = queries.read_weights(&Source::read(path)?)?;
            supervisor.notify(weights.notices());
            given.from_file = Some(weights);
        }
        for text in &self.weight {
            let Some((literal, weight)) = text.rsplit_once('=') else {
                return Err(bad_input(format!("--weight takes LITERAL=W, such as `3=0.25`, and not `{text}`")));
            };
            given.single.push((queries.literal(literal.trim())?, weight.trim().parse()?));
        }
        Ok(given)
    }
}

impl Given {
    /// The queries under these weights. Those of a file take the place of all that they had.
    pub fn weigh(&self, queries: &Queries) -> Result<Queries, Error> {
        if self.from_file.is_none() && self.single.is_empty() {
            return Ok(queries.clone());
        }
        let weights = self.from_file.clone().unwrap_or_else(|| queries.weights());
        queries.with_weights(&weights.with(self.single.iter().cloned())?)
    }
}
