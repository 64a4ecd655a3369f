//! Callbacks through which a program follows a run.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// One step of a trace. It displays as the line that `--trace` writes. See [`Options::on_step`](crate::Options::on_step).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TracedStep<'a> {
    /// The steps so far, with this one and those that are not traced.
    pub number: u64,
    /// The name of the rule.
    pub rule: &'a str,
    /// What the left side has matched, in infix text.
    pub redex: &'a str,
    /// What that has become.
    pub result: &'a str,
}

impl fmt::Display for TracedStep<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}: {} => {}", self.number, self.rule, self.redex, self.result)
    }
}

/// How far a run has come. See [`Options::on_progress`](crate::Options::on_progress).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The steps so far, of all runs of one engine.
    pub steps: u64,
    /// The nodes in the store, with those that have not been collected yet.
    pub nodes: usize,
    /// For a count or a compilation under `depth-first`, an estimate of the share of the search that is done, from 0
    /// to 1. It is made from the subtableaux that are finished, so it may fall as well as rise.
    pub share_done: Option<f64>,
}

type OnStep = dyn Fn(&TracedStep<'_>) + Send + Sync + RefUnwindSafe;
type OnProgress = dyn Fn(&Progress) + Send + Sync + RefUnwindSafe;

#[derive(Clone, Default)]
pub(crate) struct Observer {
    pub(super) on_step: Option<Arc<OnStep>>,
    pub(super) on_progress: Option<Arc<OnProgress>>,
}

impl fmt::Debug for Observer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Observer");
        fields.field("on_step", &self.on_step.is_some()).field("on_progress", &self.on_progress.is_some()).finish()
    }
}
