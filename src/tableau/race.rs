//! Two approaches to one count, on two threads. The count is the same whichever wins.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::sat::Approach;

/// Most counts are done by then, and never start the second thread.
pub(super) const HEAD_START: Duration = Duration::from_millis(300);
/// How often the caller's limits are passed on.
const TICK: Duration = Duration::from_millis(2);

/// The outcome of the attempt that ends first. Both get limits of their own, through which the other is stopped.
pub(super) fn race<T: Send>(
    limits: &Limits,
    head_start: Duration,
    attempt: impl Fn(Approach, Limits) -> Result<T, Error> + Sync,
) -> Result<T, Error> {
    let start = Instant::now();
    let own_limits = Limits::default();
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        // False if there is no room for another thread.
        let enter = |approach| {
            let sender = sender.clone();
            let limits = own_limits.clone();
            let attempt = &attempt;
            std::thread::Builder::new().spawn_scoped(scope, move || sender.send(attempt(approach, limits))).is_ok()
        };
        if !enter(Approach::Usual) {
            return attempt(Approach::Usual, limits.clone());
        }

        let mut has_rival = false;
        let outcome = loop {
            if !has_rival && start.elapsed() >= head_start {
                has_rival = true;
                enter(Approach::Linear);
            }
            if let Ok(outcome) = receiver.recv_timeout(TICK) {
                break outcome;
            }
            if let Err(stop) = limits.check() {
                break Err(stop.into());
            }
        };
        own_limits.interrupt();
        outcome
    })
}
