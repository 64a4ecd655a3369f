//! Where a result goes. A file is written whole, or stays as it was.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use linkless::Error;
use tempfile::NamedTempFile;

use super::supervisor::Supervisor;

#[derive(clap::Args)]
pub struct Output {
    /// Write the result to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Fails now, and not after a long run, if the file cannot be made.
    pub fn check(&self) -> Result<(), Error> {
        let Some(path) = self.path() else { return Ok(()) };
        let outcome = match path.metadata() {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => Ok(()),
            _ => temporary_beside(path).map(drop),
        };
        outcome.map_err(|error| naming(path, &error))
    }

    pub fn write(
        &self,
        supervisor: &Supervisor,
        produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(path) = self.path() else {
            if io::stdout().is_terminal() {
                supervisor.hide_progress();
            }
            return buffered(io::stdout().lock(), produce);
        };
        write_file(path, supervisor, produce).map_err(|error| match error {
            Error::Output(error) => naming(path, &error),
            other => other,
        })
    }
}

fn naming(path: &Path, error: &io::Error) -> Error {
    // The kind alone, since the text may name a temporary file.
    Error::Output(io::Error::new(error.kind(), format!("{}: {}", path.display(), error.kind())))
}

fn buffered(out: impl Write, produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    produce(&mut out)?;
    Ok(out.flush()?)
}

fn write_file(
    path: &Path,
    supervisor: &Supervisor,
    produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    // A device or a pipe cannot be replaced.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return buffered(File::create(path)?, produce);
    }
    let (temporary, target) = temporary_beside(path)?;
    supervisor.set_unfinished(Some(temporary.path().into()));
    buffered(temporary.as_file(), produce)?;
    if let Ok(old) = target.metadata() {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    supervisor.finish();
    temporary.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

/// A new file that can be renamed to the path, and the path with links resolved.
fn temporary_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
    // Made as any other file is, so it gets the usual permissions.
    let temporary = tempfile::Builder::new().prefix(".linkless-").make_in(folder, |path| File::create_new(path))?;
    Ok((temporary, target))
}
