//! A system whose confluence is to be proved, with what all criteria need of it.

use crate::base::budget::Budget;
use crate::check::confluence::proof::{Closing, Proof, Reason};
use crate::check::confluence::reducts::{Reducts, Traversal};
use crate::check::trs::{Peak, Rewriter, System, critical_peaks};

/// A system with what all criteria need.
pub(super) struct Goal<'a> {
    pub(super) system: &'a System,
    pub(super) rewriter: Rewriter<'a>,
    pub(super) peaks: Vec<Peak>,
    pub(super) nesting: usize,
}

/// A peak with some short derivations from each side.
pub(super) struct Fork<'a> {
    pub(super) peak: &'a Peak,
    pub(super) left: Reducts,
    pub(super) right: Reducts,
}

impl<'a> Goal<'a> {
    pub(super) fn new(system: &'a System, nesting: usize, budget: &Budget<'_>) -> Option<Goal<'a>> {
        Some(Goal { system, rewriter: Rewriter::new(system), peaks: critical_peaks(system, budget).ok()?, nesting })
    }

    pub(super) fn proof(&self, reason: Reason, closings: Vec<Closing>) -> Proof {
        Proof { system: self.system.clone(), reason, closings }
    }

    /// None unless each peak has a join.
    pub(super) fn forks<'p>(&self, peaks: &'p [Peak], most: usize, budget: &Budget<'_>) -> Option<Vec<Fork<'p>>> {
        let fork = |peak: &'p Peak| {
            let explore = |start| Reducts::explore(&self.rewriter, start, Traversal::Paths, most, budget);
            let left = explore(&peak.left);
            let right = explore(&peak.right);
            left.nodes.iter().any(|node| !right.find(&node.term).is_empty()).then_some(Fork { peak, left, right })
        };
        peaks.iter().map(fork).collect()
    }
}

pub(super) fn subsystem(system: &System, is_kept: impl Fn(usize) -> bool) -> System {
    system.with_rules((0..system.rules.len()).filter(|&at| is_kept(at)).map(|at| system.rules[at].clone()))
}
