//! `linkless rewrite`.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use linkless::{Error, Incoming, Options, Rewriter, Source, Style, Term};

use super::output::Output;
use super::prompt;
use super::running::Running;
use super::status::{bad_input, say};
use super::supervisor::Supervisor;

/// The step limit for a picture, unless one is given.
const DRAWN_STEPS: u64 = 10_000;

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// In the operators' notation, with `let` for large shared terms
    #[value(alias = "formula")]
    Infix,
    /// Canonical prefix text
    Prefix,
    /// A picture of each step, for Graphviz
    Dot,
    /// A page for a browser that goes through the steps
    Html,
}

/// Rewrite terms to normal form, one a line
#[derive(Args)]
#[command(after_help = "Example: linkless rewrite int -e '6 * 7'")]
pub struct Rewrite {
    /// A bundled name or a path
    rules: PathBuf,
    /// Terms separated by `;`, or DIMACS CNF; `-` is standard input, or a prompt on a terminal [default: the `eval` statements]
    file: Option<PathBuf>,
    /// A term in place of FILE
    #[arg(short, long, value_name = "TERM", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Vec<String>,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "infix")]
    to: To,
    /// Tell on standard error where a rule was tried and did not fire, and why; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    why: Vec<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

impl Rewrite {
    pub fn run(&self) -> Result<(), Error> {
        let style = match self.to {
            To::Infix => Style::Infix,
            To::Prefix => Style::Prefix,
            To::Dot | To::Html => return self.draw(),
        };
        let is_incoming = self.file.as_deref() == Some(Path::new("-"));
        let is_interactive = std::io::stdin().is_terminal() && self.output.is_standard();
        if is_incoming && is_interactive && self.rules != Path::new("-") {
            return self.converse(style);
        }

        self.running.with_options(&self.rules, &self.options(), |rewriter, supervisor| {
            if !is_incoming {
                let terms = self.terms(rewriter, supervisor)?;
                return self.output.write(supervisor, |out| answer(rewriter, terms, style, supervisor, out));
            }
            let mut input = Incoming::stdin();
            self.output.write(supervisor, |out| {
                while let Some(terms) = rewriter.read_next(&mut input)? {
                    supervisor.notify(rewriter.take_notices());
                    answer(rewriter, terms, style, supervisor, out)?;
                }
                Ok(())
            })
        })
    }

    /// Starts the clock.
    fn options(&self) -> Options {
        let mut options = self.running.options();
        options.why.clone_from(&self.why);
        options
    }

    /// Each entry is a run of its own, so it has the whole of each limit, and sees the rule file as it is by then.
    fn converse(&self, style: Style) -> Result<(), Error> {
        Rewriter::new(self.running.load(&self.rules)?, &self.options())?;
        say("Enter a term. Ctrl-C stops a run, and Ctrl-D ends.");
        prompt::converse(|entry| {
            self.running.with_options(&self.rules, &self.options(), |rewriter, supervisor| {
                let terms = rewriter.read(&Source::new("<entry>", entry))?;
                self.output.write(supervisor, |out| answer(rewriter, terms, style, supervisor, out))
            })
        })
    }

    fn draw(&self) -> Result<(), Error> {
        if self.running.trace.is_some() {
            return Err(bad_input("a picture shows the steps in place of --trace: leave one out"));
        }
        let mut options = self.options();
        options.derivations = true;
        options.max_steps.get_or_insert(DRAWN_STEPS);
        self.running.with_options(&self.rules, &options, |rewriter, supervisor| {
            let terms = self.terms(rewriter, supervisor)?;
            let (picture, stop) = rewriter.draw(terms)?;
            // What was drawn up to a limit is written all the same.
            self.output.write(supervisor, |out| match self.to {
                To::Dot => picture.write_dot(out),
                _ => picture.write_html(out),
            })?;
            stop.map_or(Ok(()), |stop| Err(stop.into()))
        })
    }

    fn terms(&self, rewriter: &mut Rewriter, supervisor: &Supervisor) -> Result<Vec<Term>, Error> {
        let mut sources: Vec<_> = self.expression.iter().map(|text| Source::new("-e", text)).collect();
        sources.extend(self.file.as_ref().map(Source::read).transpose()?);
        let mut terms = if sources.is_empty() { rewriter.evals() } else { Vec::new() };
        if terms.is_empty() && sources.is_empty() {
            say("notice: nothing to rewrite: give a FILE or -e TERM, or add an `eval` statement");
        }
        for source in sources {
            terms.extend(rewriter.read(&source)?);
        }
        supervisor.notify(rewriter.take_notices());
        Ok(terms)
    }
}

fn answer(
    rewriter: &mut Rewriter,
    terms: Vec<Term>,
    style: Style,
    supervisor: &Supervisor,
    out: &mut dyn Write,
) -> Result<(), Error> {
    for term in terms {
        let result = rewriter.normalise(term)?;
        supervisor.notify(rewriter.take_notices());
        rewriter.write(&result, style, out)?;
        rewriter.discard(result);
        writeln!(out)?;
        out.flush()?;
    }
    Ok(())
}
