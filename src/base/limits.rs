//! Why a run stops early, and the flag through which any loop learns of it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// How often the clock and the memory in use are read.
const WATCH_INTERVAL: Duration = Duration::from_millis(2);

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
    /// The watching thread ends when the last of these is dropped.
    _keep_watching: Option<mpsc::Sender<()>>,
}

const REASONS: [Stop; 4] = [Stop::Steps, Stop::Time, Stop::Memory, Stop::Interrupt];

impl Limits {
    /// Starts the clock. `max_memory` is in bytes, and is held against the resident size of the whole process.
    pub fn new(timeout: Option<Duration>, max_memory: Option<usize>) -> Limits {
        let plain = Limits { max_memory, ..Limits::default() };
        if timeout.is_none() && max_memory.is_none() {
            return plain;
        }
        let (sender, receiver) = mpsc::channel();
        let (watched, start) = (plain.clone(), Instant::now());
        thread::spawn(move || {
            while watched.check().is_ok() {
                if timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
                    watched.raise(Stop::Time);
                } else if max_memory.is_some_and(|limit| resident_bytes() > limit) {
                    watched.raise(Stop::Memory);
                } else if receiver.recv_timeout(WATCH_INTERVAL) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
            }
        });
        Limits { _keep_watching: Some(sender), ..plain }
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

    /// The first reason stands.
    fn raise(&self, stop: Stop) {
        let _ = self.flag.compare_exchange(0, stop as u8 + 1, Ordering::Relaxed, Ordering::Relaxed);
    }
}

pub(crate) fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}
