//! What the commands that run a calculus on a formula share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgGroup, Args};
use linkless::{Compiler, Error, Formula, Limits, Options, Projection, Scope, Source};

use super::formula::CircuitFacts;
use super::output::Output;
use super::report::with_read_and_write;
use super::running::Running;
use super::status::bad_input;
use super::supervisor::Supervisor;

#[derive(Args)]
#[command(group = ArgGroup::new("input").multiple(true))]
pub struct Task {
    /// DIMACS CNF, a formula, a circuit, or TPTP clauses to project; `-` is standard input
    #[arg(required_unless_present = "input")]
    file: Option<PathBuf>,
    /// A formula in place of FILE
    #[arg(short, long, value_name = "FORMULA", group = "input", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The calculus: a bundled name or a path [default: ddnnf, or for `project` project, and slice with --to cnf; hyper for TPTP]
    #[arg(long, value_name = "NAME|PATH")]
    rules: Option<PathBuf>,
    /// Project onto these: `all`, `none`, `@FILE`, or a list such as `p,7,+q,-r`
    #[arg(long, value_name = "SCOPE", conflicts_with = "forget")]
    keep: Option<String>,
    /// Project onto all but these
    #[arg(long, value_name = "SCOPE")]
    forget: Option<String>,
    /// The atoms to split on first, for a calculus that follows an order, as `obdd` does: a list, or `@FILE`
    #[arg(long, value_name = "LIST")]
    order: Option<String>,
    #[command(flatten)]
    circuit: CircuitFacts,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    running: Running,
}

/// A task that is ready to run.
pub struct Job {
    pub compiler: Compiler,
    pub formula: Formula,
    pub projection: Projection,
    pub limits: Limits,
    pub supervisor: Supervisor,
}

impl Task {
    /// Reads the input and runs `work`, under `calculus` unless another is given.
    pub fn run(
        &self,
        calculus: &str,
        work: impl FnOnce(&mut Job, &mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = Instant::now();
        let mut options = self.running.options();
        let supervisor = self.running.supervise(&options);
        supervisor.follow_estimates(&mut options);
        let mut job = self.read(calculus, options, &supervisor).inspect_err(|_| supervisor.finish())?;
        let reading = start.elapsed();

        let outcome = self.output.write(&supervisor, |out| work(&mut job, out));
        supervisor.finish();
        let statistics = with_read_and_write(job.compiler.statistics(), reading, start.elapsed() - reading);
        self.running.report(&outcome, &statistics);
        outcome
    }

    /// Runs `work` under the limits, with no input and no calculus.
    pub fn run_without_input(
        &self,
        work: impl FnOnce(&Limits, &mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let options = self.running.options();
        let supervisor = self.running.supervise(&options);
        let outcome = self.output.write(&supervisor, |out| work(&options.limits, out));
        supervisor.finish();
        outcome
    }

    /// Fails unless other processes can read the input again.
    pub fn demand_lasting_file(&self) -> Result<(), Error> {
        let is_stream = |path: &Path| path == Path::new("-") || path.metadata().is_ok_and(|found| !found.is_file());
        if self.file.as_deref().is_none_or(is_stream) {
            return Err(bad_input("each job reads FILE again, so it must be a plain file"));
        }
        Ok(())
    }

    fn read(&self, calculus: &str, options: Options, supervisor: &Supervisor) -> Result<Job, Error> {
        let given = self.rules.as_deref().map(|path| self.running.load_rules(path, &options)).transpose()?;
        let mut projection = Projection::default();
        let scope = |text: &Option<String>| text.as_deref().map(str::parse::<Scope>).transpose();
        projection.keep = scope(&self.keep)?.or(scope(&self.forget)?.map(Scope::complement));
        projection.order = scope(&self.order)?;
        let source = match &self.file {
            Some(path) => Source::read(path)?,
            None => Source::new("-e", self.expression.as_deref().unwrap_or("")),
        };
        let formula = self.circuit.parse(source, &options.limits)?;
        supervisor.notify(formula.notices());
        let limits = options.limits.clone();
        let default = || self.running.load(if formula.is_tptp() { "hyper" } else { calculus }.as_ref());
        let compiler = Compiler::new(given.map_or_else(default, Ok)?, options);
        Ok(Job { compiler, formula, projection, limits, supervisor: supervisor.clone() })
    }
}

/// What of a file is lost in a result that is no count.
pub fn uncounted_notices(formula: &Formula) -> Vec<String> {
    let mut notices = Vec::new();
    if formula.is_weighted() {
        notices.push("the result does not hold the file's weights; `query --weights` takes them from the file".into());
    }
    if let Some(factor) = formula.factor() {
        notices.push(format!("the result cannot hold the file's factor; multiply its counts by {factor}"));
    }
    notices
}
