//! What a run notes for `--why`: how often each rule in question failed, and a bounded sample of the terms.
//!
//! The reasons are found after the run, by `why`. So a failure costs the run little more than building its term.

use std::collections::VecDeque;

use super::code::Stage;
use crate::base::hash::{IndexMap, IndexSet};
use crate::language::Rule;
use crate::term::{Marks, Store, TermId, subterms};

/// The size of each part of a sample.
const SAMPLE: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Record {
    /// How often the rules of its operator were given a term.
    pub(super) offered: u64,
    /// How often none before it fired.
    pub(super) tried: u64,
    pub(super) failed: u64,
    /// Terms with its operator on top that are left in results.
    pub(super) left: IndexSet<TermId>,
    /// The terms of its first failures, and of its last.
    pub(super) first: IndexSet<TermId>,
    pub(super) last: VecDeque<TermId>,
}

/// By rule.
#[derive(Default)]
pub(super) struct Misses(pub(super) IndexMap<usize, Record>);

impl Misses {
    pub(super) fn new(rules: &[usize]) -> Misses {
        Misses(rules.iter().map(|&rule| (rule, Record::default())).collect())
    }

    pub(super) fn note(&mut self, rule: usize, stage: Stage, term: TermId) {
        let Some(record) = self.0.get_mut(&rule) else { return };
        match stage {
            Stage::Offered => record.offered += 1,
            Stage::Tried => record.tried += 1,
            Stage::Failed => {
                record.failed += 1;
                if record.first.len() < SAMPLE {
                    record.first.insert(term);
                    return;
                }
                if record.last.len() == SAMPLE {
                    record.last.pop_front();
                }
                record.last.push_back(term);
            }
        }
    }

    /// Schedulers pass over terms that a rule plainly cannot match, and those are the ones that its author asks about.
    pub(super) fn note_result(&mut self, result: TermId, store: &Store, rules: &[Rule]) {
        for (&rule, record) in &mut self.0 {
            let left = subterms(store, result).filter(|&term| store.symbol(term) == rules[rule].symbol());
            let room = SAMPLE - record.left.len();
            record.left.extend(left.take(room));
        }
    }

    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        for record in self.0.values() {
            for &term in record.left.iter().chain(&record.first).chain(&record.last) {
                marks.mark(term);
            }
        }
    }
}
