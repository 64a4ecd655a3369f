//! How threads wait for each other: for leaves to work on, and for their normal forms.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use crate::base::limits::{Limits, Stop};

/// A waiting thread looks this often at its limits, and for promises that were broken.
const TICK: Duration = Duration::from_millis(2);

/// The parcel of a leaf's normal form, once there is one. If the promise is *broken* it has none, and whoever needs
/// the leaf rewrites it.
#[derive(Clone, Default)]
pub(super) struct Promise(Arc<OnceLock<Option<Vec<u32>>>>);

impl Promise {
    /// `None` while the leaf is being worked on.
    pub(super) fn outcome(&self) -> Option<Option<&[u32]>> {
        self.0.get().map(Option::as_deref)
    }
}

/// The duty to keep a promise. To drop it is to break that, so no walk waits for work that was given up.
#[derive(Default)]
pub(super) struct Pledge(Promise);

impl Pledge {
    pub(super) fn promise(&self) -> Promise {
        self.0.clone()
    }

    /// Whether anyone still holds the promise.
    pub(super) fn is_wanted(&self) -> bool {
        Arc::strong_count(&self.0.0) > 1
    }
}

impl Drop for Pledge {
    fn drop(&mut self) {
        let _ = self.0.0.set(None);
    }
}

/// A leaf that was lent.
pub(super) struct Task {
    pub(super) parcel: Vec<u32>,
    pub(super) pledge: Pledge,
}

pub(super) struct Crew {
    tasks: Mutex<VecDeque<Task>>,
    news: Condvar,
    /// The waiting threads, less the tasks that there are for them.
    demand: AtomicIsize,
    is_dismissed: AtomicBool,
}

impl Crew {
    pub(super) fn new(spare_tasks: isize) -> Crew {
        let demand = AtomicIsize::new(spare_tasks);
        Crew { tasks: Mutex::default(), news: Condvar::new(), demand, is_dismissed: AtomicBool::new(false) }
    }

    fn tasks(&self) -> MutexGuard<'_, VecDeque<Task>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(super) fn wants_task(&self) -> bool {
        self.demand.load(Ordering::Relaxed) > 0 && !self.is_dismissed()
    }

    pub(super) fn offer(&self, task: Task) {
        let mut tasks = self.tasks();
        if !self.is_dismissed() {
            self.demand.fetch_sub(1, Ordering::Relaxed);
            tasks.push_back(task);
            self.news.notify_one();
        }
    }

    /// Waits for a task. Gives none as soon as the thread `has_other_work`.
    pub(super) fn take(&self, limits: &Limits, has_other_work: impl Fn() -> bool) -> Result<Option<Task>, Stop> {
        self.demand.fetch_add(1, Ordering::Relaxed);
        loop {
            // A thread may be held up in this check, so it has no lock meanwhile.
            limits.check()?;
            let mut tasks = self.tasks();
            if has_other_work() {
                self.demand.fetch_sub(1, Ordering::Relaxed);
                return Ok(None);
            }
            if let Some(task) = tasks.pop_front() {
                return Ok(Some(task));
            }
            drop(self.news.wait_timeout(tasks, TICK));
        }
    }

    /// Keeps a promise, or with no parcel breaks it, and wakes those who may wait for that.
    pub(super) fn settle(&self, pledge: Pledge, parcel: Option<&[u32]>) {
        let _ = pledge.0.0.set(parcel.map(<[u32]>::to_vec));
        let _tasks = self.tasks();
        self.news.notify_all();
    }

    /// From now on all walks are given up but that of the root.
    pub(super) fn dismiss(&self) {
        let mut tasks = self.tasks();
        self.is_dismissed.store(true, Ordering::Relaxed);
        tasks.clear();
        self.news.notify_all();
    }

    #[inline]
    pub(super) fn is_dismissed(&self) -> bool {
        self.is_dismissed.load(Ordering::Relaxed)
    }
}
