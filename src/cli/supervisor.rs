//! What goes on beside a run: Ctrl-C, progress on a terminal, and the last resort for a limit.
//!
//! The library checks its limits in every loop of its own. It cannot while it waits for input, or inside one huge
//! multiplication. If a run has not ended soon after it was told to, the process is ended from here.

use std::fmt::Display;
use std::io::IsTerminal;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar};
use linkless::{Error, Limits, Options, Stop};

use super::process;
use super::status::{fail, say};

const TICK: Duration = Duration::from_millis(20);
/// A shorter run shows no progress.
const QUIET_START: Duration = Duration::from_secs(1);
/// How long a run has to end by itself.
const GRACE: Duration = Duration::from_millis(500);
/// Memory goes on growing meanwhile, so it gets less.
const MEMORY_GRACE: Duration = Duration::from_millis(40);

/// What Ctrl-C interrupts. A process has one handler, but a prompt has a run for each entry.
static RUNNING: Mutex<Option<Limits>> = Mutex::new(None);

#[derive(Default)]
struct State {
    shows_progress: bool,
    progress: Option<ProgressBar>,
    /// The latest estimate of the share of the search that is done.
    share_done: Option<f64>,
    is_over: bool,
    last_words: Option<Box<dyn FnOnce(Stop) + Send>>,
}

#[derive(Clone, Default)]
pub struct Supervisor(Arc<Mutex<State>>);

impl Supervisor {
    /// Watches a run, and shows its progress if standard error is a terminal.
    pub fn start(limits: &Limits) -> Supervisor {
        let supervisor = Supervisor::start_quietly(limits);
        supervisor.state().shows_progress = std::io::stderr().is_terminal();
        supervisor
    }

    /// Watches a run, and shows no progress.
    pub fn start_quietly(limits: &Limits) -> Supervisor {
        *lock(&RUNNING) = Some(limits.clone());
        // Without the handler, Ctrl-C still ends the process and leaves the old file whole.
        let _ = ctrlc::set_handler(|| lock(&RUNNING).iter().for_each(Limits::interrupt));

        let supervisor = Supervisor::default();
        let watcher = supervisor.clone();
        let limits = limits.clone();
        thread::spawn(move || watcher.watch(&limits));
        supervisor
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0)
    }

    /// Has the progress line say how far a run with these options is. With no such line, nothing is estimated.
    pub fn follow_estimates(&self, options: &mut Options) {
        if self.state().shows_progress {
            let supervisor = self.clone();
            options.on_progress(move |progress| {
                if progress.share_done.is_some() {
                    supervisor.state().share_done = progress.share_done;
                }
            });
        }
    }

    /// What the command still owes its reader if the process is ended from here. It must not use this supervisor.
    pub fn set_last_words(&self, say: impl FnOnce(Stop) + Send + 'static) {
        self.state().last_words = Some(Box::new(say));
    }

    /// Clears the progress line for good, before something else is written to the terminal.
    pub fn hide_progress(&self) {
        let mut state = self.state();
        state.shows_progress = false;
        if let Some(progress) = state.progress.take() {
            progress.finish_and_clear();
        }
    }

    /// Lets `write` use the terminal, and then goes on with the progress line.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        // The lock is not held while writing, which may block.
        let progress = self.state().progress.clone();
        match progress {
            Some(progress) => progress.suspend(write),
            None => write(),
        }
    }

    /// Writes notices to standard error.
    pub fn notify(&self, notices: impl IntoIterator<Item = impl Display>) {
        for notice in notices {
            let notice = notice.to_string();
            let heading = if notice.starts_with("warning: ") { "" } else { "notice: " };
            self.aside(|| say(format_args!("{heading}{notice}")));
        }
    }

    /// The run has its outcome, which no limit can change any more.
    pub fn finish(&self) {
        self.hide_progress();
        self.state().is_over = true;
    }

    fn watch(&self, limits: &Limits) {
        let start = Instant::now();
        let stop = loop {
            thread::sleep(TICK);
            if let Err(stop) = limits.check() {
                break stop;
            }
            if self.state().is_over {
                return;
            }
            self.show_progress(start.elapsed());
        };

        thread::sleep(if stop == Stop::Memory { MEMORY_GRACE } else { GRACE });
        self.hide_progress();
        // The lock is held to the end, so the run cannot finish and put its file in place meanwhile.
        let mut state = self.state();
        if !state.is_over {
            process::abandon();
            if let Some(say) = state.last_words.take() {
                say(stop);
            }
            std::process::exit(fail(&Error::Stopped(stop)).into());
        }
    }

    fn show_progress(&self, elapsed: Duration) {
        let mut state = self.state();
        if state.shows_progress && elapsed > QUIET_START {
            let memory = HumanBytes(memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64));
            let estimate = state.share_done.map_or_else(String::new, describe);
            let progress = state.progress.get_or_insert_with(ProgressBar::new_spinner);
            progress.set_message(format!("{} s, {memory}{estimate}", elapsed.as_secs()));
            progress.tick();
        }
    }
}

/// No more exactly than an estimate deserves.
fn describe(share_done: f64) -> String {
    match (100.0 * share_done) as u32 {
        0 => ", under 1% of the search by a rough estimate".into(),
        percent @ 1..10 => format!(", roughly {percent}% of the search"),
        percent => format!(", roughly {}% of the search", percent.min(95) / 5 * 5),
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
