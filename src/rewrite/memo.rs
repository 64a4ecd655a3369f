//! What is known of normal forms.
//!
//! There is a table for each way of normalising, indexed by term. An entry that maps a term to itself says that it
//! is normal; those are kept even with the memo off, since without them no walk of a DAG is linear. An entry is
//! *weak*, and goes with its terms, unless it is in `held`. Held entries keep their terms alive, the newest first,
//! as far as the budget goes.
//!
//! Each table has a twin that marks the parts of wide bags whose members are all normal. So a bag that has gained one
//! member is not walked again.

use crate::term::{Marks, Store, TermId};

/// Whether an entry keeps its terms alive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strength {
    Weak,
    Held,
}

pub(super) struct Memo {
    pub(super) is_enabled: bool,
    pub(super) hits: u64,
    tables: Vec<Vec<TermId>>,
    /// By key, the logarithm of the steps that an entry of `innermost` stands for; and the steps that hits have saved.
    costs: Vec<u8>,
    pub(super) saved: u64,
    /// Table and key, oldest first.
    held: Vec<(u32, TermId)>,
    /// How many of those are older than the last collection, and the weak entries that are newer.
    settled: usize,
    recent: Vec<(u32, TermId)>,
}

impl Memo {
    pub(super) fn new(tables: usize) -> Memo {
        Memo {
            is_enabled: true,
            hits: 0,
            tables: vec![Vec::new(); 2 * tables],
            held: Vec::new(),
            costs: Vec::new(),
            saved: 0,
            settled: 0,
            recent: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn is_normal(&self, table: u32, term: TermId) -> bool {
        self.tables[table as usize].get(term.index()) == Some(&term)
    }

    /// Appends the members of a bag that are not known to be normal, in order.
    pub(super) fn unsettled_members(&mut self, table: u32, bag: TermId, store: &Store, out: &mut Vec<TermId>) {
        let twin = table + self.tables.len() as u32 / 2;
        if self.is_normal(twin, bag) {
            return;
        }
        let before = out.len();
        if let Some(halves) = store.halves(bag) {
            for half in halves {
                self.unsettled_members(table, half, store, out);
            }
        } else {
            let members = store.flat_arguments(bag).iter();
            out.extend(members.filter(|&&member| !self.is_normal(table, member) && !store.is_packed(member)));
        }
        if out.len() == before {
            self.set_normal(twin, bag);
        }
    }

    #[inline]
    pub(super) fn get(&mut self, table: u32, term: TermId) -> Option<TermId> {
        let result = self.tables[table as usize].get(term.index()).copied().filter(|&result| result != TermId::NONE)?;
        self.hits += u64::from(result != term);
        Some(result)
    }

    /// The entry, or `NONE`.
    #[inline]
    pub(super) fn peek(&self, table: u32, key: TermId) -> TermId {
        self.tables[table as usize].get(key.index()).copied().unwrap_or(TermId::NONE)
    }

    /// The result must outlive the key, as the key itself and a small integer do.
    #[inline]
    pub(super) fn set(&mut self, table: u32, key: TermId, result: TermId) {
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
    pub(super) fn record(&mut self, table: u32, key: TermId, result: TermId, strength: Strength) {
        self.set_normal(table, result);
        if self.is_enabled && key != result && !key.is_small() {
            self.set(table, key, result);
            match strength {
                Strength::Held => self.held.push((table, key)),
                Strength::Weak => self.recent.push((table, key)),
            }
        }
    }

    pub(super) fn set_cost(&mut self, key: TermId, steps: u64) {
        if !key.is_small() {
            self.costs.resize(self.costs.len().max(key.index() + 1), 0);
            self.costs[key.index()] = steps.max(1).ilog2().min(40) as u8;
        }
    }

    /// Notes a hit on the key, and gives the steps that it has saved.
    pub(super) fn save(&mut self, key: TermId) -> u64 {
        let steps = 1 << self.costs.get(key.index()).copied().unwrap_or(0);
        self.saved = self.saved.wrapping_add(steps);
        steps
    }

    /// To be called after all other roots are marked. A major collection marks up to `budget` bytes more.
    pub(super) fn collect(&mut self, marks: &mut Marks<'_>, budget: usize) {
        // Mark the held entries, the newest first, and let go of those for which there is no room.
        let first = if marks.is_major() { 0 } else { self.settled };
        let limit = if marks.is_major() { marks.bytes().saturating_add(budget) } else { usize::MAX };
        let mut unmarked = self.held.len();
        while unmarked > first && marks.bytes() < limit {
            unmarked -= 1;
            let (table, key) = self.held[unmarked];
            marks.mark_all(&[key, self.tables[table as usize][key.index()]]);
        }
        self.held.drain(first..unmarked);
        self.settled = self.held.len();

        // A minor collection does not visit old keys, so they must keep their results.
        for (table, key) in self.recent.drain(..) {
            if marks.holds(key) {
                marks.mark(self.tables[table as usize][key.index()]);
            }
        }

        // An entry goes if either of its terms does.
        for table in self.tables.iter_mut().filter(|table| !table.is_empty()) {
            marks.for_each_candidate(|key| {
                if let Some(result) = table.get_mut(key.index()).filter(|result| **result != TermId::NONE) {
                    *result = if marks.holds(key) & marks.holds(*result) { *result } else { TermId::NONE };
                }
            });
        }
    }
}
