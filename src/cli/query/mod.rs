//! `linkless query`.

mod question;

use std::io::Write;
use std::path::Path;

use clap::{Args, CommandFactory, FromArgMatches, Parser};
use linkless::{Circuit, Error, Incoming, Limits, Queries, Stop};

use self::question::Question;
use super::circuit::CircuitFile;
use super::output::Output;
use super::running::Bounds;
use super::status::bad_input;
use super::supervisor::Supervisor;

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
    /// Load once, then answer a query for each line of standard input; --timeout is for each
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
    pub fn run(&self) -> Result<(), Error> {
        if self.batch == self.question.is_some() {
            return Err(bad_input("give either --batch or a query: sat, entails, count, models, sample or marginals"));
        }
        if self.batch && self.circuit.file == Path::new("-") {
            return Err(bad_input("--batch reads its queries from standard input, so give a file"));
        }

        self.circuit.with(|circuit, limits, supervisor| {
            supervisor.notify(circuit.notices());
            let queries = prepare(&circuit, self.view.keep.as_deref(), limits, supervisor)?;
            let assumed = literals(&queries, &self.view.assume)?;
            if let Some(question) = &self.question {
                return self.output.write(supervisor, |out| question.answer(&queries, &assumed, limits, out));
            }

            // Loading is over, and its clock with it. To wait for a line has no limit.
            supervisor.finish();
            let bounds = &self.circuit.bounds;
            let session = bounds.start_without_clock();
            let supervisor = &Supervisor::start_quietly(&session);
            let grammar = Line::command();
            let mut batch =
                Batch { circuit: &circuit, queries, assumed, bounds, session, supervisor, grammar, last_scope: None };
            let outcome = self.output.write(supervisor, |out| batch.run(out));
            supervisor.finish();
            outcome
        })
    }
}

fn prepare(circuit: &Circuit, keep: Option<&str>, limits: &Limits, supervisor: &Supervisor) -> Result<Queries, Error> {
    let scope = keep.map(str::parse).transpose()?;
    let queries = circuit.queries_within(scope.as_ref(), limits)?;
    supervisor.notify(queries.notices());
    Ok(queries)
}

fn literals(queries: &Queries, lists: &[String]) -> Result<Vec<i32>, Error> {
    let mut literals = Vec::new();
    for list in lists {
        literals.extend(queries.literals(list)?);
    }
    Ok(literals)
}

struct Batch<'a> {
    circuit: &'a Circuit,
    queries: Queries,
    /// By the command line, for every query.
    assumed: Vec<i32>,
    bounds: &'a Bounds,
    /// What ends the whole batch: memory and Ctrl-C.
    session: Limits,
    supervisor: &'a Supervisor,
    grammar: clap::Command,
    /// The last one that a line has asked for.
    last_scope: Option<OwnScope>,
}

struct OwnScope {
    keep: String,
    queries: Queries,
}

impl Batch<'_> {
    /// A query that fails gets one line in the place of its answer, so that a script keeps in step.
    fn run(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        let mut input = Incoming::stdin();
        let mut has_timed_out = false;
        while let Some(line) = input.next_line()? {
            match self.answer(line.text(), out) {
                Err(Error::Input(report)) => {
                    let cause: Vec<_> = report.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
                    writeln!(out, "{}", cause.join(" "))?;
                }
                Err(Error::Stopped(Stop::Time)) => {
                    writeln!(out, "error: {}", Stop::Time)?;
                    has_timed_out = true;
                }
                outcome => outcome?,
            }
            out.flush()?;
        }
        if has_timed_out { Err(Stop::Time.into()) } else { Ok(()) }
    }

    fn answer(&mut self, text: &str, out: &mut dyn Write) -> Result<(), Error> {
        // A name may have a prime, which a shell would take for an open quote.
        let words = shlex::split(text).unwrap_or_else(|| text.split_whitespace().map(String::from).collect());
        if words.is_empty() {
            return Ok(());
        }
        let line = self.grammar.try_get_matches_from_mut(words).and_then(|matches| Line::from_arg_matches(&matches));
        let Line { question, view } = line.map_err(|error| Error::Input(error.to_string()))?;

        self.session.check()?;
        let limits = if self.bounds.has_timeout() { self.bounds.start() } else { self.session.clone() };
        let queries = match (view.keep, &mut self.last_scope) {
            (None, _) => &self.queries,
            (Some(keep), Some(last)) if keep == last.keep => &last.queries,
            (Some(keep), last) => {
                let queries = prepare(self.circuit, Some(&keep), &limits, self.supervisor)?;
                &last.insert(OwnScope { keep, queries }).queries
            }
        };
        let mut assumed = literals(queries, &view.assume)?;
        assumed.extend(&self.assumed);
        question.answer(queries, &assumed, &limits, out)
    }
}
