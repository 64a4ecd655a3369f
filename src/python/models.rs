//! Listing models as Python asks for them.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};

use linkless::{Error, Limits};
use pyo3::prelude::*;

use super::errors::{bad_input, exception};
use super::worker::{contain, spawn, wait};

/// About how many literals go to Python at once.
const BATCH_LITERALS: usize = 1 << 14;

pub type Model = Vec<i32>;

/// Models as they are found, by a thread that stays one batch ahead. It ends when this is dropped.
#[pyclass(frozen, module = "linkless._native")]
pub struct Models(Mutex<Receiver<PyResult<Vec<Model>>>>);

#[pymethods]
impl Models {
    /// The last batch is empty, and is the only one that is.
    fn next_batch(&self, py: Python<'_>) -> PyResult<Vec<Model>> {
        let in_use = |_| exception(bad_input("another thread is reading these models"));
        wait(py, &mut *self.0.try_lock().map_err(in_use)?, &Limits::default())?
    }
}

impl Models {
    /// `find` gives each model to a function, until that answers `None`.
    pub fn start(
        find: impl FnOnce(&mut dyn FnMut(Model) -> Option<()>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Models> {
        let (sender, receiver) = mpsc::sync_channel(0);
        spawn(move || {
            let mut batch = Vec::new();
            let mut emit = |model: Model| {
                let is_full = batch.len() * model.len() >= BATCH_LITERALS;
                batch.push(model);
                if is_full { sender.send(Ok(std::mem::take(&mut batch))).ok() } else { Some(()) }
            };
            let outcome = contain(|| find(&mut emit));

            // The reader may have gone.
            if !batch.is_empty() {
                let _ = sender.send(Ok(batch));
            }
            let _ = sender.send(outcome.map(|()| Vec::new()));
        })?;
        Ok(Models(Mutex::new(receiver)))
    }
}
