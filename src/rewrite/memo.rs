//! What is known of normal forms.
//!
//! There is a table for each way of normalising, indexed by term. An entry that maps a term to itself says that it
//! is normal; those are kept even with the memo off, since without them no walk of a DAG is linear. An entry is
//! *weak*, and goes with its terms, unless it is in `held`. Held entries keep their terms alive, the newest first,
//! as far as the budget goes.

use crate::term::{Marks, TermId};

/// The misses that an operator may have before its first hit.
const TRIAL: i32 = 2_000;
/// The most credit that hits can save up.
const MOST_CREDIT: i32 = 200_000;
/// A hit pays for at least so many misses, because it also saves the hits that its own evaluation would have had.
const LEAST_GAIN: i32 = 8;
/// A miss costs about as much as this many steps.
const STEPS_PER_MISS: u64 = 4;
const LONGEST_PAUSE: u32 = 1 << 24;

/// Whether the memo pays for one operator. If not, it pauses, and twice as long each time.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    /// The calls that are left of the pause.
    paused: u32,
    next_pause: u32,
    credit: i32,
    /// A moving average of the steps that a miss took.
    steps: u64,
}

impl Default for Gauge {
    fn default() -> Gauge {
        Gauge { paused: 0, next_pause: 8 * TRIAL as u32, credit: TRIAL, steps: 0 }
    }
}

impl Gauge {
    /// Counts a call, and says whether to look it up.
    #[inline]
    pub(super) fn is_on(&mut self) -> bool {
        let is_on = self.paused == 0;
        self.paused -= u32::from(!is_on);
        is_on
    }

    pub(super) fn hit(&mut self) {
        let gain = (self.steps / STEPS_PER_MISS).min(MOST_CREDIT as u64) as i32;
        self.credit = (self.credit + gain.max(LEAST_GAIN)).min(MOST_CREDIT);
    }

    /// Called when the result is known, not when it is missed: a deep recursion has no hits on its way down.
    /// False if the entry is not worth holding.
    pub(super) fn miss(&mut self, steps: u64) -> bool {
        if self.paused > 0 {
            return false;
        }
        self.steps = (7 * self.steps + steps) / 8;
        self.credit -= 1;
        if self.credit < 0 {
            (self.paused, self.credit) = (self.next_pause, TRIAL);
            self.next_pause = (2 * self.next_pause).min(LONGEST_PAUSE);
        }
        true
    }
}

pub(super) struct Memo {
    pub(super) is_enabled: bool,
    pub(super) hits: u64,
    tables: Vec<Vec<TermId>>,
    /// Table and key, oldest first.
    held: Vec<(u32, TermId)>,
}

impl Memo {
    pub(super) fn new(is_enabled: bool, tables: usize) -> Memo {
        Memo { is_enabled, hits: 0, tables: vec![Vec::new(); tables], held: Vec::new() }
    }

    #[inline]
    pub(super) fn is_normal(&self, table: u32, term: TermId) -> bool {
        self.tables[table as usize].get(term.index()) == Some(&term)
    }

    #[inline]
    pub(super) fn get(&mut self, table: u32, term: TermId) -> Option<TermId> {
        let result = self.tables[table as usize].get(term.index()).copied().filter(|&result| result != TermId::NONE)?;
        self.hits += u64::from(result != term);
        Some(result)
    }

    #[inline]
    fn set(&mut self, table: u32, key: TermId, result: TermId) {
        let table = &mut self.tables[table as usize];
        if key.index() >= table.len() {
            if key.is_small() {
                return;
            }
            table.resize((key.index() + 1).next_multiple_of(1024), TermId::NONE);
        }
        table[key.index()] = result;
    }

    #[inline]
    pub(super) fn set_normal(&mut self, table: u32, term: TermId) {
        self.set(table, term, term);
    }

    #[inline]
    pub(super) fn record(&mut self, table: u32, key: TermId, result: TermId, hold: bool) {
        self.set_normal(table, result);
        if self.is_enabled && key != result && !key.is_small() {
            self.set(table, key, result);
            if hold {
                self.held.push((table, key));
            }
        }
    }

    /// To be called after all other roots are marked. Marks up to `budget` bytes more, and forgets the rest.
    pub(super) fn collect(&mut self, marks: &mut Marks<'_>, budget: usize) {
        let limit = marks.bytes().saturating_add(budget);
        let mut evicted = self.held.len();
        while evicted > 0 && marks.bytes() < limit {
            evicted -= 1;
            let (table, key) = self.held[evicted];
            marks.mark_all(&[key, self.tables[table as usize][key.index()]]);
        }
        self.held.drain(..evicted);
        for table in &mut self.tables {
            for (index, result) in table.iter_mut().enumerate() {
                if *result != TermId::NONE && !(marks.holds_index(index) && marks.holds(*result)) {
                    *result = TermId::NONE;
                }
            }
        }
    }
}
