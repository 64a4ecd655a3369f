//! How a call runs: on a thread of its own, while the caller waits without the interpreter's lock.
//!
//! Python handles a signal only when its main thread asks. So the caller asks at short intervals, and on Ctrl-C tells
//! the work to stop through its limits. The thread also contains a panic, and has a stack of a known size, which
//! Python's own threads do not.

use std::any::Any;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use linkless::{Error, Limits, Stop};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::errors::{bad_input, exception};

const TICK: Duration = Duration::from_millis(20);
/// How long work has to end once it is told to. It cannot while it waits for a pipe, or inside one huge
/// multiplication. It is then left to end by itself.
const GRACE: Duration = Duration::from_secs(1);
/// Twice what a program's main thread usually has. Only the pages that are touched take memory.
const STACK_BYTES: usize = 16 << 20;

/// The limits of one call, as a pair: seconds, and bytes.
#[derive(Clone, Copy, Default, FromPyObject)]
pub struct Bounds(Option<f64>, Option<usize>);

impl Bounds {
    /// Starts the clock.
    pub fn start(self) -> PyResult<Limits> {
        let Bounds(seconds, max_memory) = self;
        if seconds.is_some_and(|seconds| seconds < 0.0 || seconds.is_nan()) {
            return Err(exception(bad_input("a timeout is a number of seconds, and is not negative")));
        }
        // One that is too long to be held is none.
        let timeout = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Ok(Limits::new(timeout, max_memory))
    }
}

/// Runs `work` to its end, to a limit or to Ctrl-C.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    bounds: Bounds,
    work: impl FnOnce(&Limits) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let limits = bounds.start()?;
    let (sender, mut receiver) = mpsc::channel();
    let own_limits = limits.clone();
    spawn(move || {
        // The caller may have gone.
        let _ = sender.send(contain(|| work(&own_limits)));
    })?;
    wait(py, &mut receiver, &limits)?
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    let started = thread::Builder::new().name("linkless".into()).stack_size(STACK_BYTES).spawn(work);
    started.map(drop).map_err(|_| exception(Stop::Memory.into()))
}

/// The outcome of `work`, with an exception for an error and for a panic.
pub fn contain<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    // What a panic leaves half changed is behind a mutex, which it poisons.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(exception),
        Err(panic) => Err(internal_error(message_of(&*panic))),
    }
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}

pub fn internal_error(cause: &str) -> PyErr {
    PyRuntimeError::new_err(format!("a fault in linkless itself: {cause}"))
}

/// The next message of a thread that works under these limits.
pub fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, limits: &Limits) -> PyResult<T> {
    let mut receive = |patience: Duration| {
        // A receiver cannot be shared between threads, but it can be lent to one.
        let lent = &mut *receiver;
        py.detach(move || lent.recv_timeout(patience))
    };
    let mut stopped_at = None;
    loop {
        match receive(TICK) {
            Ok(message) => return Ok(message),
            Err(RecvTimeoutError::Disconnected) => return Err(internal_error("the work has ended with no result")),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(raised) = py.check_signals() {
            limits.interrupt();
            let _ = receive(GRACE);
            return Err(raised);
        }
        if let Err(stop) = limits.check()
            && stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE
        {
            return Err(exception(stop.into()));
        }
    }
}

/// For the test that a wheel was built to unwind.
#[pyfunction]
pub fn provoke_panic(py: Python<'_>) -> PyResult<()> {
    run(py, Bounds::default(), |_| panic!("provoked"))
}
