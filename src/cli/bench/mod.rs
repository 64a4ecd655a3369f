//! `linkless bench`: every rule file and strategy on every input.

mod cell;
mod html;
mod matrix;
mod measure;
mod plots;
mod results;
mod svg;
mod tables;

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use linkless::{Error, Limits};

use self::matrix::{Matrix, Settings, Task, settings_and_axes};
use self::measure::{Measuring, measure};
use self::results::Results;
use super::output::Output;
use super::running::{seconds, size};
use super::status::{DONE, NO_RESULT, bad_input, say};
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
    /// Bundled names or paths. A calculus does the task on each input; other rules rewrite it
    #[arg(required_unless_present = "merge")]
    rules: Vec<String>,
    /// The inputs [default: each file's `eval` statements]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    input: Vec<String>,
    /// What calculi do with the inputs
    #[arg(long, value_name = "TASK", default_value = "compile")]
    task: Task,
    /// Names or expressions
    #[arg(long, value_name = "STRATEGY", num_args = 1.., default_value = "main")]
    strategy: Vec<String>,
    /// Also run each cell without this rule or rule set, to see what it is worth; `A,B` leaves out both; may be repeated
    #[arg(long, value_name = "RULE")]
    disable: Vec<String>,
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
    /// Give a `param` a value, or that in `@FILE`, in each rule file that has it; several values for one name get a cell each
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
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["rules", "input", "strategy", "disable", "list_jobs", "cell"])]
    merge: Vec<PathBuf>,
    /// Be the process that measures the last cell
    #[arg(long, hide = true)]
    measure: Option<Measuring>,
    #[command(flatten)]
    output: Output,
}

impl Bench {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        let matrix = self.matrix();
        if let Some(measuring) = self.measure {
            let key = matrix.keys().pop().ok_or_else(|| bad_input("there is no cell to measure"))?;
            measure(&key, &matrix.settings, measuring)?;
            return Ok(DONE);
        }

        let limits = Limits::default();
        let supervisor = Supervisor::start_quietly(&limits);
        let mut status = DONE;
        let outcome = self.output.write(&supervisor, |out| {
            if self.list_jobs {
                return list_jobs(&matrix, out);
            }
            if self.merge.is_empty() {
                return self.write(&self.run_cells(matrix, &limits)?, out);
            }
            let results = Results::merge(&self.merge)?;
            for missing in results.missing() {
                say(format_args!("missing: {missing}"));
                status = NO_RESULT;
            }
            self.write(&results, out)
        });
        supervisor.finish();
        outcome.map(|()| status)
    }

    fn matrix(&self) -> Matrix {
        let (set, axes) = settings_and_axes(&self.set);
        Matrix {
            rules: self.rules.clone(),
            inputs: self.input.clone(),
            strategies: self.strategy.clone(),
            disabled: self.disable.clone(),
            axes,
            settings: Settings {
                runs: self.runs,
                timeout: self.timeout.as_secs_f64(),
                max_memory: self.max_memory,
                no_memo: self.no_memo,
                seed: self.seed,
                set,
                task: self.task,
            },
        }
    }

    fn run_cells(&self, matrix: Matrix, limits: &Limits) -> Result<Results, Error> {
        let mut keys = matrix.keys();
        if let Some(number) = self.cell {
            if !(1..=keys.len()).contains(&number) {
                return Err(bad_input(format!("there is no cell {number}; they are 1 to {}", keys.len())));
            }
            keys = vec![keys.swap_remove(number - 1)];
        }

        // A misspelt name should not cost a whole benchmark.
        cell::check_parameters(&matrix)?;
        for key in &keys {
            cell::check(key, &matrix.settings)?;
        }

        let measuring = if matches!(self.to, To::Json | To::Html) { Measuring::Rules } else { Measuring::Whole };
        let mut cells = Vec::new();
        for key in &keys {
            cells.push(cell::run(key, &matrix.settings, measuring, limits)?);
        }
        Ok(Results::new(matrix, cells))
    }

    fn write(&self, results: &Results, out: &mut dyn Write) -> Result<(), Error> {
        match self.to {
            To::Table => tables::write_table(results, out),
            To::Csv => tables::write_csv(results, out),
            To::Json => results.write_json(out),
            To::Html => html::write(results, out),
        }
    }
}

/// Each job names the whole matrix, so that a merge knows which cells are missing.
fn list_jobs(matrix: &Matrix, out: &mut dyn Write) -> Result<(), Error> {
    let program = std::env::args().next().unwrap_or_else(|| "linkless".into());
    for number in 1..=matrix.keys().len() {
        let mut words = matrix.arguments(&["--to=json", &format!("--cell={number}")]);
        words.insert(0, program.clone());
        match shlex::try_join(words.iter().map(String::as_str)) {
            Ok(line) if !line.contains('\n') => writeln!(out, "{line}")?,
            _ => return Err(bad_input("a job takes one line, so no name may hold a line break")),
        }
    }
    Ok(())
}
