//! The flags of every command that runs rules.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use clap::Args;
use linkless::{Error, Limits, Options, Parameter, Rewriter, RuleSet, Statistics};

use super::report::{self, StatsFormat};
use super::status::say;
use super::supervisor::Supervisor;

#[derive(Args)]
pub struct Bounds {
    /// Stop after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds, global = true)]
    timeout: Option<Duration>,
    /// Stop above so much memory, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = size, global = true)]
    max_memory: Option<usize>,
}

impl Bounds {
    /// Starts the clock.
    pub fn start(&self) -> Limits {
        Limits::new(self.timeout, self.max_memory)
    }

    pub fn start_without_clock(&self) -> Limits {
        Limits::new(None, self.max_memory)
    }

    pub fn has_timeout(&self) -> bool {
        self.timeout.is_some()
    }
}

#[derive(Args)]
pub struct Parameters {
    /// Give a `param` of the rules a value, or that in `@FILE`; may be repeated
    #[arg(long, value_name = "NAME=TERM")]
    pub set: Vec<String>,
}

impl Parameters {
    pub fn read(&self) -> Result<Vec<Parameter>, Error> {
        self.set.iter().map(|text| text.parse()).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running the rules")]
pub struct Running {
    /// A strategy's name or an expression [default: main]
    #[arg(long, value_name = "STRATEGY")]
    strategy: Option<String>,
    /// Leave out a rule or a rule set; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    disable: Vec<String>,
    #[command(flatten)]
    parameters: Parameters,
    /// Find each normal form anew
    #[arg(long)]
    no_memo: bool,
    /// Stop rather than take more steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    bounds: Bounds,
    /// The most threads to use; the result is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// For the `random` strategy
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Show each step on standard error, or only those of the given rules
    #[arg(long, value_name = "RULE", num_args = 0.., require_equals = true, value_delimiter = ',')]
    pub trace: Option<Vec<String>>,
    /// Show figures of the run on standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "table")]
    stats: Option<StatsFormat>,
}

impl Running {
    /// Starts the clock.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.strategy.clone_from(&self.strategy);
        options.disabled.clone_from(&self.disable);
        options.no_memo = self.no_memo;
        options.max_steps = self.max_steps;
        options.seed = self.seed;
        options.threads = self.threads;
        options.trace.clone_from(&self.trace);
        options.statistics = self.stats.is_some();
        options.limits = self.bounds.start();
        options
    }

    /// Loads the rules, runs `work` under supervision, and shows the statistics.
    pub fn with_rewriter<T>(
        &self,
        rules: &Path,
        work: impl FnOnce(&mut Rewriter, &Supervisor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.with_options(rules, &self.options(), work)
    }

    /// The same, with options that go beyond the flags.
    pub fn with_options<T>(
        &self,
        rules: &Path,
        options: &Options,
        work: impl FnOnce(&mut Rewriter, &Supervisor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.with_loaded(options, || self.load_rules(rules, options), work)
    }

    /// The same, with a way of its own to load the rules.
    pub fn with_loaded<T>(
        &self,
        options: &Options,
        load: impl FnOnce() -> Result<RuleSet, Error>,
        work: impl FnOnce(&mut Rewriter, &Supervisor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let supervisor = self.supervise(options);
        let loaded = load().and_then(|rules| Rewriter::new(rules, options));
        let mut rewriter = loaded.inspect_err(|_| supervisor.finish())?;
        let outcome = work(&mut rewriter, &supervisor);
        supervisor.notify(rewriter.take_notices());
        if !matches!(outcome, Err(Error::Input(_))) {
            let say_why = |why| supervisor.aside(|| say(why));
            match rewriter.why() {
                Ok(reports) => reports.into_iter().for_each(say_why),
                Err(error) => supervisor.notify([format!("--why has no answer: {error}")]),
            }
        }
        supervisor.finish();
        self.report(&outcome, rewriter.statistics());
        outcome
    }

    /// A trace would be broken up by a progress line, so it gets none.
    pub fn supervise(&self, options: &Options) -> Supervisor {
        if self.trace.is_some() {
            Supervisor::start_quietly(&options.limits)
        } else {
            Supervisor::start(&options.limits)
        }
    }

    /// Shows the figures of a run if they were asked for, and where its steps went if it was stopped.
    pub fn report<T>(&self, outcome: &Result<T, Error>, statistics: &Statistics) {
        if matches!(outcome, Err(Error::Input(_))) {
            return;
        }
        if let Some(format) = self.stats {
            report::show(format, statistics);
        }
        report::explain(outcome, statistics);
    }

    /// Loads a rule file with the values of `--set`.
    pub fn load(&self, path: &Path) -> Result<RuleSet, Error> {
        RuleSet::load_with(path, &self.parameters.read()?)
    }

    /// The same, and warns of its unreachable rules.
    pub fn load_rules(&self, path: &Path, options: &Options) -> Result<RuleSet, Error> {
        let rules = self.load(path)?;
        for warning in rules.warnings(options) {
            say(warning);
        }
        Ok(rules)
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, such as 60 or 0.5")
}

/// Reads `500M`, `4GB` or `1.5 GiB`. Each unit is 1024 of the one before.
pub fn size(text: &str) -> Result<usize, &'static str> {
    const HELP: &str = "give a size, such as 500M or 4G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number: f64 = number.trim().parse().map_err(|_| HELP)?;
    let unit = unit.to_uppercase();
    let prefix = unit.trim_end_matches("IB").trim_end_matches('B');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix).ok_or(HELP)?;
    let bytes = number * 1024f64.powi(power as i32);
    if bytes >= 1.0 { Ok(bytes as usize) } else { Err(HELP) }
}
