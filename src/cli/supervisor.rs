//! What goes on beside a run: Ctrl-C, progress on a terminal, and the last resort for a limit.
//!
//! The library checks its limits in every loop of its own. It cannot while it waits for input, or inside one huge
//! multiplication. If a run has not ended soon after it was told to, the process is ended from here.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar};
use linkless::{Error, Limits, Stop};

const TICK: Duration = Duration::from_millis(20);
const QUIET_START: Duration = Duration::from_secs(1);
const GRACE: Duration = Duration::from_millis(500);
/// Memory goes on growing meanwhile, so it gets less.
const MEMORY_GRACE: Duration = Duration::from_millis(40);

/// What Ctrl-C interrupts. A process has one handler, but a prompt has a run for each entry.
static RUNNING: Mutex<Option<Limits>> = Mutex::new(None);

#[derive(Default)]
struct State {
    /// A file that is being written, to be removed if the process is ended.
    unfinished: Option<PathBuf>,
    shows_progress: bool,
    progress: Option<ProgressBar>,
    is_over: bool,
}

#[derive(Clone, Default)]
pub struct Supervisor(Arc<Mutex<State>>);

impl Supervisor {
    pub fn start(limits: &Limits, may_show_progress: bool) -> Supervisor {
        let supervisor = Supervisor::default();
        supervisor.with(|state| state.shows_progress = may_show_progress && std::io::stderr().is_terminal());
        let (watched, own) = (limits.clone(), supervisor.clone());
        *RUNNING.lock().unwrap_or_else(PoisonError::into_inner) = Some(limits.clone());
        // Without the handler, Ctrl-C still ends the process and leaves the old file whole.
        let _ = ctrlc::set_handler(|| {
            RUNNING.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(Limits::interrupt)
        });
        thread::spawn(move || own.watch(&watched));
        supervisor
    }

    fn with<T>(&self, action: impl FnOnce(&mut State) -> T) -> T {
        action(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn set_unfinished(&self, path: &Path) {
        self.with(|state| state.unfinished = Some(path.into()));
    }

    /// Clears the progress line for good, before something else is written to the terminal.
    pub fn hide_progress(&self) {
        self.with(|state| {
            state.shows_progress = false;
            state.progress.take().inspect(ProgressBar::finish_and_clear);
        });
    }

    /// Lets `write` use the terminal, and then goes on with the progress line.
    pub fn aside(&self, write: impl FnOnce()) {
        self.with(|state| match &state.progress {
            Some(progress) => progress.suspend(write),
            None => write(),
        });
    }

    /// The run has its outcome, which no limit can change any more.
    pub fn finish(&self) {
        self.hide_progress();
        self.with(|state| state.is_over = true);
    }

    fn watch(&self, limits: &Limits) {
        let start = Instant::now();
        let stop = loop {
            thread::sleep(TICK);
            if let Err(stop) = limits.check() {
                break stop;
            } else if self.with(|state| state.is_over) {
                return;
            }
            self.with(|state| {
                if state.shows_progress && start.elapsed() > QUIET_START {
                    let memory = HumanBytes(memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64));
                    let progress = state.progress.get_or_insert_with(ProgressBar::new_spinner);
                    progress.set_message(format!("{} s, {memory}", start.elapsed().as_secs()));
                    progress.tick();
                }
            });
        };
        thread::sleep(if stop == Stop::Memory { MEMORY_GRACE } else { GRACE });
        self.hide_progress();
        self.with(|state| {
            if !state.is_over {
                let _ = state.unfinished.as_ref().map(std::fs::remove_file);
                std::process::exit(super::fail(&Error::Stopped(stop)).into());
            }
        });
    }
}
