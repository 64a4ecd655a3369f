//! Lets a run go on only until it has done a given amount of work, so that several can take turns.
//!
//! A run reports its work as it goes, and the report blocks while its allowance is used up. Work is counted and not
//! timed, so the turn in which a run ends is the same on every machine.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Work is passed on in whole lots, so that threads seldom meet at the lock.
const LOT: u64 = 1 << 16;

#[derive(Debug, Default)]
struct State {
    done: u64,
    allowed: u64,
    has_ended: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Turn {
    state: Mutex<State>,
    changed: Condvar,
}

/// What a run is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Working,
    /// It has done the work that was asked about.
    Reached,
    /// With less.
    Ended,
}

impl Turn {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets the run go on until it has done this much since it began.
    pub(crate) fn allow(&self, work: u64) {
        self.state().allowed = work;
        self.changed.notify_all();
    }

    pub(crate) fn end(&self) {
        self.state().has_ended = true;
        self.changed.notify_all();
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.state().has_ended
    }

    /// Waits until the run has done this much or has ended, but no longer than `patience`.
    pub(crate) fn wait_for(&self, work: u64, patience: Duration) -> Standing {
        let is_working = |state: &mut State| !state.has_ended && state.done < work;
        let waited = self.changed.wait_timeout_while(self.state(), patience, is_working);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        match *state {
            State { done, .. } if done >= work => Standing::Reached,
            State { has_ended: true, .. } => Standing::Ended,
            _ => Standing::Working,
        }
    }

    #[cold]
    fn add(&self, work: u64) {
        let mut state = self.state();
        state.done += work;
        if state.done >= state.allowed {
            self.changed.notify_all();
            drop(self.changed.wait_while(state, |state| state.done >= state.allowed));
        }
    }
}

/// Where one holder of a run's limits reports its work.
#[derive(Debug)]
pub(super) struct Meter {
    turn: Arc<Turn>,
    work: AtomicU64,
}

impl Clone for Meter {
    fn clone(&self) -> Meter {
        Meter::new(self.turn.clone())
    }
}

impl Meter {
    pub(super) fn new(turn: Arc<Turn>) -> Meter {
        Meter { turn, work: AtomicU64::new(0) }
    }

    #[inline]
    pub(super) fn spend(&self, work: u64) {
        let before = self.work.fetch_add(work, Ordering::Relaxed);
        let lots = (before + work) / LOT - before / LOT;
        if lots > 0 {
            self.turn.add(lots * LOT);
        }
    }
}
