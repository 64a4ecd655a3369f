//! `linkless bench`: every rule file and strategy on every input.

mod cell;
mod html;
mod plots;
mod results;
mod tables;

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use linkless::{Error, Limits};

use self::cell::Measuring;
use self::results::{Matrix, Results, Settings};
use super::output::Output;
use super::running::{seconds, size};
use super::say;
use super::supervisor::Supervisor;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum To {
    Table,
    Csv,
    /// Versioned, and what --merge reads
    Json,
    /// One page with plots, which needs no network
    Html,
}

/// Compare rule files and strategies on inputs
#[derive(Args)]
#[command(after_help = "Example: linkless bench ddnnf dpll --input a.cnf b.cnf --timeout 10 --to html -o report.html")]
pub struct Bench {
    /// Bundled names or paths. A calculus compiles each input; other rules rewrite it
    #[arg(required_unless_present = "merge")]
    rules: Vec<String>,
    /// The inputs [default: each file's `eval` statements]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    input: Vec<String>,
    /// Names or expressions
    #[arg(long, value_name = "STRATEGY", num_args = 1.., default_value = "main")]
    strategy: Vec<String>,
    /// How often to time each cell
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// For one run of one cell
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: std::time::Duration,
    /// For one cell, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
    /// Find each normal form anew
    #[arg(long)]
    no_memo: bool,
    /// For the `random` strategy
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Give a `param` a value, or that in `@FILE`, in each rule file that has it; may be repeated
    #[arg(long, value_name = "NAME=TERM")]
    set: Vec<String>,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "table")]
    to: To,
    /// Print a shell command for each cell, and run nothing
    #[arg(long, conflicts_with = "cell")]
    list_jobs: bool,
    /// Run only this cell, counted from 1, as a listed job does
    #[arg(long, value_name = "N")]
    cell: Option<usize>,
    /// Join the JSON results in these files; `-` is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["rules", "input", "strategy", "list_jobs", "cell"])]
    merge: Vec<PathBuf>,
    /// Be the process that measures the one cell
    #[arg(long, hide = true)]
    measure: Option<Measuring>,
    #[command(flatten)]
    output: Output,
}

impl Bench {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        let (timeout, max_memory) = (self.timeout.as_secs_f64(), self.max_memory);
        let settings = Settings {
            runs: self.runs,
            timeout,
            max_memory,
            no_memo: self.no_memo,
            seed: self.seed,
            set: self.set.clone(),
        };
        let matrix = Matrix {
            rules: self.rules.clone(),
            inputs: self.input.clone(),
            strategies: self.strategy.clone(),
            settings,
        };
        if let Some(measuring) = self.measure {
            return cell::measure(&matrix, measuring).map(|()| 0);
        }
        let limits = Limits::default();
        let supervisor = Supervisor::start(&limits, false);
        let mut status = 0;
        let outcome = self.output.write(&supervisor, |out| {
            if self.list_jobs {
                return list_jobs(&matrix, out);
            }
            let results =
                if self.merge.is_empty() { self.run_cells(matrix, &limits)? } else { Results::merge(&self.merge)? };
            for missing in results.missing().filter(|_| !self.merge.is_empty()) {
                say(format_args!("missing: {missing}"));
                status = super::NO_RESULT;
            }
            match self.to {
                To::Table => tables::write_table(&results, out),
                To::Csv => tables::write_csv(&results, out),
                To::Json => results.write_json(out),
                To::Html => html::write(&results, out),
            }
        });
        supervisor.finish();
        outcome.map(|()| status)
    }

    fn run_cells(&self, matrix: Matrix, limits: &Limits) -> Result<Results, Error> {
        let keys = matrix.keys();
        let chosen = match self.cell {
            None => &keys[..],
            Some(number) => (number.checked_sub(1).and_then(|at| keys.get(at..=at))).ok_or_else(|| {
                Error::Input(format!("error: there is no cell {number}; they are 1 to {}", keys.len()))
            })?,
        };
        // A misspelt name should not cost a whole benchmark.
        cell::check_parameters(&matrix)?;
        chosen.iter().try_for_each(|key| cell::check(key, &matrix.settings))?;
        let with_rules = matches!(self.to, To::Json | To::Html);
        let cells =
            chosen.iter().map(|key| cell::run(key, &matrix.settings, with_rules, limits)).collect::<Result<_, _>>()?;
        Ok(Results::new(matrix, cells))
    }
}

/// Each job names the whole matrix, so that a merge knows which cells are missing.
fn list_jobs(matrix: &Matrix, out: &mut dyn Write) -> Result<(), Error> {
    let program = std::env::args().next().unwrap_or_else(|| "linkless".into());
    for number in 1..=matrix.keys().len() {
        let words = [vec![program.clone()], matrix.arguments(&["--to=json", &format!("--cell={number}")])].concat();
        let line = shlex::try_join(words.iter().map(String::as_str)).ok().filter(|line| !line.contains('\n'));
        writeln!(
            out,
            "{}",
            line.ok_or_else(|| Error::Input("error: a job takes one line, so no name may hold a line break".into()))?
        )?;
    }
    Ok(())
}
