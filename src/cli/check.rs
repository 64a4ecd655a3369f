//! `linkless check`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use linkless::{Checker, Error, Options, Report, Verdict};

use super::output::Output;
use super::running::{Bounds, Parameters};
use super::supervisor::Supervisor;
use super::{FAILED, NO_RESULT};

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
    /// A rule file, a bundled name, or an .ari, .trs or .rec file; `-` is standard input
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
                let (text, supervisor) = question.ask(Checker::complete)?;
                question.output.write(&supervisor, |out| Ok(out.write_all(text.as_bytes())?)).map(|()| 0)
            }
            Property::Confluence { question, .. } => question.answer(Checker::confluence),
            Property::Termination(question) => question.answer(Checker::termination),
            Property::Soundness(question) => question.answer(Checker::soundness),
        }
    }
}

impl Question {
    fn ask<T>(&self, ask: fn(&Checker) -> Result<T, Error>) -> Result<(T, Supervisor), Error> {
        let mut options = Options::default();
        options.disabled.clone_from(&self.disable);
        options.seed = self.seed;
        options.limits = self.bounds.start();
        let parameters = self.parameters.read()?;
        let supervisor = Supervisor::start(&options.limits, true);
        let outcome = Checker::load_with(&self.file, &parameters, &options).and_then(|checker| {
            checker.warnings().into_iter().for_each(super::say);
            ask(&checker)
        });
        supervisor.finish();
        Ok((outcome?, supervisor))
    }

    fn answer(&self, ask: fn(&Checker) -> Result<Report, Error>) -> Result<u8, Error> {
        let (report, supervisor) = self.ask(ask)?;
        let written = self.output.write(&supervisor, |out| {
            match self.to {
                To::Text => writeln!(out, "{report}")?,
                To::Json => writeln!(out, "{}", report.to_json())?,
                To::Dot => report.picture().write_dot(out)?,
                To::Html => report.picture().write_html(out)?,
            }
            Ok(())
        });
        match (written, report.verdict()) {
            // A reader that wants only the first line still gets the verdict's status.
            (Err(error), _) if !matches!(&error, Error::Output(it) if it.kind() == std::io::ErrorKind::BrokenPipe) => {
                Err(error)
            }
            (_, Verdict::Yes) => Ok(0),
            (_, Verdict::No) => Ok(FAILED),
            (_, Verdict::Maybe) => Ok(NO_RESULT),
        }
    }
}
