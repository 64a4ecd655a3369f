//! `linkless query --batch`: a query for each line of standard input.

use std::io::Write;

use clap::{CommandFactory, FromArgMatches, Parser};
use linkless::{Error, Incoming, Limits, Queries, Stop};

use super::input::Subject;
use super::question::{Asked, Question};
use super::reply::{Reply, To};
use super::view::{Given, View};
use crate::cli::running::Bounds;
use crate::cli::status::bad_input;
use crate::cli::supervisor::Supervisor;

/// A line of a batch.
#[derive(Parser)]
#[command(name = "a query", no_binary_name = true, disable_help_flag = true, disable_help_subcommand = true)]
struct Line {
    #[command(subcommand)]
    question: Question,
    #[command(flatten)]
    view: View,
}

/// What the command line has set for every query.
pub struct Batch<'a> {
    pub subject: Subject,
    /// With the weights of `given`.
    pub queries: Queries,
    pub given: Given,
    pub to: To,
    pub bounds: &'a Bounds,
    /// What ends the whole batch: memory and Ctrl-C.
    pub session: Limits,
    pub supervisor: &'a Supervisor,
}

/// The last scope that a line has asked for.
struct OwnScope {
    keep: String,
    queries: Queries,
}

impl Batch<'_> {
    /// A query that fails gets one line in the place of its answer, so that a script keeps in step.
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut input = Incoming::stdin();
        let mut grammar = Line::command();
        let mut last_scope = None;
        let mut has_timed_out = false;
        while let Some(text) = input.next_line()? {
            let mut reply = Reply::new(self.to, out);
            let outcome = match parse(text.text(), &mut grammar) {
                Ok(None) => continue,
                Ok(Some(line)) => self.answer(line, &mut last_scope, &mut reply),
                Err(error) => Err(error),
            };
            match outcome {
                Err(error @ (Error::Input(_) | Error::Stopped(Stop::Time))) => {
                    has_timed_out |= matches!(error, Error::Stopped(_));
                    reply.fail(&error)?;
                }
                outcome => outcome?,
            }
            out.flush()?;
        }
        if has_timed_out { Err(Stop::Time.into()) } else { Ok(()) }
    }

    fn answer(&self, line: Line, last_scope: &mut Option<OwnScope>, reply: &mut Reply<'_>) -> Result<(), Error> {
        let Line { question, mut view } = line;
        reply.to = view.to.unwrap_or(self.to);
        if view.reads_stdin() || question.reads_stdin() {
            return Err(bad_input("--batch reads its queries from standard input, so give a file"));
        }

        self.session.check()?;
        let limits = if self.bounds.has_timeout() { self.bounds.start() } else { self.session.clone() };
        let queries = match (view.keep.take(), last_scope) {
            (None, _) => &self.queries,
            (Some(keep), Some(last)) if keep == last.keep => &last.queries,
            (Some(keep), last) => {
                let queries = self.given.weigh(&self.subject.queries(Some(&keep), &limits, self.supervisor)?)?;
                &last.insert(OwnScope { keep, queries }).queries
            }
        };
        let mut own = view.read(queries, self.supervisor)?;
        own.assumed.extend(&self.given.assumed);
        let queries = &own.weigh(queries)?;
        question.answer(&Asked { queries, assumed: &own.assumed, limits: &limits, supervisor: self.supervisor }, reply)
    }
}

/// `None` for a line that is empty or a comment.
fn parse(text: &str, grammar: &mut clap::Command) -> Result<Option<Line>, Error> {
    // A name may have a prime, which a shell would take for an open quote.
    let words = shlex::split(text).unwrap_or_else(|| text.split_whitespace().map(String::from).collect());
    if words.is_empty() {
        return Ok(None);
    }
    let line = grammar.try_get_matches_from_mut(words).and_then(|mut matches| Line::from_arg_matches_mut(&mut matches));
    line.map(Some).map_err(|error| Error::Input(error.to_string()))
}
