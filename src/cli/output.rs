//! Where a result goes. A file is written whole, or stays as it was.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use linkless::Error;
use tempfile::NamedTempFile;

use super::supervisor::Supervisor;

#[derive(clap::Args)]
pub struct Output {
    /// Write the result to a file
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

impl Output {
    pub fn is_standard(&self) -> bool {
        self.output.as_deref().is_none_or(|path| path == Path::new("-"))
    }

    pub fn write(
        &self,
        supervisor: &Supervisor,
        produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(path) = self.output.as_deref().filter(|_| !self.is_standard()) else {
            return buffered(Terminal { out: io::stdout().lock(), supervisor }, produce);
        };
        write_file(path, supervisor, produce).map_err(|error| match error {
            // The kind alone, since the text may name a temporary file.
            Error::Output(error) => {
                Error::Output(io::Error::new(error.kind(), format!("{}: {}", path.display(), error.kind())))
            }
            other => other,
        })
    }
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
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut replacement = Replacement { folder: target.parent().unwrap_or(&target), supervisor, file: None };
    // Fail now, and not after a long run, if no file can be made there.
    replacement.take()?;
    buffered(&mut replacement, produce)?;
    let file = replacement.take()?;
    if let Ok(old) = target.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    supervisor.finish();
    file.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

/// A temporary file that is made when it is first written, so that a run that is killed leaves nothing behind.
struct Replacement<'a> {
    folder: &'a Path,
    supervisor: &'a Supervisor,
    file: Option<NamedTempFile>,
}

impl Replacement<'_> {
    fn take(&mut self) -> io::Result<NamedTempFile> {
        if let Some(file) = self.file.take() {
            return Ok(file);
        }
        // Made as any other file is, so it gets the usual permissions.
        let file = tempfile::Builder::new().prefix(".linkless-").make_in(self.folder, |path| File::create_new(path))?;
        self.supervisor.set_unfinished(file.path());
        Ok(file)
    }
}

impl Write for Replacement<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let file = self.take()?;
        self.file.insert(file).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard output, which may share a terminal with the progress line.
struct Terminal<'a> {
    out: io::StdoutLock<'a>,
    supervisor: &'a Supervisor,
}

impl Write for Terminal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.supervisor.hide_progress();
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
