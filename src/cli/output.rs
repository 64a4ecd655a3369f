//! Where a result goes. A file is written whole, or stays as it was.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use linkless::Error;

use super::process;
use super::replacement::{Replacement, Role};
use super::supervisor::Supervisor;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, clap::Args)]
pub struct Output {
    /// Write the result to a file
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

impl Output {
    pub fn standard() -> Output {
        Output { output: None }
    }

    pub fn to_file(path: PathBuf) -> Output {
        Output { output: Some(path) }
    }

    pub fn is_standard(&self) -> bool {
        self.path().is_none()
    }

    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn write(
        &self,
        supervisor: &Supervisor,
        produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(path) = self.path() else {
            return write_stream(io::stdout().lock(), supervisor, produce);
        };
        write_path(path, supervisor, produce).map_err(|error| match error {
            // The kind alone, since the text may name a temporary file.
            Error::Output(error) => {
                Error::Output(io::Error::new(error.kind(), format!("{}: {}", path.display(), error.kind())))
            }
            other => other,
        })
    }
}

pub enum Destination {
    /// A device, a pipe, or a descriptor that the process was started with. It cannot be replaced.
    Stream(File),
    /// A plain file, which need not exist yet. The path is no symbolic link.
    File(PathBuf),
}

/// Follows symbolic links one by one, since the last may lead to a file that is yet to be made.
pub fn destination(path: &Path) -> io::Result<Destination> {
    let mut target = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        if let Some(descriptor) = process::own_descriptor(&target) {
            return descriptor.map(Destination::Stream);
        }
        let Ok(next) = target.read_link() else { break };
        target.pop();
        target.push(next);
    }
    match path.metadata() {
        Ok(found) if !found.is_file() => File::create(path).map(Destination::Stream),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(Destination::File(target)),
    }
}

fn write_path(
    path: &Path,
    supervisor: &Supervisor,
    produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    match destination(path)? {
        Destination::Stream(stream) => write_stream(stream, supervisor, produce),
        Destination::File(target) => {
            let mut replacement = Replacement::new(target, Role::Result)?;
            write_buffered(&mut replacement, produce)?;
            supervisor.finish();
            process::set_no_result_text(None);
            Ok(replacement.put_in_place()?)
        }
    }
}

fn write_stream(
    out: impl Write,
    supervisor: &Supervisor,
    produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    write_buffered(Stream { out, supervisor }, produce)
}

fn write_buffered(out: impl Write, produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    produce(&mut out)?;
    Ok(out.flush()?)
}

/// Output that its reader sees at once. It may share a terminal with the progress line.
struct Stream<'a, W> {
    out: W,
    supervisor: &'a Supervisor,
}

impl<W: Write> Write for Stream<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.supervisor.hide_progress();
        process::set_no_result_text(None);
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
