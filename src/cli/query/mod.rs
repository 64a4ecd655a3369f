//! `linkless query`.

mod answer;
mod batch;
mod input;
mod question;
mod reply;
mod view;

use clap::Args;
use linkless::{Error, Limits};

use self::batch::Batch;
use self::input::Input;
use self::question::{Asked, Question};
use self::reply::{Reply, To};
use self::view::View;
use super::output::Output;
use super::running::Bounds;
use super::status::bad_input;
use super::supervisor::Supervisor;

/// Answer questions about a circuit, a CNF or a formula
#[derive(Args)]
#[command(after_help = "Example: linkless query model.cnf implied --assume=-3,5", disable_help_subcommand = true)]
pub struct Query {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    bounds: Bounds,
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

impl Query {
    pub fn run(&self) -> Result<(), Error> {
        if self.batch == self.question.is_some() {
            return Err(bad_input(
                "give either --batch or a query: sat, entails, implied, explain, equivalent, cover, count, marginals, \
                 models, sample or best",
            ));
        }
        if self.batch && (self.input.is_stdin() || self.view.reads_stdin()) {
            return Err(bad_input("--batch reads its queries from standard input, so give a file"));
        }

        let limits = self.bounds.start();
        let supervisor = Supervisor::start(&limits);
        let outcome = self.load_and_answer(&limits, &supervisor);
        supervisor.finish();
        outcome
    }

    fn load_and_answer(&self, limits: &Limits, supervisor: &Supervisor) -> Result<(), Error> {
        let subject = self.input.read(limits, supervisor)?;
        let unweighted = subject.queries(self.view.keep.as_deref(), limits, supervisor)?;
        let given = self.view.read(&unweighted, supervisor)?;
        let queries = given.weigh(&unweighted)?;
        let to = self.view.to.unwrap_or(To::Text);

        if let Some(question) = &self.question {
            return self.output.write(supervisor, |out| {
                let mut reply = Reply::new(to, out);
                let asked = Asked { queries: &queries, assumed: &given.assumed, limits, supervisor };
                let outcome = question.answer(&asked, &mut reply);
                if let Err(error @ (Error::Input(_) | Error::Stopped(_))) = &outcome
                    && to == To::Json
                {
                    reply.fail(error)?;
                }
                outcome
            });
        }

        // Loading is over, and its clock with it. To wait for a line has no limit.
        supervisor.finish();
        let session = self.bounds.start_without_clock();
        let supervisor = &Supervisor::start_quietly(&session);
        let batch = Batch { subject, queries, given, to, bounds: &self.bounds, session, supervisor };
        let outcome = self.output.write(supervisor, |out| batch.run(out));
        supervisor.finish();
        outcome
    }
}
