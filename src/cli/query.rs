//! `linkless query`.

use std::io::Write;
use std::path::Path;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use linkless::{Circuit, Error, Incoming, Limits, Queries};

use super::circuit::{CircuitFile, notify};
use super::output::Output;
use super::say;

/// Answer questions about a compiled formula
#[derive(Args)]
#[command(after_help = "Example: linkless query model.nnf count --assume=-3,5", disable_help_subcommand = true)]
pub struct Query {
    #[command(flatten)]
    circuit: CircuitFile,
    #[command(subcommand)]
    question: Option<Question>,
    #[command(flatten)]
    view: View,
    /// Load once, then answer a query for each line of standard input
    #[arg(long)]
    batch: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
struct View {
    /// Ask about the formula conjoined with these, such as `-3,5` or `bell,-basket`
    #[arg(long, value_name = "LITERALS", global = true, allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Count and list over these atoms only [default: the file's `c p show` line, or all]
    #[arg(long, value_name = "SCOPE", global = true)]
    keep: Option<String>,
}

#[derive(Subcommand)]
enum Question {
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

/// A line of a batch.
#[derive(Parser)]
#[command(name = "a query", no_binary_name = true, disable_help_flag = true, disable_help_subcommand = true)]
struct Line {
    #[command(subcommand)]
    question: Question,
    #[command(flatten)]
    view: View,
}

impl Query {
    pub fn run(&self) -> Result<u8, Error> {
        if self.batch == self.question.is_some() {
            let words = "sat, entails, count, models, sample or marginals";
            return Err(Error::Input(format!("error: give either --batch or a query: {words}")));
        } else if self.batch && self.circuit.file == Path::new("-") {
            return Err(Error::Input("error: --batch reads its queries from standard input, so give a file".into()));
        }
        self.circuit.with(|circuit, limits, supervisor| {
            notify(&circuit.notices(), supervisor);
            let queries = prepare(&circuit, self.view.keep.as_deref())?;
            let assumed = literals(&queries, &self.view.assume)?;
            self.output.write(supervisor, |out| match &self.question {
                Some(question) => question.answer(&queries, &assumed, limits, out),
                None => {
                    supervisor.hide_progress();
                    let grammar = Line::command();
                    Batch { circuit: &circuit, queries, assumed, limits, grammar, other: None }.run(out)
                }
            })
        })?;
        Ok(0)
    }
}

fn prepare(circuit: &Circuit, keep: Option<&str>) -> Result<Queries, Error> {
    circuit.queries(keep.map(str::parse).transpose()?.as_ref())
}

fn literals(queries: &Queries, lists: &[String]) -> Result<Vec<i32>, Error> {
    Ok(lists.iter().map(|list| queries.literals(list)).collect::<Result<Vec<_>, _>>()?.concat())
}

struct Batch<'a> {
    circuit: &'a Circuit,
    queries: Queries,
    /// By the command line, for every query.
    assumed: Vec<i32>,
    limits: &'a Limits,
    grammar: clap::Command,
    /// The last scope that a line has asked for.
    other: Option<(String, Queries)>,
}

impl Batch<'_> {
    fn run(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        let mut input = Incoming::stdin();
        while let Some(line) = input.next_line()? {
            match self.answer(line.text(), out) {
                // One line, and in the place of the answer, so that a script keeps in step.
                Err(Error::Input(report)) => {
                    let cause = report.lines().take_while(|line| !line.is_empty()).map(str::trim);
                    writeln!(out, "{}", cause.collect::<Vec<_>>().join(" "))?;
                }
                outcome => outcome?,
            }
            out.flush()?;
        }
        Ok(())
    }

    fn answer(&mut self, text: &str, out: &mut dyn Write) -> Result<(), Error> {
        // A name may have a prime, which a shell would take for an open quote.
        let words = shlex::split(text).unwrap_or_else(|| text.split_whitespace().map(Into::into).collect());
        if words.is_empty() {
            return Ok(());
        }
        let line = self.grammar.try_get_matches_from_mut(words).and_then(|matches| Line::from_arg_matches(&matches));
        let Line { question, view } = line.map_err(|error| Error::Input(error.to_string()))?;
        let queries = match (view.keep, &mut self.other) {
            (None, _) => &self.queries,
            (Some(keep), Some((known, queries))) if keep == *known => queries,
            (Some(keep), other) => &other.insert((keep.clone(), prepare(self.circuit, Some(&keep))?)).1,
        };
        question.answer(queries, &[literals(queries, &view.assume)?, self.assumed.clone()].concat(), self.limits, out)
    }
}

impl Question {
    fn answer(&self, queries: &Queries, assumed: &[i32], limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
        let word = |holds| if holds { "yes" } else { "no" };
        match *self {
            Question::Sat => writeln!(out, "{}", word(queries.is_satisfiable(assumed)?))?,
            Question::Entails { ref clause } => {
                writeln!(out, "{}", word(queries.entails(&queries.literals(clause)?, assumed)?))?;
            }
            Question::Count => writeln!(out, "{}", queries.count(assumed)?)?,
            Question::Models { limit } => {
                write_models(queries.models(assumed)?.take(limit.unwrap_or(usize::MAX)), limits, out)?;
            }
            Question::Sample { draws, seed } => {
                write_models(queries.samples(assumed, seed)?.take(draws), limits, out)?;
                if !queries.is_satisfiable(assumed)? {
                    say("notice: there is no model to draw");
                }
            }
            Question::Marginals => {
                for (variable, count) in queries.marginals(assumed)? {
                    limits.check()?;
                    writeln!(out, "{variable} {count}")?;
                }
            }
        }
        Ok(())
    }
}

fn write_models(models: impl Iterator<Item = Vec<i32>>, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let (mut line, mut digits) = (String::new(), itoa::Buffer::new());
    for model in models {
        limits.check()?;
        line.clear();
        model.into_iter().for_each(|literal| line.extend([digits.format(literal), " "]));
        line.push_str("0\n");
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}
