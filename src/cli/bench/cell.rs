//! One cell of a benchmark. Each run is a process of its own, so one that loops or fills the memory costs no other.

use std::process::{Command, Stdio};

use linkless::{Error, Limits, Parameter, Rewriter, RuleSet};

use super::matrix::{Key, Matrix, Settings};
use super::measure::{Measuring, load, options};
use super::results::{Cell, Figures};
use crate::cli::status::bad_input;

/// Timing each rule slows a run by up to about this factor, so that run gets so much more time.
const TIMING_RULES_FACTOR: f64 = 5.0;

/// Fails if a value is given for a parameter that none of the rule files has.
pub fn check_parameters(matrix: &Matrix) -> Result<(), Error> {
    let mut known = Vec::new();
    for text in matrix.settings.set.iter().chain(matrix.axes.iter().flatten()) {
        if known.is_empty() {
            for rules in &matrix.rules {
                known.extend(RuleSet::load(rules)?.parameters().map(String::from));
            }
        }
        let given: Parameter = text.parse()?;
        if !known.iter().any(|name| name == given.name()) {
            // The loader has the words for it.
            RuleSet::load_with(&matrix.rules[0], &[given])?;
        }
    }
    Ok(())
}

/// Fails if the cell names what is not there, or has nothing to measure.
pub fn check(key: &Key, settings: &Settings) -> Result<(), Error> {
    let mut rewriter = Rewriter::new(load(key, settings)?, &options(key, settings))?;
    if let Some(input) = &key.input {
        std::fs::File::open(input).map_err(|why| bad_input(format!("cannot read {input}: {why}")))?;
    } else if rewriter.evals().is_empty() {
        return Err(bad_input(format!("{} has no `eval` statement to measure; give --input FILE", key.rules)));
    }
    Ok(())
}

pub fn run(key: &Key, settings: &Settings, measuring: Measuring, limits: &Limits) -> Result<Cell, Error> {
    let mut all: Option<Figures> = None;
    for _ in 0..settings.runs {
        let figures = match spawn(key, settings.clone(), Measuring::Whole, limits)? {
            Run::Finished(figures) => figures,
            Run::Failed(status) => return Ok(Cell { key: key.clone(), status, figures: None }),
        };
        // Only the times differ from run to run.
        match &mut all {
            Some(all) => {
                all.seconds.extend(figures.seconds);
                all.cpu_seconds.extend(figures.cpu_seconds);
            }
            None => all = Some(figures),
        }
    }

    if let (Some(all), Measuring::Rules) = (&mut all, measuring) {
        let settings = Settings { timeout: settings.timeout * TIMING_RULES_FACTOR, ..settings.clone() };
        all.rule_times = match spawn(key, settings, Measuring::Rules, limits)? {
            Run::Finished(figures) => figures.rule_times,
            Run::Failed(_) => Vec::new(),
        };
    }
    Ok(Cell { key: key.clone(), status: "ok".into(), figures: all })
}

enum Run {
    Finished(Figures),
    /// With the reason.
    Failed(String),
}

fn spawn(key: &Key, settings: Settings, measuring: Measuring, limits: &Limits) -> Result<Run, Error> {
    let flag = match measuring {
        Measuring::Whole => "--measure=whole",
        Measuring::Rules => "--measure=rules",
    };
    let arguments = Matrix::ending_in(key.clone(), settings).arguments(&[flag]);
    let output = Command::new(std::env::current_exe()?).args(arguments).stdin(Stdio::null()).output()?;
    limits.check()?;

    if output.status.success()
        && let Ok(figures) = serde_json::from_slice(&output.stdout)
    {
        return Ok(Run::Finished(figures));
    }
    let errors = String::from_utf8_lossy(&output.stderr);
    Ok(Run::Failed(errors.lines().next().map_or_else(|| output.status.to_string(), String::from)))
}
