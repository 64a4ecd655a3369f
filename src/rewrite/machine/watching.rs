//! Watching the steps: the step limit, which rules fire most, the trace, and the record for a derivation.

use std::io::Write;

use super::{Machine, REPORT_INTERVAL, Recorded};
use crate::base::error::Error;
use crate::base::hash::hash_words;
use crate::base::limits::{Limits, Stop};
use crate::language::Style;
use crate::rewrite::code::Code;
use crate::rewrite::observer::{Progress, TracedStep};
use crate::term::TermId;

/// So many steps are each noted. After them, about one in a thousand is.
const EXACT_STEPS: u64 = 1 << 14;
const LONGEST_STRIDE: u32 = 1 << 11;
/// Conditions that fail are no steps, so under a small step limit they still get so many attempts.
const FEWEST_ATTEMPTS: u64 = 10_000;
const MOST_RECORDED: usize = 100_000;

impl Machine {
    /// Puts other limits in force, for the primitives too.
    pub(in crate::rewrite) fn set_limits(&mut self, limits: &Limits, max_steps: u64) {
        self.limits = limits.clone();
        self.primitives.set_limits(limits);
        self.max_steps = max_steps;
        self.next_pause = self.statistics.steps;
    }

    /// Called before the step `next_pause`, so that the loop needs one comparison for the limit and the sample.
    #[cold]
    pub(super) fn pause(&mut self, rule: u32) -> Result<(), Stop> {
        let steps = self.statistics.steps;
        if steps >= self.max_steps {
            return Err(Stop::Steps);
        }
        if steps >= self.next_report {
            self.next_report = steps + REPORT_INTERVAL;
            if let Some(callback) = &self.observer.on_progress {
                callback(&Progress { steps, nodes: self.store.node_count(), share_done: self.share_done });
            }
        }

        // An even stride could always meet the same rule of a loop.
        let stride = if steps < EXACT_STEPS { 1 } else { 1 + hash_words(0, &[steps as u32]) % LONGEST_STRIDE };
        self.next_pause = self.max_steps.min(steps + u64::from(stride));
        self.statistics.rules[rule as usize].sampled += self.next_pause - steps;
        Ok(())
    }

    /// Counts a step that was taken outside the machine.
    pub(in crate::rewrite) fn count_step(&mut self, rule: usize) -> Result<(), Stop> {
        if self.statistics.steps == self.next_pause {
            self.pause(rule as u32)?;
        }
        self.statistics.steps += 1;
        Ok(())
    }

    /// Conditions can recurse without ever firing a rule. So the step limit also bounds the attempts between two steps.
    #[inline]
    pub(super) fn attempt(&mut self) -> Result<(), Stop> {
        if self.attempts_since != self.statistics.steps {
            self.attempts_since = self.statistics.steps;
            self.attempts = 0;
        }
        self.attempts += 1;
        if self.attempts > self.max_steps.saturating_sub(self.statistics.steps).max(FEWEST_ATTEMPTS) {
            self.attempts = 0;
            return Err(Stop::Steps);
        }
        Ok(())
    }

    #[cold]
    pub(super) fn trace(&mut self, code: &Code, rule: usize, redex: TermId, result: TermId) -> Result<(), Stop> {
        if let Some(record) = &mut self.record {
            if record.len() < MOST_RECORDED && !self.frames.iter().any(|frame| code.is_in_condition(frame.resume)) {
                record.push(Recorded { rule, redex, result });
            }
            return Ok(());
        }
        let redex = &self.text(redex)?;
        let result = &self.text(result)?;
        let step = TracedStep { number: self.statistics.steps, rule: &self.statistics.rules[rule].name, redex, result };
        match &self.observer.on_step {
            Some(callback) => callback(&step),
            // A closed standard error is no reason to lose the result.
            None => _ = std::io::stderr().write_all(format!("{step}\n").as_bytes()),
        }
        Ok(())
    }

    fn text(&mut self, term: TermId) -> Result<String, Stop> {
        let mut bytes = Vec::new();
        if let Err(Error::Stopped(stop)) = self.write(term, Style::Infix, &mut bytes) {
            return Err(stop);
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
