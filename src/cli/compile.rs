//! `linkless compile`.

use clap::{Args, ValueEnum};
use linkless::{Circuit, Error, Format};

use super::say;
use super::task::{Job, Task};

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// c2d's format
    Nnf,
    /// d4's format
    D4,
    /// A formula in infix notation
    Formula,
    /// A formula in canonical prefix form
    Prefix,
}

/// Compile a CNF file or a formula to a d-DNNF
#[derive(Args)]
#[command(after_help = "Example: linkless compile model.cnf --keep 1,2,3 -o model.nnf")]
pub struct Compile {
    /// The output format [default: nnf for DIMACS, else formula]
    #[arg(long, value_name = "FORMAT")]
    to: Option<To>,
    /// Give all disjuncts of a node the same atoms
    #[arg(long)]
    smooth: bool,
    #[command(flatten)]
    task: Task,
}

impl Compile {
    pub fn run(&self) -> Result<(), Error> {
        let circuit =
            self.task.run(|job| self.compile(job), |job, circuit, out| circuit.write(self.format(job), out))?;
        if !circuit.is_ddnnf() {
            say("notice: the result is linkless, but it is not known to be a d-DNNF");
        }
        Ok(())
    }

    fn compile(&self, job: &mut Job) -> Result<Circuit, Error> {
        if let Some(shown) = job.formula.shown().filter(|_| job.projection.keep.is_none()) {
            say(format_args!(
                "notice: projecting onto the {shown} variables that the file shows; `--keep all` keeps all"
            ));
        }
        let mut circuit = job.compiler.compile(&job.formula, &job.projection)?;
        if self.smooth {
            circuit.smooth()?;
        }
        Ok(circuit)
    }

    fn format(&self, job: &Job) -> Format {
        match self.to.unwrap_or(if job.formula.is_dimacs() { To::Nnf } else { To::Formula }) {
            To::Nnf => Format::Nnf,
            To::D4 => Format::D4,
            To::Formula => Format::Formula,
            To::Prefix => Format::Prefix,
        }
    }
}
