//! `linkless prove`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, ValueEnum};
use linkless::{Error, Formula, Limits, Model, Options, Prover, Source, Status, Stop};

use super::formula::CircuitFacts;
use super::output::Output;
use super::running::Running;
use super::status::say;
use super::supervisor::Supervisor;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum To {
    /// The answer, and the model if there is one
    Text,
    /// The same, and then the tableau, with `//` and `/`
    Tableau,
    /// A picture of the tableau, for Graphviz
    Dot,
    /// A picture of the tableau, as one page for a browser
    Html,
}

/// Decide whether a formula is valid, or whether the clauses of a TPTP problem have a model
#[derive(Args)]
#[command(after_help = "Example: linkless prove -e '(p -> q) & p -> q'")]
pub struct Prove {
    /// A TPTP problem in CNF, a formula or a circuit; `-` is standard input
    #[arg(required_unless_present = "expression")]
    file: Option<PathBuf>,
    /// A formula in place of FILE
    #[arg(short, long, value_name = "FORMULA", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The calculus: a bundled name or a path [default: hyper for TPTP, else analytic]
    #[arg(long, value_name = "NAME|PATH")]
    rules: Option<PathBuf>,
    /// List Herbrand models, or the first N of them
    #[arg(long, value_name = "N", num_args = 0..=1, conflicts_with = "to")]
    models: Option<Option<NonZeroUsize>>,
    /// List only the minimal ones
    #[arg(long, conflicts_with = "to")]
    minimal: bool,
    /// The output format [default: text]
    #[arg(long, value_name = "FORMAT")]
    to: Option<To>,
    #[command(flatten)]
    circuit: CircuitFacts,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

/// A run on a TPTP problem, or by a calculus for clauses, writes exactly one line with its SZS status.
#[derive(Clone)]
struct StatusLine {
    problem: String,
    /// Standard output is for a picture, so a failure is not written there.
    is_silent: bool,
    /// Clones share these, since the supervisor may have to write the line.
    is_due: Arc<AtomicBool>,
    is_written: Arc<AtomicBool>,
}

impl StatusLine {
    fn set_due(&self, is_due: bool) {
        self.is_due.store(is_due, Ordering::Relaxed);
    }

    /// The line, unless one was given before.
    fn take(&self, status: &str) -> Option<String> {
        let was_written = self.is_written.swap(true, Ordering::Relaxed);
        (!was_written).then(|| format!("% SZS status {status} for {}", self.problem))
    }

    /// It is no result, so it goes to no file.
    fn report_failure(&self, status: &str) {
        if self.is_due.load(Ordering::Relaxed)
            && !self.is_silent
            && let Some(line) = self.take(status)
        {
            let _ = writeln!(std::io::stdout(), "{line}");
        }
    }

    fn report_error(&self, error: &Error) {
        self.report_failure(match error {
            Error::Input(_) => "InputError",
            Error::Output(_) => "OSError",
            Error::Stopped(Stop::Time) => "Timeout",
            _ => "GaveUp",
        });
    }
}

impl Prove {
    pub fn run(&self) -> Result<u8, Error> {
        let status = StatusLine {
            problem: self.name(),
            is_silent: matches!(self.to, Some(To::Dot | To::Html)),
            is_due: Arc::new(self.is_named_as_tptp().into()),
            is_written: Arc::default(),
        };
        let options = self.running.options();
        let supervisor = self.running.supervise(&options);
        let last_resort = status.clone();
        supervisor.set_last_words(move |stop| last_resort.report_error(&stop.into()));

        let outcome = self.prove(options, &supervisor, &status);
        supervisor.finish();
        outcome.inspect_err(|error| status.report_error(error)).map(|()| 0)
    }

    fn prove(&self, options: Options, supervisor: &Supervisor, status: &StatusLine) -> Result<(), Error> {
        let formula = self.read(&options.limits, status)?;
        let default = Path::new(if formula.is_tptp() { "hyper" } else { "analytic" });
        let rules = self.running.load_rules(self.rules.as_deref().unwrap_or(default), &options)?;
        let mut prover = Prover::new(rules, options);
        status.set_due(formula.is_tptp() || prover.finds_models());

        let outcome = self.output.write(supervisor, |out| {
            if self.models.is_some() || self.minimal {
                self.list(&mut prover, &formula, status, out)
            } else {
                self.decide(&mut prover, &formula, status, out)
            }
        });
        supervisor.finish();
        self.running.report(&outcome, prover.statistics());
        outcome
    }

    fn read(&self, limits: &Limits, status: &StatusLine) -> Result<Formula, Error> {
        let source = match &self.file {
            Some(path) => Source::read(path)?,
            None => Source::new("-e", self.expression.as_deref().unwrap_or("")),
        };
        if source.is_tptp() {
            status.set_due(true);
        }
        let formula = self.circuit.parse(source, limits);
        if let Err(Error::Incomplete(_)) = formula {
            status.report_failure("Inappropriate");
        }
        let formula = formula?;
        for notice in formula.notices() {
            say(format_args!("notice: {notice}"));
        }
        Ok(formula)
    }

    /// It is all that tells of a file that cannot be read.
    fn is_named_as_tptp(&self) -> bool {
        let name = self.file.as_deref().unwrap_or(Path::new("")).to_string_lossy();
        [".p", ".p.gz", ".p.xz"].iter().any(|ending| name.ends_with(ending))
    }

    /// The file's name without its folder and endings, as TPTP names a problem.
    fn name(&self) -> String {
        let file = self.file.as_deref().filter(|&path| path != Path::new("-")).and_then(Path::file_name);
        let name = file.map_or("input".into(), |name| name.to_string_lossy().replace(char::is_control, "?"));
        let bare = [".gz", ".xz", ".p"].iter().fold(&*name, |name, ending| name.strip_suffix(ending).unwrap_or(name));
        if bare.is_empty() { name } else { bare.into() }
    }

    fn decide(
        &self,
        prover: &mut Prover,
        formula: &Formula,
        status: &StatusLine,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let to = self.to.unwrap_or(To::Text);
        if to != To::Text {
            prover.keep_tableau();
        }
        let mut decision = prover.decide(formula)?;
        let first_line = match decision.status() {
            Status::Valid => Some("valid".into()),
            Status::NotValid => Some("not valid".into()),
            Status::Unsatisfiable => status.take("Unsatisfiable"),
            _ => status.take("Satisfiable"),
        };
        let first_line = first_line.unwrap_or_default();
        if let To::Dot | To::Html = to {
            let picture = decision.draw_tableau()?;
            say(first_line);
            return if to == To::Dot { picture.write_dot(out) } else { picture.write_html(out) };
        }
        writeln!(out, "{first_line}")?;
        if !prover.finds_models() {
            if let Some(countermodel) = decision.model() {
                writeln!(out, "{}", countermodel.lines().join(", "))?;
            }
            return if to == To::Tableau { decision.write_tableau(out) } else { Ok(()) };
        }
        match decision.model() {
            Some(model) => self.write_model(model, out),
            None if to == To::Tableau => self.block("Proof", out, |out| decision.write_tableau(out)),
            None => Ok(()),
        }
    }

    fn list(
        &self,
        prover: &mut Prover,
        formula: &Formula,
        status: &StatusLine,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let most = self.models.flatten().map_or(usize::MAX, usize::from);
        let mut count = 0;
        prover.list_models(formula, self.minimal, |model| {
            if let Some(line) = status.take("Satisfiable") {
                writeln!(out, "{line}")?;
            }
            self.write_model(&model, out)?;
            count += 1;
            Ok(out.flush().map(|()| count < most)?)
        })?;
        let kind = if self.minimal { "minimal model" } else { "model" };
        let line = match count {
            0 => status.take("Unsatisfiable").unwrap_or_default(),
            _ if count == most => return Ok(()),
            _ => format!("% The list is complete: {count} {kind}{}.", if count == 1 { "" } else { "s" }),
        };
        Ok(writeln!(out, "{line}")?)
    }

    fn write_model(&self, model: &Model, out: &mut dyn Write) -> Result<(), Error> {
        if let Some(size) = model.domain_size() {
            writeln!(out, "% A finite model with {size} element{}.", if size == 1 { "" } else { "s" })?;
        }
        self.block("Model", out, |out| Ok(model.lines().iter().try_for_each(|line| writeln!(out, "{line}."))?))
    }

    fn block(
        &self,
        kind: &str,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        writeln!(out, "% SZS output start {kind} for {}", self.name())?;
        write(out)?;
        Ok(writeln!(out, "% SZS output end {kind} for {}", self.name())?)
    }
}
