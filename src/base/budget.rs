//! How much a search may still do. Work is counted and not timed, so an answer does not depend on the machine.

use std::cell::Cell;

use super::limits::Limits;

/// A search was cut off, so what it did not find may still exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

/// One unit of work is about one visit to a node of a term: some tens of nanoseconds.
pub(crate) struct Budget<'a> {
    limits: &'a Limits,
    left: Cell<u64>,
    /// The counter that gets back what is not used.
    whole: Option<&'a Cell<u64>>,
}

impl<'a> Budget<'a> {
    /// Only the limits on time and memory end this one.
    pub(crate) fn new(limits: &'a Limits) -> Budget<'a> {
        Budget { limits, left: Cell::new(u64::MAX), whole: None }
    }

    /// At most `work` of what is left. It is set aside at once, and the unused part returns when the share is dropped.
    pub(crate) fn share(&self, work: u64) -> Budget<'_> {
        let work = work.min(self.left.get());
        self.left.set(self.left.get() - work);
        Budget { limits: self.limits, left: Cell::new(work), whole: Some(&self.left) }
    }

    /// Leaves at most `work`, and gives the rest for [`Budget::put_back`]. This is [`Budget::share`] for a search that
    /// owns its budget, and so cannot borrow it.
    pub(crate) fn set_aside_all_but(&self, work: u64) -> u64 {
        let rest = self.left.get().saturating_sub(work);
        self.left.set(self.left.get() - rest);
        rest
    }

    pub(crate) fn put_back(&self, work: u64) {
        self.left.set(self.left.get() + work);
    }

    #[inline]
    pub(crate) fn spend(&self, work: usize) -> Result<(), Exhausted> {
        self.limits.spend(work);
        self.left.set(self.left.get().saturating_sub(work as u64));
        if self.is_spent() { Err(Exhausted) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        self.left.get() == 0 || self.limits.check().is_err()
    }

    pub(crate) fn left(&self) -> u64 {
        self.left.get()
    }

    pub(crate) fn limits(&self) -> &'a Limits {
        self.limits
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        if let Some(whole) = self.whole {
            whole.set(whole.get() + self.left.get());
        }
    }
}
