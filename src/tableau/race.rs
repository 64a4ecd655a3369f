//! Two approaches to one count, on two threads. The count is the same whichever wins.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::sat::Approach;

/// Most counts are done by then, and never start the second thread.
const HEAD_START: Duration = Duration::from_millis(300);
/// How often the caller's limits are passed on.
const TICK: Duration = Duration::from_millis(2);

/// The outcome of the attempt that ends first. Each gets limits of its own, through which the other is stopped.
pub(crate) fn race<T: Send>(
    limits: &Limits,
    attempt: impl Fn(Approach, Limits) -> Result<T, Error> + Sync,
) -> Result<T, Error> {
    let (own, start, (sender, receiver)) = (Limits::default(), Instant::now(), mpsc::channel());
    std::thread::scope(|scope| {
        let enter = |approach| {
            let (sender, own, attempt) = (sender.clone(), own.clone(), &attempt);
            scope.spawn(move || sender.send(attempt(approach, own)));
        };
        enter(Approach::Usual);
        let mut waiting = Some(Approach::Linear);
        let outcome = loop {
            match (receiver.recv_timeout(TICK), limits.check()) {
                (Ok(outcome), _) => break outcome,
                (_, Err(stop)) => break Err(stop.into()),
                _ => {}
            }
            waiting.take_if(|_| start.elapsed() >= HEAD_START).into_iter().for_each(enter);
        };
        own.interrupt();
        outcome
    })
}
