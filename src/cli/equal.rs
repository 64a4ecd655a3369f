//! `linkless equal`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use linkless::{Error, SaturationBounds, Style};

use super::exploring::{explore, read_one, with_status, write_path};
use super::output::Output;
use super::process;
use super::running::Running;
use super::status::{DONE, FAILED};

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// In the operators' notation, with `let` for large shared terms
    #[value(alias = "formula")]
    Infix,
    /// Canonical prefix text
    Prefix,
}

/// Say whether the rules, read as equations, make two terms equal: yes, no or unknown
#[derive(Args)]
#[command(after_help = "Example: linkless equal ring.rules 'add(a, b)' 'add(b, a)' --explain")]
pub struct Equal {
    /// A bundled name or a path
    rules: PathBuf,
    /// The first term
    #[arg(allow_hyphen_values = true)]
    a: String,
    /// The second term
    #[arg(allow_hyphen_values = true)]
    b: String,
    /// After `yes`, show the steps from A to B
    #[arg(long)]
    explain: bool,
    /// Say `unknown` after so many rounds
    #[arg(long, value_name = "N")]
    rounds: Option<u64>,
    /// Say `unknown` above so many nodes in the e-graph [default: 2000000]
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// The format of the terms
    #[arg(long, value_name = "FORMAT", default_value = "infix")]
    to: To,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

impl Equal {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        process::set_no_result_text(Some("unknown\n"));
        let mut bounds = SaturationBounds::default();
        bounds.rounds = self.rounds;
        bounds.nodes = self.nodes;
        let style = match self.to {
            To::Infix => Style::Infix,
            To::Prefix => Style::Prefix,
        };

        explore(&self.running, &self.rules, |rewriter, supervisor| {
            let a = read_one(rewriter, "A", &self.a)?;
            let b = read_one(rewriter, "B", &self.b)?;
            supervisor.notify(rewriter.take_notices());
            let steps = if self.explain { rewriter.explain(&a, &b, bounds)? } else { None };
            let is_equal = if self.explain { steps.is_some() } else { rewriter.equal(&a, &b, bounds)? };

            let written = self.output.write(supervisor, |out| {
                writeln!(out, "{}", if is_equal { "yes" } else { "no" })?;
                let Some(steps) = steps else { return Ok(()) };
                write_path(&a, &steps, out, |term, out: &mut dyn Write| rewriter.write(term, style, out))
            });
            with_status(written, if is_equal { DONE } else { FAILED })
        })
    }
}
