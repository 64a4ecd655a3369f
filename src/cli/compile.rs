//! `linkless compile`.

use std::io::Write;

use clap::{Args, ValueEnum};
use linkless::{Error, Links, Style};

use super::convert;
use super::status::{bad_input, say};
use super::task::{Job, Task, uncounted_notices};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum To {
    /// c2d's format
    Nnf,
    /// d4's format
    D4,
    /// A formula in infix notation
    Formula,
    /// A formula in canonical prefix form
    Prefix,
    /// The finished tableau, with `//` and `/`
    Tableau,
    /// A picture of the circuit, for Graphviz
    Dot,
    /// A picture of the circuit, as one page for a browser
    Html,
    /// A picture of the finished tableau, for Graphviz
    TableauDot,
    /// A picture of the finished tableau, as one page for a browser
    TableauHtml,
}

/// Compile a CNF file or a formula to a d-DNNF
#[derive(Args)]
#[command(after_help = "Example: linkless compile model.cnf --keep 1,2,3 -o model.nnf")]
pub struct Compile {
    #[command(flatten)]
    form: Form,
    /// Give all disjuncts of a node the same atoms
    #[arg(long, conflicts_with = "stream")]
    smooth: bool,
    /// Links on these atoms may stay
    #[arg(long, value_name = "SCOPE")]
    link: Option<String>,
    #[command(flatten)]
    task: Task,
}

impl Compile {
    pub fn run(&self) -> Result<(), Error> {
        if self.smooth && matches!(self.form.to, Some(To::Tableau | To::TableauDot | To::TableauHtml)) {
            return Err(bad_input("--smooth is for circuits, not for --to tableau"));
        }
        let smoothing = if self.smooth { Smoothing::Smooth } else { Smoothing::AsCompiled };
        self.task.run("ddnnf", |job, out| {
            if let Some(scope) = &self.link {
                job.projection.links = Links::On(scope.parse()?);
            }
            self.form.write(job, smoothing, out)
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Smoothing {
    AsCompiled,
    Smooth,
}

/// The form of a compiled result.
#[derive(Args)]
pub struct Form {
    /// The output format [default: nnf for DIMACS, else formula]
    #[arg(long, value_name = "FORMAT")]
    to: Option<To>,
    /// Write a formula a line, each when its branch is finished; their disjunction is the result
    #[arg(long)]
    stream: bool,
}

impl Form {
    pub fn write(&self, job: &mut Job, smoothing: Smoothing, out: &mut dyn Write) -> Result<(), Error> {
        let Job { compiler, formula, projection, limits, supervisor } = job;
        if let (Some(shown), None) = (formula.shown(), &projection.keep) {
            supervisor
                .notify([format!("projecting onto the {shown} variables that the file shows; `--keep all` keeps all")]);
        }
        supervisor.notify(uncounted_notices(formula));

        let default = if formula.is_dimacs() && !self.stream { To::Nnf } else { To::Formula };
        let format = match (self.to.unwrap_or(default), self.stream) {
            (To::Formula, true) => return compiler.stream(formula, projection, Style::Infix, out),
            (To::Prefix, true) => return compiler.stream(formula, projection, Style::Prefix, out),
            (_, true) => return Err(bad_input("--stream writes formulas: use --to formula or --to prefix")),
            (To::Tableau, _) => return compiler.write_tableau(formula, projection, out),
            (To::TableauDot, _) => return compiler.draw_tableau(formula, projection)?.write_dot(out),
            (To::TableauHtml, _) => return compiler.draw_tableau(formula, projection)?.write_html(out),
            (To::Nnf, _) => convert::To::Nnf,
            (To::D4, _) => convert::To::D4,
            (To::Formula, _) => convert::To::Formula,
            (To::Prefix, _) => convert::To::Prefix,
            (To::Dot, _) => convert::To::Dot,
            (To::Html, _) => convert::To::Html,
        };

        let mut circuit = compiler.compile(formula, projection)?;
        if smoothing == Smoothing::Smooth {
            circuit.smooth_within(limits)?;
        }
        format.write(&circuit, limits, out)?;
        out.flush()?;
        if !circuit.is_ddnnf() {
            say("notice: the result has no link outside the link scope, but is not known to be a d-DNNF");
        }
        Ok(())
    }
}
