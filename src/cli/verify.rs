//! `linkless verify`.

use std::io::Write;
use std::path::PathBuf;

use linkless::{Error, Formula, Source};

use super::circuit::CircuitFile;
use super::status::{DONE, FAILED};

/// Check that a circuit is a d-DNNF, and that it is equivalent to a CNF file
#[derive(clap::Args)]
#[command(after_help = "Example: linkless verify model.nnf model.cnf")]
pub struct Verify {
    #[command(flatten)]
    circuit: CircuitFile,
    /// The DIMACS file that was compiled
    cnf: Option<PathBuf>,
    /// Compare over these atoms only [default: the circuit's `c p show` line, or all]
    #[arg(long, value_name = "SCOPE", requires = "cnf")]
    keep: Option<String>,
}

impl Verify {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        // Each line is written when it is known. The status must tell of a fault even if the reader has gone.
        let mut written = Ok(());
        let found = self.circuit.with(|circuit, limits, supervisor| {
            let formula = self.cnf.as_ref().map(|path| Formula::parse(Source::read(path)?)).transpose()?;
            supervisor.notify(formula.iter().flat_map(Formula::notices));
            let keep = self.keep.as_deref().map(str::parse).transpose()?;
            circuit.verify_observed(formula.as_ref(), keep.as_ref(), limits, &mut |finding| {
                if written.is_ok() {
                    written = supervisor.aside(|| writeln!(std::io::stdout(), "{finding}"));
                }
            })
        })?;

        if let Some(fault) = found.fault {
            let _ = writeln!(std::io::stdout(), "failed: {fault}");
            return Ok(FAILED);
        }
        written?;
        Ok(DONE)
    }
}
