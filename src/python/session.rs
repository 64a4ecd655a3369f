//! A rewriter that its terms share, across Python's threads.

use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use linkless::{Error, Limits, Rewriter, Term};
use pyo3::prelude::*;

use super::errors::exception;

/// How long to sleep between two tries for the lock.
const PAUSE: Duration = Duration::from_millis(1);

pub struct Session {
    rewriter: Mutex<Rewriter>,
    /// Terms that Python has let go of. That may happen during a run, so it must not wait for the rewriter.
    dropped: Mutex<Vec<Term>>,
}

impl Session {
    pub fn new(rewriter: Rewriter) -> Session {
        Session { rewriter: Mutex::new(rewriter), dropped: Mutex::default() }
    }

    pub fn release(&self, term: Term) {
        self.dropped.lock().unwrap_or_else(PoisonError::into_inner).push(term);
    }

    /// For a worker. It waits until the rewriter is free, or a limit is reached.
    pub fn enter(&self, limits: &Limits) -> Result<MutexGuard<'_, Rewriter>, Error> {
        loop {
            if let Some(rewriter) = self.try_enter()? {
                return Ok(rewriter);
            }
            limits.check()?;
            std::thread::sleep(PAUSE);
        }
    }

    /// For a look at a term, which is too short to be worth a worker. It waits without the interpreter's lock.
    pub fn look<T>(&self, py: Python<'_>, look: impl FnOnce(&mut Rewriter) -> T) -> PyResult<T> {
        loop {
            if let Some(mut rewriter) = self.try_enter().map_err(exception)? {
                return Ok(look(&mut rewriter));
            }
            py.detach(|| std::thread::sleep(PAUSE));
            py.check_signals()?;
        }
    }

    fn try_enter(&self) -> Result<Option<MutexGuard<'_, Rewriter>>, Error> {
        let mut rewriter = match self.rewriter.try_lock() {
            Ok(rewriter) => rewriter,
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Poisoned(_)) => {
                return Err(Error::Incomplete("a fault in linkless has broken these rules; load them again".into()));
            }
        };
        let dropped = std::mem::take(&mut *self.dropped.lock().unwrap_or_else(PoisonError::into_inner));
        for term in dropped {
            rewriter.discard(term);
        }
        Ok(Some(rewriter))
    }
}
