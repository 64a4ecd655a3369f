//! When threads start, and what is worth handing between them. None of it can change a result.

use std::time::Duration;

use crate::rewrite::Options;

/// Each takes memory, so a mistyped number must not start a million.
const MOST_THREADS: usize = 512;

#[derive(Clone, Copy)]
pub(in crate::tableau) struct Pace {
    /// The most threads, with the first.
    pub(super) threads: usize,
    /// The first thread searches alone for so long, so an easy count starts no other.
    pub(super) head_start: Duration,
    /// A place that has been open for so long is *old*: it is claimed, and the leaves beside it may be lent.
    pub(super) old_age: Duration,
    /// After so long a walk gives way to the others of its thread, one of which may find that it is not needed.
    pub(super) longest_turn: Duration,
    /// The clock is read at every so many places.
    pub(super) stride: u32,
    /// A leaf that took fewer steps is as quickly done again as put into the table.
    pub(super) least_steps: u64,
    /// A leaf with fewer atoms is done sooner than lent.
    pub(super) least_atoms: usize,
    /// So many leaves are lent beyond those that threads wait for.
    pub(super) spare_loans: isize,
    /// A memory limit must hold what the process has at their start so many times for each thread.
    pub(super) room_for_a_thread: usize,
}

impl Pace {
    /// `None` if a run with these options stays on one thread. A trace, statistics and a step limit are about one
    /// sequence of steps, and the shared table is a memo.
    pub(in crate::tableau) fn of(options: &Options) -> Option<Pace> {
        let is_watched = options.trace.is_some() || options.statistics || options.max_steps.is_some();
        let threads = options.thread_count().min(MOST_THREADS);
        (threads > 1 && !is_watched && !options.no_memo).then_some(Pace {
            threads,
            head_start: Duration::from_millis(30),
            old_age: Duration::from_micros(500),
            longest_turn: Duration::from_secs(1),
            stride: 16,
            least_steps: 8,
            least_atoms: 16,
            spare_loans: 0,
            room_for_a_thread: 4,
        })
    }
}
