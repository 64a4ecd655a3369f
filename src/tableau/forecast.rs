//! An estimate of how much of a tableau's work is done.
//!
//! The work so far is known: the places that were entered. What is left are the open leaves beside the path. To take
//! each to be as large as its elder sibling (Knuth, "Estimating the Efficiency of Backtrack Programs", 1975) would be
//! far too much here, since the elder has filled the cache. So the ratio of the two is learnt from the nodes that are
//! finished, for each size of the elder.

use std::sync::{Arc, Mutex, PoisonError};

use super::operators::Tableau;
use crate::formula::Vocabulary;
use crate::rewrite::{Address, Place};
use crate::term::{Store, TermId};

/// The fewest places between two estimates. There are more where the path is long, since an estimate reads it all.
const LEAST_INTERVAL: u64 = 1 << 11;
/// Sizes are told apart by their logarithm.
const SCALES: usize = u64::BITS as usize;
/// The ratio of one scale is blended with that of the scale below, as if so many pairs of siblings had shown that.
const PAIRS_FROM_BELOW: f64 = 2.0;
/// More work than any run will do, so that sums of it stay exact.
const ENDLESS: f64 = 1e30;

/// The work of all walks of one tableau.
#[derive(Clone, Copy, Default)]
struct Work {
    done: u64,
    left: u128,
}

/// The kinds of open leaves, whose siblings are alike in different degrees.
#[derive(Clone, Copy)]
enum Kind {
    /// It has a literal, as the branches of a split do.
    Branch,
    Component,
}

/// A place on the path.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The places that had been entered before it.
    start: u64,
    /// `None` unless it began as an open leaf.
    kind: Option<Kind>,
    /// The most work that a finished child has taken.
    largest_child: u64,
}

/// The work of the elder and of the younger siblings of one kind and scale.
#[derive(Clone, Copy, Default)]
struct Pairs {
    elder: u64,
    younger: u64,
}

/// That of one walk.
pub(super) struct Forecast {
    tableau: Tableau,
    words: Vocabulary,
    total: Arc<Mutex<Work>>,
    /// What it has added to the total.
    own: Work,
    entered: u64,
    next_estimate: u64,
    levels: Vec<Level>,
    pairs: Box<[[Pairs; SCALES]; 2]>,
}

impl Forecast {
    pub(super) fn new(tableau: Tableau, words: Vocabulary) -> Forecast {
        Forecast {
            tableau,
            words,
            total: Arc::default(),
            own: Work::default(),
            entered: 0,
            next_estimate: LEAST_INTERVAL,
            levels: Vec::new(),
            pairs: Box::new([[Pairs::default(); SCALES]; 2]),
        }
    }

    /// One for a further walk of the same tableau.
    pub(super) fn for_another_walk(&self) -> Forecast {
        let mut other = Forecast::new(self.tableau, self.words);
        other.total = self.total.clone();
        other
    }

    /// To be called as rules are about to be tried. The leaves down to the depth `lent` are left to other walks.
    pub(super) fn enter(&mut self, place: &mut Place<'_>, lent: usize) {
        let depth = place.depth();
        if place.origin(depth).is_some() {
            return self.levels.truncate(depth + 1);
        }
        self.levels.truncate(depth);
        self.levels.push(Level {
            start: self.entered,
            kind: self.kind_of(place.store(), place.focus()),
            largest_child: 0,
        });
        self.entered += 1;
        if self.entered >= self.next_estimate {
            self.estimate(place, lent);
        }
    }

    /// To be called as the place at this depth is finished.
    pub(super) fn leave(&mut self, depth: usize) {
        // A place that the memo has answered was not entered.
        let level = self.levels.get(depth).copied();
        self.levels.truncate(depth);
        let (Some(Level { start, kind: Some(kind), .. }), Some(parent)) = (level, self.levels.last_mut()) else {
            return;
        };

        let work = self.entered - start;
        if let Some(scale) = parent.largest_child.checked_ilog2() {
            let pairs = &mut self.pairs[kind as usize][scale as usize];
            pairs.elder += parent.largest_child;
            pairs.younger += work;
        }
        parent.largest_child = parent.largest_child.max(work);
    }

    fn kind_of(&self, store: &Store, term: TermId) -> Option<Kind> {
        let (label, _) = self.tableau.as_leaf(store, term).filter(|&(_, forward)| !self.words.is_truth(forward))?;
        Some(if self.words.is_truth(label) { Kind::Component } else { Kind::Branch })
    }

    /// From the focus up: each place is what it has taken so far and what is left below it, and that tells how large
    /// its younger siblings are.
    #[cold]
    fn estimate(&mut self, place: &mut Place<'_>, lent: usize) {
        let ratios = self.pairs.each_ref().map(ratios);
        let mut left = 0.0;
        let mut seen = 0;
        for depth in (lent + 1..self.levels.len()).rev() {
            let current = (self.entered - self.levels[depth].start) as f64 + left;
            let elder = current.max(self.levels[depth - 1].largest_child as f64);
            let scale = (elder as u64).ilog2() as usize;
            let mut end = Address { depth, position: usize::MAX };
            while let Some((address, term)) = place.last_waiting(end) {
                if let Some(kind) = self.kind_of(place.store(), term) {
                    left = (left + elder * ratios[kind as usize][scale]).min(ENDLESS);
                }
                end = address;
                seen += 1;
            }
        }
        self.next_estimate = self.entered + LEAST_INTERVAL.max(4 * (seen + self.levels.len()) as u64);
        let total = self.contribute(left as u128);
        place.report_share_done(total.done as f64 / (total.done as f64 + total.left as f64));
    }

    /// Gives the new total.
    fn contribute(&mut self, left: u128) -> Work {
        let mut total = self.total.lock().unwrap_or_else(PoisonError::into_inner);
        total.done += self.entered - self.own.done;
        total.left = total.left - self.own.left + left;
        self.own = Work { done: self.entered, left };
        *total
    }
}

impl Drop for Forecast {
    fn drop(&mut self) {
        self.contribute(0);
    }
}

/// For each scale, the work of a younger sibling over that of its elder. It is at most 1, as it is carried on to the
/// scales of which nothing is known yet.
fn ratios(pairs: &[Pairs; SCALES]) -> [f64; SCALES] {
    let mut ratio = 1.0;
    let mut from_below = PAIRS_FROM_BELOW;
    pairs.map(|Pairs { elder, younger }| {
        ratio = ((younger as f64 + ratio * from_below) / (elder as f64 + from_below)).min(1.0);
        from_below *= 2.0;
        ratio
    })
}
