//! `linkless verify`.

use std::io::Write;
use std::path::{Path, PathBuf};

use linkless::{Certificate, Circuit, Error, Formula, Limits, Source};

use super::circuit::CircuitFile;
use super::status::{DONE, FAILED};
use super::supervisor::Supervisor;

/// Check that a circuit is a d-DNNF, and that it is equivalent to a CNF file
#[derive(clap::Args)]
#[command(after_help = "Example: linkless verify model.nnf model.cnf")]
#[command(group = clap::ArgGroup::new("formula").multiple(true))]
pub struct Verify {
    #[command(flatten)]
    circuit: CircuitFile,
    /// The DIMACS file that was compiled
    #[arg(group = "formula")]
    cnf: Option<PathBuf>,
    /// Compare over these atoms only [default: the circuit's `c p show` line, or all]
    #[arg(long, value_name = "SCOPE", requires = "formula")]
    keep: Option<String>,
    /// Check this certificate, and print the certified count. Given one file only, that is the DIMACS file
    #[arg(long, value_name = "FILE", group = "formula")]
    proof: Option<PathBuf>,
}

impl Verify {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        if let Some(proof) = &self.proof {
            return self.check_certificate(proof);
        }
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

    fn check_certificate(&self, proof: &Path) -> Result<u8, Error> {
        let check = |cnf: &Path, circuit: Option<&Circuit>, limits: &Limits, supervisor: &Supervisor| {
            let formula = Formula::parse(Source::read(cnf)?)?;
            supervisor.notify(formula.notices());
            let keep = self.keep.as_deref().map(str::parse).transpose()?;
            Certificate::open(proof)?.check(&formula, circuit, keep.as_ref(), limits)
        };
        let found = if let Some(cnf) = &self.cnf {
            self.circuit.with(|circuit, limits, supervisor| check(cnf, Some(&circuit), limits, supervisor))?
        } else {
            let limits = self.circuit.bounds.start();
            let supervisor = Supervisor::start(&limits);
            let outcome = check(&self.circuit.file, None, &limits, &supervisor);
            supervisor.finish();
            outcome?
        };

        let mut out = std::io::stdout();
        let Some(count) = found.count else {
            let _ = writeln!(out, "failed: {}", found.fault.unwrap_or_default());
            return Ok(FAILED);
        };
        writeln!(out, "{}\ncertified count: {count}", found.findings.join("\n"))?;
        Ok(DONE)
    }
}
