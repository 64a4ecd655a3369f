//! Replacing a file in one step: the new content goes to a temporary file beside it, which is then renamed.
//!
//! Invariant: the new content is never open to anyone who could not read the old.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, Seek, Write};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::PathBuf;

use tempfile::NamedTempFile;

use super::process;

/// A run writes at most one file of each.
#[derive(Clone, Copy)]
pub enum Role {
    Result,
    Proof,
}

pub struct Replacement {
    target: PathBuf,
    role: Role,
    /// Made when it is first written, so that even `kill -9` during a long search leaves nothing behind.
    temporary: Option<NamedTempFile>,
}

impl Replacement {
    /// Fails now, and not after a long run, if no file can be made there. `target` is absolute.
    pub fn new(target: PathBuf, role: Role) -> io::Result<Replacement> {
        let mut replacement = Replacement { target, role, temporary: None };
        replacement.take_temporary()?;
        process::set_unfinished(role as usize, None);
        Ok(replacement)
    }

    fn take_temporary(&mut self) -> io::Result<NamedTempFile> {
        if let Some(temporary) = self.temporary.take() {
            return Ok(temporary);
        }
        // A new file gets the usual permissions. One that stands in for another is private until it is complete.
        let mut options = OpenOptions::new();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        if self.target.exists() {
            options.mode(0o600);
        }
        let folder = self.target.parent().unwrap_or(&self.target);
        tempfile::Builder::new().prefix(".linkless-").make_in(folder, |path| {
            process::set_unfinished(self.role as usize, Some(path));
            options.open(path)
        })
    }

    pub fn put_in_place(mut self) -> io::Result<()> {
        let mut temporary = self.take_temporary()?;
        if let Ok(old) = self.target.metadata() {
            // Where a new file cannot be all that the old one is, the old one gets the content.
            if !take_identity(temporary.as_file(), &old)
                && let Ok(mut target) = File::create(&self.target)
            {
                temporary.rewind()?;
                return io::copy(temporary.as_file_mut(), &mut target).map(drop);
            }
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }
}

/// Gives the new file the owner and the group of the old. False if it cannot, or if the old has other hard links.
#[cfg(unix)]
fn take_identity(new: &File, old: &Metadata) -> bool {
    let is_alike = new.metadata().is_ok_and(|new| new.uid() == old.uid() && new.gid() == old.gid());
    old.nlink() == 1 && (is_alike || std::os::unix::fs::fchown(new, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    true
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let temporary = self.take_temporary()?;
        self.temporary.insert(temporary).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
