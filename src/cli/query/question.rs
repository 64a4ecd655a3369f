//! The questions of `linkless query`, and how their answers are written.

use std::io::Write;

use clap::Subcommand;
use linkless::{Error, Limits, Queries};

use crate::cli::status::say;

#[derive(Subcommand)]
pub enum Question {
    /// Whether there is a model: yes or no
    #[command(after_help = "Example: linkless query model.nnf sat --assume=-3,5")]
    Sat,
    /// Whether every model satisfies a clause: yes or no
    #[command(after_help = "Example: linkless query model.nnf entails -- -3,5")]
    Entails {
        /// Literals with commas between them
        #[arg(allow_hyphen_values = true)]
        clause: String,
    },
    /// The number of models
    #[command(after_help = "Example: linkless query model.nnf count --keep 1,2,3")]
    Count,
    /// Each model once, one a line
    #[command(after_help = "Example: linkless query model.nnf models --limit 10")]
    Models {
        /// Stop after so many
        #[arg(long, value_name = "N")]
        limit: Option<usize>,
    },
    /// Models drawn uniformly and independently
    #[command(after_help = "Example: linkless query model.nnf sample 100 --seed 7")]
    Sample {
        /// How many
        #[arg(value_name = "N")]
        draws: usize,
        /// The same seed gives the same samples
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// For each variable, the number of models in which it is true
    #[command(after_help = "Example: linkless query model.nnf marginals")]
    Marginals,
}

impl Question {
    pub fn answer(
        &self,
        queries: &Queries,
        assumed: &[i32],
        limits: &Limits,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let word = |holds| if holds { "yes" } else { "no" };
        match *self {
            Question::Sat => writeln!(out, "{}", word(queries.is_satisfiable(assumed)?))?,
            Question::Entails { ref clause } => {
                let clause = queries.literals(clause)?;
                writeln!(out, "{}", word(queries.entails(&clause, assumed)?))?;
            }
            Question::Count => writeln!(out, "{}", queries.count_within(assumed, limits)?)?,
            Question::Models { limit } => {
                let models = queries.models(assumed)?;
                write_models(models.take(limit.unwrap_or(usize::MAX)), limits, out)?;
            }
            Question::Sample { draws, seed } => {
                let samples = queries.samples_within(assumed, seed, limits)?;
                write_models(samples.take(draws), limits, out)?;
                if !queries.is_satisfiable(assumed)? {
                    say("notice: there is no model to draw");
                }
            }
            Question::Marginals => {
                for (variable, count) in queries.marginals_within(assumed, limits)? {
                    limits.check()?;
                    writeln!(out, "{variable} {count}")?;
                }
            }
        }
        Ok(())
    }
}

fn write_models(models: impl Iterator<Item = Vec<i32>>, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let mut line = String::new();
    let mut digits = itoa::Buffer::new();
    for model in models {
        limits.check()?;
        line.clear();
        for literal in model {
            line.push_str(digits.format(literal));
            line.push(' ');
        }
        line.push_str("0\n");
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}
