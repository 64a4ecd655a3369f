//! `linkless verify`.

use std::io::Write;
use std::path::PathBuf;

use linkless::{Error, Formula, Source};

use super::circuit::{CircuitFile, notify};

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
        let found = self.circuit.with(|circuit, _, supervisor| {
            let formula = self.cnf.as_ref().map(|path| Formula::parse(Source::read(path)?)).transpose()?;
            notify(formula.as_ref().map_or(&[], Formula::notices), supervisor);
            circuit.verify(formula.as_ref(), self.keep.as_deref().map(str::parse).transpose()?.as_ref())
        })?;
        let mut report: String = found.findings.iter().map(|finding| format!("{finding}\n")).collect();
        report.extend(found.fault.as_ref().map(|fault| format!("failed: {fault}\n")));
        let written = std::io::stdout().write_all(report.as_bytes());
        if found.fault.is_none() { Ok(written.map(|()| 0)?) } else { Ok(super::FAILED) }
    }
}
