//! Why a run stops early, and the flag through which any loop learns of it.
//!
//! A loop only reads one byte. The clock and the memory in use are read by a thread of their own, which sets it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::turn::{Meter, Turn};

/// How often the memory in use is read. One reading takes some microseconds, however much is in use.
const MEMORY_INTERVAL: Duration = Duration::from_millis(4);
/// The watching thread needs little, and a limit on the address space counts all of a stack.
const WATCHER_STACK_BYTES: usize = 128 << 10;

/// Why a run ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The step limit was reached.
    Steps,
    /// The time limit was reached.
    Time,
    /// The memory limit was reached, or the store has no id left.
    Memory,
    /// [`Limits::interrupt`] was called.
    Interrupt,
}

/// In the order of their declaration.
const REASONS: [Stop; 4] = [Stop::Steps, Stop::Time, Stop::Memory, Stop::Interrupt];

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Stop::Steps => "the step limit was reached",
            Stop::Time => "the time limit was reached",
            Stop::Memory => "the memory limit was reached",
            Stop::Interrupt => "interrupted",
        })
    }
}

/// Limits on time and memory. Clones share one state, so another thread can stop a run.
///
/// A result does not keep the limits under which it was made. To limit what is done with it later, give that call
/// limits of its own, as in [`Circuit::queries_within`](crate::Circuit::queries_within).
///
/// ```
/// use linkless::{Limits, Stop};
///
/// let limits = Limits::default();
/// limits.clone().interrupt();
/// assert_eq!(limits.check(), Err(Stop::Interrupt));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// Zero, or one more than the first reason's position in `REASONS`.
    flag: Arc<AtomicU8>,
    max_memory: Option<usize>,
    /// Set for a run that takes turns with others.
    meter: Option<Meter>,
    /// The bytes of live terms at which such a run gives up.
    room: Option<usize>,
    /// The watching thread ends when the last of these is dropped.
    _keep_watching: Option<mpsc::Sender<()>>,
}

impl Limits {
    /// Starts the clock. `max_memory` is in bytes, and is held against the resident size of the whole process.
    pub fn new(timeout: Option<Duration>, max_memory: Option<usize>) -> Limits {
        let unwatched = Limits { max_memory, ..Limits::default() };
        if timeout.is_none() && max_memory.is_none() {
            return unwatched;
        }

        let start = Instant::now();
        let watched = unwatched.clone();
        let (sender, receiver) = mpsc::channel();
        let watcher = thread::Builder::new().stack_size(WATCHER_STACK_BYTES);
        if watcher.spawn(move || watched.watch(start, timeout, &receiver)).is_err() {
            unwatched.raise(Stop::Memory);
        }
        Limits { _keep_watching: Some(sender), ..unwatched }
    }

    /// Asks every run under these limits to stop.
    pub fn interrupt(&self) {
        self.raise(Stop::Interrupt);
    }

    /// The reason to stop, if there is one. Cheap enough for an inner loop.
    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        match self.flag.load(Ordering::Relaxed) {
            0 => Ok(()),
            code => Err(REASONS[usize::from(code) - 1]),
        }
    }

    pub(crate) fn max_memory(&self) -> Option<usize> {
        self.max_memory
    }

    /// Limits for a run that takes turns. Nobody watches them, so `max_memory` only makes it evict.
    pub(crate) fn in_turn(turn: &Arc<Turn>, max_memory: Option<usize>, room: Option<usize>) -> Limits {
        Limits { max_memory, room, meter: Some(Meter::new(turn.clone())), ..Limits::default() }
    }

    pub(crate) fn room(&self) -> Option<usize> {
        self.room
    }

    /// Reports work, in the units of a budget. A run that takes turns may have to wait here.
    #[inline]
    pub(crate) fn spend(&self, work: usize) {
        if let Some(meter) = &self.meter {
            meter.spend(work as u64);
        }
    }

    /// A memory limit that makes a run evict, and never ends it.
    #[cfg(test)]
    pub(crate) fn unwatched(max_memory: usize) -> Limits {
        Limits { max_memory: Some(max_memory), ..Limits::default() }
    }

    /// Sleeps until a limit is reached, or until `owners` is closed because nobody holds the limits any more.
    fn watch(&self, start: Instant, timeout: Option<Duration>, owners: &Receiver<()>) {
        while self.check().is_ok() {
            let mut sleep = timeout.map_or(Duration::MAX, |timeout| timeout.saturating_sub(start.elapsed()));
            if sleep.is_zero() {
                return self.raise(Stop::Time);
            }
            if let Some(max_memory) = self.max_memory {
                if resident_bytes() > max_memory {
                    return self.raise(Stop::Memory);
                }
                sleep = sleep.min(MEMORY_INTERVAL);
            }
            if owners.recv_timeout(sleep) != Err(RecvTimeoutError::Timeout) {
                return;
            }
        }
    }

    /// The first reason stands.
    pub(crate) fn raise(&self, stop: Stop) {
        let _ = self.flag.compare_exchange(0, stop as u8 + 1, Ordering::Relaxed, Ordering::Relaxed);
    }
}

pub(crate) fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}
