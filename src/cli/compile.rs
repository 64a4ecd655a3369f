//! `linkless compile`.

use std::io::Write;

use clap::{Args, ValueEnum};
use linkless::{Error, Format, Links, Style};

use super::say;
use super::task::{Job, Task};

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
        if self.smooth && self.form.to == Some(To::Tableau) {
            return Err(Error::Input("error: --smooth is for circuits, not for --to tableau".into()));
        }
        self.task.run("ddnnf", |job, out| {
            job.projection.links = self.link.as_deref().map(str::parse).transpose()?.map_or(Links::None, Links::On);
            self.form.write(job, self.smooth, out)
        })
    }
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
    pub fn write(&self, job: &mut Job, smooth: bool, out: &mut dyn Write) -> Result<(), Error> {
        let Job { compiler, formula, projection } = job;
        if let Some(shown) = formula.shown().filter(|_| projection.keep.is_none()) {
            say(format_args!(
                "notice: projecting onto the {shown} variables that the file shows; `--keep all` keeps all"
            ));
        }
        let default = if formula.is_dimacs() && !self.stream { To::Nnf } else { To::Formula };
        let format = match (self.to.unwrap_or(default), self.stream) {
            (To::Formula, true) => return compiler.stream(formula, projection, Style::Infix, out),
            (To::Prefix, true) => return compiler.stream(formula, projection, Style::Prefix, out),
            (_, true) => {
                return Err(Error::Input("error: --stream writes formulas: use --to formula or --to prefix".into()));
            }
            (To::Tableau, _) => return compiler.write_tableau(formula, projection, out),
            (To::Nnf, _) => Format::Nnf,
            (To::D4, _) => Format::D4,
            (To::Formula, _) => Format::Formula,
            (To::Prefix, _) => Format::Prefix,
        };
        let mut circuit = compiler.compile(formula, projection)?;
        if smooth {
            circuit.smooth()?;
        }
        circuit.write(format, out)?;
        out.flush()?;
        if !circuit.is_ddnnf() {
            say("notice: the result has no link outside the link scope, but is not known to be a d-DNNF");
        }
        Ok(())
    }
}
