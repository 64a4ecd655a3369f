//! What `equal` and `search` share.

use std::io::{ErrorKind, Write};
use std::path::Path;

use linkless::{Error, Rewriter, Source, Step, Term};

use super::running::Running;
use super::status::{bad_input, say};
use super::supervisor::Supervisor;

/// Runs `work` on rules that have no strategy. Each rule may then fire, so none is warned of as unreachable.
pub fn explore<T>(
    running: &Running,
    rules: &Path,
    work: impl FnOnce(&mut Rewriter, &Supervisor) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut options = running.options();
    if options.strategy.replace("seq()".into()).is_some() {
        say("notice: --strategy has no effect here, since all rules are used; leave some out with --disable");
    }
    running.with_loaded(&options, || running.load(rules), work)
}

pub fn read_one(rewriter: &mut Rewriter, name: &str, text: &str) -> Result<Term, Error> {
    only(rewriter.read(&Source::new(name, text))?, name)
}

pub fn only(mut terms: Vec<Term>, name: &str) -> Result<Term, Error> {
    match terms.len() {
        1 => Ok(terms.remove(0)),
        count => Err(bad_input(format!("{name} has {count} terms; give one"))),
    }
}

/// A term a line, each after the first with its rule.
pub fn write_path(
    start: &Term,
    steps: &[Step],
    out: &mut dyn Write,
    mut write: impl FnMut(&Term, &mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    write(start, out)?;
    writeln!(out)?;
    for step in steps {
        write(&step.term, out)?;
        writeln!(out, " by {}", step.rule)?;
    }
    Ok(())
}

/// The status must tell of the verdict even if the reader has gone.
pub fn with_status(written: Result<(), Error>, status: u8) -> Result<u8, Error> {
    match written {
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(status),
        written => written.map(|()| status),
    }
}
