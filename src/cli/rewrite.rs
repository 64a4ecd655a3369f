//! `linkless rewrite`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use linkless::{Error, Rewriter, Source, Style};

use super::output::Output;
use super::running::Running;
use super::say;
use super::supervisor::Supervisor;

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// In the operators' notation, with `let` for large shared terms
    #[value(alias = "formula")]
    Infix,
    /// Canonical prefix text
    Prefix,
}

/// Rewrite terms to normal form, one a line
#[derive(Args)]
#[command(after_help = "Example: linkless rewrite int -e '6 * 7'")]
pub struct Rewrite {
    /// A bundled name or a path
    rules: PathBuf,
    /// Terms separated by `;`, or DIMACS CNF; `-` is standard input [default: the `eval` statements]
    file: Option<PathBuf>,
    /// A term in place of FILE
    #[arg(short, long, value_name = "TERM", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Vec<String>,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "infix")]
    to: To,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

impl Rewrite {
    pub fn run(&self) -> Result<(), Error> {
        self.running.with_rewriter(&self.rules, |rewriter, supervisor| self.rewrite(rewriter, supervisor))
    }

    fn rewrite(&self, rewriter: &mut Rewriter, supervisor: &Supervisor) -> Result<(), Error> {
        let mut sources: Vec<_> = self.expression.iter().map(|text| Source::new("-e", text)).collect();
        sources.extend(self.file.as_ref().map(Source::read).transpose()?);
        let mut terms = if sources.is_empty() { rewriter.evals() } else { Vec::new() };
        if terms.is_empty() && sources.is_empty() {
            say("notice: nothing to rewrite: give a FILE or -e TERM, or add an `eval` statement");
        }
        for source in sources {
            terms.extend(rewriter.read(&source)?);
        }
        let style = match self.to {
            To::Infix => Style::Infix,
            To::Prefix => Style::Prefix,
        };
        self.output.write(supervisor, |out| {
            for term in terms {
                let result = rewriter.normalise(term)?;
                rewriter.write(&result, style, out)?;
                rewriter.discard(result);
                writeln!(out)?;
                out.flush()?;
            }
            Ok(())
        })
    }
}
