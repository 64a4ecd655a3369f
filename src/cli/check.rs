//! `linkless check`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use linkless::{Checker, Error, Options, Question, Report, Stop, Verdict};

use super::output::Output;
use super::running::{Bounds, Parameters};
use super::status::{FAILED, NO_RESULT, say};
use super::supervisor::Supervisor;

/// Check rules for confluence, termination or soundness
#[derive(Args)]
#[command(after_help = "Example: linkless check confluence rfp --disable L2-or")]
pub struct Check {
    #[command(subcommand)]
    property: Property,
}

#[derive(Subcommand)]
enum Property {
    /// Whether the result is the same, whichever rule is applied where
    #[command(after_help = "Example: linkless check confluence rfp --disable L2-or")]
    Confluence {
        #[command(flatten)]
        request: Request,
        #[command(flatten)]
        narrowing: Narrowing,
        /// Write a rule file with the same equations that is confluent and terminates
        #[arg(long, conflicts_with_all = ["to", "ordered", "from"])]
        complete: bool,
    },
    /// Whether rewriting always ends, whichever rule is applied where
    #[command(after_help = "Example: linkless check termination my.rules --ordered --strategy innermost")]
    Termination {
        #[command(flatten)]
        request: Request,
        #[command(flatten)]
        narrowing: Narrowing,
        /// Count only the steps of this strategy
        #[arg(long, value_name = "STRATEGY")]
        strategy: Option<Strategy>,
    },
    /// Whether each rule on formulas or tableaux keeps the meaning
    #[command(after_help = "Example: linkless check soundness dpll")]
    Soundness(Request),
}

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// YES, NO or MAYBE, and then why
    Text,
    /// The same for scripts
    Json,
    /// A counterexample as a graph, for Graphviz
    Dot,
    /// A counterexample as a page to step through
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
enum Strategy {
    /// Arguments first; with --ordered, this is what `rewrite` does by default
    Innermost,
}

#[derive(Args)]
struct Narrowing {
    /// At one place, let only the first rule that applies fire, as the engine does
    #[arg(long)]
    ordered: bool,
    /// Try this term first in the search for a counterexample; may be repeated
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    from: Vec<String>,
}

impl Narrowing {
    fn question(&self, strategy: Option<Strategy>) -> Question {
        let mut question = Question::default();
        question.ordered = self.ordered;
        question.innermost = matches!(strategy, Some(Strategy::Innermost));
        question.from.clone_from(&self.from);
        question
    }
}

#[derive(Args)]
struct Request {
    /// A rule file, a bundled name, or an .ari, .trs, .srs or .rec file; `-` is standard input
    file: PathBuf,
    /// Leave out a rule or a rule set; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    disable: Vec<String>,
    #[command(flatten)]
    parameters: Parameters,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    to: To,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    bounds: Bounds,
    /// For the search among random terms
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Check {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        match &self.property {
            Property::Confluence { request, complete: true, .. } => {
                let (options, supervisor) = request.start();
                let text = request.ask(Checker::complete, Question::default(), &options, &supervisor)?;
                request.output.write(&supervisor, |out| Ok(out.write_all(text.as_bytes())?)).map(|()| 0)
            }
            Property::Confluence { request, narrowing, .. } => {
                request.answer("confluence", Checker::confluence, narrowing.question(None))
            }
            Property::Termination { request, narrowing, strategy } => {
                request.answer("termination", Checker::termination, narrowing.question(*strategy))
            }
            Property::Soundness(request) => request.answer("soundness", Checker::soundness, Question::default()),
        }
    }
}

type Ask<T> = fn(&Checker) -> Result<T, Error>;

impl Request {
    /// Starts the clock.
    fn start(&self) -> (Options, Supervisor) {
        let mut options = Options::default();
        options.disabled.clone_from(&self.disable);
        options.seed = self.seed;
        options.limits = self.bounds.start();
        let supervisor = Supervisor::start(&options.limits);
        (options, supervisor)
    }

    fn ask<T>(&self, ask: Ask<T>, question: Question, options: &Options, supervisor: &Supervisor) -> Result<T, Error> {
        let outcome = self.parameters.read().and_then(|parameters| {
            let checker = Checker::load_with(&self.file, &parameters, options)?.asking(question);
            checker.warnings().into_iter().for_each(say);
            ask(&checker)
        });
        supervisor.finish();
        outcome
    }

    fn answer(&self, property: &'static str, ask: Ask<Report>, question: Question) -> Result<u8, Error> {
        let input = if self.file.as_os_str() == "-" { "<stdin>".into() } else { self.file.display().to_string() };
        let (options, supervisor) = self.start();

        // A limit gives MAYBE, even if the supervisor has to end the run.
        let (to, output, name) = (self.to, self.output.clone(), input.clone());
        supervisor.set_last_words(move |stop| {
            if stop != Stop::Interrupt {
                // The supervisor reports the limit and gives the status, whether or not this can be written.
                let _ = write(&Report::cut_off(property, &name, stop), to, &output, &Supervisor::default());
            }
        });
        let report = match self.ask(ask, question, &options, &supervisor) {
            Err(Error::Stopped(stop)) if stop != Stop::Interrupt => Report::cut_off(property, &input, stop),
            outcome => outcome?,
        };

        match write(&report, self.to, &self.output, &supervisor) {
            // A reader that wants only the first line still gets the verdict's status.
            Err(Error::Output(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => {}
            written => written?,
        }
        Ok(match report.verdict() {
            Verdict::Yes => 0,
            Verdict::No => FAILED,
            Verdict::Maybe => NO_RESULT,
        })
    }
}

fn write(report: &Report, to: To, output: &Output, supervisor: &Supervisor) -> Result<(), Error> {
    output.write(supervisor, |out| {
        match to {
            To::Text => writeln!(out, "{report}")?,
            To::Json => writeln!(out, "{}", report.to_json())?,
            To::Dot => report.picture().write_dot(out)?,
            To::Html => report.picture().write_html(out)?,
        }
        Ok(())
    })
}
