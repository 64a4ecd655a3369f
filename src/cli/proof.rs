//! `--proof`: a second file beside a command's result. Neither is put in place before both are complete.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use linkless::Error;

use super::output::{Destination, destination};
use super::replacement::{Replacement, Role};
use super::status::bad_input;
use super::task::{Job, Task};

#[derive(clap::Args)]
pub struct Proof {
    /// Also write a certificate in SCPOG, which `verify --proof` checks
    #[arg(long, value_name = "FILE", conflicts_with_all = ["list_jobs", "cube", "merge"])]
    proof: Option<PathBuf>,
}

impl Proof {
    pub fn is_wanted(&self) -> bool {
        self.proof.is_some()
    }

    /// Runs the task. `work` gets a place for the certificate if one is wanted, and one for the result.
    pub fn run(
        &self,
        task: &Task,
        work: impl FnOnce(&mut Job, Option<&mut dyn Write>, &mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let command = |proof: Option<&mut dyn Write>| task.run("ddnnf", |job, out| work(job, proof, out));
        let Some(path) = &self.proof else { return command(None) };
        // Not of the kind that was met, since a closed pipe here is no success.
        let unwritable = |kind: ErrorKind| Error::Output(io::Error::other(format!("{}: {kind}", path.display())));

        let own = Some(path.as_path()).filter(|&path| path != Path::new("-"));
        if own.map(resolved) == task.output.path().map(resolved) {
            return Err(bad_input("--proof needs a file of its own, apart from the result"));
        }
        let mut file = ProofFile { sink: Sink::open(own).map_err(|error| unwritable(error.kind()))?, failure: None };

        let outcome = command(Some(&mut file));
        if let Some(kind) = file.failure {
            return Err(unwritable(kind));
        }
        // The result is written after the certificate, so that is complete even if the reader has gone.
        let is_complete = match &outcome {
            Err(Error::Output(error)) => error.kind() == ErrorKind::BrokenPipe,
            outcome => outcome.is_ok(),
        };
        if is_complete {
            file.sink.close().map_err(|error| unwritable(error.kind()))?;
        }
        outcome
    }
}

/// The path with its links followed, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

enum Sink {
    Stream(Box<dyn Write>),
    File(Replacement),
}

impl Sink {
    /// Standard output if there is no path.
    fn open(path: Option<&Path>) -> io::Result<Sink> {
        Ok(match path.map(destination).transpose()? {
            None => Sink::Stream(Box::new(io::stdout())),
            Some(Destination::Stream(stream)) => Sink::Stream(Box::new(stream)),
            Some(Destination::File(target)) => Sink::File(Replacement::new(target, Role::Proof)?),
        })
    }

    fn close(self) -> io::Result<()> {
        match self {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::File(replacement) => replacement.put_in_place(),
        }
    }
}

/// It notes a failure, so that the message names this file and not the result's. The library writes in large pieces,
/// so there is no buffer.
struct ProofFile {
    sink: Sink,
    failure: Option<ErrorKind>,
}

impl Write for ProofFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = match &mut self.sink {
            Sink::Stream(stream) => stream.write_all(bytes),
            Sink::File(replacement) => replacement.write_all(bytes),
        };
        outcome.map(|()| bytes.len()).inspect_err(|error| self.failure = Some(error.kind()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
