//! What the commands that run a calculus on a formula share.

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use linkless::{Compiler, Error, Formula, Projection, RuleSet, Scope, Source};

use super::output::Output;
use super::running::Running;
use super::supervisor::Supervisor;
use super::{report, say};

#[derive(Args)]
pub struct Task {
    /// DIMACS CNF or a formula; `-` is standard input
    #[arg(required_unless_present = "expression")]
    file: Option<PathBuf>,
    /// A formula in place of FILE
    #[arg(short, long, value_name = "FORMULA", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The calculus: a bundled name or a path
    #[arg(long, value_name = "NAME|PATH", default_value = "ddnnf")]
    rules: PathBuf,
    /// Project onto these: `all`, `none`, `@FILE`, or a list such as `p,7,+q,-r`
    #[arg(long, value_name = "SCOPE", conflicts_with = "forget")]
    keep: Option<String>,
    /// Project onto all but these
    #[arg(long, value_name = "SCOPE")]
    forget: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

/// A task that is ready to run.
pub struct Job {
    pub compiler: Compiler,
    pub formula: Formula,
    pub projection: Projection,
}

impl Task {
    /// Runs `solve`, and then `write` on its result.
    pub fn run<T>(
        &self,
        solve: impl FnOnce(&mut Job) -> Result<T, Error>,
        write: impl FnOnce(&mut Job, &T, &mut dyn Write) -> Result<(), Error>,
    ) -> Result<T, Error> {
        let (start, options) = (Instant::now(), self.running.options());
        let supervisor = Supervisor::start(&options.limits, self.running.trace.is_none());
        let mut job = self.output.check().and_then(|()| self.read(options)).inspect_err(|_| supervisor.finish())?;
        let reading = Some(("read", start.elapsed()));
        let solved = solve(&mut job);
        let start = Instant::now();
        let outcome = solved
            .and_then(|result| self.output.write(&supervisor, |out| write(&mut job, &result, out)).map(|()| result));
        supervisor.finish();
        if !matches!(outcome, Err(Error::Input(_))) {
            report::show(self.running.stats, job.compiler.statistics(), [reading, Some(("write", start.elapsed()))]);
        }
        outcome
    }

    fn read(&self, options: linkless::Options) -> Result<Job, Error> {
        let compiler = Compiler::new(RuleSet::load(&self.rules)?, options);
        let mut projection = Projection::default();
        let scope = |text: &Option<String>| text.as_deref().map(str::parse::<Scope>).transpose();
        projection.keep = scope(&self.keep)?.or(scope(&self.forget)?.map(Scope::complement));
        let formula = Formula::parse(match &self.file {
            Some(path) => Source::read(path)?,
            None => Source::new("-e", self.expression.as_deref().unwrap_or("")),
        })?;
        formula.notices().iter().for_each(|notice| say(format_args!("notice: {notice}")));
        Ok(Job { compiler, formula, projection })
    }
}
