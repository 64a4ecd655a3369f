//! `linkless check`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use linkless::{Checker, Error, Options, Report, Stop, Verdict};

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
        question: Question,
        /// Write a rule file with the same equations that is confluent and terminates
        #[arg(long, conflicts_with = "to")]
        complete: bool,
    },
    /// Whether rewriting always ends, whichever rule is applied where
    #[command(after_help = "Example: linkless check termination my.rules --timeout 10")]
    Termination(Question),
    /// Whether each rule on formulas or tableaux keeps the meaning
    #[command(after_help = "Example: linkless check soundness dpll")]
    Soundness(Question),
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

#[derive(Args)]
struct Question {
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
            Property::Confluence { question, complete: true } => {
                let (options, supervisor) = question.start();
                let text = question.ask(Checker::complete, &options, &supervisor)?;
                question.output.write(&supervisor, |out| Ok(out.write_all(text.as_bytes())?)).map(|()| 0)
            }
            Property::Confluence { question, .. } => question.answer("confluence", Checker::confluence),
            Property::Termination(question) => question.answer("termination", Checker::termination),
            Property::Soundness(question) => question.answer("soundness", Checker::soundness),
        }
    }
}

type Ask<T> = fn(&Checker) -> Result<T, Error>;

impl Question {
    /// Starts the clock.
    fn start(&self) -> (Options, Supervisor) {
        let mut options = Options::default();
        options.disabled.clone_from(&self.disable);
        options.seed = self.seed;
        options.limits = self.bounds.start();
        let supervisor = Supervisor::start(&options.limits);
        (options, supervisor)
    }

    fn ask<T>(&self, ask: Ask<T>, options: &Options, supervisor: &Supervisor) -> Result<T, Error> {
        let outcome = self.parameters.read().and_then(|parameters| {
            let checker = Checker::load_with(&self.file, &parameters, options)?;
            checker.warnings().into_iter().for_each(say);
            ask(&checker)
        });
        supervisor.finish();
        outcome
    }

    fn answer(&self, property: &'static str, ask: Ask<Report>) -> Result<u8, Error> {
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
        let report = match self.ask(ask, &options, &supervisor) {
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
